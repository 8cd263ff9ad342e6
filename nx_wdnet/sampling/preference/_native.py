"""Recognise C functions: ``scipy.LowLevelCallable``, numba's ``cfunc`` and ctypes."""

import ctypes
import gc
import sys
from collections.abc import Callable
from typing import Any

# This is the base class of all function pointers, for which ctypes has no public name.
_CTYPES_FUNCTION = ctypes.CFUNCTYPE(None).__mro__[1]


def _is_low_level_callable(value: object) -> bool:
    # Nobody can have made one without importing SciPy, which is slow to import.
    return "scipy" in sys.modules and isinstance(value, sys.modules["scipy"].LowLevelCallable)


def _is_numba_cfunc(value: object) -> bool:
    return type(value).__module__.startswith("numba.") and hasattr(value, "address")


def low_level_callable(name: str, value: Any, *, directed: bool) -> Any:
    """Return a C function as a LowLevelCallable with a checked signature, and otherwise None."""
    wanted = "double (double, double)" if directed else "double (double)"
    if _is_numba_cfunc(value):
        value = value.ctypes
    if isinstance(value, _CTYPES_FUNCTION):
        value = _from_ctypes(name, value, wanted)
    if not _is_low_level_callable(value):
        return None
    if value.signature != wanted:
        raise TypeError(f"{name} must have the C signature {wanted}, got {value.signature}")
    return value


def _from_ctypes(name: str, function: Any, wanted: str) -> Any:
    from scipy import LowLevelCallable

    if not function:
        raise ValueError(f"{name} is a null function pointer")
    if not (function.argtypes and function.restype):
        raise TypeError(
            f"{name} must have the C signature {wanted}, got none: set its argtypes and restype"
        )
    return LowLevelCallable(function)


def capsule_of(low_level: Any) -> object:
    """Return the capsule that holds a LowLevelCallable's address."""
    # It is the first item of a tuple whose own indexing SciPy has turned off.
    return tuple.__getitem__(low_level, 0)


def python_behind(low_level: Any) -> Callable[..., object] | None:
    """Return the Python function inside a ctypes callback, or None for a true C function.

    Called through ctypes, its exceptions and Ctrl-C would be swallowed and its result be garbage.
    """
    if not isinstance(low_level.function, _CTYPES_FUNCTION):
        return None
    # A callback keeps a thunk alive, and only the garbage collector can see what that holds.
    kept_alive = getattr(low_level.function, "_objects", None) or {}
    thunks = [kept for kept in kept_alive.values() if type(kept).__name__ == "CThunkObject"]
    for held in gc.get_referents(*thunks):
        if callable(held) and not isinstance(held, type):
            return held
    return None
