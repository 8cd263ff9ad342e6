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

from .._util.memory import require_memory
from .._util.types import Column, Floats
from ._classes import Bounds, DegreeClasses, Ends, features_used

_MOST_CELLS = 250
# The bounds are held by a quadratic penalty, so a solution exists even if they cannot be met.
# Each softness starts from the solution for the one before.
_SOFTNESS = 10.0 ** -np.arange(10)


@dataclass(frozen=True)
class Tilted:
    """A mixing on cells, and how far its coefficients are from the bounds."""

    tilt: Floats
    coefficients: Floats
    miss: float
    cells: Floats
    labels: tuple[Column, Column]

    def on_classes(self, classes: DegreeClasses) -> Floats:
        """The mixing of the degree classes themselves."""
        sources, targets = classes.sources, classes.targets
        require_memory(
            16 * len(sources) * len(targets), {"mixing.shape": (len(sources), len(targets))}
        )
        mixing = self.cells[np.ix_(*self.labels)]
        mixing *= (sources.shares / self.cells.sum(axis=1)[self.labels[0]])[:, None]
        mixing *= targets.shares / self.cells.sum(axis=0)[self.labels[1]]
        return mixing if classes.directed else (mixing + mixing.T) / 2


def greatest_entropy(classes: DegreeClasses, bounds: Bounds, accuracy: float) -> Tilted:
    """The mixing, with ``miss`` below ``accuracy`` if the cells allow that."""
    sides = classes.sources, classes.targets
    rows, columns = (
        ends.by_cells(used, _MOST_CELLS)
        for ends, used in zip(sides, features_used(bounds), strict=True)
    )
    dual = _Dual(sides[0].merged(rows), sides[1].merged(columns), bounds)
    point = np.append(np.log(dual.targets.shares), np.zeros(len(bounds)))
    best = None
    for softness in _SOFTNESS:
        point, solved = dual.minimise(point, softness)
        if best is not None and not solved:
            break
        cells = dual.mixing(point)[0]
        values = (dual.sources.features.T @ cells @ dual.targets.features).ravel()
        held = values[list(bounds)]
        tilt = np.zeros(4)
        tilt[list(bounds)] = point[len(dual.targets) :]
        miss = float(np.abs(held - np.clip(held, dual.low, dual.high)).max(initial=0))
        stuck = best is not None and softness < 1e-4 and miss > 0.97 * best.miss
        best = Tilted(tilt, values, miss, cells, (rows, columns))
        if miss < accuracy or stuck:
            break
    assert best is not None
    return best


class _Dual:
    """A convex function of ``log b`` and the tilts, whose minimum gives the mixing."""

    def __init__(self, sources: Ends, targets: Ends, bounds: Bounds) -> None:
        self.sources, self.targets = sources, targets
        self.low, self.high = np.array([*bounds.values()]).reshape(-1, 2).T
        held = np.array([*bounds], dtype=int)
        self.products = sources.features.T[held // 2, :, None] * targets.features.T[held % 2, None]

    def mixing(self, point: Floats) -> tuple[Floats, Floats]:
        """The mixing with exact row sums, and the logarithms of the rows' normalisers."""
        offsets, tilt = np.split(point, [len(self.targets)])
        logits = offsets + np.tensordot(tilt, self.products, 1)
        logs = special.logsumexp(logits, axis=1, keepdims=True)
        return self.sources.shares[:, None] * np.exp(logits - logs), logs.ravel()

    def value(self, point: Floats, softness: float) -> float:
        offsets, tilt = np.split(point, [len(self.targets)])
        bounds = np.minimum(tilt * self.low, tilt * self.high).sum() - softness * tilt @ tilt / 2
        return self.sources.shares @ self.mixing(point)[1] - self.targets.shares @ offsets - bounds

    def minimise(self, point: Floats, softness: float) -> tuple[Floats, bool]:
        """Damped Newton steps. A tilt is 0 while its coefficient is inside its interval."""
        size = len(self.targets)
        for _ in range(100):
            gradient, hessian = self.derivatives(point)
            tilt, values = point[size:], gradient[size:].copy()
            side = np.where(
                tilt != 0, np.sign(tilt), np.sign(np.clip(values, self.low, self.high) - values)
            )
            gradient[size:] += softness * tilt - np.where(side > 0, self.low, self.high)
            free = np.append(np.ones(size, dtype=bool), side != 0)
            scale = np.append(self.targets.shares, np.ones(len(tilt)))
            if np.abs(gradient / scale)[free].max() < 1e-7:
                return point, True
            hessian += np.diag(np.append(1e-10 * self.targets.shares, [softness] * len(tilt)))
            step = np.zeros(len(point))
            try:
                factor = linalg.cho_factor(hessian[np.ix_(free, free)])
            except linalg.LinAlgError:
                break
            step[free] = -linalg.cho_solve(factor, gradient[free])
            here = self.value(point, softness)
            for length in 0.5 ** np.arange(40):
                trial = point + length * step
                trial[size:][(trial[size:] * side < 0) & (self.low < self.high)] = 0
                if self.value(trial, softness) <= here + 1e-14 * (1 + np.abs(point).max()):
                    break
            else:
                break
            point = trial
        return point, False

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """The gradient and Hessian, without the terms of the bounds."""
        mixing, shares = self.mixing(point)[0], self.sources.shares[:, None]
        by_row = np.einsum("ij,kij->ki", mixing, self.products)
        centred = self.products - by_row[:, :, None] / shares
        weighted = centred * mixing
        across, arriving = weighted.sum(axis=1), mixing.sum(axis=0)
        hessian = np.block(
            [
                [np.diag(arriving) - mixing.T @ (mixing / shares), across.T],
                [across, np.tensordot(weighted, centred, ((1, 2), (1, 2)))],
            ]
        )
        return np.append(arriving - self.targets.shares, by_row.sum(axis=1)), hessian
