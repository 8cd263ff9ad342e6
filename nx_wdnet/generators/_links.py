"""The argument ``m``, the links of each newcomer, and the default start that goes with it.

`barabasi_albert_graph` takes whole numbers and starts from a star. The walks take means and start
from a path. `Newcomers` asks the same of both: ``sequence``, ``start_size`` and ``default_start``.
"""

import math
from typing import Any

import numpy as np

from .._util.checks import (
    MAX_INDEX,
    as_floats,
    check_count,
    check_real,
    first_invalid,
    is_real,
    show,
)
from .._util.types import Floats, Indices
from ..graph._array_graph import ArrayGraph
from ..graph._columns import as_sequence
from ._distributions import Distribution, is_random, parse_distribution

# A default start may have more nodes than there are newcomers only up to this size. Beyond it, a
# sequence that is too short is the likelier explanation.
_SMALL_START = 100
_ONE_EDGE_STAR = 2  # nodes


class LinkCounts:
    """Whole numbers of links: one for all newcomers, a distribution, or one for each."""

    def __init__(self, m: Any) -> None:
        self._given = m
        self.counts: Distribution | Indices
        self.constant: int | None = None
        self.sequence: Indices | None = None
        if is_real(m):
            self.constant = check_count("m", m, low=1, high=MAX_INDEX)
            self.counts = Distribution(name="m", constant=self.constant)
        elif is_random(m):
            self.counts = parse_distribution("m", m, least_count=0)
        else:
            self.sequence = _check_sequence(m, whole=True).astype(np.int32)
            self.counts = self.sequence

    def start_size(self, n: int, *, num_attributes: int | None) -> int:
        """Return the number of nodes in the default start, which ``m`` alone decides."""
        if self.sequence is not None:
            return _nodes_left_over(n, name="m", num_newcomers=len(self.sequence))
        size = _ONE_EDGE_STAR if self.constant is None else self.constant + 1
        if size > n:
            raise ValueError(f"m must be less than n={n}, got {show(self._given)}")
        return size

    def default_start(self, size: int, *, directed: bool) -> ArrayGraph:
        """Return a star whose edges point to node 0."""
        check_count("the size of the initial star", size, low=1, high=MAX_INDEX)
        leaves = np.arange(1, size, dtype=np.int32)
        centre = np.zeros_like(leaves)
        return ArrayGraph._wrap(source=leaves, target=centre, labels=range(size), directed=directed)


class MeanLinks:
    """Mean numbers of links, which may be fractions: one for all newcomers, or one for each."""

    def __init__(self, m: Any) -> None:
        self.means: float | Floats
        self.sequence: Floats | None = None
        if is_real(m):
            self.means = check_real("m", m, low=0, high=MAX_INDEX)
        elif np.iterable(m):
            self.sequence = _check_sequence(m, whole=False)
            self.means = self.sequence
        else:
            raise TypeError(f"m must be a number, or a sequence of one per newcomer, got {show(m)}")

    def total(self, n: int) -> float:
        """Return a bound on the expected number of links in a graph of n nodes."""
        if self.sequence is not None:
            return float(self.sequence.sum())
        return n * min(float(self.means), n)

    def start_size(self, n: int, *, num_attributes: int | None) -> int:
        """Return the number of nodes in the default start.

        ``num_attributes`` is the length of ``attributes``, if that has a value per newcomer.
        """
        if self.sequence is not None:
            return _nodes_left_over(n, name="m", num_newcomers=len(self.sequence))
        if num_attributes is not None:
            return _nodes_left_over(n, name="attributes", num_newcomers=num_attributes)
        return min(n, math.ceil(float(self.means)) + 1)

    def default_start(self, size: int, *, directed: bool) -> ArrayGraph:
        """Return a path with an edge from each node to the one before."""
        older = np.arange(size - 1, dtype=np.int32)
        newer = older + 1
        return ArrayGraph._wrap(source=newer, target=older, labels=range(size), directed=directed)


def _check_sequence(m: Any, *, whole: bool) -> Floats:
    given = as_sequence("m", m)
    numbers = as_floats(given)
    wrong = first_invalid(numbers, low=0, high=MAX_INDEX, whole=whole)
    if wrong is not None:
        wanted = "whole numbers" if whole else "numbers"
        raise ValueError(
            f"m must hold {wanted} from 0 to {MAX_INDEX}, "
            f"got {show(given[wrong])} at position {wrong}"
        )
    return numbers


def _nodes_left_over(n: int, *, name: str, num_newcomers: int) -> int:
    """Return the size of the default start, when the argument ``name`` has a value per newcomer."""
    if num_newcomers >= n:
        raise ValueError(
            f"{name} must have one value per newcomer, and so fewer than n={n}, got {num_newcomers}"
        )
    left_over = n - num_newcomers
    if left_over > max(num_newcomers, _SMALL_START):
        raise ValueError(
            f"{name} has {num_newcomers} values, one per newcomer, which would leave most of the "
            f"n={n} nodes to the default start; give more values, a distribution, or an "
            "initial_graph"
        )
    return left_over
