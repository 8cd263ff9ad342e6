"""The distribution of observed values."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.checks import as_floats, first_invalid, show
from .._util.state import restore_state
from .._util.types import Floats
from ..convert._columns import as_sequence

_STATE_VERSION = 1


@dataclass(frozen=True, eq=False)
class Resampled:
    """A distribution that draws from given values, with replacement.

    It serves wherever a distribution does. A fitted model has one as its ``weights``.

    Parameters
    ----------
    values : sequence of numbers

    Examples
    --------
    >>> G = wd.pa_graph(100, weights=wd.Resampled([1, 1, 5]), seed=1)
    >>> sorted({weight for *_, weight in G.edges(data="weight")})
    [1.0, 5.0]
    """

    values: Floats

    def __post_init__(self) -> None:
        values = as_floats(as_sequence("values", self.values))
        if len(values) == 0 or first_invalid(values) is not None:
            raise ValueError(f"values must be one or more finite numbers, got {show(self.values)}")
        vars(self)["values"] = values.copy()

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.choice(self.values, size)

    def __repr__(self) -> str:
        return f"<{len(self.values):,} observed weights, resampled>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, {"version": 1} | state, _STATE_VERSION)  # 0.1.0 wrote no version


Resampled.__module__ = "nx_wdnet"  # pickles name the public path, which never moves
