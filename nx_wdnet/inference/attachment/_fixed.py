"""The argument ``fixed``: parameters that are held, and not estimated."""

import math
from collections.abc import Collection
from typing import Any

from ..._util.checks import check_real, show
from ...generators.attachment._pa_arguments import SCENARIOS
from ._estimate import POWERS
from ._fading import STEEPEST_POWER


def check_fixed(fixed: Any, names: Collection[str], aging: str | None) -> dict[str, float]:
    """The values, under keys that are among ``names``."""
    if fixed is None:
        return {}
    if not hasattr(fixed, "items"):
        raise TypeError(f"fixed must map names of parameters to values, got {show(fixed)}")
    highest = dict.fromkeys((*SCENARIOS, "reciprocal"), 1.0) | {"power": POWERS[1]}
    highest["aging"] = STEEPEST_POWER if aging == "power" else math.inf
    values = {}
    for name, value in fixed.items():
        if name not in names:
            raise ValueError(
                f"fixed names {show(name)}, which is no parameter of this model; with these "
                f"arguments it has {', '.join(names)}"
            )
        high = highest.get(name.split("_")[0], math.inf)
        values[name] = check_real(f"fixed[{name!r}]", value, 0, high)
    return values
