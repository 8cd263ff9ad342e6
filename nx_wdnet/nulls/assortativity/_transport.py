"""The linear programme over mixings, by column generation.

It has a variable for every pair of classes, which can be many millions, but a solution needs only
about one per class. So HiGHS gets a few pairs at a time, and its dual values say which to add.
The pair of source class i and target class j has the number ``i * len(targets) + j``.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ..._util.threads import interruptibly
from ..._util.types import Column, Floats
from ._bounds import NUM_COEFFICIENTS, NUM_FEATURES, Bounds, features_used
from ._classes import EndClasses

_GAP = 1e-9  # The search ends when the value is this close to the lower bound from the dual.
_ROUGH_GAP = 0.05  # This is close enough for a lower bound that only has to exceed a level.
_PENALTIES = (1e2, 1e4, 1e6)  # These are tried in turn, as the price of leaving the bounds by 1.
_EXCESS = 1e-8  # A solution that leaves the bounds by less counts as within them.
_COST_ROUNDING = 1e-6
_BLOCK = 2**21  # This many reduced costs are held at once.
_FEW_CLASSES = 60  # With no more on either side, HiGHS gets all pairs.
_COARSE_ROUNDS = 5
_PAIRS_PER_CLASS = 2  # Beyond this many, unused pairs are dropped.


def least_value(
    sources: EndClasses,
    targets: EndClasses,
    *,
    cost: Floats,
    bounds: Bounds,
    level: float | None = None,
) -> float | None:
    """Return the least ``cost @ coefficients`` within the bounds, or None if no mixing is within.

    Given a ``level``, it is only a lower bound, found much sooner, that exceeds the level if the
    least value does.
    """
    used_of_sources, used_of_targets = features_used([*bounds, *np.flatnonzero(cost).tolist()])
    programme = _TransportProgramme(
        sources=sources.merged(sources.label_by_features(used_of_sources)),
        targets=targets.merged(targets.label_by_features(used_of_targets)),
        cost=cost,
        bounds=bounds,
        penalty=_PENALTIES[0],
    )
    # No coefficient exceeds 1 in size, so a mixing within the bounds costs no more than this.
    greatest_cost = np.abs(cost).sum() + _COST_ROUNDING
    pairs = programme.first_pairs(used_of_sources, used_of_targets)
    for penalty in _PENALTIES:
        solution, lower_bound = replace(programme, penalty=penalty).solve(pairs, level=level)
        is_within_bounds = solution.excess < _EXCESS
        if level is None:
            if is_within_bounds:
                return solution.value
        elif is_within_bounds or lower_bound > level:
            return lower_bound
        if solution.value > greatest_cost:
            break
        pairs = solution.used_pairs()
    return None


@dataclass(frozen=True, kw_only=True)
class _RestrictedSolution:
    """The best mixing on some of the pairs, and the dual values that price all the others."""

    pairs: Column
    flows: Floats  # for each pair, in proportion to its share of the edges
    reduced_costs: Floats  # for each pair
    value: float  # the cost, with the penalty
    excess: float  # how far, in sum, the coefficients are outside their bounds
    row_prices: Floats
    column_prices: Floats
    net_cost: Floats  # each coefficient's cost, less the price of its bound

    def used_pairs(self) -> Column:
        return self.pairs[self.flows > 0]

    def promising_pairs(self, count: int) -> Column:
        """Return the pairs in use, and about ``count`` with the least reduced costs."""
        threshold = np.sort(self.reduced_costs)[count]
        return self.pairs[(self.flows > 0) | (self.reduced_costs <= threshold)]

    def decides(self, level: float, *, lower_bound: float) -> bool:
        """Say whether it is clear on which side of the level the least value lies."""
        is_above = lower_bound > level and self.value - lower_bound < _ROUGH_GAP
        is_below = self.value <= level and self.excess < _EXCESS
        return is_above or is_below


@dataclass(frozen=True, kw_only=True)
class _TransportProgramme:
    """The least cost of a mixing with given row and column sums.

    The bounds may be left at a penalty, so any pairs that can carry a mixing are feasible.
    """

    sources: EndClasses
    targets: EndClasses
    cost: Floats
    bounds: Bounds
    penalty: float

    def first_pairs(self, used_of_sources: set[int], used_of_targets: set[int]) -> Column:
        """Return the pairs within those that a programme with half as many classes uses."""
        size = max(len(self.sources), len(self.targets))
        if size <= _FEW_CLASSES:
            return np.arange(len(self.sources) * len(self.targets))
        source_cells = self.sources.label_by_cells(used_of_sources, most=size // 2)
        target_cells = self.targets.label_by_cells(used_of_targets, most=size // 2)
        coarse = replace(
            self,
            sources=self.sources.merged(source_cells),
            targets=self.targets.merged(target_cells),
        )
        start = coarse.first_pairs(used_of_sources, used_of_targets)
        solution, _ = coarse.solve(start, most_rounds=_COARSE_ROUNDS)

        cell_rows, cell_columns = np.divmod(solution.used_pairs(), len(coarse.targets))
        used_cells = sparse.csr_array(
            (np.ones(len(cell_rows)), (cell_rows, cell_columns)),
            shape=(len(coarse.sources), len(coarse.targets)),
        )
        rows, columns = used_cells[source_cells][:, target_cells].nonzero()
        return rows.astype(np.int64) * len(self.targets) + columns

    def solve(
        self, pairs: Column, *, level: float | None = None, most_rounds: float = math.inf
    ) -> tuple[_RestrictedSolution, float]:
        """Add pairs until none would help. Return the solution, and a lower bound on any value."""
        most_pairs = _PAIRS_PER_CLASS * (len(self.sources) + len(self.targets))
        value_before = math.inf
        lower_bound = -math.inf
        rounds = 0
        while True:
            solution = self._solve_on(pairs)
            gap, better_pairs = self._price(solution)
            lower_bound = max(lower_bound, solution.value - gap)
            rounds += 1
            is_optimal = gap < _GAP or np.isin(better_pairs, pairs).all()
            is_decided = level is not None and solution.decides(level, lower_bound=lower_bound)
            if is_optimal or is_decided or rounds >= most_rounds:
                return solution, lower_bound

            # HiGHS starts cold each time, so idle pairs are costly. Dropping them only after a
            # real gain means that the search cannot cycle.
            if len(pairs) > most_pairs and solution.value < value_before - _GAP:
                pairs = solution.promising_pairs(most_pairs)
            pairs = np.union1d(pairs, better_pairs)
            value_before = solution.value

    def _solve_on(self, pairs: Column) -> _RestrictedSolution:
        """Solve the programme in which only these pairs may have edges.

        The variables are the pairs' flows, and then three blocks with one for each bound: a value
        within it, an excess over that value, and a shortfall. The equations fix the row sums and
        the column sums, and say that each coefficient is its value + excess - shortfall.
        """
        num_rows = len(self.sources)
        num_columns = len(self.targets)
        num_pairs = len(pairs)
        bounded = list(self.bounds)
        num_bounds = len(bounded)

        rows, columns = np.divmod(pairs, num_columns)
        products = self.sources.features[rows, :, None] * self.targets.features[columns, None, :]
        products = products.reshape(num_pairs, NUM_COEFFICIENTS)
        penalties = np.repeat([0, self.penalty, self.penalty], num_bounds)
        objective = np.append(products @ self.cost, penalties)

        # Each pair counts in the sum of its row, and in that of its column.
        equations = np.append(rows, num_rows + columns)
        variables = np.tile(np.arange(num_pairs), 2)
        sums = sparse.csr_array((np.ones(2 * num_pairs), (equations, variables)))
        identity = np.eye(num_bounds)
        slacks = np.hstack([-identity, -identity, identity])
        matrix = sparse.block_array([[sums, None], [products[:, bounded].T, slacks]])
        totals = np.concatenate([self.sources.shares, self.targets.shares, np.zeros(num_bounds)])

        # The solver's tolerances are absolute, so the flows are scaled to count about in edges.
        scale = 1 / min(self.sources.shares.min(), self.targets.shares.min())
        limits = np.tile([0, np.inf], (matrix.shape[1], 1))
        limits[num_pairs : num_pairs + num_bounds] = scale * np.array(list(self.bounds.values()))

        result = interruptibly(
            linprog, objective, A_eq=matrix, b_eq=scale * totals, bounds=limits, method="highs-ds"
        )
        if not result.success:
            raise RuntimeError(f"the linear programme for the range failed: {result.message}")

        prices = result.eqlin.marginals
        net_cost = self.cost.copy()
        net_cost[bounded] -= prices[num_rows + num_columns :]
        return _RestrictedSolution(
            pairs=pairs,
            flows=result.x[:num_pairs],
            reduced_costs=result.lower.marginals[:num_pairs],
            value=result.fun / scale,
            excess=result.x[num_pairs + num_bounds :].sum() / scale,
            row_prices=prices[:num_rows],
            column_prices=prices[num_rows : num_rows + num_columns],
            net_cost=net_cost,
        )

    def _price(self, solution: _RestrictedSolution) -> tuple[float, Column]:
        """Return a bound on what more pairs could gain, and each row's and column's best one."""
        num_rows = len(self.sources)
        num_columns = len(self.targets)
        # The reduced cost of a pair is x[i] @ net_cost @ y[j] - row_prices[i] - column_prices[j],
        # which is the product left[i] @ right[j].
        net_cost = solution.net_cost.reshape(NUM_FEATURES, NUM_FEATURES)
        left = np.column_stack(
            [self.sources.features @ net_cost, -solution.row_prices, -np.ones(num_rows)]
        )
        right = np.column_stack(
            [self.targets.features, np.ones(num_columns), solution.column_prices]
        )
        row_costs, best_columns = _least_products(left, right)
        column_costs, best_rows = _least_products(right, left)

        # At best, each row moves all its edges to its cheapest pair. So does each column.
        gain = -max(self.sources.shares @ row_costs, self.targets.shares @ column_costs)
        best_of_rows = np.arange(num_rows) * num_columns + best_columns
        best_of_columns = best_rows * num_columns + np.arange(num_columns)
        better = np.append(best_of_rows[row_costs < -_GAP], best_of_columns[column_costs < -_GAP])
        return float(gain), better


def _least_products(left: Floats, right: Floats) -> tuple[Floats, Column]:
    """Return the least entry in each row of ``left @ right.T``, and its column."""
    least = np.empty(len(left))
    columns = np.empty(len(left), dtype=np.int64)
    rows_per_block = 1 + _BLOCK // len(right)
    for start in range(0, len(left), rows_per_block):
        rows = slice(start, start + rows_per_block)
        block = left[rows] @ right.T
        least[rows] = block.min(axis=1)
        columns[rows] = block.argmin(axis=1)
    return least, columns
