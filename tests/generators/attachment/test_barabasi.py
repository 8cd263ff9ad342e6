import random
from collections import defaultdict

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from graphs import edge_list
from laws import LEVEL, assert_follows
from pa_law import draws
from scipy import stats

import nx_wdnet as wd


def arrays(n, m, seed=1, **arguments):
    return wd.barabasi_albert_graph(n, m, seed, create_using=wd.ArrayGraph, **arguments)


def exact_law(links, power, appeal, directed, weight):
    """The edges of the newcomers to a star on three nodes."""
    law = {(): 1.0}
    for node, count in enumerate(links, 3):
        for _ in range(count):
            following = defaultdict(float)
            for edges, p in law.items():
                strength = np.zeros(node)
                for u, v, w in [(1, 0, 1), (2, 0, 1), *((u, v, weight) for u, v in edges)]:
                    if u < node:
                        strength[u] += w * (not directed)
                        strength[v] += w
                for v, q in draws(strength**power + appeal, {v for u, v in edges if u == node}):
                    following[*edges, (node, v)] += p * q
            law = following
    return law


@pytest.mark.parametrize("method", ["tree", "linear", "bag"])
@pytest.mark.parametrize(
    ("m", "arguments", "law"),
    [
        (2, {}, ([2, 2], 1, 0, False, 1)),
        (2, {"directed": True}, ([2, 2], 1, 1, True, 1)),
        (2, {"power": 3, "zero_appeal": 0.5, "weights": 2.5}, ([2, 2], 3, 0.5, False, 2.5)),
        ([1, 0, 3], {"power": 0.5, "zero_appeal": 0.2}, ([1, 0, 3], 0.5, 0.2, False, 1)),
    ],
)
def test_every_outcome_has_its_exact_probability(m, arguments, law, method):
    rng, n = np.random.default_rng(1), 3 + len(law[0])
    graphs = (arrays(n, m, rng, method=method, **arguments) for _ in range(4000))
    assert_follows((tuple(edge_list(A)[2:]) for A in graphs), exact_law(*law))


def summary(degrees):
    degrees = np.array(degrees)
    return degrees.max(), np.sum(degrees == degrees.min()), degrees[:10].sum(), degrees.var()


def assert_same_distribution(ours, theirs):
    assert stats.ttest_ind(ours, theirs).pvalue.min() > LEVEL


def degrees(A):
    return np.bincount(np.concatenate([A.source, A.target]))


def test_the_distribution_is_networkxs():
    ours = [summary(degrees(arrays(100, 3, i))) for i in range(1000)]
    graphs = (nx.barabasi_albert_graph(100, 3, i) for i in range(1000))
    assert_same_distribution(ours, [summary([d for _, d in G.degree]) for G in graphs])


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("power", [0.5, 1, 2])
def test_the_distribution_is_igraphs(power, directed):
    start = ig.Graph.Star(4, mode="in" if directed else "undirected")
    common = {"power": power, "zero_appeal": 0.5, "directed": directed}
    ours = [summary(degrees(arrays(100, 3, i, **common))) for i in range(1000)]
    ig.set_random_number_generator(random.Random(1))
    try:
        options = {"implementation": "psumtree", "start_from": start, "outpref": not directed}
        theirs = [summary(ig.Graph.Barabasi(100, 3, **common, **options).degree()) for _ in ours]
    finally:
        ig.set_random_number_generator(random)
    assert_same_distribution(ours, theirs)


@pytest.mark.parametrize("method", ["auto", "bag", "tree"])
def test_a_steep_power_with_many_links_finishes(method):
    A = arrays(20_000, 50, power=30, method=method)
    assert len(set(edge_list(A))) == A.number_of_edges() == 50 * (20_000 - 50)


def test_result_types_and_attributes():
    G = wd.barabasi_albert_graph(30, 2, 1)
    assert type(G) is nx.Graph
    assert not any(data for *_, data in [*G.edges(data=True), *G.nodes(data=True)])
    assert nx.utils.graphs_equal(wd.barabasi_albert_graph(3, 2), nx.star_graph(2))
    D = wd.barabasi_albert_graph(30, 2, 1, directed=True, weights=stats.uniform(2, 1))
    assert type(D) is nx.DiGraph
    assert all(u > v and (2 <= w <= 3 or u <= 2) for u, v, w in D.edges(data="weight"))
    assert wd.barabasi_albert_graph(30, 2, 1, create_using=ig.Graph).is_simple()


def test_drawn_numbers_of_links():
    A = arrays(20_000, stats.poisson(3), directed=True)
    links = np.bincount(A.source, minlength=20_000)
    assert (links <= np.arange(20_000)).all()
    law = {k: stats.poisson(3).pmf(k) for k in range(40)}
    assert_follows(links[40:].tolist(), law)


def test_an_initial_graph_is_kept_and_made_simple():
    start = nx.MultiGraph([("a", "b"), ("b", "a"), ("b", "c")])
    G = wd.barabasi_albert_graph(5, 2, 1, start)
    assert list(G) == ["a", "b", "c", 3, 4]
    assert G["a"]["b"] == {"weight": 2}
    assert G.number_of_edges() == 6
    assert start.number_of_edges() == 3


def test_initial_weights_count():
    start = nx.Graph([(0, 1, {"weight": 1e12}), (2, 3)])
    assert set(arrays(50, 1, initial_graph=start).target[2:]) == {0, 1}


def test_a_start_with_no_positive_score_warns():
    with pytest.warns(RuntimeWarning, match="3 of 3 steps"):
        assert len(wd.barabasi_albert_graph(5, 1, 1, nx.empty_graph(2))) == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"m": 0}, "m must be at least 1"),
        ({"m": 10}, "m must be less than n=10"),
        ({"m": 1.5}, "m must be a whole number"),
        ({"m": [1, -1]}, "m must hold whole numbers.*-1 at position 1"),
        ({"m": [1] * 10}, "fewer than n=10"),
        ({"m": [1] * 9}, "start of one node with score 0"),
        ({"n": 1000, "m": [2, 3]}, "would leave most"),
        ({"m": [1], "initial_graph": nx.path_graph(3)}, "one value per newcomer, which is 7"),
        ({"initial_graph": nx.path_graph(11)}, "n must be at least the 11 nodes"),
        ({"initial_graph": nx.path_graph(1)}, "at least m=2 nodes"),
        ({"initial_graph": nx.DiGraph([(0, 1)])}, "directed=False"),
        ({"power": float("nan")}, "power must be finite"),
        ({"zero_appeal": -5}, "zero_appeal.*score -3"),
        ({"power": -1, "directed": True}, "power.*score inf"),
        ({"n": 1e14}, "n=.*needs about"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        wd.barabasi_albert_graph(**{"n": 10, "m": 2, **arguments})


def test_newcomers_arrive_even_if_none_finds_a_target():
    start = nx.empty_graph(2, nx.DiGraph)
    with pytest.warns(RuntimeWarning, match="8 of 8 steps"):
        G = wd.barabasi_albert_graph(10, 1, initial_graph=start, directed=True, zero_appeal=0)
    assert (len(G), G.size()) == (10, 0)
