"""Which graphs fit about as well as the estimate's, given the noise between observed graphs."""

import numpy as np

from ._loss import Distances, loss_of

# In standard deviations. With 2, ranges miss high link probabilities too often.
_TOLERANCE = 3
# A distance that exceeds those of a true model by so many of them shows that the model is wrong.
_MISFIT = 5
# It must exceed them by this too, since the search trades a precise distance against noisy ones.
_LEAST_MISFIT = 0.1
_LEAST_DEVIATION = 1e-3  # A distance may happen not to vary among a few small graphs.


def _deviation(name: str, if_true: list[Distances]) -> float:
    return max(float(np.std([parts[name] for parts in if_true], ddof=1)), _LEAST_DEVIATION)


def misfits(at_estimate: Distances, *, if_true: list[Distances]) -> list[str]:
    """The distances in which a fit is plainly worse than a true model would be."""
    names = []
    for name, distance in at_estimate.items():
        typical = np.mean([parts[name] for parts in if_true])
        if distance > typical + max(_MISFIT * _deviation(name, if_true), _LEAST_MISFIT):
            names.append(name)
    return names


class Tolerance:
    """``at_estimate`` has the fit's own distances, and ``if_true`` those of a true model."""

    def __init__(self, *, at_estimate: Distances, if_true: list[Distances]) -> None:
        self._at_estimate = at_estimate
        self._is_wrong = bool(misfits(at_estimate, if_true=if_true))
        self._of_distance = {name: _TOLERANCE * _deviation(name, if_true) for name in at_estimate}
        losses = [loss_of(parts) for parts in if_true]
        #: The loss may exceed the estimate's by this much.
        self.of_loss = _TOLERANCE * float(np.std(losses, ddof=1))

    def profile_loss(self, parts: Distances) -> float:
        """The loss, raised to beyond the tolerance if a wrong model gets worse in any distance.

        A distance that the model cannot reduce dominates the norm, which then hardly responds to
        the others. So each of them is held to its own tolerance as well.
        """
        loss = loss_of(parts)
        if not self._is_wrong:
            return loss
        worst_excess = max(
            (parts[name] - self._at_estimate[name]) / tolerance
            for name, tolerance in self._of_distance.items()
        )
        return max(loss, loss_of(self._at_estimate) + worst_excess * self.of_loss)
