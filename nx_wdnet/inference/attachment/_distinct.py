"""What it changes in a likelihood that the targets of a newcomer are distinct.

Let p be the probabilities that m independent draws would give its targets, and ``x = p / (1 -
sum(p))`` their odds against all the other nodes. The probability P of the set depends on x alone
(see `_race`). The log-likelihood is ``log(P / m!)``, which tends to ``sum(log(p))`` as p gets
small.

If g is the gradient of log(p), that of log(x) is ``g + v``, where v is the sum of ``x * g`` over
the set. The chain rule then gives the formulas in `DistinctTargets.correction`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._util.types import Column, Floats, Offsets
from ._draws import NodeDraws
from ._race import race_integrals

_LEAST_REST = 1e-13  # What a set leaves to the other nodes is rounding, if it is less than this.
_LEAST_PROBABILITY = 1e-140  # Smaller ones do not change the correction, and could underflow.


@dataclass(frozen=True, kw_only=True)
class Correction:
    """From the log-likelihood of independent draws to that of distinct ones.

    Add ``value`` to it. In its gradient and its information, count each draw by its multiplicity,
    and then add ``information``.
    """

    value: float
    multiplicities: Floats
    information: Floats


class DistinctTargets:
    """The draws, in a set for each sender."""

    def __init__(self, *, senders: Column, candidates: Offsets) -> None:
        _, senders = np.unique(senders, return_inverse=True)
        set_size = np.bincount(senders)[senders]
        # A newcomer that links to every older node had no choice, so it says nothing of the scores.
        is_forced = set_size == candidates
        self._usual_multiplicities = np.where(is_forced, 0.0, 1.0)
        self._forced = np.flatnonzero(is_forced)

        # A set of one draw needs no correction.
        members = np.flatnonzero((set_size > 1) & ~is_forced)
        self._members = members[np.argsort(senders[members], kind="stable")]
        _, self._sizes = np.unique(senders[members], return_counts=True)
        self._offsets = np.append(0, self._sizes.cumsum())
        self._log_orders = float(special.gammaln(np.bincount(senders) + 1).sum())

    @classmethod
    def of(cls, draws: NodeDraws) -> "DistinctTargets":
        """The sets of all these draws."""
        return cls(senders=draws.sender[draws.is_drawn], candidates=draws.candidates())

    def correction(self, probabilities: Floats, slopes: Floats | None = None) -> Correction:
        """Correct at these p. ``slopes`` is g, with a row for each parameter, if any."""
        if slopes is None:
            slopes = np.empty((0, len(probabilities)))
        starts = self._offsets[:-1]
        probabilities = np.maximum(probabilities, _LEAST_PROBABILITY)
        p = probabilities[self._members]
        g = slopes.take(self._members, axis=1)

        rest = np.maximum(1 - np.add.reduceat(p, starts), _LEAST_REST)
        odds = p / rest.repeat(self._sizes)
        v = np.add.reduceat(odds * g, starts, axis=1)
        odds_slopes = g + v.repeat(self._sizes, axis=1)
        log_sets, first, second, covariance = race_integrals(
            odds=odds, offsets=self._offsets, slopes=odds_slopes.T
        )

        # A larger p raises its own odds, and those of the whole set by leaving less to the rest.
        first_of_set = np.add.reduceat(first, starts)
        through_rest = odds * first_of_set.repeat(self._sizes)
        multiplicities = self._usual_multiplicities.copy()
        multiplicities[self._members] = first + through_rest

        curvature = covariance + (odds_slopes * second) @ odds_slopes.T
        curvature += (g * through_rest) @ g.T + (v * first_of_set) @ v.T
        independent = np.log(p).sum() + np.log(probabilities[self._forced]).sum()
        return Correction(
            value=float(log_sets.sum() - self._log_orders - independent),
            multiplicities=multiplicities,
            information=-curvature,
        )
