"""The mixing of greatest entropy whose coefficients lie within bounds.

It has the form ``a[i] * b[j] * exp(sum of tilt[k] * x[i, k // 2] * y[j, k % 2])``, so it is
positive everywhere, and a swap's ratio needs only the four tilts. Newton's method finds them on
at most a few hundred cells of similar classes, which keeps the cost fixed however many classes
there are. Within a pair of cells the classes mix independently; that leaves the row sums, the
column sums and the coefficients exact.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from ..._util.memory import require_memory
from ..._util.types import Column, Floats
from ._bounds import (
    NUM_COEFFICIENTS,
    Bounds,
    features_used,
    greatest_miss,
    source_feature,
    target_feature,
)
from ._classes import DegreeClasses, EndClasses, coefficients_of

_MOST_CELLS = 250
_BYTES_PER_ENTRY = 16  # An entry of a mixing has a temporary copy.

# The bounds are held by a penalty of miss**2 / (2 * softness), so a solution exists even if they
# cannot be met. Each softness starts from the solution for the one before.
_SOFTNESSES = 10.0 ** -np.arange(10)
# The search has stalled if, below this softness, the next one leaves this share of the miss.
_STALLING_SOFTNESS = 1e-4
_STALLING_SHARE = 0.97

_MOST_NEWTON_STEPS = 100
_GRADIENT_TOLERANCE = 1e-7
_RIDGE = 1e-10  # A constant added to every log b changes nothing, so the Hessian is singular.
_STEP_LENGTHS = 0.5 ** np.arange(40)
_ROUNDING = 1e-14


@dataclass(frozen=True, kw_only=True)
class TiltedMixing:
    """A mixing on cells of classes, with its four tilts."""

    tilt: Floats
    miss: float  # the greatest distance of a coefficient from its bounds
    on_cells: Floats
    source_cells: Column  # the cell of each class
    target_cells: Column

    def on_classes(self, classes: DegreeClasses) -> Floats:
        """Return the mixing of the degree classes themselves."""
        shape = len(classes.sources), len(classes.targets)
        require_memory(_BYTES_PER_ENTRY * shape[0] * shape[1], {"mixing.shape": shape})
        # Each class takes its own share of its cell's row or column.
        row_shares = classes.sources.shares / self.on_cells.sum(axis=1)[self.source_cells]
        column_shares = classes.targets.shares / self.on_cells.sum(axis=0)[self.target_cells]
        mixing = self.on_cells[np.ix_(self.source_cells, self.target_cells)]
        mixing *= row_shares[:, None]
        mixing *= column_shares
        if classes.directed:
            return mixing
        return (mixing + mixing.T) / 2


def greatest_entropy(classes: DegreeClasses, bounds: Bounds, accuracy: float) -> TiltedMixing:
    """Return the mixing, with ``miss`` below ``accuracy`` if the cells allow that."""
    used_of_sources, used_of_targets = features_used(bounds)
    source_cells = classes.sources.label_by_cells(used_of_sources, most=_MOST_CELLS)
    target_cells = classes.targets.label_by_cells(used_of_targets, most=_MOST_CELLS)
    sources = classes.sources.merged(source_cells)
    targets = classes.targets.merged(target_cells)
    dual = _EntropyDual(sources=sources, targets=targets, bounds=bounds)
    bounded = list(bounds)

    def mixing_at(point: Floats) -> TiltedMixing:
        on_cells, _ = dual.mixing(point)
        values = coefficients_of(on_cells, sources, targets)
        tilt = np.zeros(NUM_COEFFICIENTS)
        tilt[bounded] = point[dual.tilts]
        return TiltedMixing(
            tilt=tilt,
            miss=greatest_miss(values[bounded], low=dual.low, high=dual.high),
            on_cells=on_cells,
            source_cells=source_cells,
            target_cells=target_cells,
        )

    # With no tilt, sources and targets are independent, and b is the targets' shares.
    point = np.append(np.log(targets.shares), np.zeros(len(bounds)))
    point, _ = dual.minimise(point, softness=_SOFTNESSES[0])
    best = mixing_at(point)
    for softness in _SOFTNESSES[1:]:
        if best.miss < accuracy:
            break
        point, converged = dual.minimise(point, softness=softness)
        if not converged:
            break
        miss_before = best.miss
        best = mixing_at(point)
        if softness < _STALLING_SOFTNESS and best.miss > _STALLING_SHARE * miss_before:
            break
    return best


class _EntropyDual:
    """The Lagrange dual of the entropy: a convex function whose minimum gives the mixing.

    A point is ``log b`` and then the tilts of the bounded coefficients. The factors ``a`` follow
    from the row sums. With p the shares of the sources, q those of the targets, and Z[i] the sum
    over j of ``b[j] * exp(sum of tilt[k] * products[k, i, j])``, the function is::

        p @ log(Z) - q @ log(b) - sum(min(tilt * low, tilt * high)) + softness * tilt @ tilt / 2

    So a positive tilt holds its coefficient at the low bound, and a negative one at the high bound.
    A tilt is 0 while its coefficient is inside its interval.
    """

    def __init__(self, *, sources: EndClasses, targets: EndClasses, bounds: Bounds) -> None:
        self.sources = sources
        self.targets = targets
        self.low, self.high = np.array(list(bounds.values())).reshape(-1, 2).T
        # These are the two parts of a point.
        self.log_b = slice(None, len(targets))
        self.tilts = slice(len(targets), None)
        x = sources.features.T[[source_feature(k) for k in bounds]]
        y = targets.features.T[[target_feature(k) for k in bounds]]
        self.products = x[:, :, None] * y[:, None, :]

    def mixing(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the mixing, whose row sums are exact, and ``log(Z)``."""
        logits = point[self.log_b] + np.tensordot(point[self.tilts], self.products, axes=1)
        log_z = special.logsumexp(logits, axis=1, keepdims=True)
        mixing = self.sources.shares[:, None] * np.exp(logits - log_z)
        return mixing, log_z.ravel()

    def value(self, point: Floats, *, softness: float) -> float:
        tilt = point[self.tilts]
        _, log_z = self.mixing(point)
        of_sums = self.sources.shares @ log_z - self.targets.shares @ point[self.log_b]
        of_bounds = np.minimum(tilt * self.low, tilt * self.high).sum() - softness * tilt @ tilt / 2
        return of_sums - of_bounds

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and the Hessian of the first two terms.

        As in any exponential family, they are means and covariances. The gradient is the error of
        the column sums, and then the coefficients. The Hessian is the covariance, given the row,
        of the columns' indicators and the products.
        """
        mixing, _ = self.mixing(point)
        row_sums = self.sources.shares[:, None]
        column_sums = mixing.sum(axis=0)
        coefficients_by_row = np.einsum("ij,kij->ki", mixing, self.products)
        gradient = np.append(column_sums - self.targets.shares, coefficients_by_row.sum(axis=1))

        centred = self.products - coefficients_by_row[:, :, None] / row_sums
        weighted = centred * mixing
        among_columns = np.diag(column_sums) - mixing.T @ (mixing / row_sums)
        across = weighted.sum(axis=1)
        among_tilts = np.tensordot(weighted, centred, axes=((1, 2), (1, 2)))
        hessian = np.block([[among_columns, across.T], [across, among_tilts]])
        return gradient, hessian

    def minimise(self, point: Floats, *, softness: float) -> tuple[Floats, bool]:
        """Take damped Newton steps. Return the last point, and whether it is the minimum."""
        num_tilts = len(self.low)
        scale = np.append(self.targets.shares, np.ones(num_tilts))
        diagonal = np.append(_RIDGE * self.targets.shares, np.full(num_tilts, softness))
        is_free = np.ones(len(point), dtype=bool)
        for _ in range(_MOST_NEWTON_STEPS):
            gradient, hessian = self.derivatives(point)
            tilt = point[self.tilts]
            signs = self._signs(tilt, values=gradient[self.tilts])
            held_at = np.where(signs > 0, self.low, self.high)
            gradient[self.tilts] += softness * tilt - held_at
            is_free[self.tilts] = signs != 0
            if np.abs(gradient / scale)[is_free].max() < _GRADIENT_TOLERANCE:
                return point, True

            hessian += np.diag(diagonal)
            try:
                factor = linalg.cho_factor(hessian[np.ix_(is_free, is_free)])
            except linalg.LinAlgError:
                return point, False
            step = np.zeros(len(point))
            step[is_free] = -linalg.cho_solve(factor, gradient[is_free])
            lower = self._line_search(point, step, signs=signs, softness=softness)
            if lower is None:
                return point, False
            point = lower
        return point, False

    def _signs(self, tilt: Floats, *, values: Floats) -> Floats:
        """Return each tilt's sign or, where it is 0, the way that its coefficient has to go."""
        towards_bounds = np.clip(values, self.low, self.high) - values
        return np.where(tilt != 0, np.sign(tilt), np.sign(towards_bounds))

    def _line_search(
        self, point: Floats, step: Floats, *, signs: Floats, softness: float
    ) -> Floats | None:
        """Halve the step until the function does not rise. Return None if it always does."""
        acceptable = self.value(point, softness=softness) + _ROUNDING * (1 + np.abs(point).max())
        is_interval = self.low < self.high
        for length in _STEP_LENGTHS:
            trial = point + length * step
            # An interval gives the function a kink at a tilt of 0, so a step stops there.
            crosses_zero = trial[self.tilts] * signs < 0
            trial[self.tilts] = np.where(crosses_zero & is_interval, 0, trial[self.tilts])
            if self.value(trial, softness=softness) <= acceptable:
                return trial
        return None
