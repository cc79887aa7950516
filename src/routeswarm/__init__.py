"""RouteSwarm plans vehicle routes with time windows.

The names in `__all__` are the public API; everything else in the package is internal.
"""

from importlib import import_module

__version__ = "1.0.0"
__all__ = ["InputError", "Problem", "Result", "Route", "Unserved", "read", "solve", "write"]


def __getattr__(name: str) -> object:
    """Import the API on first use, so that the window need not wait for it.

    Type checkers read __init__.pyi.
    """
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("routeswarm.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
