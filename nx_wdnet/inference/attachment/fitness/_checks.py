"""Checks of the draws: for fitness that a fit leaves out, and for what it is mistaken for."""

import math
from collections.abc import Mapping

import numpy as np

from ...._util.types import Floats
from .._draws import NodeDraws
from .._fading import log_aging
from .._likelihood import ScoreLikelihood
from .._search import ScoreSearch
from ._exposure import Exposures
from ._gamma import GammaMixture

_VARIANCES = np.geomspace(0.003, 10, 12).tolist()
_MOST_DRAWS = 200_000  # The test has power enough with so many.
_PLAIN_GAIN = 4.8  # Chance gives a likelihood ratio this large once in a thousand times.

# Draws are clumped if they recur this many times as often as the fit expects, and if the excess is
# both this share of all draws and this many standard deviations.
_CLUMPED_RATIO = 1.5
_CLUMPED_SHARE = 0.05
_CLUMPED_DEVIATIONS = 6

_FEW_RIVALS = 100  # With fewer, 95% intervals can cover less than 90% of the time.


def gain_from_fitness(
    search: ScoreSearch, params: Mapping[str, float], log_probabilities: Floats
) -> float:
    """The log-likelihood that fitness would add to a fit without it, with all else held.

    This is the score test for frailty, which compares the nodes' squared residuals with their
    draws. A few hubs dominate that sum, so it is far from normal. It is therefore judged by the
    rise of the likelihood along the variance, which is at most the gain of a full fit.
    Of a long log it takes only the first periods.
    """
    likelihood = search.likelihood
    draws = _first_periods(search.draws)
    if draws is not search.draws:
        likelihood = ScoreLikelihood(draws, aging=search.aging, unit=search.unit)
    nodes = len(draws.born)
    mixture = GammaMixture(np.bincount(likelihood.nodes, minlength=nodes).astype(float))
    exposures = Exposures(likelihood, params, draws=mixture.draws)

    # During a coarse period a node's early luck earns it more, which would pass for fitness. If
    # scores grow by the share g, as in a Yule process, the exposure that a node truly had leaves it
    # only log(1 + g) / g of its residual.
    kept: Floats | float = 1.0
    explained: Floats | float = 0.0
    if search.draws.is_coarse:
        growth = _growth_in_period(search, params, np.exp(log_probabilities))[: draws.count]
        kept = np.divide(np.log1p(growth), growth, out=np.ones(len(growth)), where=growth > 0)
        explained = np.bincount(likelihood.nodes, 1 - kept, minlength=nodes).astype(float)
    exposure = exposures.at(np.zeros(nodes), weights=kept).exposure + explained

    harmless = variance_from_rounding(search, params)
    values = {variance: mixture.value(variance, exposure) for variance in (0.0, *_VARIANCES)}
    without = max(value for variance, value in values.items() if variance <= harmless)
    return max(values.values()) - without


def _first_periods(draws: NodeDraws) -> NodeDraws:
    """The fewest whole periods that have enough draws, or the log itself if that saves little."""
    if draws.count <= 2 * _MOST_DRAWS:
        return draws
    last_period = draws.period[draws.is_drawn][_MOST_DRAWS]
    return draws.head(int(draws.period.searchsorted(last_period, side="right")))


def is_plain(gain: float) -> bool:
    """Whether a gain in log-likelihood from the variance is beyond chance."""
    return gain > _PLAIN_GAIN


def remark_on_gain(gain: float, *, role: str, suffix: str) -> dict[str, str]:
    """Remark on the fitness that a fit leaves out, if it would plainly gain from it."""
    if not is_plain(gain):
        return {}
    remark = (
        f"{role}s differ more than the score explains, which biases its estimates; "
        f"fitness=True would add about {gain:,.0f} or more to the log-likelihood"
    )
    return {f"fitness{suffix}": remark}


def clumping(
    search: ScoreSearch, params: Mapping[str, float], log_probabilities: Floats
) -> float | None:
    """How many times too often a drawn node is drawn again at once, or None if that is not marked.

    At once means in the same period or in the next that has draws.
    """
    draws = search.draws
    _, moment, sizes = np.unique(
        draws.period[draws.is_drawn], return_inverse=True, return_counts=True
    )
    # A cell is a node at a moment. The spare moment keeps each node's cells apart from the next's.
    keys = search.likelihood.nodes.astype(np.int64) * (len(sizes) + 1) + moment
    cells, counts = np.unique(keys, return_counts=True)
    has_next = np.diff(cells) == 1
    observed = counts @ (counts - 1) / 2 + counts[:-1][has_next] @ counts[1:][has_next]

    chances = (sizes - 1) / 2 + np.append(sizes[1:], 0)
    after_draw = np.exp(log_probabilities) * (1 + _gain_per_draw(search, params))
    expected = float(chances[moment] @ after_draw)
    excess = observed - expected
    is_marked = (
        observed > _CLUMPED_RATIO * expected > 0
        and excess > _CLUMPED_SHARE * draws.count
        and excess > _CLUMPED_DEVIATIONS * math.sqrt(expected + 1)
    )
    return float(observed / expected) if is_marked else None


def remark_on_rivals(
    search: ScoreSearch, log_probabilities: Floats, *, suffix: str
) -> dict[str, str]:
    """Remark on an aging that leaves a typical node too few rivals to measure its fitness.

    Fitness shows only relative to that of the rivals. Where they are few and soon replaced, the
    rate of a period absorbs much of it, and the Laplace term makes up for only a part of that.
    """
    if search.aging is None:
        return {}
    nodes = search.likelihood.nodes
    counts = np.bincount(nodes)
    totals = np.bincount(nodes, np.exp(log_probabilities))
    # Each node counts once, so that a few hubs do not decide the matter.
    rivals = float(1 / np.median(totals[counts > 0] / counts[counts > 0]))
    if rivals >= _FEW_RIVALS:
        return {}
    remark = (
        f"only about {rivals:.0f} {search.draws.role}s compete for a draw, which is too few to "
        "tell fitness from strength; the variance of fitness may be too low, and the power too "
        "high, by more than their errors"
    )
    return {f"rivals{suffix}": remark}


def variance_from_rounding(search: ScoreSearch, params: Mapping[str, float]) -> float:
    """The most variance of fitness that rounded ages can explain.

    Rounding hides when in its period a node was born. With aging that is a small fitness of its
    own, which a large graph would detect. If a young node's log score falls by L in a period, that
    fitness has a variance of about ``L**2 / 12``, and it cannot have more than ``L**2 / 4``.
    """
    if not search.draws.is_coarse or search.aging is None:
        return 0.0
    gap = np.median(np.diff(search.draws.clock))
    younger, older = log_aging(search.aging, params, gap * np.array([0.5, 1.5]))[()]
    return float(younger - older) ** 2 / 4


def _growth_in_period(
    search: ScoreSearch, params: Mapping[str, float], probabilities: Floats
) -> Floats:
    """For each draw, the share by which a typical score grows from the others of its period."""
    period = search.draws.period[search.draws.is_drawn]
    sizes = np.bincount(period)[period]
    per_draw = np.bincount(period, probabilities * _gain_per_draw(search, params))[period] / sizes
    return (sizes - 1) * per_draw


def _gain_per_draw(search: ScoreSearch, params: Mapping[str, float]) -> Floats:
    """The share by which an edge of the mean weight raises the score of each drawn node."""
    strength = search.likelihood.strengths.when_drawn
    weight = search.draws.weights.mean() / search.unit
    before = strength ** params["power"]
    gain = (strength + weight) ** params["power"] - before
    score = before + params["delta"]
    return np.divide(gain, score, out=np.zeros(len(gain)), where=score > 0)
