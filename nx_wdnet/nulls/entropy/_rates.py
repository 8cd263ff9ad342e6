"""The rates of the weights, which meet the strengths (Parisi, Squartini and Garlaschelli 2020)."""

from dataclasses import dataclass

import numpy as np

from ..._util.progress import Report
from ..._util.state import Record
from ..._util.types import Column, Floats, Indices
from ._blocks import BlockMatrix
from ._newton import Margins, solve
from ._wiring import WiringLaw

#: Strengths may differ by this factor. Within it, the squares of the rates cannot overflow.
WIDEST_SPAN = 1e100

# A pair that is never joined may have any rate. This stands in for one that is not positive.
_LEAST_RATE = 1e-150
_ROW_TOLERANCE = 1e-11
_MOST_ROW_STEPS = 50


@dataclass(frozen=True, kw_only=True, eq=False)
class Rates(Record):
    """The weight of an edge i -> j has the mean ``unit / (out_rate[i] + in_rate[j])``."""

    out_rate: Floats
    in_rate: Floats
    unit: float

    def mean_weights(self, source: Column, target: Column) -> Floats:
        """Return the mean weight of each of these edges, given that it is there."""
        return self.unit / (self.out_rate[source] + self.in_rate[target])


class _Strengths(Margins):
    """The expected weights, p / rate, from the nodes that send to those that receive."""

    def __init__(self, wiring: WiringLaw, *, out_strengths: Column, in_strengths: Column) -> None:
        senders = np.flatnonzero(out_strengths)
        receivers = np.flatnonzero(in_strengths)
        super().__init__(row_goals=out_strengths[senders], column_goals=in_strengths[receivers])
        self._forwards = _probability_matrix(wiring, senders, receivers)
        self._backwards = _probability_matrix(wiring.reversed(), receivers, senders)

    def _rates(self, point: Floats, rows: slice) -> Floats:
        out_rate, in_rate = self.split(point)
        rates = out_rate[rows, None] + in_rate
        return np.maximum(rates, _LEAST_RATE, out=rates)

    def potential(self, point: Floats, rows: slice) -> float:
        return -float(np.vdot(self._forwards.block(rows), np.log(self._rates(point, rows))))

    def expected(self, point: Floats, rows: slice) -> Floats:
        return self._forwards.block(rows) / self._rates(point, rows)

    def curvature(self, point: Floats, rows: slice) -> Floats:
        return self._forwards.block(rows) / self._rates(point, rows) ** 2

    def moved(self, point: Floats, step: Floats) -> Floats:
        """Take the step, then meet the out-strengths exactly, and then the in-strengths.

        Newton's step alone often makes a rate negative, and at most doubles one that is orders of
        magnitude too small. Solving for one side at a time mends both.
        """
        out_goals, in_goals = self.split(self.goals)
        out_rate, in_rate = self.split(point + step)
        out_rate = _balance(self._forwards, goals=out_goals, own=out_rate, others=in_rate)
        in_rate = _balance(self._backwards, goals=in_goals, own=in_rate, others=out_rate)
        return np.concatenate([out_rate, in_rate])


def _probability_matrix(wiring: WiringLaw, senders: Column, receivers: Column) -> BlockMatrix:
    return BlockMatrix(
        lambda rows: wiring.probabilities(senders[rows], receivers),
        shape=(len(senders), len(receivers)),
    )


def _balance(probabilities: BlockMatrix, *, goals: Floats, own: Floats, others: Floats) -> Floats:
    """Solve ``sum over j of p[i, j] / (own[i] + others[j]) = goals[i]``, from a guess at own."""
    solved = np.empty(len(own))
    for rows, block in probabilities:
        # The unknown is each row's least rate, and the others lie above it by known gaps.
        gaps = np.where(block > 0, others, np.inf)
        least_other = gaps.min(axis=1)
        gaps -= least_other[:, None]
        least_rate = _least_rates(
            block, gaps=gaps, goals=goals[rows], guess=own[rows] + least_other
        )
        # Rounding must not take a rate down to 0.
        solved[rows] = np.maximum(least_rate - least_other, np.nextafter(-least_other, np.inf))
    return solved


def _least_rates(probabilities: Floats, *, gaps: Floats, goals: Floats, guess: Floats) -> Floats:
    """Solve ``sum over j of p[i, j] / (rate[i] + gaps[i, j]) = goals[i]`` for the rates.

    The reciprocal of the sum is concave and nearly linear in the rate. So Newton's method on it is
    below the root after one step, and then rises to it quickly.
    """
    # No single term can exceed the goal.
    lowest = (probabilities / goals[:, None] - gaps).max(axis=1)
    lowest = np.maximum(lowest, _LEAST_RATE)
    rate = np.maximum(guess, lowest)
    for _ in range(_MOST_ROW_STEPS):
        means = 1 / (rate[:, None] + gaps)
        expected = probabilities * means
        sums = expected.sum(axis=1)
        slopes = np.einsum("ij,ij->i", expected, means)
        excess = sums / goals - 1
        rate = np.maximum(rate + excess * sums / slopes, lowest)
        if np.abs(excess).max() ** 2 < _ROW_TOLERANCE:  # The step has about squared the error.
            break
    return rate


def fit_rates(
    wiring: WiringLaw, *, source: Indices, target: Indices, weights: Floats, report: Report
) -> tuple[Rates, float]:
    """Fit a simple directed graph. Return the largest relative error of a strength too."""
    size = len(wiring.out_cost)
    unit = float(np.sqrt(weights.min()) * np.sqrt(weights.max()))
    out_strengths = np.bincount(source, weights=weights / unit, minlength=size)
    in_strengths = np.bincount(target, weights=weights / unit, minlength=size)
    strengths = _Strengths(wiring, out_strengths=out_strengths, in_strengths=in_strengths)

    # If a node's neighbours were like itself, it would supply half of the rate of its edges.
    degrees = np.concatenate([np.bincount(source), np.bincount(target)])
    guess = degrees[degrees > 0] / strengths.goals / 2
    start = strengths.moved(guess, step=np.zeros(len(guess)))
    point, error = solve(strengths, start, report=report)

    out_rate = np.zeros(size)
    in_rate = np.zeros(size)
    out_rate[out_strengths > 0], in_rate[in_strengths > 0] = strengths.split(point)
    return Rates(out_rate=out_rate, in_rate=in_rate, unit=unit), error
