"""The likelihood of draws with one free score for each bin of strengths."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.checks import as_floats, check_count, first_invalid, is_real, show
from ..._util.types import Floats, Offsets
from ...graph._columns import as_sequence
from ..estimation._solver import (
    LogLikelihood,
    SearchRange,
    invert_information,
    maximize,
    warn_of_no_convergence,
)
from ._draws import EndStrengths, NodeDraws
from ._totals import Moments

_MOST_BINS = 1000
_BLOCK = 2**18  # So many counts of nodes are held at once.
_LOW_QUANTILE = 0.01  # Of the drawn strengths. A few tiny ones should not stretch the bins.
_JUST_ABOVE_ZERO = math.ulp(0.0)  # A bin that starts here has every positive strength, but not 0.
_LEAST_EXPOSURE = 1e-300  # This keeps a bin that never had a node from a division by zero.

# These are in the logarithm of a score.
_LARGEST_LOG = 100.0
_LOG_SCALE = 2.0
_MEANINGLESS_ERROR = 30


@dataclass(frozen=True, kw_only=True)
class BinnedScores:
    """For each bin, the attributes of `AttachmentFunction` that have the same names."""

    strength: Floats
    value: Floats
    stderr: Floats
    lower: Floats
    draws: Offsets


def check_bins(bins: Any) -> int | Floats:
    """Read a number of bins, or the strengths at which they start."""
    if is_real(bins):
        return check_count("bins", bins, low=2, high=_MOST_BINS)
    starts = as_floats(as_sequence("bins", bins))
    is_valid = 0 < len(starts) <= _MOST_BINS and first_invalid(starts, low=0) is None
    if not (is_valid and (np.diff(starts) > 0).all()):
        raise ValueError(
            f"bins must be a count, or up to {_MOST_BINS} rising strengths of at least 0, "
            f"got {show(bins)}"
        )
    return starts


def _bin_of(strengths: Floats, starts: Floats) -> Offsets:
    return starts.searchsorted(strengths, side="right") - 1


def _geometric_starts(drawn_strengths: Floats, *, count: int, is_whole: bool) -> Floats:
    """Space the bins of the positive strengths evenly in the logarithm."""
    positive = drawn_strengths[drawn_strengths > 0]
    if len(positive) == 0:
        return np.zeros(1)
    if len(positive) < len(drawn_strengths):
        count -= 1  # One bin goes to the strength 0.
    low = float(np.quantile(positive, _LOW_QUANTILE))
    starts = np.geomspace(low, positive.max(), count + 1)[:-1]
    if is_whole:
        starts[0] = positive.min()
        return np.unique(starts.round())
    starts[0] = _JUST_ABOVE_ZERO
    return np.unique(starts)


class _Census:
    """How many nodes are in each bin at each moment. It is counted in blocks, to bound memory."""

    def __init__(self, draws: NodeDraws, *, starts: Floats, strengths: EndStrengths) -> None:
        moments = Moments(draws, now=draws.clock)
        self.draws_at = np.bincount(moments.of_draws).astype(float)  # For each moment.
        self._bins = len(starts)
        self._birth_offsets = moments.births.offsets
        self._end_offsets = moments.ends.offsets
        # Each end takes its node out of one bin, and puts it into the same or another.
        self._old_strength = strengths.before[moments.ends.positions]
        self._new_strength = strengths.after[moments.ends.positions]
        self._old_bin = _bin_of(self._old_strength, starts)
        self._new_bin = _bin_of(self._new_strength, starts)

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        """Yield some moments, and their counts in a row for each moment and a column a bin."""
        length = max(_BLOCK // self._bins, 1)
        latest = np.zeros(self._bins)
        for first in range(0, len(self.draws_at), length):
            end_offsets = self._end_offsets[first : first + length + 1]
            birth_offsets = self._birth_offsets[first : first + length + 1]
            rows = len(end_offsets) - 1
            ends = slice(end_offsets[0], end_offsets[-1])

            row_start = np.arange(rows).repeat(np.diff(end_offsets)) * self._bins
            left = np.bincount(row_start + self._old_bin[ends], minlength=rows * self._bins)
            entered = np.bincount(row_start + self._new_bin[ends], minlength=rows * self._bins)
            changes = (entered - left).reshape(rows, self._bins)
            changes[:, 0] += np.diff(birth_offsets)  # A node is born with the strength 0.
            counts = latest + changes.cumsum(axis=0)
            latest = counts[-1]
            yield slice(first, first + rows), counts

    def mean_strengths(self, scores: Floats) -> Floats:
        """Average over each bin's nodes and the moments, by how likely they were to be drawn."""
        draws_per_score = np.empty(len(self.draws_at))
        exposure = np.zeros(self._bins)
        for moments, counts in self.blocks():
            draws_per_score[moments] = self.draws_at[moments] / (counts @ scores)
            exposure += draws_per_score[moments] @ counts
        # The change that an end makes to the total strength of a bin lasts for all later moments.
        from_moment_on = draws_per_score[::-1].cumsum()[::-1]
        from_end_on = from_moment_on.repeat(np.diff(self._end_offsets))
        left = np.bincount(self._old_bin, self._old_strength * from_end_on, minlength=self._bins)
        entered = np.bincount(self._new_bin, self._new_strength * from_end_on, minlength=self._bins)
        return (entered - left) / np.maximum(exposure, _LEAST_EXPOSURE)


class _BinnedLikelihood:
    """A function of the logarithms of the free scores.

    The ``reference`` bin, the first from which a node was drawn, has the score 1. If there is a bin
    below it, that has the score 0.
    """

    def __init__(self, census: _Census, drawn_from: Offsets) -> None:
        self._census = census
        self._drawn_from = drawn_from
        self.reference = 0 if drawn_from[0] > 0 else 1
        self.free = slice(self.reference + 1, None)

    def scores(self, logs: Floats) -> Floats:
        """The score of every bin."""
        return np.concatenate([np.zeros(self.reference), [1], np.exp(logs)])

    def evaluate(self, logs: Floats) -> LogLikelihood:
        """The draws of each moment are multinomial over the bins, by their counts times scores."""
        scores = self.scores(logs)
        value = float(self._drawn_from[self.free] @ logs)
        exposure = np.zeros(len(scores))
        products = np.zeros((len(scores), len(scores)))
        for moments, counts in self._census.blocks():
            totals = counts @ scores
            draws = self._census.draws_at[moments]
            value -= float(draws @ np.log(totals))
            exposure += (draws / totals) @ counts
            scaled = counts * (np.sqrt(draws) / totals)[:, None]
            products += scaled.T @ scaled
        expected_draws = exposure * scores
        gradient = self._drawn_from - expected_draws
        information = np.diag(expected_draws) - products * np.outer(scores, scores)
        return LogLikelihood(
            value=value, gradient=gradient[self.free], information=information[self.free, self.free]
        )


def fit_bins(draws: NodeDraws, bins: int | Floats) -> BinnedScores:
    """Estimate the scores. A bin from which no node was drawn joins the one below it."""
    strengths = draws.strengths()
    is_whole = bool((draws.weights == np.floor(draws.weights)).all())
    if isinstance(bins, int):
        bins = _geometric_starts(strengths.when_drawn, count=bins, is_whole=is_whole)
    starts = np.union1d(0, bins)
    drawn_from = np.bincount(_bin_of(strengths.when_drawn, starts), minlength=len(starts))
    is_kept = (drawn_from > 0) | (starts == 0)
    starts = starts[is_kept]
    drawn_from = drawn_from[is_kept]

    census = _Census(draws, starts=starts, strengths=strengths)
    likelihood = _BinnedLikelihood(census, drawn_from)
    # The search starts from linear attachment.
    mean_weight = draws.weights.mean()
    linear = (starts[likelihood.free] + mean_weight) / (starts[likelihood.reference] + mean_weight)
    bound = np.full(len(linear), _LARGEST_LOG)
    within = SearchRange(low=-bound, high=bound, scale=np.full(len(linear), _LOG_SCALE))
    with one_blas_thread():
        start = np.clip(np.log(linear), within.low, within.high)
        optimum = maximize(likelihood.evaluate, start=start, within=within)
        covariance, is_flat = invert_information(optimum.log_likelihood.information)
        scores = likelihood.scores(optimum.x)
        means = census.mean_strengths(scores)
    if not optimum.converged:
        warn_of_no_convergence(optimum.iterations)

    log_errors = np.sqrt(np.diag(covariance))
    log_errors[is_flat | (log_errors > _MEANINGLESS_ERROR)] = np.nan
    errors = np.zeros(len(starts))
    errors[likelihood.free] = log_errors * scores[likelihood.free]

    highest = np.append(starts[1:], np.inf)
    if is_whole and (starts == np.floor(starts)).all():
        highest -= 1
    starts[starts == _JUST_ABOVE_ZERO] = strengths.after.min()
    means = np.clip(means, starts, highest)  # Rounding could put a mean just outside its bin.
    shown = slice(likelihood.reference, None)
    return BinnedScores(
        strength=means[shown],
        value=scores[shown],
        stderr=errors[shown],
        lower=starts[shown],
        draws=drawn_from[shown],
    )
