"""The argument ``fixed``: parameters that are held, and not estimated."""

from collections.abc import Mapping
from typing import Any

from ..._util.checks import check_real, show


def check_fixed(fixed: Any, highest: Mapping[str, float]) -> dict[str, float]:
    """Read the values. ``highest`` has the upper bound of each parameter; all start at 0."""
    if fixed is None:
        return {}
    if not hasattr(fixed, "items"):
        raise TypeError(f"fixed must map names of parameters to values, got {show(fixed)}")
    values = {}
    for name, value in fixed.items():
        if name not in highest:
            raise ValueError(
                f"fixed names {show(name)}, which is no parameter of this model; with these "
                f"arguments it has {', '.join(highest)}"
            )
        values[name] = check_real(f"fixed[{name!r}]", value, low=0, high=highest[name])
    return values
