"""Positive quantities, one for each event, that carry their derivatives through sums and products.

They are held as logarithms, so nothing underflows. With them the likelihood can be written as its
formula. Slopes go forward with the values. Second derivatives are only ever wanted summed over the
events, so they are gathered backward: each quantity is told with what weight it enters that sum.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..._util.types import Column, Floats

#: The derivative of a logarithm at each event, for each parameter on which it depends.
Slopes: TypeAlias = dict[str, Floats]


class Tally:
    """The second derivatives of a log-likelihood, and the draws that each term explains."""

    def __init__(self, names: Sequence[str]) -> None:
        self.position = {name: i for i, name in enumerate(names)}
        self.hessian = np.zeros((len(names), len(names)))
        self.explained: dict[str, float] = defaultdict(float)

    def add(self, first: str, second: str, amount: float) -> None:
        """Add to one second derivative."""
        i = self.position[first]
        j = self.position[second]
        self.hessian[i, j] += amount
        if i != j:
            self.hessian[j, i] += amount

    def add_products(self, slopes: Slopes, weights: Floats) -> None:
        """Add the weighted sum over the events of the slopes' outer product."""
        if not slopes:
            return
        positions = np.array([self.position[name] for name in slopes])
        matrix = np.array(list(slopes.values()))
        self.hessian[positions[:, None], positions] += (matrix * weights) @ matrix.T


#: Adds the second derivatives of a logarithm to a tally, with a weight for each event. In a
#: denominator the weights are negative. Elsewhere they are the probabilities that the events came
#: about through the quantity.
Gather: TypeAlias = Callable[[Tally, Floats], None]


def _gather_nothing(tally: Tally, weights: Floats) -> None:
    """A constant has no derivatives."""


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A value of at least 0 for each event. Where it is 0, its slopes are finite."""

    log: Floats
    slopes: Slopes
    gather: Gather = _gather_nothing

    def __mul__(self, other: "Quantity") -> "Quantity":
        def gather(tally: Tally, weights: Floats) -> None:
            self.gather(tally, weights)
            other.gather(tally, weights)

        slopes = self.slopes | other.slopes
        for name in self.slopes.keys() & other.slopes.keys():
            slopes[name] = self.slopes[name] + other.slopes[name]
        return Quantity(log=self.log + other.log, slopes=slopes, gather=gather)

    def __truediv__(self, other: "Quantity") -> "Quantity":
        def gather(tally: Tally, weights: Floats) -> None:
            self.gather(tally, weights)
            other.gather(tally, -weights)

        # Every ratio here is a part over its whole, and a part of nothing has no chance.
        log = self.log - np.where(other.log > -np.inf, other.log, 0)
        return Quantity(log=log, slopes=_difference(self.slopes, other.slopes), gather=gather)

    def __add__(self, other: "Quantity") -> "Quantity":
        larger = np.maximum(self.log, other.log)
        unit = np.where(larger > -np.inf, larger, 0)
        first = np.exp(self.log - unit)
        second = np.exp(other.log - unit)
        # The total is at least 1, unless both parts are 0.
        total = np.maximum(first + second, 1)
        first /= total
        second /= total

        # The slope of the sum is the mean of the two, by their shares. Its second derivative is
        # the mean of theirs, plus the variance of the slopes.
        def gather(tally: Tally, weights: Floats) -> None:
            of_first = weights * first
            self.gather(tally, of_first)
            other.gather(tally, weights * second)
            tally.add_products(_difference(self.slopes, other.slopes), of_first * second)

        slopes = {name: first * slope for name, slope in self.slopes.items()}
        for name, slope in other.slopes.items():
            slopes[name] = second * slope + slopes[name] if name in slopes else second * slope
        return Quantity(log=larger + np.log(total), slopes=slopes, gather=gather)

    def where(self, mask: Column, *, otherwise: float) -> "Quantity":
        """This quantity at the events of a mask, and a constant at the others."""
        factor = mask.astype(float)

        def gather(tally: Tally, weights: Floats) -> None:
            self.gather(tally, weights * factor)

        return Quantity(
            log=np.where(mask, self.log, log_of(otherwise)),
            slopes={name: slope * factor for name, slope in self.slopes.items()},
            gather=gather,
        )


def constant(values: Floats) -> Quantity:
    """A quantity that depends on no parameter."""
    return Quantity(log=log_of(values), slopes={})


def log_of(values: Floats | float) -> Floats:
    """The logarithm, which is minus infinity at 0."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def _difference(first: Slopes, second: Slopes) -> Slopes:
    difference = dict(first)
    for name, slope in second.items():
        difference[name] = first[name] - slope if name in first else -slope
    return difference
