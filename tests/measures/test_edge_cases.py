import math
from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from processes import assert_interruptible

import nx_wdnet as wd

PER_NODE = {
    wd.weighted_pagerank: 1,
    wd.xing_ghorbani_pagerank: 1,
    wd.weighted_degree_centrality: 0,
    wd.weighted_closeness_centrality: 0,
    partial(wd.weighted_closeness_centrality, method="standard"): 0,
    wd.weighted_clustering: 0,
    partial(wd.weighted_clustering, method="fagiolo"): 0,
    wd.weighted_triangles: 0,
}
COEFFICIENTS = [
    wd.weighted_assortativity,
    partial(wd.weighted_assortativity, rank="weighted"),
    partial(wd.feature_assortativity, x="x"),
    partial(wd.nominal_assortativity, attribute="x"),
]


def sample():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("a", "c", 4)])
    G.add_edge("c", "d", weight=5)
    nx.set_node_attributes(G, {"a": 1, "b": 2, "c": 4, "d": 1}, "x")
    return G


@pytest.mark.parametrize("size", [0, 1, 3])
@pytest.mark.parametrize("measure", PER_NODE)
@pytest.mark.filterwarnings("ignore:standard closeness is 0")
def test_graphs_without_edges(measure, size):
    expected = [PER_NODE[measure] / size for _ in range(size)]
    assert list(measure(nx.empty_graph(size)).values()) == pytest.approx(expected)
    assert measure(ig.Graph(size)) == pytest.approx(expected)
    result = measure(np.zeros((size, size)))
    assert (result.dtype, result.tolist()) == (float, pytest.approx(expected))


@pytest.mark.parametrize("measure", COEFFICIENTS)
@pytest.mark.parametrize("G", [nx.empty_graph(0), nx.empty_graph(2), nx.cycle_graph(4)], ids=str)
def test_no_variance(measure, G):
    nx.set_node_attributes(G, 0.1, "x")
    with pytest.warns(RuntimeWarning, match="undefined.*no variance") as caught:
        assert math.isnan(measure(G))
    assert [warning.filename for warning in caught] == [__file__]


def test_rounding_is_not_variance():
    W = np.array([np.roll([0, 0.1, 0.2, 0.3], shift) for shift in range(4)])
    assert len(set(W.cumsum(axis=1)[:, -1])) > 1
    with pytest.warns(RuntimeWarning, match="no variance"):
        assert math.isnan(wd.weighted_assortativity(W))


def test_other_undefined_values_warn():
    with pytest.warns(RuntimeWarning, match="no node has a coefficient"):
        assert math.isnan(wd.average_weighted_clustering(nx.path_graph(2), isolates=math.nan))
    G = sample()
    G.add_node("alone", x=1)
    with pytest.warns(RuntimeWarning, match="1 isolated"):
        assert math.isnan(wd.local_assortativity(G, "x")["alone"])


@pytest.mark.parametrize("scale", [np.int32(4 * 10**8), 1e-200, 1e200])
@pytest.mark.parametrize("measure", [*COEFFICIENTS, wd.weighted_pagerank, wd.weighted_clustering])
def test_the_scale_of_weights_does_not_matter(measure, scale):
    G = sample()
    for *_, data in G.edges(data=True):
        data["weight"] *= scale
    assert measure(G) == pytest.approx(measure(sample()))


@pytest.mark.parametrize(
    "change", [lambda x: x + 1e15, lambda x: x + 2**62, lambda x: x * 4e307, lambda x: x * 1e-300]
)
def test_extreme_features(change):
    values = [change(x) for _, x in sample().nodes(data="x")]
    expected = wd.feature_assortativity(sample(), "x")
    assert wd.feature_assortativity(sample(), values) == pytest.approx(expected, rel=1e-12)


def test_every_form_of_a_per_node_argument():
    G = sample()
    G.nodes["a"]["p"], G.nodes["c"]["p"] = 1, 3
    expected = nx.pagerank(G, personalization={"a": 1, "c": 3}, tol=1e-13, max_iter=999)
    forms = ["p", {"c": 3, "a": 1}, pd.Series({"c": 3, "a": 1}), [1, 0, 3, 0], (2, 0, 6, 0)]
    g = wd.as_array_graph(G).to_igraph()
    for prior in forms:
        assert wd.weighted_pagerank(G, prior=prior) == pytest.approx(expected)
    for prior in [*forms, {2: 3, 0: 1}]:
        assert wd.weighted_pagerank(g, prior=prior) == pytest.approx(list(expected.values()))
    assert wd.weighted_pagerank(G, prior={"d": 1}) == {"a": 0, "b": 0, "c": 0, "d": 1}


def test_keys_that_could_be_igraph_names_or_indices():
    g = ig.Graph.TupleList([(2, 0), (0, 1)])
    with pytest.raises(ValueError, match="vertex indices or vertex names"):
        wd.weighted_pagerank(g, prior={0: 1})
    g.vs["name"] = ["a", "b", 2]
    by_index = wd.weighted_pagerank(g, prior={0: 1, 2: 5})
    assert by_index == wd.weighted_pagerank(g, prior={"a": 1, 2: 5})


def test_features_may_cover_more_nodes_than_the_graph():
    features = {"z": 9, **dict(sample().nodes(data="x"))}
    assert wd.feature_assortativity(sample(), features) == wd.feature_assortativity(sample(), "x")


def test_pagerank_that_does_not_converge():
    with pytest.raises(nx.PowerIterationFailedConvergence):
        wd.weighted_pagerank(sample(), max_iter=2)


@pytest.mark.parametrize(
    ("measure", "arguments", "message"),
    [
        (wd.weighted_pagerank, {"prior": {"z": 1}}, "prior names 'z', which is no node"),
        (wd.weighted_pagerank, {"prior": {"a": -1}}, "prior is -1 for node 'a'"),
        (wd.weighted_pagerank, {"prior": {"a": "1"}}, "prior is '1' for node 'a'"),
        (wd.weighted_pagerank, {"prior": [0] * 4}, "prior must be positive for some node"),
        (wd.weighted_pagerank, {"prior": [1]}, r"one value per node \(4\), got 1"),
        (wd.weighted_pagerank, {"prior": "y"}, "prior='y' is an attribute of no node"),
        (wd.weighted_pagerank, {"prior": pd.Series([1, 2], ["a", "a"])}, "more than one value"),
        (wd.weighted_pagerank, {"theta": 2}, "theta must be between 0 and 1"),
        (wd.weighted_pagerank, {"tol": 0}, "tol must be"),
        (wd.weighted_pagerank, {"weight": "w"}, "weight='w' is an attribute of no edge"),
        (wd.weighted_pagerank, {"weight": ["w"]}, "weight must be the name"),
        (wd.xing_ghorbani_pagerank, {"damping": 1}, "damping must be less than 1"),
        (wd.weighted_degree_centrality, {"mode": "both"}, "mode must be one of"),
        (wd.weighted_degree_centrality, {"alpha": 1e4}, "alpha=10000 overflows"),
        (wd.weighted_closeness_centrality, {"alpha": 1e4}, "alpha=10000 gives edge lengths"),
        (wd.weighted_closeness_centrality, {"alpha": -1}, "alpha must be finite and at least 0"),
        (wd.weighted_closeness_centrality, {"n_jobs": 0}, "n_jobs"),
        (wd.weighted_assortativity, {"rank": True}, "rank must be one of"),
        (wd.feature_assortativity, {"x": {"a": 1}}, "x has no value for node 'b'"),
        (wd.feature_assortativity, {"x": "x", "y": [1, 2, math.nan, 3]}, "y is nan for node 'c'"),
        (wd.nominal_assortativity, {"attribute": [math.nan] * 4}, "no value for node 'a'"),
        (wd.nominal_assortativity, {"attribute": [[], 1, 1, 1]}, "hashable"),
        (wd.local_assortativity, {"attribute": {"z": 1}}, "no value for node 'a'"),
        (wd.weighted_clustering, {"kind": "all"}, "kind must be one of"),
        (wd.weighted_clustering, {"isolates": "zero"}, "isolates must be a number"),
    ],
)
def test_bad_arguments(measure, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        measure(sample(), **arguments)


def test_weights_whose_sums_overflow():
    with pytest.raises(ValueError, match="overflow"):
        wd.weighted_pagerank(np.full((2, 2), 1e308))


def test_a_huge_hub_is_no_obstacle_to_clustering():
    rim = np.arange(1, 300_001)
    wheel = wd.ArrayGraph([*rim, *rim], [*0 * rim, *np.roll(rim, 1)], directed=False)
    values = wd.weighted_clustering(wheel)
    assert values[0] == pytest.approx(2 / 299_999)
    assert values[1:] == pytest.approx(2 / 3)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_closeness(n_jobs):
    setup = "G = wd.barabasi_albert_graph(2e5, 2, create_using=wd.ArrayGraph); import scipy.sparse"
    assert_interruptible(setup, f"wd.weighted_closeness_centrality(G, n_jobs={n_jobs})")


def test_views_of_pairs_are_mappings():
    G = nx.karate_club_graph()
    clubs = dict(G.nodes(data="club"))
    for pairs in (G.nodes(data="club"), clubs.items()):
        assert wd.nominal_assortativity(G, pairs) == wd.nominal_assortativity(G, "club")
    assert wd.weighted_pagerank(G, prior=G.degree) == wd.weighted_pagerank(G, prior=dict(G.degree))
    walk = {"p_same": 0.5, "p_diff": 0.1, "p_jump": 0.2, "p_out": 0.5}
    with pytest.raises(TypeError, match="attributes must be a sequence of values, not of"):
        wd.arw_graph(34, 2, **walk, attributes=G.nodes(data="club"))


def test_one_stray_key_does_not_turn_igraph_names_into_indices():
    g = ig.Graph.Ring(6)
    g.vs["name"] = range(4, 10)
    with pytest.raises(ValueError, match="could be vertex indices or vertex names"):
        wd.weighted_pagerank(g, prior={5: 1, 2: 1})
    in_order = wd.weighted_pagerank(g, prior=range(6))
    assert wd.weighted_pagerank(g, prior=dict(enumerate(range(6)))) == in_order
    g.add_vertex()
    with pytest.raises(ValueError, match="names count only if all are there and distinct"):
        wd.weighted_pagerank(g, prior={9: 1})


@pytest.mark.parametrize("directed", [True, False])
def test_of_parallel_distances_the_shortest_counts(directed):
    G = wd.ArrayGraph([0, 0, 0], [1, 1, 1], directed=directed, edge_data={"weight": [3, 2, 4]})
    for mode, node in (("out", 0), ("in", 1)):
        assert wd.weighted_closeness_centrality(G, distance=True, mode=mode)[node] == 0.5
    assert wd.weighted_closeness_centrality(G, distance=True, weight=None)[0] == 1
    assert wd.weighted_closeness_centrality(G)[0] == pytest.approx(9)


def test_standard_closeness_says_why_it_is_zero():
    with pytest.warns(RuntimeWarning, match=r'0 at 2 of the 3 nodes.*"harmonic"'):
        values = wd.weighted_closeness_centrality([(0, 1), (1, 2)], method="standard")
    assert values == {0: 1 / 3, 1: 0, 2: 0}
    assert wd.weighted_closeness_centrality(nx.path_graph(2), method="standard") == {0: 1, 1: 1}
