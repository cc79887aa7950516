"""The GA-PSO. Importing this package does not import numba; `solver.run` does."""
