"""What the results of `fit_pa` and `fit_barabasi_albert` share."""

import math
from abc import abstractmethod
from typing import Self

import numpy as np

from ..._util.types import Floats, Seed
from ..._util.warn import silenced
from ...generators._resampled import Resampled
from ..estimation._result import LikelihoodFit
from .fitness._estimate import VARIANCE
from .fitness._nodes import HasFitness

_REPLICATES_FOR_BIAS = 15


class AttachmentFit(HasFitness, LikelihoodFit):
    """A fit in which nodes are drawn by the score ``strength**power + delta``."""

    @abstractmethod
    def _score(self, mode: str) -> tuple[float, float]:
        """The power and the delta of the score by in- or out-strength."""

    def _range_of(self, name: str) -> tuple[float, float]:
        is_share = self._estimates is not None and name in self._estimates.shares
        if is_share or name == "reciprocal":
            return 0.0, 1.0
        return 0.0, math.inf

    def _margin_above(self, name: str, margin: float) -> float:
        value = self.params[name]
        if not name.startswith(VARIANCE) or value == 0:
            return margin
        # A low estimate comes with a small error, so this is the margin of the variance's root,
        # whose error varies less. Where the root's interval passes 0 it is no guide.
        return margin * (1 + min(margin / (4 * value), 0.5))

    def _unbiased(self, *, seed: Seed, n_jobs: int | None) -> Self:
        """The fit whose graphs `goodness_of_fit` compares with G.

        Estimates that coarse times bias would grow graphs unlike G even if the model is true.
        """
        if self._estimates is None or "periods" not in self._estimates.remarks:
            return self
        with silenced():
            try:
                return self.bootstrap(_REPLICATES_FOR_BIAS, seed=seed, n_jobs=n_jobs)
            except ValueError:  # The graph is too small for its bias to be measured.
                return self


def usable_score(*, power: float, delta: float) -> tuple[float, float]:
    """The power and the delta for a generator. Any value does for one that is not identified."""
    if delta == math.inf:
        return 0, 0  # All nodes have the same score.
    usable_power = 1.0 if math.isnan(power) else float(power)
    usable_delta = 1.0 if math.isnan(delta) else float(delta)
    return usable_power, usable_delta


def weights_like(weights: Floats) -> float | Resampled:
    """The distribution of observed weights."""
    if np.ptp(weights) == 0:
        return float(weights[0])
    return Resampled(weights)
