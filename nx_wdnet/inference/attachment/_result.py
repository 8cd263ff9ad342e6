"""What the results of `fit_pa` and `fit_barabasi_albert` share."""

import math
from abc import abstractmethod

import numpy as np

from ..._util.types import Floats
from ...generators._resampled import Resampled
from ..estimation._result import LikelihoodFit


class AttachmentFit(LikelihoodFit):
    """A fit in which nodes are drawn by the score ``strength**power + delta``."""

    @abstractmethod
    def _score(self, mode: str) -> tuple[float, float]:
        """The power and the delta of the score by in- or out-strength."""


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
