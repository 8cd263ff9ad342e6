"""Maximum likelihood for one score, with standard errors or the reason why there is none."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.types import Floats
from ._draws import Draws
from ._fading import STEEPEST_POWER
from ._likelihood import LEAST_GAIN, Likelihood, Point
from ._newton import Height, covariance, maximise

UNIDENTIFIED = "not identified"
BOUNDARY = "on the boundary"
FIXED = "fixed"
POWERS = (0.01, 8.0)

_FLAT = f"{UNIDENTIFIED}: the likelihood is flat"
_NEUTRAL = {"power": 1.0, "aging": 0.0, "affinity": 1.0}
_POWER_GRID = (0.25, 0.6, 1.0, 1.6, 3.0)
_AFFINITIES = (math.log(1e-12), math.log(1e6))
_MANY_ENDS = 300_000  # from here on, a fit to the first tenth is worth having as a start


@dataclass
class ScoreFit:
    """By ``delta``, ``power``, ``aging`` and ``affinity``; ``notes`` says why an error is NaN."""

    estimates: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str] = field(default_factory=dict)
    log_likelihood: float = 0.0
    chances: Floats | float = 0.0  # of each draw


class _Search:
    """Over the parameters other than delta, which is at its best for each. Affinity is a log."""

    def __init__(
        self, draws: Draws, names: Sequence[str], aging: str | None, fixed: Mapping[str, float]
    ) -> None:
        self.unit = 1.0 if "delta" in fixed else float(draws.weights.mean())
        self.likelihood = Likelihood(draws, aging, self.unit)
        self._draws, self._aging = draws, aging
        self.held = _NEUTRAL | dict(fixed)
        if fixed.get("power") == 0:
            self.held["delta"] = math.inf
        self.names = [name for name in _NEUTRAL if name in names and name not in fixed]
        ranges = {  # the start, the bounds, and a change that matters
            "power": (1.0, *POWERS, 0.5),
            "aging": (1.0, 0.0, STEEPEST_POWER, 1.0),
            "affinity": (0.0, *_AFFINITIES, 2.0),
        }
        if aging == "exponential":
            gaps = np.diff(np.unique(draws.clock[draws.born]))
            least = float(gaps.min()) if len(gaps) else 1.0
            usual = 1 / max(float(self.likelihood.ages.mean()), least)
            ranges["aging"] = usual, 0.0, 30 / least, usual
        table = np.array([ranges[name] for name in self.names]).reshape(-1, 4)
        self.start, self.low, self.high, self.scale = table.T
        if len(draws.ends) > _MANY_ENDS and self.names:
            head = draws.head(len(draws.ends) // 10)
            if head.count > 1000:
                start, top = _Search(head, names, aging, fixed).climb()
                is_usable = (start > self.low) & (start < self.high) & np.isfinite(top.value)
                self.start = np.where(is_usable, start, self.start)

    def params(self, x: Floats) -> dict[str, float]:
        found = dict(zip(self.names, x.tolist(), strict=True))
        return self.held | {k: math.exp(v) if k == "affinity" else v for k, v in found.items()}

    def height(self, x: Floats) -> Height:
        point = self.likelihood.at(self.params(x), self.names)
        information = point.information[1:, 1:]
        if "delta" not in self.held and 0 < point.delta < math.inf and point.information[0, 0] > 0:
            with np.errstate(all="ignore"):
                cross = point.information[0, 1:]
                information = information - np.outer(cross, cross / point.information[0, 0])
        return Height(point.value, point.gradient[1:], information, point)

    def climb(self, start: Floats | None = None) -> tuple[Floats, Height]:
        start = self.start if start is None else start
        return maximise(self.height, start, self.low, self.high, self.scale)

    def surplus(self, x: Floats, delta: float, free: list[int]) -> Floats:
        """What the bursts add to the variance of the gradient, beyond the information."""
        total = np.zeros((len(free), len(free)))
        for burst, dispersion in self._draws.bursts(delta * self.unit):
            likelihood = Likelihood(burst, self._aging, self.unit)
            point = likelihood.at(self.params(x) | {"delta": delta}, self.names, expected=True)
            total += (dispersion - 1) * point.information[np.ix_(free, free)]
        return total

    def settle(self, x: Floats, top: Height) -> tuple[Floats, Height, list[str]]:
        """Where the top is broad, look further: it may be a plateau, or lead on to a bound."""
        flat = []
        for i, name in enumerate(self.names):
            if top.information[i, i] * self.scale[i] ** 2 > 16:
                continue
            tried = [self.low[i], self.high[i], *(_POWER_GRID if name == "power" else ())]
            points = [np.where(np.arange(len(x)) == i, value, x) for value in tried]
            gains = np.array([self.height(point).value - top.value for point in points])
            if (np.abs(gains) < LEAST_GAIN).all():
                flat.append(name)
                x[i] = name == "power"
                top = self.height(x)
                continue
            gains[:2] += 2 * LEAST_GAIN
            if gains.max() > LEAST_GAIN:
                x, top = self.climb(points[int(gains.argmax())])
        return x, top, flat


def fit_score(
    draws: Draws, names: Sequence[str], aging: str | None, fixed: Mapping[str, float]
) -> ScoreFit:
    """Estimate those of ``names`` that are not ``fixed``. The others play no part."""
    fit = ScoreFit(dict.fromkeys(names, math.nan), dict.fromkeys(names, math.nan))
    if draws.count == 0:
        fit.notes = dict.fromkeys(names, f"{UNIDENTIFIED}: no edge has a drawn {draws.role}")
    else:
        if aging == "power" and draws.clock[-1] > 1e25:
            raise ValueError(
                f"time spans {draws.clock[-1]:g} units, too many for aging='power'; scale it down"
            )
        with one_blas_thread():
            _estimate(fit, _Search(draws, names, aging, fixed), draws.role, fixed)
    fit.estimates |= fixed
    fit.notes |= dict.fromkeys(fixed, FIXED)
    return fit


def note_coarse_ages(draws: Draws, aging: str | None, fit: ScoreFit) -> dict[str, str]:
    """A note if a node fades markedly from one period of tied times to the next."""
    rate = fit.estimates.get("aging", 0)
    if not (draws.is_coarse and rate > 0 and draws.count > 10 * len(draws.clock) > 10):
        return {}
    gap = float(np.median(np.diff(draws.clock)))
    loss = -math.expm1(-rate * (gap if aging == "exponential" else math.log1p(gap / (gap + 1))))
    if loss < 0.15:
        return {}
    return {
        "periods": f"a young node's score falls by {loss:.0%} in one period; if the times are "
        "rounded, the estimates may be off by more than their errors"
    }


def _estimate(fit: ScoreFit, search: _Search, role: str, fixed: Mapping[str, float]) -> None:
    if fixed.get("affinity") == 0 and search.likelihood.unlike:
        raise ValueError(
            f"fixed has affinity 0, but {search.likelihood.unlike} edge(s) join different values"
        )
    x, top = search.climb()
    if not math.isfinite(top.value):
        if fixed.get("delta") == 0 and not search.likelihood.own.all():
            raise ValueError(
                f"fixed gives the score 0 to a {role} of strength 0, but such nodes were drawn; "
                "fix a positive value, or leave it free"
            )
        raise ValueError(f"the scores of the {role}s overflow; scale the weights down")
    x, top, flat = search.settle(x.copy(), top)
    point: Point = top.rest
    fit.log_likelihood, found = point.value, search.params(x)
    fit.notes, fit.chances = dict.fromkeys(flat, _FLAT), np.exp(point.chances)
    for name, value, low, high in zip(search.names, x, search.low, search.high, strict=True):
        if name not in flat and value in (low, high):
            fit.notes[name] = _at_bound(name, value == low)
            found[name] = 0.0 if name == "affinity" and value == low else found[name]
    of_strength = [name for name in ("delta", "power") if name in fit.estimates]
    with np.errstate(over="ignore"):
        scale = float(np.float64(search.unit) ** found["power"])
    found["delta"] = point.delta * scale if 0 < point.delta < math.inf else point.delta
    if found["power"] == 0:
        fit.notes["delta"] = f"{UNIDENTIFIED}: strength plays no part"
    elif point.is_level and "delta" not in fixed:
        reason = f"{UNIDENTIFIED}: every drawn {role} had the mean strength"
        fit.notes |= dict.fromkeys(of_strength, reason)
    elif point.delta == math.inf:
        fit.notes |= dict.fromkeys(of_strength, f"{UNIDENTIFIED}: strength plays no part")
        fit.notes["delta"] = f"{BOUNDARY}: {role}s are drawn no more than uniformly"
    elif point.delta == 0:
        fit.notes["delta"] = f"{BOUNDARY}: no drawn {role} had strength 0"
    for name in fit.estimates:
        if not fit.notes.get(name, "").startswith(UNIDENTIFIED):
            fit.estimates[name] = found[name]

    names = ["delta", *search.names]
    free = [i for i, name in enumerate(names) if name not in fit.notes and name not in fixed]
    variance, is_flat = covariance(point.information[np.ix_(free, free)])
    variance += variance @ search.surplus(x, point.delta, free) @ variance
    # Back from logarithms, and from the unit of weight, in which delta also depends on the power.
    jacobian = np.diag([found[name] if name == "affinity" else 1.0 for name in names])
    if "power" in names and 0 in free:
        jacobian[0, 1] = point.delta * math.log(search.unit)
    jacobian = jacobian[np.ix_(free, free)]
    for i, square, bad in zip(
        free, np.diag(jacobian @ variance @ jacobian.T), is_flat, strict=True
    ):
        if bad:
            fit.notes[names[i]] = _FLAT
        else:
            fit.stderr[names[i]] = math.sqrt(square) * (scale if i == 0 else 1)


def _at_bound(name: str, is_low: bool) -> str:
    if name == "power":
        return f"{BOUNDARY} of the search, {POWERS[0]:g} to {POWERS[1]:g}"
    if name == "aging" and is_low:
        return f"{BOUNDARY}: old nodes are drawn no less than young ones"
    if name == "affinity" and is_low:
        return f"{BOUNDARY}: no edge joins different values"
    return f"{BOUNDARY} of the search"
