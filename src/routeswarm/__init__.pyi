from routeswarm.api import InputError, Problem, Result, Route, Unserved, read, solve, write

__all__ = ["InputError", "Problem", "Result", "Route", "Unserved", "read", "solve", "write"]
__version__: str
