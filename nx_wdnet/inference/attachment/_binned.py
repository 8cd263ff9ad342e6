"""The likelihood of draws with one free score for each bin of strengths."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.checks import as_floats, check_count, first_invalid, is_real, show
from ..._util.types import Floats, Offsets
from ...convert._columns import as_sequence
from ._draws import Draws
from ._newton import Height, covariance, maximise
from ._totals import Moments

_MOST_BINS = 1000
_BLOCK = 2**18  # counts of nodes that are held at once
_LARGEST_LOG = 100.0


def check_bins(bins: Any) -> int | Floats:
    """A number of bins, or the strengths at which they start."""
    if is_real(bins):
        return check_count("bins", bins, 2, _MOST_BINS)
    starts = as_floats(as_sequence("bins", bins))
    is_valid = 0 < len(starts) <= _MOST_BINS and first_invalid(starts, 0) is None
    if not (is_valid and (np.diff(starts) > 0).all()):
        raise ValueError(
            f"bins must be a count, or up to {_MOST_BINS} rising strengths of at least 0, "
            f"got {show(bins)}"
        )
    return starts


def _starts(own: Floats, count: int, is_whole: bool) -> Floats:
    positive = own[own > 0]
    if len(positive) == 0:
        return np.zeros(1)
    low, count = float(np.quantile(positive, 0.01)), count - (len(positive) < len(own))
    starts = np.geomspace(low, positive.max(), count + 1)[:-1]
    starts[0] = positive.min() if is_whole else 5e-324
    return np.unique(starts.round() if is_whole else starts)


class _Census:
    """How many nodes are in each bin at each moment, block by block."""

    def __init__(self, draws: Draws, starts: Floats, before: Floats, after: Floats) -> None:
        moments = Moments(draws, draws.clock)
        self.asked = np.bincount(moments.of_draws).astype(float)
        (counted, self._offsets, _), self._born = moments.ends, moments.births[1]
        self._size, self._strengths = len(starts), (before[counted], after[counted])
        self._bins = [starts.searchsorted(s, side="right") - 1 for s in self._strengths]

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        counts, length = np.zeros((1, self._size)), max(_BLOCK // self._size, 1)
        for first in range(0, len(self.asked), length):
            offsets, born = (x[first : first + length + 1] for x in (self._offsets, self._born))
            rows, ends = len(offsets) - 1, slice(offsets[0], offsets[-1])
            cells = np.arange(rows).repeat(np.diff(offsets)) * self._size
            left, entered = (
                np.bincount(cells + bins[ends], minlength=rows * self._size) for bins in self._bins
            )
            changes = (entered - left).reshape(rows, self._size)
            changes[:, 0] += np.diff(born)
            counts = counts[-1] + changes.cumsum(axis=0)
            yield slice(first, first + rows), counts

    def mean_strengths(self, scores: Floats) -> Floats:
        """Over the nodes of each bin and the moments, as often as they were likely to be drawn."""
        rates, exposure = np.empty(len(self.asked)), np.zeros(self._size)
        for moments, counts in self.blocks():
            rates[moments] = self.asked[moments] / (counts @ scores)
            exposure += rates[moments] @ counts
        remaining = rates[::-1].cumsum()[::-1].repeat(np.diff(self._offsets))
        left, entered = (
            np.bincount(bins, strengths * remaining, self._size)
            for bins, strengths in zip(self._bins, self._strengths, strict=True)
        )
        return (entered - left) / np.maximum(exposure, 1e-300)


def fit_bins(draws: Draws, bins: int | Floats) -> tuple[Floats, Floats, Floats, Floats, Offsets]:
    """By bin: the mean strength, the score, its error, the lowest strength and the draws."""
    before, after, own = draws.strengths()
    is_whole = bool((draws.weights == np.floor(draws.weights)).all())
    starts = np.union1d(0, _starts(own, bins, is_whole) if isinstance(bins, int) else bins)
    seen = np.bincount(starts.searchsorted(own, side="right") - 1, minlength=len(starts))
    kept = (seen > 0) | (starts == 0)
    starts, seen = starts[kept], seen[kept]
    census, first = _Census(draws, starts, before, after), int(seen[0] == 0)
    free = slice(first + 1, None)

    def scores_at(logs: Floats) -> Floats:
        return np.concatenate([np.zeros(first), [1], np.exp(logs)])

    def height(logs: Floats) -> Height:
        scores, value = scores_at(logs), float(seen[free] @ logs)
        expected, products = np.zeros(len(starts)), np.zeros((len(starts), len(starts)))
        for moments, counts in census.blocks():
            totals, asked = counts @ scores, census.asked[moments]
            value -= float(asked @ np.log(totals))
            expected += (asked / totals) @ counts
            scaled = counts * (np.sqrt(asked) / totals)[:, None]
            products += scaled.T @ scaled
        information = np.diag(expected * scores) - products * np.outer(scores, scores)
        return Height(value, (seen - expected * scores)[free], information[free, free])

    bound = np.full(len(starts) - first - 1, _LARGEST_LOG)
    unit = draws.weights.mean()
    start = np.clip(np.log((starts[free] + unit) / (starts[first] + unit)), -bound, bound)
    with one_blas_thread():
        logs, top = maximise(height, start, -bound, bound, np.full(len(bound), 2.0))
        variance, is_flat = covariance(top.information)
        scores = scores_at(logs)
        means = census.mean_strengths(scores)
    errors = np.sqrt(np.diag(variance))
    errors[is_flat | (errors > 30)] = np.nan
    ends = np.append(starts[1:], np.inf) - is_whole * (starts == np.floor(starts)).all()
    starts[starts == 5e-324] = after.min()
    columns = np.clip(means, starts, ends), scores, np.append(np.zeros(first + 1), errors) * scores
    return columns[0][first:], scores[first:], columns[2][first:], starts[first:], seen[first:]
