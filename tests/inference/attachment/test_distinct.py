"""The likelihood of distinct targets and its parts, against sums over all orders and all nodes."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

import nx_wdnet as wd
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.attachment._draws import NodeDraws
from nx_wdnet.inference.attachment._estimate import fit_score
from nx_wdnet.inference.attachment._likelihood import ScoreLikelihood
from nx_wdnet.inference.attachment._race import race_integrals
from nx_wdnet.inference.history._of_nodes import log_of_nodes

LOGARITHMIC = ("affinity", "aging_scale")


def over_all_orders(taken, rest):
    total = 0
    for order in itertools.permutations(taken):
        left = rest + np.cumsum(order[::-1])[::-1]
        total += np.prod(order / left)
    return total


def integrate(odds):
    odds = np.asarray(odds, dtype=float)
    return race_integrals(
        odds=odds, offsets=np.array([0, len(odds)]), slopes=np.ones((len(odds), 1))
    )


@pytest.mark.parametrize("size", [1e-30, 1e-4, 4e-3, 1e-2, 0.3, 5, 1e3, 1e9])
@pytest.mark.parametrize("spread", [0, 1, 6])
def test_a_set_against_all_its_orders(size, spread):
    rng = np.random.default_rng(1)
    for m in (2, 3, 6):
        odds = size * np.exp(spread * rng.normal(size=m))
        assert integrate(odds)[0][0] == pytest.approx(math.log(over_all_orders(odds, 1)), abs=1e-8)


@pytest.mark.parametrize("m", [2, 30, 700, 20_000])
@pytest.mark.parametrize("odds", [1e-9, 1e-6, 4e-5, 1e-3, 0.1, 3, 50, 1e6])
def test_a_large_set_of_equal_scores(m, odds):
    # The draw with k members left takes one with the probability k * odds / (k * odds + 1).
    left = odds * np.arange(1, m + 1)
    log_probability, first, second, covariance = integrate(np.full(m, odds))
    assert log_probability[0] == pytest.approx(-np.log1p(1 / left).sum(), abs=1e-8)
    assert first.sum() == pytest.approx((1 / (1 + left)).sum(), rel=1e-7)
    curvature = -(left / (1 + left) ** 2).sum()
    assert second.sum() + covariance[0, 0] == pytest.approx(curvature, rel=1e-5)


def small_history(*, directed, period, distinct=True):
    sizes = [4, 1, 3, 0, 2] * 7
    G = wd.barabasi_albert_graph(
        40,
        sizes,
        3,
        directed=directed,
        zero_appeal=1,
        aging="(1 + age / 4)**-1.5",
        weights=stats.gamma(5, scale=0.3),
    )
    if directed:
        G.remove_edges_from([(u, v) for u, v in list(G.edges) if u < 5])
    times = [(max(node - 4, 0) + period - 1) // period * 1.5 for node in G]
    log = log_of_nodes(CallerGraph(G, "weight"), times)
    kinds = np.arange(40, dtype=np.int32) % 3
    return replace(NodeDraws.of(log, "target", distinct=distinct), kinds=kinds)


def plain_scores(draws, aging, params, sender):
    period = draws.born[sender]
    strengths = np.bincount(draws.ends, draws.weights * (draws.period < period), minlength=40)
    ages = np.maximum(draws.clock[period] - draws.clock[draws.born], 0)
    if aging == "exponential":
        faded = np.exp(-params["aging"] * (ages - ages[draws.born < period].min()))
    else:
        faded = (1 + ages / params.get("aging_scale", 1)) ** -params["aging"]
    affinity = np.where(draws.kinds == draws.kinds[sender], 1, params["affinity"])
    scores = (strengths ** params["power"] + params["delta"]) * faded * affinity
    return scores * (draws.born < period)


def plain_log_likelihood(draws, aging, params, factors):
    total = 0
    for sender in np.unique(draws.sender[draws.is_drawn]):
        scores = plain_scores(draws, aging, params, sender) * factors
        targets = draws.ends[draws.is_drawn & (draws.sender == sender)]
        if draws.distinct:
            probability = over_all_orders(scores[targets], np.delete(scores, targets).sum())
            total += math.log(probability) - special.gammaln(len(targets) + 1)
        else:
            total += np.log(scores[targets] / scores.sum()).sum()
    return total


def moved(params, name, step):
    value = params[name] * math.exp(step) if name in LOGARITHMIC else params[name] + step
    return params | {name: value}


def slope(function, params, name, step=1e-4):
    return (function(moved(params, name, step)) - function(moved(params, name, -step))) / (2 * step)


def point(aging):
    params = {"delta": 0.7, "power": 1.3, "aging": 0.4 if aging else 0.0, "affinity": 0.5}
    varied = ["power", "aging", "affinity"] if aging else ["power", "affinity"]
    if aging == "shifted_power":
        params["aging_scale"] = 2.5
        varied.insert(2, "aging_scale")
    return params, varied


@pytest.mark.parametrize("aging", [None, "exponential", "power", "shifted_power"])
@pytest.mark.parametrize(
    ("directed", "period", "distinct"), [(True, 1, True), (False, 3, True), (True, 3, False)]
)
def test_the_value_and_its_derivatives(aging, directed, period, distinct):
    draws = small_history(directed=directed, period=period, distinct=distinct)
    factors = np.random.default_rng(1).gamma(2, size=40)
    params, varied = point(aging)
    names = ["delta", *varied]
    likelihood = ScoreLikelihood(draws, aging=aging, unit=1)

    def plain(params):
        return plain_log_likelihood(draws, aging, params, factors)

    def gradient(params):
        return likelihood.evaluate(params, varied=varied, factors=factors).gradient

    found = likelihood.evaluate(params, varied=varied, factors=factors)
    assert found.value == pytest.approx(plain(params), abs=1e-6)
    slopes = [slope(plain, params, name) for name in names]
    assert found.gradient == pytest.approx(slopes, rel=1e-4, abs=1e-4)
    curvatures = np.array([slope(gradient, params, name) for name in names])
    assert found.information == pytest.approx(-curvatures, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("aging", [None, "exponential", "shifted_power"])
def test_exposures_are_the_scores_summed_over_the_draws(aging):
    draws = small_history(directed=True, period=2)
    params, varied = point(aging)
    senders = draws.sender[draws.is_drawn]
    rates = np.random.default_rng(1).random(draws.count)

    def scores(params):
        return np.array([plain_scores(draws, aging, params, sender) for sender in senders])

    likelihood = ScoreLikelihood(draws, aging=aging, unit=1)
    expected = [scores(params), *(slope(scores, params, name) for name in ["delta", *varied])]
    found = likelihood.exposures(params, rates=rates, varied=varied)
    assert found == pytest.approx(rates @ np.array(expected), rel=1e-4, abs=1e-6)
    totals = scores(params).sum(axis=1)
    assert likelihood.total_score(params, varied=()).derivative() == pytest.approx(totals)
    assert likelihood.evaluate(params, varied=()).totals == pytest.approx(totals)


@pytest.mark.parametrize("directed", [True, False])
def test_the_fit_is_the_maximum_over_all_orders(directed):
    draws = small_history(directed=directed, period=1)
    names = {name: name for name in ("delta", "aging", "affinity")}
    estimates = fit_score(draws, names=names, aging="power", fixed={}).estimates
    best = estimates.values | {"power": 1}

    def plain(params):
        return plain_log_likelihood(draws, "power", params, 1)

    assert estimates.log_likelihood == pytest.approx(plain(best), abs=1e-6)
    for name in names:
        if best[name] > 0:
            assert slope(plain, best, name) == pytest.approx(0, abs=1e-3)
        else:
            assert plain(moved(best, name, 1e-3)) < plain(best)
