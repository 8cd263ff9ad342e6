"""Maximise the likelihood of a log of events, and say how well each parameter is known."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.checks import show
from ..._util.progress import Report
from ..._util.types import Floats
from ...generators.events._law import Law
from ...generators.events._terms import Role, of_role
from ..estimation._estimates import Estimates, Parameter, Status, correlations_of
from ..estimation._solver import Optimum, invert_information, maximize
from ..history._log import EdgeLog
from ._coordinates import Coordinates
from ._likelihood import EventLikelihood, check_chances, evaluate, log_probabilities
from ._traces import Block, blocks_of, bytes_per_event

_MOST_KEPT_BYTES = 2**26  # Of traces. A larger log has them worked out again for each step.
_LARGEST_PILOT_LOG = 8.0  # A term that a sample does without gets another chance on the whole log.
# Within this squared distance, in standard errors, a large log's likelihood is its quadratic.
# A step to the top of that quadratic then misses by about a hundredth of an error.
_QUADRATIC_WITHIN = 1.0
_SHORT_STEP = 0.02  # A longer one would change the information, however flat the direction.

_VAGUE = 10.0  # A coordinate is not identified if its error is so many times a change that matters.
_NO_DRAWS = 0.01  # A term that explains fewer draws than this has vanished.


def estimate(
    log: EdgeLog, law: Law, *, fixed: Mapping[str, float], report: Report = None
) -> tuple[Estimates, dict[str, float]]:
    """Estimate the parameters that ``law`` names, and give the draws that each term explains."""
    idle = _idle_parameters(law, fixed)
    coordinates = Coordinates(law, {**dict.fromkeys(idle, 0.0), **fixed})
    if not coordinates.law_at(coordinates.start).is_in_range:
        raise ValueError(
            f"scales={show(law.scales.tolist())} with fixed={show(fixed)} give weights that floats "
            "cannot sum; choose scales that are closer together, or milder values"
        )
    with one_blas_thread():
        optimum = _search(log, coordinates, report)

    parameters, correlations = _with_errors(coordinates, optimum)
    parameters |= {name: Parameter(value=fixed[name], status=Status.FIXED) for name in fixed}
    for name, reason in idle.items():
        parameters[name] = Parameter(value=0.0, status=Status.FIXED, reason=reason)
    estimates = Estimates(
        parameters={name: parameters[name] for name in law.params},
        log_likelihood=optimum.log_likelihood.value,
        correlations=correlations,
        converged=optimum.converged,
        iterations=optimum.iterations,
    )
    return estimates, optimum.log_likelihood.explained


def _idle_parameters(law: Law, fixed: Mapping[str, float]) -> dict[str, str]:
    """The parameters that no log could tell anything about, each with the reason."""
    idle = {}
    for role in (Role.SENDER, Role.RECEIVER):
        terms = of_role(law.terms, role)
        if all(term.has_level and term.name not in fixed for term in terms):
            idle[terms[0].name] = f"at 0, as only ratios between {role.name.lower()}s matter"
    if len(law.scales) == 1:
        for term in law.terms:
            if term.decay not in fixed:
                idle[term.decay] = "at 0, as there is only one scale"
    return idle


def _search(log: EdgeLog, coordinates: Coordinates, report: Report) -> Optimum[EventLikelihood]:
    """Search on as many events as can be kept, and from there on all, if that is more."""
    law = coordinates.law
    passes = itertools.count(1)

    def on(blocks: Callable[[], Iterable[Block]]) -> Callable[[Floats], EventLikelihood]:
        def at(x: Floats) -> EventLikelihood:
            there = coordinates.law_at(x)
            if not there.is_in_range:
                return _impossible(len(x))
            likelihood = coordinates.of_derivatives(evaluate(blocks(), there))
            if report:
                report(next(passes))
            return likelihood

        return at

    every = math.ceil(len(log.source) * bytes_per_event(law) / _MOST_KEPT_BYTES)
    kept = list(blocks_of(log, law, every=every))
    optimum = maximize(on(lambda: kept), start=coordinates.start, within=coordinates.range)
    if every > 1 and math.isfinite(optimum.log_likelihood.value):
        kept.clear()
        start = np.clip(optimum.x, -_LARGEST_PILOT_LOG, _LARGEST_PILOT_LOG)
        on_all = _sparing(on(lambda: blocks_of(log, law)))
        optimum = maximize(on_all, start=start, within=coordinates.range)
    if not math.isfinite(optimum.log_likelihood.value):
        check_chances(log_probabilities(log, coordinates.law_at(optimum.x)), log=log, law=law)
    return optimum


def _impossible(size: int) -> EventLikelihood:
    return EventLikelihood(
        value=-math.inf, gradient=np.zeros(size), information=np.eye(size), explained={}
    )


def _sparing(at: Callable[[Floats], EventLikelihood]) -> Callable[[Floats], EventLikelihood]:
    """Spare the passes over the log that would only confirm Newton's last, tiny steps."""
    latest: tuple[Floats, EventLikelihood] | None = None

    def sparing(x: Floats) -> EventLikelihood:
        nonlocal latest
        if latest is not None:
            origin, there = latest
            step = x - origin
            change = there.information @ step
            if abs(step @ change) < _QUADRATIC_WITHIN and np.abs(step).max() < _SHORT_STEP:
                gain = float(step @ (there.gradient - change / 2))
                return replace(there, value=there.value + gain, gradient=there.gradient - change)
        latest = (x, at(x))
        return latest[1]

    return sparing


def _with_errors(
    coordinates: Coordinates, optimum: Optimum[EventLikelihood]
) -> tuple[dict[str, Parameter], dict[tuple[str, str], float]]:
    """The free parameters, with errors from the observed information where it gives any."""
    x = optimum.x
    within = coordinates.range
    likelihood = optimum.log_likelihood
    law = coordinates.law_at(x)
    vanished = _vanished(law, likelihood.explained)

    is_at_limit = (x <= within.low) | (x >= within.high)
    is_inside = ~is_at_limit & ~np.isin(coordinates.free, list(vanished))
    inside = np.ix_(is_inside, is_inside)
    covariance = np.zeros_like(likelihood.information)
    is_known = is_inside.copy()
    covariance[inside], is_flat = invert_information(likelihood.information[inside])
    is_known[is_inside] = ~is_flat
    is_known &= np.diag(covariance) < (_VAGUE * within.scale) ** 2

    # A level rests on its decay too, since it is the weight at the scale 1.
    has_error = ~(coordinates.matrix[:, ~is_known] != 0).any(axis=1)
    jacobian = coordinates.jacobian(x)[has_error]
    covariance = jacobian @ covariance @ jacobian.T
    with_error = list(itertools.compress(coordinates.free, has_error))
    errors = dict(zip(with_error, np.sqrt(np.diag(covariance)).tolist(), strict=True))

    # If the 1 in E(i) plays no part, the levels beside it can all rise together.
    absolute = [term.name for term in law.terms if not term.role.is_relative]
    adrift = [name for name in absolute if name not in vanished]
    if len(adrift) < 2 or any(name in errors or name in coordinates.fixed for name in adrift):
        adrift = []

    parameters = {}
    for i, name in enumerate(coordinates.free):
        status = Status.UNIDENTIFIED
        if name in errors:
            status, reason = Status.ESTIMATED, ""
        elif name in vanished:
            status, reason = vanished[name]
        elif is_at_limit[i]:
            status, reason = Status.AT_SEARCH_LIMIT, "as the likelihood rises beyond it"
        elif is_known[i]:
            reason = "it rests on a decay that is not"
        elif name in adrift:
            reason = "only its distance from the other levels of pairs and exploring matters"
        else:
            reason = "the likelihood hardly changes with it"
        parameters[name] = Parameter(
            value=law.params[name], stderr=errors.get(name, math.nan), status=status, reason=reason
        )
    return parameters, correlations_of(with_error, covariance)


def _vanished(law: Law, explained: Mapping[str, float]) -> dict[str, tuple[Status, str]]:
    """The status of each parameter whose term explains nothing, and the reason."""
    vanished = {}
    for term in law.terms:
        if explained[term.name] < _NO_DRAWS:
            reason = f"the term {term.name!r} explains none of the draws"
            vanished[term.name] = (Status.ON_BOUNDARY, reason)
            vanished[term.decay] = (Status.UNIDENTIFIED, reason)
    if "triangle" in law.params and explained["triangle"] < _NO_DRAWS:
        vanished["triangle"] = (Status.ON_BOUNDARY, "it explains none of the draws")
    return vanished
