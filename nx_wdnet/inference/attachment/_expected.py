"""The attachment function that a fit with aging or fitness expects.

Bins of strength know nothing of age or fitness. Strong nodes are old, so with aging the estimate is
flatter than the model's function of strength, even if the model is true. What can be compared with
it is the estimate that would result if each bin had the draws that the model expects of it.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.types import Floats, Indices
from ..._util.warn import warn
from ._attachment import AttachmentFunction
from ._binned import LARGEST_LOG, BinnedLikelihood, bin_of
from ._draws import NodeDraws
from ._likelihood import ScoreLikelihood

_SPAN_TOLERANCE = 0.5  # Two spans of time that differ by more may be in different units.


def further_effects(result: AttachmentFunction, fit: Any) -> list[str]:
    """Name what the fit has besides strength, as far as the result lets it be allowed for."""
    effects = []
    if _aging_of(fit, result.mode):
        effects.append("aging")
    if _parameter(fit, "fitness_variance", result.mode) > 0:
        effects.append("fitness")
    draws = result._history
    if not effects:
        return []
    if draws is None or fit._outline is None:
        warn(
            f"the {' and '.join(effects)} of fit cannot be allowed for, since result or fit was "
            "stored by an earlier release; compute both again"
        )
        return []

    if "fitness" in effects and not _has_same_nodes(fit, draws, result.mode):
        warn(
            "the fitness of fit cannot be allowed for, since result is of other draws; give both "
            "the same graph, time, ties and reply_within"
        )
        effects.remove("fitness")
    fitted_span = float(fit._outline.times.elapsed().max())
    span = float(draws.clock[-1])
    if "aging" in effects and not math.isclose(span, fitted_span, rel_tol=_SPAN_TOLERANCE):
        warn(
            f"time spans {fitted_span:g} in fit and {span:g} in result; if their units differ, the "
            "curve of fit is wrong, so give both the same time"
        )
    return effects


def expected_values(result: AttachmentFunction, fit: Any) -> Floats:
    """The ``value`` of each bin that the fit expects, where `further_effects` finds any."""
    draws = result._history
    assert draws is not None
    assert result._starts is not None
    power, delta = fit._score(result.mode)
    aging = _aging_of(fit, result.mode)
    params = {"power": power, "delta": delta if power else math.inf, "aging": 0.0, "affinity": 1.0}
    factors = None
    if _has_same_nodes(fit, draws, result.mode):
        factors = fit._fitness.side(result.mode).mean

    model = ScoreLikelihood(draws, aging=fit._aging_kind if aging else None, unit=1)
    binned = BinnedLikelihood(draws, starts=result._starts, strengths=model.strengths)
    with one_blas_thread():
        observed, expected = _draws_by_bin(
            model, params | aging, ends=draws.ends, starts=result._starts, factors=factors
        )
        if binned.reference > 0:  # The first bin is left out, so the others share its draws.
            expected[1:] *= observed.sum() / expected[1:].sum()
        logs = binned.maximize(excess=observed - expected).x
    logs[np.abs(logs) == LARGEST_LOG] = np.nan
    return binned.scores(logs)[binned.reference :]


def _parameter(fit: Any, name: str, mode: str) -> float:
    """The estimate for the score of this mode, or NaN if the fit has no such parameter."""
    return float(fit.params.get(f"{name}_{mode}", fit.params.get(name, math.nan)))


def _aging_of(fit: Any, mode: str) -> dict[str, float]:
    """The parameters of the aging, or nothing if age has no effect."""
    aging = {"aging": _parameter(fit, "aging", mode)}
    if aging["aging"] > 0 and fit._aging_kind == "shifted_power":
        aging["aging_scale"] = _parameter(fit, "aging_scale", mode)
    return aging if all(value > 0 for value in aging.values()) else {}


def _has_same_nodes(fit: Any, draws: NodeDraws, mode: str) -> bool:
    """Whether the fit has a fitness for each of the nodes of these draws."""
    if not _parameter(fit, "fitness_variance", mode) > 0:
        return False
    nodes = len(fit._fitness.side(mode).mean)
    return nodes == len(draws.born) and draws.fingerprint() in fit._fingerprint


def _draws_by_bin(
    model: ScoreLikelihood,
    params: Mapping[str, float],
    *,
    ends: Indices,
    starts: Floats,
    factors: Floats | None,
) -> tuple[Floats, Floats]:
    """The draws from each bin, and those that the model expects, each by its multiplicity."""
    at_params = model.evaluate(params, varied=(), factors=factors)
    multiplicities = at_params.multiplicities
    drawn_bins = bin_of(model.strengths.when_drawn, starts)
    observed = np.bincount(drawn_bins, multiplicities, minlength=len(starts)).astype(float)

    # Each end takes its node out of one bin and into another, for all the later draws.
    of_ends = model.exposures_of_ends(params, rates=multiplicities / at_params.totals)
    if factors is not None:
        of_ends *= factors[ends]
    expected = np.zeros(len(starts))
    for strength, sign in ((model.strengths.after, 1), (model.strengths.before, -1)):
        scores = strength ** params["power"] + params["delta"] if params["power"] else 1.0
        expected += sign * np.bincount(bin_of(strength, starts), scores * of_ends, len(starts))
    # Nodes are born into the first bin, which therefore has all the other draws.
    expected[0] = observed.sum() - expected[1:].sum()
    return observed, expected
