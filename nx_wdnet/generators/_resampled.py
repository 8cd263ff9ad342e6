"""The distribution of observed values."""

from dataclasses import dataclass

import numpy as np

from .._util.checks import as_floats, first_invalid, show
from .._util.state import Versioned
from .._util.types import Floats
from ..graph._columns import as_sequence


@dataclass(frozen=True, eq=False)
class Resampled(Versioned):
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
        object.__setattr__(self, "values", values.copy())

    def __call__(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.choice(self.values, size)

    def __repr__(self) -> str:
        return f"<{len(self.values):,} observed weights, resampled>"
