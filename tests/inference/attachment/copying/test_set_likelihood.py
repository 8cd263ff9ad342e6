"""The likelihood of sets of targets, against sums over all orders of a dense law."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.attachment._draws import NodeDraws
from nx_wdnet.inference.attachment._likelihood import ScoreLikelihood
from nx_wdnet.inference.attachment.copying import _likelihood
from nx_wdnet.inference.attachment.copying._likelihood import SetLikelihood
from nx_wdnet.inference.history._of_nodes import log_of_nodes, with_kinds

COPYING = {"references": 0.8, "citers": 0.4, "selectivity": 0.6}
PARAMS = {"delta": 0.7, "power": 0.8, "aging": 0.3, "aging_scale": 1.0, "affinity": 0.5, **COPYING}
AGINGS = {
    None: lambda age, p: np.ones(len(age)),
    "exponential": lambda age, p: np.exp(-p["aging"] * age),
    "power": lambda age, p: (age + 1) ** -p["aging"],
    "shifted_power": lambda age, p: (1 + age / p["aging_scale"]) ** -p["aging"],
}


def params_for(aging):
    if aging is None:
        return PARAMS | {"aging": 0.0}
    return PARAMS | {"aging_scale": 2.5} if aging == "shifted_power" else PARAMS


def citations(n=26, m=4):
    """A weighted graph with tied times, links within a period, and a mutual pair."""
    G = wd.barabasi_albert_graph(
        n=n,
        m=m,
        seed=3,
        directed=True,
        copying=COPYING,
        weights=stats.uniform(0.5, 1),
        attributes={"a": 0.5, "b": 0.5},
    )
    nx.set_node_attributes(G, {node: (node // 3) ** 1.1 for node in G}, "time")
    G.add_weighted_edges_from([(6, 7, 1.0), (7, 6, 2.0)])
    return G


def draws_of(G):
    caller = CallerGraph(G, "weight", "time", "attribute")
    return NodeDraws.of(with_kinds(log_of_nodes(caller, "time"), caller, "attribute"), "target")


def likelihood_of(G, aging):
    draws = replace(draws_of(G), distinct=True)
    return SetLikelihood(draws, of_score=ScoreLikelihood(draws, aging=aging, unit=1), aging=aging)


def order_probabilities(G, node, aging, params):
    """The probability of each order of a node's links to older nodes."""
    times = np.array([time for _, time in G.nodes(data="time")])
    kinds = np.array([kind for _, kind in G.nodes(data="attribute")])
    old = np.count_nonzero(times < times[node])
    weights = nx.to_numpy_array(G)[:old, :old]
    b = weights.sum(axis=0) ** params["power"] + params["delta"]
    b *= AGINGS[aging](times[node] - times[:old], params)
    b *= np.array([fitness for _, fitness in G.nodes(data="fitness", default=1.0)])[:old]
    b *= np.where(kinds[:old] == kinds[node], 1, params["affinity"])
    offers = np.zeros((old, old))
    for links, name in ((weights > 0, "references"), (weights.T > 0, "citers")):
        g = links * b ** params["selectivity"]
        offers += params[name] * g / np.maximum(g.sum(axis=1, keepdims=True), 1e-300)

    probabilities = {}
    for order in itertools.permutations(sorted(v for v in G[node] if v < old)):
        probabilities[order] = 1.0
        for k, target in enumerate(order):
            law = b / b.sum() + offers[list(order[:k])].sum(axis=0)
            law[list(order[:k])] = 0
            probabilities[order] *= law[target] / law.sum()
    return probabilities


def by_all_orders(G, aging, params):
    sets = [order_probabilities(G, node, aging, params) for node in range(3, len(G))]
    return sum(math.log(np.mean(list(orders.values()))) for orders in sets)


@pytest.mark.parametrize("aging", AGINGS)
def test_the_value_is_the_sum_over_all_orders(aging):
    G, params = citations(), params_for(aging)
    value, error = likelihood_of(G, aging).value(params, np.random.default_rng(1))
    assert value == pytest.approx(by_all_orders(G, aging, params), abs=1e-5)
    assert error == 0


@pytest.mark.parametrize(("m", "weight"), [(4, 0), (4, 1e-13), (20, 0), (20, 1e-13)])
def test_without_copying_it_is_the_likelihood_of_distinct_targets(m, weight):
    G, params = citations(n=100, m=m), PARAMS | {"references": weight, "citers": weight}
    distinct = ScoreLikelihood(replace(draws_of(G), distinct=True), aging="power", unit=1)
    value, error = likelihood_of(G, "power").value(params, np.random.default_rng(1))
    assert value == pytest.approx(distinct.evaluate(params, varied=[]).value, abs=1e-5 + 3 * error)
    assert (error > 0) == (m == 20 and weight > 0)


def test_annealing_agrees_with_the_exact_sum_within_its_error(monkeypatch):
    likelihood = likelihood_of(citations(n=80, m=8), "power")
    rng = np.random.default_rng(1)
    exact, _ = likelihood.value(PARAMS, rng)
    monkeypatch.setattr(_likelihood, "_MOST_EXACT", 0)
    values, errors = np.transpose([likelihood.value(PARAMS, rng) for _ in range(40)])
    assert abs(values.mean() - exact) < 3 * values.std() / math.sqrt(len(values))
    assert values.std() == pytest.approx(errors.mean(), rel=0.25)


def test_orders_are_sampled_from_their_law_given_the_set():
    G = citations()
    likelihood = likelihood_of(G, "power")
    orders = likelihood.sample(PARAMS, count=12_000, rng=np.random.default_rng(1)).orders[::4]
    sets = likelihood.sets
    last_kind = sets.kind[-1]
    log_kinds = draws_of(G).kinds
    node = max(node for node in (24, 25) if log_kinds[node] == last_kind)
    drawn = slice(sets.first_draw[-2], None)
    seen = Counter(map(tuple, sets.nodes[drawn][orders[:, drawn]].tolist()))
    law = order_probabilities(G, node, "power", PARAMS)
    expected = len(orders) * np.array(list(law.values())) / sum(law.values())
    assert stats.chisquare([seen[order] for order in law], expected).pvalue > 1e-3


def moved(params, name, step):
    if name in ("affinity", "aging_scale"):
        return params | {name: params[name] * math.exp(step)}
    return params | {name: params[name] + step}


@pytest.mark.parametrize("aging", ["exponential", "shifted_power"])
def test_the_derivatives_are_those_of_the_sampled_value(aging):
    likelihood, params = likelihood_of(citations(), aging), params_for(aging)
    names = [name for name in params if name != "aging_scale" or aging == "shifted_power"]
    sample = likelihood.sample(moved(params, "citers", 0.3), count=5, rng=np.random.default_rng(1))
    here = likelihood.evaluate(params, varied=names, sample=sample)
    step = 1e-4
    for i, name in enumerate(names):
        above = likelihood.evaluate(moved(params, name, step), varied=names, sample=sample)
        below = likelihood.evaluate(moved(params, name, -step), varied=names, sample=sample)
        assert (above.value - below.value) / (2 * step) == pytest.approx(here.gradient[i], abs=1e-3)
        slopes = (below.gradient - above.gradient) / (2 * step)
        assert slopes == pytest.approx(here.information[i], abs=2e-3)


def test_sampled_derivatives_are_those_of_the_exact_likelihood():
    likelihood = likelihood_of(citations(), "power")
    rng = np.random.default_rng(1)
    names = ["power", "references", "citers", "selectivity"]
    sample = likelihood.sample(PARAMS, count=4000, rng=rng)
    sampled = likelihood.evaluate(PARAMS, varied=names, sample=sample)
    step = 1e-3
    for i, name in enumerate(names):
        below, here, above = (
            likelihood.value(moved(PARAMS, name, k * step), rng)[0] for k in (-1, 0, 1)
        )
        margin = 4 * math.sqrt(sampled.noise[i, i])
        assert sampled.gradient[i] == pytest.approx((above - below) / (2 * step), abs=margin)
        curvature = (2 * here - above - below) / step**2
        assert sampled.information[i, i] == pytest.approx(curvature, rel=0.05)


def with_random_fitness(G):
    fitness = stats.gamma(2).rvs(len(G), random_state=1)
    nx.set_node_attributes(G, dict(enumerate(fitness)), "fitness")
    return np.log(fitness)


@pytest.mark.parametrize("aging", AGINGS)
def test_the_value_with_known_fitness_is_the_sum_over_all_orders(aging):
    G, params = citations(), params_for(aging)
    likelihood = likelihood_of(G, aging).with_fitness(with_random_fitness(G))
    value, _ = likelihood.value(params, np.random.default_rng(1))
    assert value == pytest.approx(by_all_orders(G, aging, params), abs=1e-5)


@pytest.mark.parametrize("aging", AGINGS)
def test_the_slopes_in_fitness_are_those_of_the_sampled_value(aging):
    G, params = citations(), params_for(aging)
    log_fitness = with_random_fitness(G)
    likelihood = likelihood_of(G, aging)
    sample = likelihood.sample(params, count=5, rng=np.random.default_rng(1))

    def value(change):
        changed = likelihood.with_fitness(log_fitness + change)
        return changed.evaluate(params, varied=[], sample=sample).value

    here = likelihood.with_fitness(log_fitness).by_fitness(params, sample=sample)
    step = 1e-4
    slopes = [(value(change) - value(-change)) / (2 * step) for change in step * np.eye(len(G))]
    assert here.value == pytest.approx(value(0))
    assert here.slopes == pytest.approx(slopes, abs=1e-4)
