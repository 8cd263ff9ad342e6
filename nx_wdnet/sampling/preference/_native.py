"""Recognise C functions: ``scipy.LowLevelCallable``, numba's ``cfunc`` and ctypes."""

import ctypes
import gc
import sys
from collections.abc import Callable
from typing import Any

_CTYPES_FUNCTION = ctypes.CFUNCTYPE(None).__mro__[1]


def _is_low_level(value: object) -> bool:
    return "scipy" in sys.modules and isinstance(value, sys.modules["scipy"].LowLevelCallable)


def low_level_callable(name: str, value: Any, directed: bool) -> Any:
    """``value`` as a LowLevelCallable of the right signature; None if it is no C function."""
    if type(value).__module__.startswith("numba.") and hasattr(value, "address"):
        value = value.ctypes
    if isinstance(value, _CTYPES_FUNCTION):
        from scipy import LowLevelCallable

        function: Any = value
        if not function:
            raise ValueError(f"{name} is a null function pointer")
        signature = "none: set its argtypes and restype"
        if function.argtypes and function.restype:
            value = LowLevelCallable(function)
            signature = value.signature
    elif _is_low_level(value):
        signature = value.signature
    else:
        return None
    wanted = "double (double, double)" if directed else "double (double)"
    if signature != wanted:
        raise TypeError(f"{name} must have the C signature {wanted}, got {signature}")
    return value


def python_behind(low_level: Any) -> Callable[..., object] | None:
    """The Python function in a ctypes callback, if it is one.

    Called through ctypes, its exceptions and Ctrl-C would be swallowed and its result be garbage.
    """
    if isinstance(low_level.function, _CTYPES_FUNCTION):
        for thunk in (getattr(low_level.function, "_objects", None) or {}).values():
            if type(thunk).__name__ == "CThunkObject":
                for held in gc.get_referents(thunk):
                    if callable(held) and not isinstance(held, type):
                        return held
    return None
