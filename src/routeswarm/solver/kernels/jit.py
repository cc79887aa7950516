"""The four ways a kernel is compiled. All release the GIL and do without reference counting."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from routeswarm.solver.compiled.numba_support import (
    can_call_by_address,
    can_compile_helpers,
    keep_compiled,
    without_reference_counts,
)
from routeswarm.solver.kernels.compiling import indirect
from routeswarm.solver.kernels.compiling.by_reference import pass_by_reference
from routeswarm.solver.kernels.compiling.helpers import helper
from routeswarm.solver.kernels.records import Instance, Tuning, Workspace

F = TypeVar("F", bound=Callable[..., Any])

_SHARED = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **without_reference_counts()}
_INNER = _SHARED | {"no_cpython_wrapper": True}

# The kernels that are compiled apart, in the order of their addresses, and which days need each.
_NEEDED: dict[str, Callable[[Instance], bool]] = {
    "refresh": lambda instance: True,
    "recreate_plainly": lambda instance: True,
    "recreate_in_general": lambda day: day.detailed or day.paired or day.priced or day.weekly,
    "price_in_full": lambda instance: instance.detailed,
    "cheapest_in_detail": lambda instance: instance.detailed,
    "insert_in_detail": lambda instance: instance.detailed,
    "price_intricately": lambda instance: instance.intricate,
    "place_pair": lambda instance: instance.paired,
    "newly_enclosed": lambda instance: instance.priced,
    "add_price": lambda instance: instance.priced,
    "route_price": lambda instance: instance.priced,
    "place_series": lambda instance: instance.weekly,
    "remove_misfits": lambda instance: instance.weekly,
    "remove_siblings": lambda instance: instance.weekly,
    "take_step": lambda instance: False,  # only for a search
}
addresses = np.zeros(len(_NEEDED), np.int64)  # for every workspace
_unlinked: dict[str, Any] = {}

pass_by_reference(Instance, Workspace, Tuning)


def entry(function: F) -> F:
    """Compile a kernel that Python calls. It is cached on disk with all that it calls."""
    return cast(F, _cached(function, _SHARED))


def kernel(function: F) -> F:
    """Compile a kernel that only other kernels call."""
    return cast(F, _helper(function, _INNER))


def inline(function: F) -> F:
    """Compile a kernel that is merged into its callers."""
    return cast(F, _helper(function, _INNER | {"forceinline": True}))


def apart(function: F) -> F:
    """Compile and cache a kernel once, however many call it, and only when `link` finds it needed.

    It takes an instance and a workspace, then a tuning or numbers, and returns numbers or nothing.
    """
    if numba.config.DISABLE_JIT or not can_call_by_address():
        return kernel(function)
    _unlinked[function.__name__] = _cached(function, _INNER)
    return cast(F, indirect.caller(function, list(_NEEDED).index(function.__name__)))


def link(instance: Instance, work: Workspace, searching: bool = False) -> None:
    """Load or compile the `apart` kernels that this instance needs. A search may need any of them."""
    for name, dispatcher in _unlinked.copy().items():
        if searching or _NEEDED[name](instance):
            references = {type(each): numba.typeof(each) for each in (instance, work, Tuning())}
            addresses[list(_NEEDED).index(name)] = indirect.address_of(dispatcher, references)
            _unlinked.pop(name, None)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    dispatcher = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        keep_compiled(dispatcher, function)
    return dispatcher


def _helper(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    if numba.config.DISABLE_JIT or not can_compile_helpers():
        return numba.njit(**options)(function)
    return helper(function, options)
