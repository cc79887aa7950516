"""RouteSwarm plans vehicle routes with time windows.

The names in `__all__` are the public API; everything else in the package is internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from routeswarm.api import InputError, Problem, Result, Route, Unserved, read, solve, write

__version__ = "1.0.0"
__all__ = ["InputError", "Problem", "Result", "Route", "Unserved", "read", "solve", "write"]


def __getattr__(name: str) -> object:
    """Imports on first use, so that the window need not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from routeswarm import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
