"""Choose, sweep by sweep, the law that the swap chain follows.

The law depends on a graph only through its coefficients, so all graphs with the same coefficients
stay equally likely however it is tuned. The tilts of the mixing of greatest entropy would do for a
huge multigraph. Hubs and the ban on parallel edges pull a real one off its target, so a quadratic
penalty holds it there, and the tilts learn to take over the penalty's pull: the augmented
Lagrangian method.
"""

import numpy as np

from .._util.types import Floats
from ._classes import Bounds, DegreeClasses
from ._entropy import greatest_entropy
from ._range import require_reachable
from ._swaps import SwapChain

_SETTLING = 8  # sweeps in which the distance to the target says nothing about the tilts
_LEARNING_RATE = 0.3
_PATIENCE = 15  # sweeps before the penalty starts to stiffen
_STIFFENING = 1.08
_FEW_EDGES = 200  # with more, nearly all graphs within tol of a target lie at the rim of tol
_HUB_PENALTY = 20  # on the largest conceivable swap; with about twice this, hubs start to stick
_STEEP_TILT = 3  # a greater one means a target near the end of its range


def as_arrays(bounds: Bounds) -> tuple[Floats, Floats]:
    """The low and high ends for all four coefficients."""
    low, high = np.array([bounds.get(k, (-2, 2)) for k in range(4)], dtype=float).T
    return low, high


class Steering:
    """Raises at once if the bounds cannot be reached.

    ``is_easy`` says that the first law lets every edge move, so that no looser one need precede it.
    """

    def __init__(self, classes: DegreeClasses, bounds: Bounds, tol: float) -> None:
        require_reachable("target", classes, bounds, jointly=False)
        # Aim inside an interval, so that the result tends to lie in it and not just near it.
        margins = {k: min(tol, (high - low) / 2) for k, (low, high) in bounds.items()}
        inner = {
            k: (low + margins[k], max(high - margins[k], low + margins[k]))
            for k, (low, high) in bounds.items()
        }
        accuracy = min(tol / 20, 1e-4)
        for aim in (inner, bounds)[inner == bounds :]:
            self.mixing = greatest_entropy(classes, aim, accuracy)
            if self.mixing.miss < accuracy:
                break
        else:
            require_reachable("target", classes, bounds, jointly=True)
        self._low, self._high = as_arrays(aim)
        self._tilt = self.mixing.tilt.copy()
        edges = classes.num_edges
        # The coefficients then stray by about tol / 2, unless that would stop an ordinary swap.
        self._stiffness = min(max(20, 4 / max(tol, 1e-9) ** 2 / edges), edges / 4)
        self._stiffest = 1e6 * self._stiffness
        self._patience, self.has_stiffened = _PATIENCE, False

        spans = (np.ptp(ends.features, axis=0) for ends in (classes.sources, classes.targets))
        gains = np.outer(*spans).ravel()[list(bounds)]  # of the swap that changes most
        self._loose = min(self._stiffness, 2 * edges / max(gains @ gains, 1))
        self._flat = edges <= _FEW_EDGES
        self.is_easy = bool(
            not self._flat
            and self._stiffness <= _HUB_PENALTY * self._loose
            and np.abs(self._tilt).max() <= _STEEP_TILT
        )
        if self._flat:  # no tilt, and no penalty within tol: all graphs there are equally likely
            low, high = as_arrays(bounds)
            self._low, self._high, self._tilt = low - tol, high + tol, np.zeros(4)

    def loosen(self) -> None:
        """Go back to a penalty that lets the largest hubs swap."""
        self._stiffness, self.has_stiffened = self._loose, False
        self._patience = 1 if self._flat else _SETTLING

    def adjust(self, chain: SwapChain, sweeps: int, values: Floats, on_target: bool) -> None:
        """Set the law for the next sweep, from the coefficients after ``sweeps`` of them."""
        if sweeps >= _SETTLING and not self._flat:
            wanted = np.clip(values, self._low, self._high)
            # A tilt pushes a coefficient to one end of its interval, and must not push it past.
            wanted = np.where(
                self._tilt > 0, self._low, np.where(self._tilt < 0, self._high, wanted)
            )
            tilt = self._tilt + _LEARNING_RATE * self._stiffness * (wanted - values)
            self._tilt = np.where((tilt * self._tilt < 0) & (self._low < self._high), 0, tilt)
        if sweeps >= self._patience and not on_target:
            self._stiffness = min(self._stiffness * _STIFFENING, self._stiffest)
            self.has_stiffened = True
        chain.steer(self._tilt, self._low, self._high, self._stiffness)
