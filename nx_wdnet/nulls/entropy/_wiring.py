"""The probabilities of the edges, which meet the degrees (Squartini and Garlaschelli 2011)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._util.state import Record
from ..._util.types import Column, Floats, Indices, Offsets
from ._blocks import row_blocks
from ._forced import levels
from ._newton import Margins, solve

_LONGEST_STEP = 5.0  # In log odds. Far from the solution, Newton's method overshoots.


@dataclass(frozen=True, kw_only=True, eq=False)
class WiringLaw(Record):
    """Between equal levels, an edge i -> j has the log odds ``-(out_cost[i] + in_cost[j])``.

    It is certain if the sender's level is the higher, and impossible if it is the lower.
    """

    out_cost: Floats
    in_cost: Floats
    out_level: Offsets
    in_level: Offsets

    def probabilities(self, senders: Column, receivers: Column) -> Floats:
        """Return a row for each of the senders, with a column for each of the receivers."""
        probabilities = _logistic_of_cost(self.out_cost[senders, None] + self.in_cost[receivers])
        out_levels = self.out_level[senders, None]
        in_levels = self.in_level[receivers]
        np.copyto(probabilities, 1, where=out_levels > in_levels)
        np.copyto(probabilities, 0, where=out_levels < in_levels)
        np.copyto(probabilities, 0, where=senders[:, None] == receivers)
        return probabilities

    def reversed(self) -> Self:
        """Return the wiring whose matrix of probabilities is the transpose."""
        return type(self)(
            out_cost=self.in_cost,
            in_cost=self.out_cost,
            out_level=-self.in_level,
            in_level=-self.out_level,
        )


def _logistic_of_cost(costs: Floats) -> Floats:
    """Compute 1 / (1 + exp(cost)) in place, which is several times as fast as SciPy's expit."""
    with np.errstate(over="ignore"):
        np.exp(costs, out=costs)
    costs += 1
    return np.reciprocal(costs, out=costs)


class _Degrees(Margins):
    """The edges on free pairs, between classes of nodes that have the same two degrees."""

    def __init__(
        self, *, source: Column, target: Column, sizes: Offsets, level: tuple[Offsets, Offsets]
    ) -> None:
        self._sizes = sizes.astype(float)
        self._out_level, self._in_level = level
        is_free = self._out_level[source] == self._in_level[target]
        super().__init__(
            row_goals=np.bincount(source[is_free], minlength=len(sizes)).astype(float),
            column_goals=np.bincount(target[is_free], minlength=len(sizes)).astype(float),
        )

    def _free_pairs(self, rows: slice) -> Floats:
        pairs = self._sizes[rows, None] * self._sizes
        own_classes = np.arange(len(self._sizes))[rows]
        pairs[np.arange(len(pairs)), own_classes] -= self._sizes[rows]  # There are no loops.
        np.copyto(pairs, 0, where=self._out_level[rows, None] != self._in_level)
        return pairs

    def _costs(self, point: Floats, rows: slice) -> Floats:
        out_cost, in_cost = self.split(point)
        return out_cost[rows, None] + in_cost

    def start(self) -> Floats:
        """Give each class the odds of its own density, less half of those of the whole graph."""
        pairs = np.zeros(len(self.goals))
        out_pairs, in_pairs = self.split(pairs)
        for rows in row_blocks(*self.shape):
            block = self._free_pairs(rows)
            out_pairs[rows] = block.sum(axis=1)
            in_pairs += block.sum(axis=0)
        # Half an edge on either side keeps the logarithms finite for a class with no free pair.
        edges = self.goals + 0.5
        gaps = pairs - self.goals + 0.5
        return np.log(gaps / edges) - np.log(gaps.sum() / edges.sum()) / 2

    def potential(self, point: Floats, rows: slice) -> float:
        costs = self._costs(point, rows)
        terms = np.log1p(np.exp(-np.abs(costs))) - np.minimum(costs, 0)  # log(1 + exp(-cost))
        return float(np.vdot(self._free_pairs(rows), terms))

    def expected(self, point: Floats, rows: slice) -> Floats:
        return self._free_pairs(rows) * _logistic_of_cost(self._costs(point, rows))

    def curvature(self, point: Floats, rows: slice) -> Floats:
        probabilities = _logistic_of_cost(self._costs(point, rows))
        return self._free_pairs(rows) * probabilities * (1 - probabilities)

    def moved(self, point: Floats, step: Floats) -> Floats:
        length = max(np.abs(step).max(), _LONGEST_STEP)
        return point + step * (_LONGEST_STEP / length)


def fit_wiring(source: Indices, target: Indices, *, size: int) -> tuple[WiringLaw, float]:
    """Fit a simple directed graph. Return the largest relative error of a degree too."""
    from scipy.sparse import csr_array

    if size == 0:
        no_costs = np.zeros(0)
        no_levels = np.zeros(0, dtype=np.int64)
        empty = WiringLaw(
            out_cost=no_costs, in_cost=no_costs, out_level=no_levels, in_level=no_levels
        )
        return empty, 0.0

    out_degrees = np.bincount(source, minlength=size)
    in_degrees = np.bincount(target, minlength=size)
    codes = out_degrees * size + in_degrees
    _, class_of, sizes = np.unique(codes, return_inverse=True, return_counts=True)
    source_class, target_class = class_of[source], class_of[target]
    edge_counts = csr_array(
        (np.ones(len(source), dtype=np.int64), (source_class, target_class)),
        shape=(len(sizes), len(sizes)),
    )
    out_level, in_level = levels(edge_counts, sizes)

    degrees = _Degrees(
        source=source_class, target=target_class, sizes=sizes, level=(out_level, in_level)
    )
    point, error = solve(degrees, degrees.start())
    out_cost, in_cost = degrees.split(point)
    wiring = WiringLaw(
        out_cost=out_cost[class_of],
        in_cost=in_cost[class_of],
        out_level=out_level[class_of],
        in_level=in_level[class_of],
    )
    return wiring, error
