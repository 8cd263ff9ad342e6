"""The linear programme over mixings, by column generation.

It has a variable for every pair of classes, which can be many millions, but a solution needs only
about one per class. So HiGHS gets a few pairs at a time, and its dual values say which to add.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from .._util.threads import interruptibly
from .._util.types import Column, Floats
from ._classes import Bounds, Ends, features_used

_GAP = 1e-9  # between the value found and the bound from the dual
_PENALTIES = (1e2, 1e4, 1e6)  # for leaving the bounds, per unit
_EXCESS = 1e-8  # by which a solution may leave the bounds
_ROUGH_GAP = 0.05
_BLOCK = 2**21  # reduced costs held at once
_FEW_CLASSES = 60


def least_value(
    sources: Ends, targets: Ends, cost: Floats, bounds: Bounds, level: float | None = None
) -> float | None:
    """The least ``cost @ coefficients`` within the bounds; None if no mixing is within them.

    Given a ``level``, it is only a lower bound, found much sooner, that exceeds the level if the
    least value does.
    """
    used = features_used({*bounds, *np.flatnonzero(cost).tolist()})
    sources, targets = (
        e.merged(e.by_features(u)) for e, u in zip((sources, targets), used, strict=True)
    )
    pairs = None
    for penalty in _PENALTIES:
        programme = _Programme(sources, targets, cost, bounds, penalty)
        pairs = programme.solve(programme.first_pairs(used) if pairs is None else pairs, level)
        if programme.excess < _EXCESS or (level is not None and programme.floor > level):
            return programme.value if level is None else programme.floor
        if programme.value > np.abs(cost).sum() + 1e-6:  # more than any mixing within them costs
            break
    return None


class _Programme:
    """Bounds may be left at a price, so any pairs that can carry a mixing are feasible."""

    def __init__(
        self, sources: Ends, targets: Ends, cost: Floats, bounds: Bounds, penalty: float
    ) -> None:
        self.sources, self.targets = sources, targets
        self.cost, self.bounds, self.penalty = cost, bounds, penalty
        self.value = self.excess = np.inf
        self.floor = -np.inf  # the true least value is between this and value

    def first_pairs(self, used: tuple[set[int], set[int]]) -> Column:
        """Pairs as ``row * columns + column``: those that a coarser programme's solution uses."""
        sides = self.sources, self.targets
        size = max(map(len, sides))
        if size <= _FEW_CLASSES:
            return np.arange(len(self.sources) * len(self.targets))
        labels = [ends.by_cells(u, size // 2) for ends, u in zip(sides, used, strict=True)]
        rows, columns = (ends.merged(cells) for ends, cells in zip(sides, labels, strict=True))
        coarse = _Programme(rows, columns, self.cost, self.bounds, self.penalty)
        i, j = np.divmod(coarse.solve(coarse.first_pairs(used), rounds=5), len(columns))
        chosen = sparse.csr_array((np.ones(len(i)), (i, j)), shape=(len(rows), len(columns)))
        i, j = chosen[labels[0]][:, labels[1]].nonzero()
        return i.astype(np.int64) * len(self.targets) + j

    def solve(self, pairs: Column, level: float | None = None, rounds: float = np.inf) -> Column:
        """Set ``value``, ``floor`` and ``excess``, and give the pairs that the solution uses."""
        most = 2 * (len(self.sources) + len(self.targets))
        while True:
            before = self.value
            shares, reduced_costs, prices = self._solve_on(pairs)
            gap, better = self._price(*prices)
            self.floor, rounds = max(self.floor, self.value - gap), rounds - 1
            settled = level is not None and (
                (self.floor > level and self.value - self.floor < _ROUGH_GAP)
                or (self.value <= level and self.excess < _EXCESS)
            )
            if gap < _GAP or settled or not rounds or np.isin(better, pairs).all():
                return pairs[shares > 0]
            # HiGHS starts cold each time, so idle pairs are costly. Dropping them only after a
            # real gain means that the search cannot cycle.
            if len(pairs) > most and self.value < before - _GAP:
                pairs = pairs[(shares > 0) | (reduced_costs <= np.sort(reduced_costs)[most])]
            pairs = np.union1d(pairs, better)

    def _solve_on(self, pairs: Column) -> tuple[Floats, Floats, tuple[Floats, Floats, Floats]]:
        rows, columns = len(self.sources), len(self.targets)
        i, j = np.divmod(pairs, columns)
        products = (self.sources.features[i, :, None] * self.targets.features[j, None]).reshape(
            -1, 4
        )
        held = list(self.bounds)
        place, one = np.arange(len(pairs)), np.eye(len(held))
        sums = sparse.csr_array((np.ones(2 * len(i)), (np.append(i, rows + j), np.tile(place, 2))))
        # After the pairs come, for each bound: a value within it, an excess and a shortfall.
        matrix = sparse.block_array(
            [[sums, None], [products[:, held].T, np.hstack([-one, -one, one])]]
        )
        unit = 1 / min(self.sources.shares.min(), self.targets.shares.min())  # about one edge
        limits = np.tile([0, np.inf], (matrix.shape[1], 1))
        limits[len(pairs) : len(pairs) + len(held)] = unit * np.array([*self.bounds.values()])
        costs = np.repeat([0, self.penalty, self.penalty], len(held))
        result = interruptibly(
            linprog,
            np.append(products @ self.cost, costs),
            A_eq=matrix,
            b_eq=unit * np.concatenate([self.sources.shares, self.targets.shares, [0] * len(held)]),
            bounds=limits,
            method="highs-ds",
        )
        if not result.success:
            raise RuntimeError(f"the linear programme for the range failed: {result.message}")
        self.value = result.fun / unit
        self.excess = result.x[len(pairs) + len(held) :].sum() / unit
        by_row, by_column, by_bound = np.split(result.eqlin.marginals, [rows, rows + columns])
        net = self.cost.copy()
        net[held] -= by_bound
        prices = by_row, by_column, net.reshape(2, 2)
        return result.x[: len(pairs)], result.lower.marginals[: len(pairs)], prices

    def _price(self, by_row: Floats, by_column: Floats, net: Floats) -> tuple[float, Column]:
        """A bound on what more pairs could gain, and each row's and column's most promising one."""
        left = np.column_stack([self.sources.features @ net, -by_row, -np.ones(len(by_row))])
        right = np.column_stack([self.targets.features, np.ones(len(by_column)), by_column])
        (row_costs, j), (column_costs, i) = (
            map(np.concatenate, zip(*_least_products(a, b), strict=True))
            for a, b in ((left, right), (right, left))
        )
        found = np.arange(len(j)) * len(i) + j, i * len(i) + np.arange(len(i))
        gain = -max(self.sources.shares @ row_costs, self.targets.shares @ column_costs)
        return gain, np.concatenate(found)[np.append(row_costs, column_costs) < -_GAP]


def _least_products(left: Floats, right: Floats) -> Iterator[tuple[Floats, Column]]:
    """Block by block, the least entry in each row of ``left @ right.T``, and its column."""
    step = 1 + _BLOCK // len(right)
    for start in range(0, len(left), step):
        block = left[start : start + step] @ right.T
        yield block.min(axis=1), block.argmin(axis=1)
