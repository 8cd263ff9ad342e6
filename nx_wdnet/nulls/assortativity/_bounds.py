"""How the coefficients are numbered, and intervals for some of them.

Coefficient k is that of ``PAIRS[k]``. It is the mean over the edges of the product of one feature
of the source and one of the target. Feature 0 is the standardised out-degree, and feature 1 the
standardised in-degree. An undirected graph has only feature 0 and coefficient 0.
"""

from collections.abc import Collection
from typing import TypeAlias

import numpy as np

from ..._util.types import Floats

NUM_FEATURES = 2
NUM_COEFFICIENTS = NUM_FEATURES * NUM_FEATURES

#: An interval ``(low, high)`` for each coefficient that is constrained, by its number.
Bounds: TypeAlias = dict[int, tuple[float, float]]

_UNBOUNDED = (-2, 2)  # Every correlation lies well within this.


def source_feature(coefficient: int) -> int:
    return coefficient // NUM_FEATURES


def target_feature(coefficient: int) -> int:
    return coefficient % NUM_FEATURES


def features_used(coefficients: Collection[int]) -> tuple[set[int], set[int]]:
    """Return the features of sources, and those of targets, that these coefficients read."""
    of_sources = {source_feature(k) for k in coefficients}
    of_targets = {target_feature(k) for k in coefficients}
    return of_sources, of_targets


def lows_and_highs(bounds: Bounds) -> tuple[Floats, Floats]:
    """Return the low ends and the high ends for all four coefficients."""
    intervals = [bounds.get(k, _UNBOUNDED) for k in range(NUM_COEFFICIENTS)]
    low, high = np.array(intervals, dtype=float).T
    return low, high


def greatest_miss(values: Floats, *, low: Floats, high: Floats) -> float:
    """Return the greatest distance of a value from its interval."""
    nearest = np.clip(values, low, high)
    return float(np.abs(values - nearest).max(initial=0))
