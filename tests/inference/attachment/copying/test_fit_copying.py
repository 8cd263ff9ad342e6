"""`fit_barabasi_albert(copying=True)`, as users call it."""

import math
import pickle
import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd

COPYING = {"references": 0.5, "citers": 0.3, "selectivity": 0.6}
TRUE = {"zero_appeal": 1.0, "power": 0.7, "aging": 0.8, **COPYING}


def grown(n=600, m=4, *, seed=1, copying=COPYING, **options):
    options = {"power": 0.7, "aging": "(age + 1)**-0.8", **options}
    return wd.barabasi_albert_graph(n, m, seed, directed=True, copying=copying, **options)


def fitted(G, **options):
    options = {"power": True, "aging": "power", "copying": True, "seed": 1, **options}
    return wd.fit_barabasi_albert(G, time="time", **options)


def with_rows(G, edges):
    H = nx.DiGraph()
    H.add_nodes_from(G.nodes(data=True))
    H.add_edges_from(edges)
    return H


def assert_close(fit, true, errors=3.3):
    for name, value in true.items():
        assert abs(fit.params[name] - value) < errors * fit.stderr[name], name


@pytest.fixture(scope="module")
def G():
    graph = grown()
    return with_rows(graph, sorted(graph.edges))


@pytest.fixture(scope="module")
def fit(G):
    return fitted(G)


def test_sorted_rows_give_the_true_parameters(fit):
    assert list(fit.params) == list(TRUE)
    assert_close(fit, TRUE)
    assert fit.stderr["references"] < 0.08
    assert (fit.converged, fit.free_parameters, fit.log_likelihood_error) == (True, 6, 0)
    assert "with power aging and copying" in str(fit)
    assert "log-likelihood is exact" in fit.notes["monte_carlo"]


def test_one_seed_gives_one_result_whatever_the_order_of_the_rows(G, fit):
    again = fitted(with_rows(G, list(G.edges)[::-1]))
    assert again.params == pytest.approx(fit.params, rel=1e-9)
    assert again.log_likelihood == pytest.approx(fit.log_likelihood, rel=1e-12)


def test_another_seed_changes_far_less_than_an_error(G, fit):
    other = fitted(G, seed=2)
    assert other.params != fit.params
    assert_close(fit, other.params, errors=0.5)


def test_copying_is_ranked_against_none(G, fit):
    plain = fitted(G, copying=False)
    assert wd.compare_fits({"plain": plain, "copying": fit}).best == "copying"
    with pytest.warns(RuntimeWarning, match="selectivity is not identified: no link is copied"):
        none = fitted(G, fixed={"references": 0, "citers": 0})
    assert none.log_likelihood == pytest.approx(plain.log_likelihood, abs=0.01)
    assert none.free_parameters == plain.free_parameters
    for name, value in plain.params.items():
        assert none.params[name] == pytest.approx(value, abs=0.1 * plain.stderr[name])
        assert none.stderr[name] == pytest.approx(plain.stderr[name], rel=0.02)
    assert len(none.generate(seed=1)) == len(G)


def test_a_graph_without_copying_gets_next_to_none():
    with warnings.catch_warnings(action="ignore"):
        fit = fitted(grown(copying=None))
    assert fit.params["references"] + fit.params["citers"] < 0.02
    assert len(fit.generate(seed=1)) == 600


@pytest.mark.parametrize(
    ("aging", "expression", "true"),
    [
        (None, None, {}),
        ("exponential", "exp(-0.05 * age)", {"aging": 0.05}),
        ("shifted_power", "(1 + age / 8)**-1.5", {"aging": 1.5, "aging_scale": 8}),
    ],
)
def test_every_aging_with_affinity_weights_and_tied_times(aging, expression, true):
    G = grown(
        aging=expression,
        times=np.arange(595) // 5,
        attributes={"a": 0.5, "b": 0.5},
        affinity=0.3,
        weights=stats.uniform(1, 2),
    )
    fit = fitted(G, aging=aging, attribute="attribute")
    assert_close(fit, {"zero_appeal": 1, "power": 0.7, "affinity": 0.3, **COPYING, **true})


def test_the_units_of_weight_and_time_change_nothing_else():
    G = grown(300, aging="exp(-0.02 * age)")
    fit = fitted(G, aging="exponential")
    nx.set_edge_attributes(G, 1000, "weight")
    nx.set_node_attributes(G, {v: 60 * t for v, t in G.nodes(data="time")}, "time")
    other = fitted(G, aging="exponential")
    units = {"zero_appeal": 1000 ** fit.params["power"], "aging": 1 / 60}
    for name, value in fit.params.items():
        assert other.params[name] == pytest.approx(value * units.get(name, 1), rel=1e-3)


def test_large_sets_report_a_monte_carlo_error():
    G = grown(120, 16)
    fits = [fitted(G, fixed=TRUE, seed=seed) for seed in (1, 2)]
    assert 0 < fits[0].log_likelihood_error < 10
    gap = abs(fits[0].log_likelihood - fits[1].log_likelihood)
    assert 0 < gap < 3 * math.sqrt(2) * fits[0].log_likelihood_error
    with pytest.warns(RuntimeWarning, match="another seed could reverse their order"):
        wd.compare_fits(dict(enumerate(fits)))


def test_regrown_graphs_have_the_clustering(G, fit):
    def clustering(graph):
        return nx.average_clustering(nx.Graph(graph))

    assert clustering(fit.generate(seed=1)) == pytest.approx(clustering(G), rel=0.15)
    onward = fit.forecast(G, 600, seed=1)
    assert set(G.edges) < set(onward.edges)
    assert clustering(onward.subgraph(range(600, 1200))) > 0.7 * clustering(G)
    copy = pickle.loads(pickle.dumps(fit))
    assert list(copy.generate(seed=2).edges) == list(fit.generate(seed=2).edges)


def test_goodness_of_fit_tells_copying_from_none(G, fit):
    def p_value(model):
        result = wd.goodness_of_fit(G, model, replicates=19, seed=1)
        return result.p_value["clustering"]

    assert p_value(fitted(G, copying=False)) <= 0.1 < p_value(fit)


def test_coarse_times_are_warned_of_and_bootstrap_corrects_them():
    G = grown(250, aging=None, power=1, zero_appeal=5)
    nx.set_node_attributes(G, {node: node // 25 for node in G}, "time")
    with warnings.catch_warnings(action="ignore"):
        fit = fitted(G, power=False, aging=None)
        corrected = fit.bootstrap(10, seed=1)
    assert "bootstrap" in fit.notes["periods"]
    assert corrected.params != fit.params
    assert_close(corrected, COPYING)


def test_a_large_graph_with_coarse_times_is_warned_of_at_once(monkeypatch):
    monkeypatch.setattr("nx_wdnet.inference.attachment._fit_ba._MOST_DRAWS_TO_CHECK", 100)
    G = grown(300)
    nx.set_node_attributes(G, {node: node // 5 for node in G}, "time")
    with pytest.warns(RuntimeWarning, match="can bias a fit with copying"):
        assert "periods" in fitted(G).notes


def test_progress(capsys):
    fitted(grown(200), progress=True, fixed={"zero_appeal": 1})
    assert "round" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (nx.Graph, {}, "needs a directed graph"),
        (lambda G: grown(50, 1), {}, "at least two links"),
        (lambda G: nx.MultiDiGraph([*G.edges, (1, 0)]), {}, "1 edge.* repeat another"),
        (nx.DiGraph, {"replace": True}, "cannot go with replace=True"),
        (nx.DiGraph, {"fixed": {"zero_appeal": 0}}, "fixed has zero_appeal 0"),
        (nx.DiGraph, {"fixed": {"selectivity": 9}}, r"fixed\['selectivity'\]"),
        (nx.DiGraph, {"copying": False, "fixed": {"citers": 1}}, "no parameter of this model"),
    ],
)
def test_bad_input(change, options, message):
    G = change(grown(50))
    nx.set_node_attributes(G, {node: node for node in G}, "time")
    with pytest.raises(ValueError, match=message):
        fitted(G, **options)
