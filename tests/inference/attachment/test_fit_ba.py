"""fit_barabasi_albert on data as people have them: rounded times, tables, and either direction."""

import io
import json
import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nx_wdnet as wd

ARRAYS = {"create_using": wd.ArrayGraph}
coarse = pytest.mark.filterwarnings("ignore:the times are coarse")


def cut_into_periods(periods, *, seed, n=1500, shuffle=False, **model):
    """A graph that grew node by node, and whose nodes know only their period, as "year"."""
    A = wd.barabasi_albert_graph(n, 3, seed, **model, **ARRAYS)
    number = np.random.default_rng(seed).permutation(n) if shuffle else np.arange(n)
    year = np.empty(n, dtype=int)
    year[number] = np.arange(n) * periods // n
    return wd.ArrayGraph(
        number[A.source], number[A.target], directed=A.directed, node_data={"year": year}
    )


def edges_within_periods(G):
    year = G.node_data["year"]
    return np.count_nonzero((year[G.source] == year[G.target]) & (year[G.source] > 0))


@pytest.fixture(scope="module")
def tables():
    """Edges and nodes, of which about a fifth have no edge."""
    links = np.random.default_rng(1).choice([0, 3], size=996)
    links[-1] = 3
    A = wd.barabasi_albert_graph(1000, links, 1, directed=True, **ARRAYS)
    edges = pd.DataFrame({"source": A.source + 1, "target": A.target + 1})
    nodes = pd.DataFrame({"node": np.arange(1, 1001), "year": 1000 + np.arange(1000)})
    return edges, nodes


# Coarse times


@pytest.mark.parametrize(
    ("periods", "directed", "shuffle"), [(10, True, True), (30, True, False), (10, False, False)]
)
def test_a_true_graph_with_coarse_times_is_not_rejected(periods, directed, shuffle):
    G = cut_into_periods(periods, seed=1, directed=directed, shuffle=shuffle)
    fit = wd.fit_barabasi_albert(G, time="year")
    result = wd.goodness_of_fit(G, fit, replicates=40, seed=2, n_jobs=1)
    assert np.abs(list(result.z_score.values())).max() < 3.3
    H = fit.generate(seed=3, **ARRAYS)
    assert H.number_of_edges() == G.number_of_edges()
    within = edges_within_periods(G)  # It is about a Poisson count, and so is that of H.
    assert edges_within_periods(H) == pytest.approx(within, abs=3 * np.sqrt(2 * within))


@coarse
def test_nor_is_one_with_aging_though_rounding_biases_its_fit():
    G = cut_into_periods(10, seed=1, shuffle=True, directed=True, aging="exp(-0.004 * age)")
    fit = wd.fit_barabasi_albert(G, time="year", aging="exponential")
    result = wd.goodness_of_fit(G, fit, replicates=40, seed=2, n_jobs=1)
    assert np.abs(list(result.z_score.values())).max() < 3.3


def test_periods_that_were_frozen_stay_frozen():
    times = 1 + np.arange(996) // 100
    G = wd.barabasi_albert_graph(1000, 3, 1, directed=True, times=times, **ARRAYS)
    fit = wd.fit_barabasi_albert(G, time=G.node_data["time"], power=True)
    assert "periods" not in fit.notes
    for H in (fit.generate(seed=1, **ARRAYS), fit.forecast(G, 200, seed=1, **ARRAYS)):
        born = H.node_data["time"]
        assert (born[H.source] > born[H.target])[3:].all()


def test_a_forecast_of_coarse_times_has_edges_within_its_periods():
    G = cut_into_periods(10, seed=1, directed=True)
    H = wd.fit_barabasi_albert(G, time="year").forecast(G, until=11, seed=1, **ARRAYS)
    assert np.bincount(H.node_data["year"]).tolist() == [150] * 12
    assert edges_within_periods(H) > edges_within_periods(G)


def test_nodes_in_an_impossible_order_are_regrown_in_a_possible_one():
    G = cut_into_periods(5, seed=1, shuffle=True, directed=True)
    H = wd.fit_barabasi_albert(G, time="year").generate(seed=1, **ARRAYS)
    assert (H.source > H.target).all()

    cyclic = nx.DiGraph([(0, 1), (1, 0), (2, 0), (3, 4), (3, 0), (4, 2), (5, 0), (5, 3), (6, 1)])
    with warnings.catch_warnings(action="ignore"):
        fit = wd.fit_barabasi_albert(cyclic, time={node: node // 3 for node in cyclic})
    assert fit.generate(seed=1).number_of_edges() == 9


def test_the_bias_of_coarse_times_is_warned_of_and_the_bootstrap_removes_it():
    G = cut_into_periods(10, seed=1, n=4000, directed=True, aging="exp(-0.0015 * age)")
    with pytest.warns(RuntimeWarning, match="the times are coarse.*bootstrap"):
        fit = wd.fit_barabasi_albert(G, time="year", aging="exponential")
    corrected = fit.bootstrap(20, seed=1, n_jobs=1)
    for name, true in {"zero_appeal": 1, "aging": 0.6}.items():
        assert corrected.params[name] == pytest.approx(true, abs=3 * corrected.stderr[name])
    assert abs(fit.params["zero_appeal"] - 1) > 3 * fit.stderr["zero_appeal"]


# Nodes without edges


@pytest.mark.parametrize("form", ["table", "series", "mapping", "list of edges", "text keys"])
def test_nodes_that_only_the_times_list_are_in_the_fit(tables, form):
    edges, nodes = tables
    whole = wd.fit_barabasi_albert(wd.as_array_graph(edges, nodes=nodes), time="year")
    series = nodes.set_index("node")["year"]
    G, time = {
        "table": (edges, nodes),
        "series": (edges, series),
        "mapping": (edges, series.to_dict()),
        "list of edges": (list(zip(edges.source, edges.target, strict=True)), series.to_dict()),
        "text keys": (edges, series.rename(index=str)),
    }[form]
    fit = pickle.loads(pickle.dumps(wd.fit_barabasi_albert(G, time=time)))
    assert fit.params == pytest.approx(whole.params)
    assert fit.params["zero_appeal"] == pytest.approx(1, abs=3 * fit.stderr["zero_appeal"])
    assert len(fit.generate(seed=1)) == 1000
    assert len(fit.forecast(G, 10, seed=1)) == 1010
    statistics = {"nodes": lambda A: A.number_of_nodes(), "links": lambda A: A.degree("out")}
    result = wd.goodness_of_fit(G, fit, statistics=statistics, replicates=3, seed=1, n_jobs=1)
    assert result.observed["nodes"] == 1000


def test_a_graph_object_has_just_its_own_nodes(tables):
    edges, nodes = tables
    G = nx.from_pandas_edgelist(edges, create_using=nx.DiGraph)
    assert len(wd.fit_barabasi_albert(G, time=nodes).generate(seed=1)) == len(G) < 900


def test_nodes_after_the_last_edge_or_without_a_time_are_left_out(tables):
    edges, nodes = tables
    early = edges[edges.source <= 600]
    undated = pd.concat([nodes, pd.DataFrame({"node": [2000], "year": [np.nan]})])
    fit = wd.fit_barabasi_albert(early, time=undated.reset_index(drop=True))
    assert len(fit.generate(seed=1)) == early.source.max()
    assert fit.forecast(early, 100, seed=1).number_of_edges() > len(early) + 100


def test_nodes_without_edges_need_an_attribute_too(tables):
    edges, nodes = tables
    kinds = {node: node % 2 for node in nodes.node}
    assert len(wd.fit_barabasi_albert(edges, time=nodes, attribute=kinds).generate(seed=1)) == 1000
    linked = {node: kinds[node] for node in {*edges.source, *edges.target}}
    with pytest.warns(UserWarning, match="without edges for which attribute has no value"):
        fit = wd.fit_barabasi_albert(edges, time=nodes, attribute=linked)
    assert len(fit.generate(seed=1)) == len(linked)


# Warnings and errors


@pytest.mark.parametrize(
    ("reversed_share", "advice"), [(0.9, "reverse them"), (0.52, "use fit_pa"), (0.05, None)]
)
def test_reversing_is_advised_only_if_it_would_help(reversed_share, advice):
    A = wd.barabasi_albert_graph(500, 3, 1, directed=True, **ARRAYS)
    flip = np.random.default_rng(1).random(A.number_of_edges()) < reversed_share
    G = wd.ArrayGraph(np.where(flip, A.target, A.source), np.where(flip, A.source, A.target))
    with warnings.catch_warnings(record=True, action="always") as caught:
        wd.fit_barabasi_albert(G, time=range(500))
    messages = " ".join(str(warning.message) for warning in caught)
    for words in ("reverse them", "use fit_pa"):
        assert (words in messages) == (words == advice)


def test_times_of_edges_name_fit_pa(tables):
    edges = tables[0].assign(sent=lambda table: table.source)
    graph = nx.from_pandas_edgelist(edges, edge_attr=True, create_using=nx.DiGraph)
    calls = [(edges, "sent"), (graph, "Sent"), (edges, edges.sent), (edges, edges.sent.tolist())]
    for G, time in calls:
        with pytest.raises(ValueError, match="use fit_pa for times of edges"):
            wd.fit_barabasi_albert(G, time=time, weight=None)


# Forecasts


@pytest.mark.parametrize("by_name", [True, False])
def test_a_forecast_with_times_as_text_can_be_saved(tables, by_name):
    edges, nodes = tables
    nodes = nodes.assign(year=[f"{year}-03-01" for year in nodes.year])
    G = wd.as_array_graph(edges, nodes=nodes) if by_name else edges
    fit = wd.fit_barabasi_albert(G, time="year" if by_name else nodes)
    H = fit.forecast(G, until="2004-06-30", seed=1)
    assert len(H) == 1005
    assert max(time for _, time in H.nodes(data="time")) == "2004-03-01"
    nx.write_graphml(H, io.BytesIO())
    nx.write_gexf(H, io.BytesIO())
    json.dumps(nx.node_link_data(H))
    assert "time is in days" in repr(fit)


# Distinct targets


def with_ten_links(seed):
    G = wd.barabasi_albert_graph(1000, 10, seed, directed=True, **ARRAYS)
    return G, np.maximum(np.arange(1000) - 10, 0)


def test_distinct_targets_leave_the_power_unbiased():
    scores = []
    wins = 0
    for seed in range(6):
        G, time = with_ten_links(seed)
        fits = {power: wd.fit_barabasi_albert(G, time=time, power=power) for power in (False, True)}
        scores.append((fits[True].params["power"] - 1) / fits[True].stderr["power"])
        wins += wd.compare_fits(fits).best is False
    assert abs(np.mean(scores)) < 3 / np.sqrt(6)
    assert wins >= 4  # AIC takes a needless parameter once in six times.


def test_independent_draws_are_another_likelihood():
    G, time = with_ten_links(1)
    fits = {
        replace: wd.fit_barabasi_albert(G, time=time, power=True, replace=replace)
        for replace in (None, False, True)
    }
    assert fits[None].params == fits[False].params
    assert fits[True].params["power"] < 0.96
    assert ["repeats" in fit.notes for fit in fits.values()] == [False, False, True]
    with pytest.raises(ValueError, match="do not compare"):
        wd.compare_fits(fits)
    with pytest.raises(TypeError, match="replace"):
        wd.fit_barabasi_albert(G, time=time, replace="no")

    tree = wd.barabasi_albert_graph(300, 1, 1, directed=True)
    fits = {flag: wd.fit_barabasi_albert(tree, time=range(300), replace=flag) for flag in fits}
    assert len(set(wd.compare_fits(fits).aic.values())) == 1


def test_one_parallel_edge_makes_draws_independent_but_not_in_silence():
    G, time = with_ten_links(1)
    doubled = wd.ArrayGraph(np.append(G.source, G.source[-1]), np.append(G.target, G.target[-1]))
    with pytest.warns(RuntimeWarning, match="G repeats 1; .* merge the parallel edges"):
        fit = wd.fit_barabasi_albert(doubled, time=time)
    assert fit.params == wd.fit_barabasi_albert(doubled, time=time, replace=True).params
    with pytest.raises(ValueError, match=r"replace=False needs .* 1 edge"):
        wd.fit_barabasi_albert(doubled, time=time, replace=False)


def test_the_graph_of_networkx_has_a_zero_appeal_of_0_without_alarm():
    fits = [
        wd.fit_barabasi_albert(nx.barabasi_albert_graph(1000, 3, seed), time=range(1000))
        for seed in range(8)
    ]
    assert any(fit.params["zero_appeal"] == 0 for fit in fits)
    intervals = [fit.conf_int(0.99)["zero_appeal"] for fit in fits]
    assert all(low == 0 and 0 < high < 2 for low, high in intervals)


# Aging without a unit, and fitness


def test_a_shifted_power_is_fitted_in_any_unit_and_grown_again():
    aging = "(1 + age / 100)**-1.5"
    G = wd.barabasi_albert_graph(3000, 3, 1, directed=True, aging=aging, **ARRAYS)
    fit = wd.fit_barabasi_albert(G, time="time", aging="shifted_power")
    hours = wd.fit_barabasi_albert(G, time=G.node_data["time"] * 24, aging="shifted_power")
    assert hours.params["aging"] == pytest.approx(fit.params["aging"], rel=1e-3)
    assert hours.params["aging_scale"] == pytest.approx(24 * fit.params["aging_scale"], rel=1e-2)

    copy = pickle.loads(pickle.dumps(fit))
    for H in (G, copy.generate(seed=2, **ARRAYS), copy.forecast(G, 2000, seed=2, **ARRAYS)):
        again = wd.fit_barabasi_albert(H, time="time", aging="shifted_power")
        for name, true in {"aging": 1.5, "aging_scale": 100}.items():
            assert again.params[name] == pytest.approx(true, abs=4 * fit.stderr[name])


@pytest.mark.parametrize("directed", [True, False])
def test_fitness_is_estimated_by_node_and_carried_into_new_graphs(directed):
    law = stats.gamma(2, scale=0.5)
    G = wd.barabasi_albert_graph(2000, 4, 1, directed=directed, zero_appeal=2, fitness=law)
    true = np.array([value for _, value in G.nodes(data="fitness")])
    G = nx.relabel_nodes(G, {node: f"n{node}" for node in G})
    for _, data in G.nodes(data=True):
        data.clear()
    time = {f"n{node}": max(node - 4, 0) for node in range(2000)}
    assert "fitness" in wd.fit_barabasi_albert(G, time=time, fixed={"zero_appeal": 2}).notes

    fit = pickle.loads(pickle.dumps(wd.fit_barabasi_albert(G, time=time, fitness=True)))
    assert fit.params["fitness_variance"] == pytest.approx(
        0.5, abs=3 * fit.stderr["fitness_variance"]
    )
    low, high = ([bound[node] for node in time] for bound in fit.fitness_interval())
    assert 0.92 < np.mean((low <= true) & (true <= high)) < 0.98

    # The early nodes have the longest history, so their fitness is well known.
    early = list(time)[5:105]
    estimate = fit.fitness()
    assert np.corrcoef([estimate[node] for node in early], true[5:105])[0, 1] > 0.7
    regrown = fit.generate(seed=1)
    assert stats.spearmanr([regrown.degree[node] for node in range(5, 105)], true[5:105])[0] > 0.4
    H = fit.forecast(G, 2000, seed=1)
    growth = [(H.degree[node] + 2) / (G.degree[node] + 2) for node in early]
    assert stats.spearmanr(growth, true[5:105])[0] > 0.5
    new = [value for node, value in H.nodes(data="fitness") if node not in G]
    assert np.var(new) == pytest.approx(fit.params["fitness_variance"], rel=0.25)
