"""The likelihood of the nodes drawn on one side, in proportion to ``s**power + delta``."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize

from ..._util.types import Column, Floats, Indices
from ._history import History
from ._running import strengths_before

# The search covers these ranges; delta is relative to the typical weight to that power.
_LOG_DELTAS = (math.log(1e-9), math.log(1e9))
_POWERS = (0.01, 8.0)
_LEAST_GAIN = 1e-6  # in log-likelihood, by which a maximum must beat the edges of its range

UNIDENTIFIED = "not identified"
BOUNDARY = "on the boundary"


@dataclass
class SideFit:
    """Estimates and standard errors of ``delta`` and ``power``; ``notes`` says why one is NaN."""

    estimates: dict[str, float]
    stderr: dict[str, float] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    log_likelihood: float = 0.0


class Likelihood:
    """One evaluation is a pass over the edges, since each edge changes the total by one term.

    Strengths are in units of the mean weight, which makes the search independent of scale.
    """

    def __init__(self, history: History, ends: Indices, drawn: Column) -> None:
        self.unit = float(history.weights.mean())
        weights = history.weights / self.unit
        self.before = strengths_before(ends, weights, history.num_nodes)
        self.after = self.before + weights
        self.drawn = drawn  # positions of the edges, none of them the first
        self.nodes = history.nodes_before[drawn].astype(float)

    def _terms(self, before: Floats, after: Floats) -> tuple[Floats, Floats]:
        """A function of strength at each drawn node, and its sum over the nodes at that time."""
        return before[self.drawn], (after - before).cumsum()[self.drawn - 1]

    def at_power(self, power: float, derivatives: int = 0) -> list[tuple[Floats, Floats]]:
        """`_terms` of ``s**power`` and of its derivatives in the power."""
        values = [self.before**power, self.after**power]
        result = [self._terms(*values)]
        if derivatives:
            logs = [np.log(np.where(s > 0, s, 1)) for s in (self.before, self.after)]
            for _ in range(derivatives):
                values = [value * log for value, log in zip(values, logs, strict=True)]
                result.append(self._terms(*values))
        return result

    def value(self, own: Floats, total: Floats, delta: float) -> float:
        """The log-likelihood."""
        if delta == math.inf:
            return -float(np.log(self.nodes).sum())
        with np.errstate(divide="ignore"):
            return float(np.log((own + delta) / (total + delta * self.nodes)).sum())

    def best_delta(self, own: Floats, total: Floats) -> float:
        """The maximum for one power; 0 or infinite on the boundary."""

        def slope(log_delta: float) -> float:
            delta = math.exp(log_delta)
            # This form does not cancel when delta is large.
            return float((lead / ((own + delta) * (total + delta * self.nodes))).sum() * delta)

        lead = total - self.nodes * own
        grid = np.linspace(*_LOG_DELTAS, 11)
        slopes = [slope(point) for point in grid]
        best = max([0.0, math.inf], key=lambda delta: self.value(own, total, delta))
        height = self.value(own, total, best) + _LEAST_GAIN
        for i in range(len(grid) - 1):
            if slopes[i] > 0 >= slopes[i + 1]:
                delta = math.exp(optimize.brentq(slope, grid[i], grid[i + 1], xtol=1e-9))
                if (value := self.value(own, total, delta)) > height:
                    best, height = delta, value
        return best

    def profile(self, power: float) -> float:
        """The log-likelihood at the best delta."""
        (terms,) = self.at_power(power)
        return self.value(*terms, self.best_delta(*terms))

    def information(self, delta: float, power: float, free_power: bool) -> Floats:
        """The observed information for (delta, power), or for delta alone."""
        (own, total), *slopes = self.at_power(power, 2 * free_power)
        matrix = np.zeros((1 + free_power, 1 + free_power))
        for i, (sign, score, by_delta) in enumerate(
            [(1, own + delta, np.ones(len(own))), (-1, total + delta * self.nodes, self.nodes)]
        ):
            gradient = np.array([by_delta, *(first[i] for first in slopes[:1])]) / score
            matrix += sign * gradient @ gradient.T
            if free_power:
                matrix[1, 1] -= sign * (slopes[1][i] / score).sum()
        return matrix


def fit_side(
    history: History, ends: Indices, drawn: Column, free_power: bool, role: str
) -> SideFit:
    """Maximum likelihood for the edges at the positions ``drawn``, whose ``role`` was drawn."""
    names = ("delta", "power")[: 1 + free_power]
    fit = SideFit(dict.fromkeys(names, math.nan), dict.fromkeys(names, math.nan))
    if len(drawn) == 0:
        fit.notes = dict.fromkeys(names, f"{UNIDENTIFIED}: no edge has a drawn {role}")
        return fit
    likelihood = Likelihood(history, ends, drawn)
    power = _best_power(likelihood, fit) if free_power else 1.0
    ((own, total),) = likelihood.at_power(power)
    delta = likelihood.best_delta(own, total)
    fit.log_likelihood = likelihood.value(own, total, delta)
    if np.allclose(own * likelihood.nodes, total, rtol=1e-9, atol=0):
        reason = f"{UNIDENTIFIED}: every drawn {role} had the mean strength"
        fit.notes = dict.fromkeys(names, reason)
        return fit

    scale = likelihood.unit**power
    fit.estimates["delta"] = delta * scale
    if delta == math.inf:
        fit.notes["delta"] = f"{BOUNDARY}: {role}s are drawn no more than uniformly"
        fit.notes |= dict.fromkeys(names[1:], f"{UNIDENTIFIED}: strength plays no part")
        return fit
    if delta == 0:
        fit.notes["delta"] = f"{BOUNDARY}: no drawn {role} had strength 0"
    if free_power and not fit.notes.get("power", "").startswith(UNIDENTIFIED):
        fit.estimates["power"] = power
    free = [i for i, name in enumerate(names) if name not in fit.notes]
    information = likelihood.information(delta, power, free_power)[np.ix_(free, free)]
    sizes = np.sqrt(np.abs(np.diag(information)))
    if free and (
        not sizes.all() or np.linalg.eigvalsh(information / np.outer(sizes, sizes))[0] < 1e-9
    ):
        fit.notes |= {names[i]: f"{UNIDENTIFIED}: the likelihood is flat" for i in free}
        return fit
    # Back from the unit of the mean weight, in which delta also depends on the power.
    jacobian = np.array([[scale, delta * scale * math.log(likelihood.unit)], [0, 1]])[
        np.ix_(free, free)
    ]
    variances = np.diag(jacobian @ np.linalg.inv(information) @ jacobian.T)
    fit.stderr |= {names[i]: math.sqrt(v) for i, v in zip(free, variances, strict=True)}
    return fit


def _best_power(likelihood: Likelihood, fit: SideFit) -> float:
    """The best of a grid, refined between its neighbours. It notes a power that is no maximum."""
    grid = [_POWERS[0], 0.25, 0.6, 1.0, 1.6, 3.0, _POWERS[1]]
    values = [likelihood.profile(power) for power in grid]
    if max(values) - min(values) < _LEAST_GAIN:
        fit.notes["power"] = f"{UNIDENTIFIED}: the likelihood is flat"
        return 1.0
    i = int(np.argmax(values))
    bounds = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
    found = optimize.minimize_scalar(
        lambda power: -likelihood.profile(power), bounds=bounds, options={"xatol": 1e-6}
    )
    for end in (0, -1):
        if values[end] + _LEAST_GAIN >= -found.fun:
            fit.notes["power"] = f"{BOUNDARY} of the search, {_POWERS[0]:g} to {_POWERS[1]:g}"
            return grid[end]
    return float(found.x)
