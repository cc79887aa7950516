"""Plans of several days: making one from a list, and taking a single day out of it."""
