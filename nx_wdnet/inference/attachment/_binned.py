"""The likelihood of draws with one free score for each bin of strengths."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.checks import as_floats, check_count, first_invalid, is_real, show
from ..._util.types import Floats, Offsets
from ...graph._columns import as_sequence
from ..estimation._solver import (
    LogLikelihood,
    Optimum,
    SearchRange,
    invert_information,
    maximize,
    warn_of_no_convergence,
)
from ._distinct import DistinctTargets
from ._draws import EndStrengths, NodeDraws
from ._totals import Moments

_MOST_BINS = 1000
_BLOCK = 2**18  # So many counts of nodes are held at once.
_LOW_QUANTILE = 0.01  # Of the drawn strengths. A few tiny ones should not stretch the bins.
_JUST_ABOVE_ZERO = math.ulp(0.0)  # A bin that starts here has every positive strength, but not 0.
_LEAST_EXPOSURE = 1e-300  # This keeps a bin that never had a node from a division by zero.

# These are in the logarithm of a score.
LARGEST_LOG = 100.0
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
    starts: Floats  # Of all the bins from 0 on, exactly as the estimate used them.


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


def bin_of(strengths: Floats, starts: Floats) -> Offsets:
    """The bin of each strength, among bins that have these starts."""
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
        self.moment_of_draw = moments.of_draws
        self.bin_of_draw = bin_of(strengths.when_drawn, starts)
        self.drawn_from = np.bincount(self.bin_of_draw, minlength=len(starts))
        self.draws_at = np.bincount(moments.of_draws).astype(float)  # For each moment.
        self._bins = len(starts)
        self.block_length = max(_BLOCK // self._bins, 1)
        self._birth_offsets = moments.births.offsets
        self._end_offsets = moments.ends.offsets
        # Each end takes its node out of one bin, and puts it into the same or another.
        self._old_strength = strengths.before[moments.ends.positions]
        self._new_strength = strengths.after[moments.ends.positions]
        self._old_bin = bin_of(self._old_strength, starts)
        self._new_bin = bin_of(self._new_strength, starts)

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        """Yield some moments, and their counts in a row for each moment and a column a bin."""
        length = self.block_length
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


@dataclass(frozen=True, kw_only=True)
class _Batch:
    """Some newcomers of one block of moments. The arrays have an entry for each of their draws."""

    newcomers: DistinctTargets
    rows: Offsets  # Of the block.
    bins: Offsets


def _batches(draws: NodeDraws, census: _Census) -> dict[int, list[_Batch]]:
    """By the first moment of each block, batches that are small enough to tabulate by bin."""
    senders = draws.sender[draws.is_drawn]
    candidates = draws.candidates()
    batches: dict[int, list[_Batch]] = {}
    for first_moment in range(0, len(census.draws_at), census.block_length):
        moments = [first_moment, first_moment + census.block_length]
        first, last = census.moment_of_draw.searchsorted(moments)
        order = first + np.argsort(senders[first:last], kind="stable")
        # A cut moves back to the first draw of its sender, so that no set is divided.
        in_order = senders[order]
        cuts = np.unique(in_order.searchsorted(in_order[:: census.block_length]))
        batches[first_moment] = [
            _Batch(
                newcomers=DistinctTargets(senders=senders[members], candidates=candidates[members]),
                rows=census.moment_of_draw[members] - first_moment,
                bins=census.bin_of_draw[members],
            )
            for members in np.split(order, cuts[1:])
        ]
    return batches


class BinnedLikelihood:
    """A function of the logarithms of the free scores.

    The ``reference`` bin, the first from which a node was drawn, has the score 1. If there is a bin
    below it, that has the score 0.
    """

    def __init__(self, draws: NodeDraws, *, starts: Floats, strengths: EndStrengths) -> None:
        self.census = _Census(draws, starts=starts, strengths=strengths)
        self.reference = 0 if self.census.drawn_from[0] > 0 else 1
        self.free = slice(self.reference + 1, None)
        self._batches = _batches(draws, self.census) if draws.distinct else {}
        # A search starts from linear attachment.
        linear = starts + draws.weights.mean()
        self._linear_logs = np.log(linear[self.free] / linear[self.reference])

    def scores(self, logs: Floats) -> Floats:
        """The score of every bin."""
        return np.concatenate([np.zeros(self.reference), [1], np.exp(logs)])

    def evaluate(self, logs: Floats) -> LogLikelihood:
        """The draws of each moment are multinomial over the bins, by their counts times scores."""
        scores = self.scores(logs)
        drawn_from = self.census.drawn_from.astype(float)
        value = float(drawn_from[self.free] @ logs)
        expected_draws = np.zeros(len(scores))
        information = np.zeros((len(scores), len(scores)))
        for moments, counts in self.census.blocks():
            totals = counts @ scores
            shares = counts * scores / totals[:, None]
            draws = self.census.draws_at[moments].copy()
            value -= float(draws @ np.log(totals))
            for batch in self._batches.get(moments.start, ()):
                slopes = -shares[batch.rows]
                slopes[np.arange(len(slopes)), batch.bins] += 1
                probabilities = scores[batch.bins] / totals[batch.rows]
                correction = batch.newcomers.correction(probabilities, slopes.T)
                value += correction.value
                information += correction.information
                extra_draws = correction.multiplicities - 1
                draws += np.bincount(batch.rows, extra_draws, minlength=len(draws))
                drawn_from += np.bincount(batch.bins, extra_draws, minlength=len(scores))
            expected_draws += draws @ shares
            information -= (shares.T * draws) @ shares
        gradient = drawn_from - expected_draws
        information += np.diag(expected_draws)
        return LogLikelihood(
            value=value, gradient=gradient[self.free], information=information[self.free, self.free]
        )

    def maximize(self, *, excess: Floats | None = None) -> Optimum[LogLikelihood]:
        """Find the best scores. With ``excess``, as if each bin had so many fewer draws."""
        start = self._linear_logs
        tilt = np.zeros(len(start)) if excess is None else excess[self.free]

        def tilted(logs: Floats) -> LogLikelihood:
            plain = self.evaluate(logs)
            value = plain.value - float(tilt @ logs)
            return replace(plain, value=value, gradient=plain.gradient - tilt)

        bound = np.full(len(start), LARGEST_LOG)
        within = SearchRange(low=-bound, high=bound, scale=np.full(len(start), _LOG_SCALE))
        return maximize(tilted, start=np.clip(start, -bound, bound), within=within)


def fit_bins(draws: NodeDraws, bins: int | Floats) -> BinnedScores:
    """Estimate the scores. A bin from which no node was drawn joins the one below it."""
    strengths = draws.strengths()
    is_whole = bool((draws.weights == np.floor(draws.weights)).all())
    if isinstance(bins, int):
        bins = _geometric_starts(strengths.when_drawn, count=bins, is_whole=is_whole)
    starts = np.union1d(0, bins)
    drawn_from = np.bincount(bin_of(strengths.when_drawn, starts), minlength=len(starts))
    is_kept = (drawn_from > 0) | (starts == 0)
    starts = starts[is_kept]
    drawn_from = drawn_from[is_kept]

    likelihood = BinnedLikelihood(draws, starts=starts, strengths=strengths)
    with one_blas_thread():
        optimum = likelihood.maximize()
        covariance, is_flat = invert_information(optimum.log_likelihood.information)
        scores = likelihood.scores(optimum.x)
        means = likelihood.census.mean_strengths(scores)
    if not optimum.converged:
        warn_of_no_convergence(optimum.iterations)

    log_errors = np.sqrt(np.diag(covariance))
    log_errors[is_flat | (log_errors > _MEANINGLESS_ERROR)] = np.nan
    errors = np.zeros(len(starts))
    errors[likelihood.free] = log_errors * scores[likelihood.free]

    highest = np.append(starts[1:], np.inf)
    if is_whole and (starts == np.floor(starts)).all():
        highest -= 1
    lower = np.where(starts == _JUST_ABOVE_ZERO, strengths.after.min(), starts)
    means = np.clip(means, lower, highest)  # Rounding could put a mean just outside its bin.
    shown = slice(likelihood.reference, None)
    return BinnedScores(
        strength=means[shown],
        value=scores[shown],
        stderr=errors[shown],
        lower=lower[shown],
        draws=drawn_from[shown],
        starts=starts,
    )
