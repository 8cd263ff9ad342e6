"""The likelihood with fitness, against a dense one that keeps a rate for every period."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

import nx_wdnet as wd
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.attachment._draws import NodeDraws
from nx_wdnet.inference.attachment._search import ScoreSearch
from nx_wdnet.inference.attachment.fitness._gamma import GammaMixture
from nx_wdnet.inference.attachment.fitness._krylov import excess_diagonal, solve
from nx_wdnet.inference.attachment.fitness._laplace import laplace_slopes
from nx_wdnet.inference.attachment.fitness._marginal import MarginalLikelihood
from nx_wdnet.inference.history._of_nodes import log_of_nodes, with_kinds

AGINGS = {
    None: lambda age, params: 1.0,
    "exponential": lambda age, params: np.exp(-params["aging"] * age),
    "power": lambda age, params: (age + 1) ** -params["aging"],
    "shifted_power": lambda age, params: (1 + age / params["aging_scale"]) ** -params["aging"],
}


def small_draws(*, directed=True, kinds=False, per_period=1, distinct=False):
    G = wd.barabasi_albert_graph(
        45, 3, seed=3, directed=directed, fitness=stats.gamma(2), weights=stats.uniform(0.5, 1)
    )
    time = {node: max(node - 3, 0) // per_period for node in G}
    attribute = {node: node % 2 for node in G} if kinds else None
    caller = CallerGraph(G, "weight", time, attribute)
    log = with_kinds(log_of_nodes(caller, time), caller, attribute)
    return replace(NodeDraws.of(log, "target"), distinct=distinct)


def marginal_of(draws, aging):
    names = ["delta", "power"]
    if aging is not None:
        names.append("aging")
    if aging == "shifted_power":
        names.append("aging_scale")
    if draws.kinds is not None:
        names.append("affinity")
    search = ScoreSearch(draws, names=names, aging=aging, fixed={})
    values = {"power": 0.8, "aging": 0.15, "aging_scale": 1.0, "affinity": -0.4}
    x = np.array([values[name] for name in search.names])
    marginal = MarginalLikelihood(search, delta=None, variance=None)
    return marginal, marginal.point(delta=0.7, x=x, variance=0.4)


def dense_scores(draws, params, aging, unit):
    """A row for each draw, with every node's score then."""
    rows = []
    for end in np.flatnonzero(draws.is_drawn):
        period = draws.period[end]
        earlier = draws.period < period
        strength = np.bincount(draws.ends[earlier], draws.weights[earlier], len(draws.born)) / unit
        age = np.maximum(draws.clock[period] - draws.clock[draws.born], 0)
        score = (strength ** params["power"] + params["delta"]) * AGINGS[aging](age, params)
        if draws.kinds is not None:
            score[draws.kinds != draws.kinds[draws.sender[end]]] *= params["affinity"]
        rows.append(score * (draws.born < period))
    return np.array(rows)


@pytest.mark.parametrize("aging", list(AGINGS))
@pytest.mark.parametrize(
    "options", [{}, {"kinds": True, "per_period": 4}, {"directed": False, "per_period": 2}]
)
def test_value_and_fitness_are_those_of_plain_em(aging, options):
    draws = small_draws(**options)
    marginal, point = marginal_of(draws, aging)
    scores = dense_scores(draws, marginal.params(point), aging, marginal.search.unit)
    nodes = draws.ends[draws.is_drawn]
    z = np.bincount(nodes, minlength=len(draws.born))
    k = 1 / point[-1]
    fitness = np.ones(len(z))
    for _ in range(1500):
        rates = 1 / (scores @ fitness)
        exposure = rates @ scores
        fitness = (k + z) / (k + exposure)
    integrals = k * math.log(k) - math.lgamma(k) + special.gammaln(k + z)
    integrals -= (k + z) * np.log(k + exposure)
    own = scores[np.arange(len(nodes)), nodes]
    expected = np.log(rates * own).sum() + integrals.sum() + len(nodes)

    result = marginal.evaluate(point)
    assert result.value == pytest.approx(expected, abs=1e-4)
    np.testing.assert_allclose(result.exposed.fitness, fitness, rtol=1e-3)


@pytest.mark.parametrize(
    ("aging", "options"),
    [
        (None, {}),
        (None, {"distinct": True}),
        ("exponential", {"kinds": True, "distinct": True}),
        ("power", {"per_period": 4, "kinds": True}),
        ("shifted_power", {"directed": False}),
    ],
)
def test_derivatives_are_those_of_the_value(aging, options):
    marginal, point = marginal_of(small_draws(**options), aging)
    marginal.evaluate(point)
    result = marginal.evaluate(point)
    step = 1e-3
    for i, unit in enumerate(np.eye(len(point))):
        above = marginal.evaluate(point + step * unit)
        below = marginal.evaluate(point - step * unit)
        slope = (above.value - below.value) / (2 * step)
        assert result.gradient[i] == pytest.approx(slope, rel=2e-3, abs=2e-3)
        curvature = (below.gradient - above.gradient) / (2 * step)
        np.testing.assert_allclose(result.information[i], curvature, rtol=5e-3, atol=2e-2)


@pytest.mark.parametrize("distinct", [False, True])
def test_variance_zero_is_the_likelihood_without_fitness(distinct):
    marginal, point = marginal_of(small_draws(distinct=distinct), "power")
    point[-1] = 0
    at_zero = marginal.evaluate(point)
    plain = marginal.search.likelihood.evaluate(marginal.params(point), varied=())
    assert at_zero.value == pytest.approx(plain.value, abs=1e-8)

    point[-1] = 1e-5
    nearby = marginal.evaluate(point)
    assert (nearby.value - at_zero.value) / 1e-5 == pytest.approx(at_zero.gradient[-1], rel=1e-2)
    np.testing.assert_allclose(nearby.information, at_zero.information, rtol=1e-2)


@pytest.mark.parametrize("variance", [0.002, 0.3, 0.9])
def test_mixture_is_the_integral(variance):
    draws = np.array([0.0, 1.0, 7.0])
    exposure = np.array([2.0, 0.1, 4.5])
    law = stats.gamma(1 / variance, scale=variance)
    expected = 0
    for z, e in zip(draws, exposure, strict=True):
        integral, _ = integrate.quad(
            lambda f, z=z, e=e: law.pdf(f) * f**z * math.exp(-f * e), 0, 30, points=[0.8, 1, 1.2]
        )
        expected += math.log(integral)
    mixture = GammaMixture(draws)
    assert mixture.value(variance, exposure) == pytest.approx(expected, abs=1e-6)

    below, here, above = (mixture.value(variance + h, exposure) for h in (-1e-4, 0, 1e-4))
    slope, curvature = mixture.derivatives(variance, exposure)
    assert slope == pytest.approx((above - below) / 2e-4, rel=1e-4)
    assert curvature == pytest.approx((above - 2 * here + below) / 1e-8, rel=1e-3)


def test_krylov_methods_invert():
    rng = np.random.default_rng(1)
    axes, _ = np.linalg.qr(rng.normal(size=(60, 60)))
    matrix = (axes * 0.99 / np.arange(1, 61) ** 2) @ axes.T
    inverse = np.linalg.inv(np.eye(60) - matrix)
    right = rng.normal(size=60)
    solution, _ = solve(matrix.dot, right, tolerance=1e-10)
    np.testing.assert_allclose(solution, inverse @ right, atol=1e-7)
    np.testing.assert_allclose(
        excess_diagonal(matrix.dot, right), inverse.diagonal() - 1, atol=3e-3
    )


def test_laplace_slopes_are_those_of_the_determinant(monkeypatch):
    monkeypatch.setattr("nx_wdnet.inference.attachment.fitness._laplace._PROBES", 600)
    marginal, point = marginal_of(small_draws(), "exponential")

    def term(at):
        log_fitness = marginal.evaluate(at).exposed.log_fitness
        identity = np.eye(len(log_fitness))
        K = np.array(list(map(marginal.curvature(at, log_fitness).product, identity)))
        return -np.linalg.slogdet(identity - K).logabsdet / 2

    step = 1e-3
    expected = [(term(point + h) - term(point - h)) / (2 * step) for h in step * np.eye(len(point))]
    slopes = laplace_slopes(marginal, marginal.evaluate(point), coordinates=range(len(point)))
    assert slopes == pytest.approx(expected, rel=0.1, abs=0.05)
