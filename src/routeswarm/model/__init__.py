"""Problems, plans and their schedules. Immutable, and NumPy only."""
