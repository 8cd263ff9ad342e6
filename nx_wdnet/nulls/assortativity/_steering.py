"""Choose, sweep by sweep, the law that the swap chain follows.

The law depends on a graph only through its coefficients, so all graphs with the same coefficients
stay equally likely however it is tuned. The tilts of the mixing of greatest entropy would do for a
huge multigraph. Hubs and the ban on parallel edges pull a real one off its target, so a quadratic
penalty holds it there, and the tilts learn to take over the penalty's pull: the augmented
Lagrangian method.
"""

import numpy as np

from ..._util.types import Floats
from ..swaps._metropolis import MetropolisChain
from ._bounds import NUM_COEFFICIENTS, Bounds, lows_and_highs
from ._classes import DegreeClasses
from ._entropy import TiltedMixing, greatest_entropy
from ._range import require_reachable

# The mixing must meet the target this many times more closely than tol, and at least this closely.
_ACCURACY_FACTOR = 20
_COARSEST_ACCURACY = 1e-4

_BURN_IN = 8  # In these first sweeps, the distance to the target says nothing about the tilts.
_LEARNING_RATE = 0.3

_LEAST_STIFFNESS = 20
_LEAST_TOL = 1e-9  # This stands for a tol of 0, which would ask for an infinite stiffness.
_PATIENCE = 15  # The penalty starts to stiffen after this many sweeps.
_STIFFENING = 1.08  # It then grows by this factor in each sweep that is off target.
_MOST_STIFFENING = 1e6

_FEW_EDGES = 200  # With more, nearly all graphs within tol of a target lie at the rim of tol.
_HUB_PENALTY = 20  # With about twice this on the largest conceivable swap, hubs start to stick.
_STEEP_TILT = 3  # A greater tilt means a target near the end of its range.


class Steering:
    """The tilts and the penalty that hold a chain on its target.

    It raises at once if the bounds cannot be reached.

    Attributes
    ----------
    mixing : TiltedMixing
        The mixing of greatest entropy, which gives the first tilts.
    is_easy : bool
        Whether the first law lets every edge move, so that no looser one need precede it.
    has_stiffened : bool
        Whether the penalty has had to grow.
    """

    def __init__(self, classes: DegreeClasses, bounds: Bounds, tol: float) -> None:
        require_reachable("target", classes, bounds, jointly=False)
        aim, self.mixing = _aim_and_mixing(classes, bounds, tol=tol)

        self._stiffness = _first_stiffness(num_edges=classes.num_edges, tol=tol)
        self._most_stiffness = _MOST_STIFFENING * self._stiffness
        self._loose_stiffness = min(self._stiffness, _stiffness_for_hubs(classes, bounds))
        self._patience = _PATIENCE
        self.has_stiffened = False

        self._is_flat = classes.num_edges <= _FEW_EDGES
        if self._is_flat:
            # With no tilt, and no penalty within tol, all graphs there are equally likely.
            low, high = lows_and_highs(bounds)
            self._low = low - tol
            self._high = high + tol
            self._tilt = np.zeros(NUM_COEFFICIENTS)
            self.is_easy = False
        else:
            self._low, self._high = lows_and_highs(aim)
            self._tilt = self.mixing.tilt.copy()
            hubs_can_move = self._stiffness <= _HUB_PENALTY * self._loose_stiffness
            self.is_easy = bool(hubs_can_move and np.abs(self._tilt).max() <= _STEEP_TILT)

    def loosen(self) -> None:
        """Go back to a penalty that lets the largest hubs swap."""
        self._stiffness = self._loose_stiffness
        self.has_stiffened = False
        self._patience = 1 if self._is_flat else _BURN_IN

    def adjust(
        self, chain: MetropolisChain, *, sweeps: int, values: Floats, on_target: bool
    ) -> None:
        """Set the law for the next sweep, from the coefficients after ``sweeps`` of them."""
        if sweeps >= _BURN_IN and not self._is_flat:
            self._learn_tilt(values)
        if sweeps >= self._patience and not on_target:
            self._stiffness = min(self._stiffness * _STIFFENING, self._most_stiffness)
            self.has_stiffened = True
        chain.steer(tilt=self._tilt, low=self._low, high=self._high, stiffness=self._stiffness)

    def _learn_tilt(self, values: Floats) -> None:
        """Move a share of the penalty's pull into the tilts."""
        # A tilt holds its coefficient at one end of its interval, and must not push it further in.
        wanted = np.clip(values, self._low, self._high)
        wanted = np.where(self._tilt > 0, self._low, wanted)
        wanted = np.where(self._tilt < 0, self._high, wanted)
        tilt = self._tilt + _LEARNING_RATE * self._stiffness * (wanted - values)
        # Inside an interval no tilt is needed, so one that would change its sign stops at 0.
        changes_sign = tilt * self._tilt < 0
        is_interval = self._low < self._high
        self._tilt = np.where(changes_sign & is_interval, 0, tilt)


def _aim_and_mixing(
    classes: DegreeClasses, bounds: Bounds, *, tol: float
) -> tuple[Bounds, TiltedMixing]:
    """Return the bounds to aim at and their mixing, or raise if the target is out of reach."""
    accuracy = min(tol / _ACCURACY_FACTOR, _COARSEST_ACCURACY)

    # Aim inside an interval, so that the result tends to lie in it and not just near it.
    inner = {}
    for coefficient, (low, high) in bounds.items():
        margin = min(tol, (high - low) / 2)
        inner[coefficient] = low + margin, max(high - margin, low + margin)
    if inner != bounds:
        mixing = greatest_entropy(classes, inner, accuracy=accuracy)
        if mixing.miss < accuracy:
            return inner, mixing

    mixing = greatest_entropy(classes, bounds, accuracy=accuracy)
    if mixing.miss < accuracy:
        return bounds, mixing
    # The miss may be due to the cells alone, so the linear programme decides.
    require_reachable("target", classes, bounds, jointly=True)
    return bounds, mixing


def _first_stiffness(*, num_edges: int, tol: float) -> float:
    """Return the stiffness at which the coefficients stray by about ``tol / 2``, within limits.

    Under the penalty alone, their variance is ``1 / (num_edges * stiffness)``. An ordinary swap
    moves one by about ``1 / num_edges``, so a stiffness near ``num_edges`` would start to stop it.
    """
    for_half_tol = 4 / max(tol, _LEAST_TOL) ** 2 / num_edges
    for_ordinary_swaps = num_edges / 4
    return min(max(_LEAST_STIFFNESS, for_half_tol), for_ordinary_swaps)


def _stiffness_for_hubs(classes: DegreeClasses, bounds: Bounds) -> float:
    """Return the stiffness at which the largest conceivable swap has a penalty of at most 1."""
    source_spans = np.ptp(classes.sources.features, axis=0)
    target_spans = np.ptp(classes.targets.features, axis=0)
    # That swap moves the coefficients by gains / num_edges, which has a penalty of
    # stiffness * gains @ gains / (2 * num_edges).
    gains = np.outer(source_spans, target_spans).ravel()[list(bounds)]
    return 2 * classes.num_edges / max(gains @ gains, 1)
