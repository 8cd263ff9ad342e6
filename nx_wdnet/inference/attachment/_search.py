"""Search for the parameters of one score that maximize its likelihood."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._util.types import Floats
from ..estimation._solver import LogLikelihood, Optimum, SearchRange, maximize
from ._delta import LEAST_GAIN
from ._draws import NodeDraws
from ._fading import STEEPEST_POWER
from ._likelihood import ScoreLikelihood, ScoreLogLikelihood

LOWEST_POWER = 0.01
HIGHEST_POWER = 8.0

# These are the values of a parameter that is not in the model.
_NEUTRAL = {"power": 1.0, "aging": 0.0, "aging_scale": 1.0, "affinity": 1.0}
_POWER_GRID = (0.25, 0.6, 1.0, 1.6, 3.0)
_FASTEST_DECAY = 30  # An exponential aging may fall by exp(-30) between the two closest births.
_SCALE_MARGIN = 1e4  # An aging's scale may be so many times below all ages, or above them.
_WIDEST_SPAN = 1e20  # Of time, in units of the least age that counts.
_STDERRS_PER_SCALE = 4  # A parameter is well determined if its scale is over so many errors.

# A long log is first fitted on its first tenth, if that has enough draws, to get a good start.
_MANY_ENDS = 100_000
_ENOUGH_DRAWS = 1000

# On a long log, Taylor's formula takes the place of a pass after a step that is short in both of
# these senses. The estimates are then off by about the square of the second.
_SHORT_IN_ERRORS = 0.2
_SHORT_IN_SCALES = 1e-3


@dataclass(frozen=True, kw_only=True)
class _Axis:
    """How one parameter is searched. ``neutral`` is where it is put if it has no effect."""

    start: float
    low: float
    high: float
    scale: float
    neutral: float


_AXES = {
    "power": _Axis(start=1.0, low=LOWEST_POWER, high=HIGHEST_POWER, scale=0.5, neutral=1.0),
    "aging": _Axis(start=1.0, low=0.0, high=STEEPEST_POWER, scale=1.0, neutral=0.0),
    "affinity": _Axis(start=0.0, low=math.log(1e-12), high=math.log(1e6), scale=2.0, neutral=0.0),
}


@dataclass(frozen=True, kw_only=True)
class ProfileLogLikelihood(LogLikelihood):
    """The log-likelihood with delta at its best. ``full`` has the derivatives in delta too."""

    full: ScoreLogLikelihood


class ScoreSearch:
    """Newton's method over the free parameters other than delta, which is profiled out.

    A point ``x`` has a value for each of ``names``, with the affinity as its logarithm. The aging's
    scale is the logarithm of its ratio to a usual age, so that no step depends on the unit of time.
    """

    def __init__(
        self,
        draws: NodeDraws,
        *,
        names: Sequence[str],
        aging: str | None,
        fixed: Mapping[str, float],
    ) -> None:
        self.draws = draws
        self.fixed = fixed
        self.names = [name for name in _NEUTRAL if name in names and name not in fixed]
        # A fixed delta is in the weights' own unit, whatever the power.
        self.unit = 1.0 if "delta" in fixed else float(draws.weights.mean())
        self.likelihood = ScoreLikelihood(draws, aging=aging, unit=self.unit)
        self.factors: Floats | None = None  # If set, it multiplies the score of each node.
        self.aging = aging
        self._held = _NEUTRAL | dict(fixed)
        if fixed.get("power") == 0:
            self._held["delta"] = math.inf  # That is how the likelihood leaves strength out.

        self._axes = [self._axis(name) for name in self.names]
        self.range = SearchRange(
            low=np.array([axis.low for axis in self._axes]),
            high=np.array([axis.high for axis in self._axes]),
            scale=np.array([axis.scale for axis in self._axes]),
        )

    @cached_property
    def _usual_age(self) -> float:
        """The median of the positive ages at which nodes were drawn."""
        ages = self.likelihood.ages[self.likelihood.ages > 0]
        return float(np.median(ages)) if len(ages) else 1.0

    def _axis(self, name: str) -> _Axis:
        if name == "aging_scale":
            span = max(float(self.draws.clock[-1]), self._usual_age)
            gaps = np.diff(self.draws.clock)
            least_age = max(float(gaps[gaps > 0].min(initial=span)), span / _WIDEST_SPAN)
            low = math.log(least_age / _SCALE_MARGIN / self._usual_age)
            high = math.log(span * _SCALE_MARGIN / self._usual_age)
            return _Axis(start=max(-1.0, low), low=low, high=high, scale=1.0, neutral=0.0)
        if name != "aging" or self.aging != "exponential":
            return _AXES[name]
        # A rate has the unit of time, so its range comes from the data.
        gaps = np.diff(np.unique(self.draws.clock[self.draws.born]))
        least_gap = float(gaps.min()) if len(gaps) else 1.0
        usual = 1 / max(float(self.likelihood.ages.mean()), least_gap)
        fastest = _FASTEST_DECAY / least_gap
        return _Axis(start=usual, low=0.0, high=fastest, scale=usual, neutral=0.0)

    def params(self, x: Floats) -> dict[str, float]:
        """The parameters at a point, with those that are held."""
        params = self._held | dict(zip(self.names, x.tolist(), strict=True))
        if "affinity" in self.names:
            params["affinity"] = math.exp(params["affinity"])
        if "aging_scale" in self.names:
            params["aging_scale"] = self._usual_age * math.exp(params["aging_scale"])
        return params

    def evaluate(self, x: Floats) -> ProfileLogLikelihood:
        """The profile log-likelihood at a point."""
        full = self.likelihood.evaluate(self.params(x), varied=self.names, factors=self.factors)
        information = full.information[1:, 1:]
        of_delta = full.information[0, 0]
        if "delta" not in self._held and 0 < full.delta < math.inf and of_delta > 0:
            # Delta follows the others, which leaves them the Schur complement of the information.
            with np.errstate(all="ignore"):
                cross = full.information[0, 1:]
                information = information - np.outer(cross, cross / of_delta)
        return ProfileLogLikelihood(
            value=full.value, gradient=full.gradient[1:], information=information, full=full
        )

    def maximize(self, start: Floats | None = None) -> Optimum[ProfileLogLikelihood]:
        """Find a local maximum."""
        if start is None:
            start = self._start()
        if len(self.draws.ends) <= _MANY_ENDS:
            return maximize(self.evaluate, start=start, within=self.range)

        last_pass: tuple[Floats, ProfileLogLikelihood] | None = None

        def evaluate_sparingly(x: Floats) -> ProfileLogLikelihood:
            nonlocal last_pass
            if last_pass is not None:
                last_x, last = last_pass
                if self._is_short(x - last_x, last):
                    return self._extrapolated(last, x - last_x)
            last_pass = (x, self.evaluate(x))
            return last_pass[1]

        return maximize(evaluate_sparingly, start=start, within=self.range)

    def _is_short(self, step: Floats, origin: ProfileLogLikelihood) -> bool:
        delta = origin.full.delta
        is_smooth = "delta" in self._held or (0 < delta < math.inf)
        if not (is_smooth and math.isfinite(origin.value)):
            return False
        return bool(
            0 < step @ origin.information @ step < _SHORT_IN_ERRORS**2
            and (np.abs(step) < _SHORT_IN_SCALES * self.range.scale).all()
            and abs(self._step_of_delta(step, origin.full)) <= _SHORT_IN_SCALES * delta
        )

    def _step_of_delta(self, step: Floats, origin: ScoreLogLikelihood) -> float:
        """How far the best delta moves with a step of the others."""
        if "delta" in self._held:
            return 0.0
        return float(-origin.information[0, 1:] @ step / origin.information[0, 0])

    def _extrapolated(self, origin: ProfileLogLikelihood, step: Floats) -> ProfileLogLikelihood:
        """Follow the parabola. The information, and the entries for each draw, stay as they are."""
        gradient = origin.gradient - origin.information @ step
        value = origin.value + float((origin.gradient + gradient) @ step) / 2
        full_step = np.append(self._step_of_delta(step, origin.full), step)
        full = replace(
            origin.full,
            value=value,
            gradient=origin.full.gradient - origin.full.information @ full_step,
            delta=origin.full.delta + float(full_step[0]),
        )
        return replace(origin, value=value, gradient=gradient, full=full)

    def _start(self) -> Floats:
        default = np.array([axis.start for axis in self._axes])
        if not self.names or len(self.draws.ends) <= _MANY_ENDS:
            return default
        head = self.draws.head(len(self.draws.ends) // 10)
        if head.count <= _ENOUGH_DRAWS:
            return default
        search = ScoreSearch(head, names=self.names, aging=self.aging, fixed=self.fixed)
        search.factors = self.factors
        pilot = search.maximize()
        if not math.isfinite(pilot.log_likelihood.value):
            return default
        start = pilot.x.copy()
        if "aging_scale" in self.names:
            start[self.names.index("aging_scale")] += math.log(search._usual_age / self._usual_age)
        is_inside = (start > self.range.low) & (start < self.range.high)
        return np.where(is_inside, start, default)

    def probe_flat_directions(
        self, optimum: Optimum[ProfileLogLikelihood]
    ) -> tuple[Optimum[ProfileLogLikelihood], list[str]]:
        """Evaluate each weakly determined parameter at its bounds, and the power on a grid too.

        Newton's method stops wherever the gradient is small, which may be on a plateau or short of
        a bound. Returns the best optimum found, and the parameters that have no effect.
        """
        flat = []
        for i, (name, axis) in enumerate(zip(self.names, self._axes, strict=True)):
            current = optimum.log_likelihood
            if current.information[i, i] * axis.scale**2 > _STDERRS_PER_SCALE**2:
                continue
            bounds = [axis.low, axis.high]
            values = [*bounds, *_POWER_GRID] if name == "power" else bounds
            points = [_with_entry(optimum.x, i, value) for value in values]
            gains = np.array([self.evaluate(point).value - current.value for point in points])
            if (np.abs(gains) < LEAST_GAIN).all():
                flat.append(name)
                x = _with_entry(optimum.x, i, axis.neutral)
                optimum = replace(optimum, x=x, log_likelihood=self.evaluate(x))
                continue
            gains[: len(bounds)] += 2 * LEAST_GAIN  # A bound wins a tie.
            if gains.max() > LEAST_GAIN:
                start = points[int(gains.argmax())]
                better = maximize(self.evaluate, start=start, within=self.range)
                optimum = replace(better, iterations=optimum.iterations + better.iterations)
        return optimum, flat

    def overdispersion(self, x: Floats, delta: float) -> Floats:
        """What bursts add to the information to give the gradient's variance, in delta and x."""
        excess = np.zeros((1 + len(x), 1 + len(x)))
        params = self.params(x) | {"delta": delta}
        for burst, dispersion in self.draws.bursts(delta * self.unit):
            likelihood = ScoreLikelihood(burst, aging=self.aging, unit=self.unit)
            of_burst = likelihood.evaluate(
                params, varied=self.names, expected=True, factors=self.factors
            )
            excess += (dispersion - 1) * of_burst.information
        return excess


def _with_entry(x: Floats, position: int, value: float) -> Floats:
    changed = x.copy()
    changed[position] = value
    return changed
