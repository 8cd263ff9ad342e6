from fractions import Fraction
from itertools import pairwise, permutations

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from graphs import multigraphs
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd

betweenness = wd.weighted_betweenness_centrality


@given(multigraphs(st.integers(0, 4)), st.sampled_from([0, 1, 2]), st.booleans(), st.booleans())
def test_against_every_path_in_exact_arithmetic(G, alpha, distance, normalized):
    H = nx.empty_graph(G, nx.DiGraph)
    for u, v in permutations(G, 2):
        weights = [edge["weight"] for edge in G[u].get(v, {}).values()]
        if sum(weights) > 0 or (weights and distance):
            length = Fraction(min(weights), 10) if distance else Fraction(10, sum(weights))
            H.add_edge(u, v, length=length**alpha)
    free = nx.DiGraph([(u, v) for u, v, length in H.edges(data="length") if length == 0])
    if not nx.is_directed_acyclic_graph(free):
        with pytest.raises(ValueError, match="has length 0"):
            betweenness(G, alpha=alpha, distance=distance)
        return
    expected = dict.fromkeys(G, 0)
    for u, v in permutations(G, 2):
        paths = list(nx.all_shortest_paths(H, u, v, "length")) if nx.has_path(H, u, v) else []
        for node in (node for path in paths for node in path[1:-1]):
            pairs = (len(G) - 1) * (len(G) - 2) if normalized else 2 - G.is_directed()
            expected[node] += 1 / len(paths) / pairs
    for *_, data in G.edges(data=True):
        data["weight"] /= 10
    result = betweenness(G, alpha=alpha, distance=distance, normalized=normalized)
    assert result == pytest.approx(expected)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", [None, wd.Resampled([0.1, 0.2, 0.3])])
def test_against_igraph_on_any_number_of_threads(directed, weights):
    model = {"alpha": 0.1, "beta": 0.8, "gamma": 0.1, "weights": weights, "directed": directed}
    g = wd.pa_graph(1500, **model, seed=1, create_using=ig.Graph).simplify(combine_edges="min")
    alone = betweenness(g, distance=True)
    assert alone == pytest.approx(g.betweenness(weights="weight"))
    assert betweenness(g, distance=True, n_jobs=2) == alone


def test_only_rounding_ties():
    def middle(direct):
        edges = [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", direct)]
        return betweenness(edges, distance=True)["b"]

    assert [middle(0.3 + gap) for gap in (-1e-11, 0, 1e-11)] == [0, 0.5, 1]


def test_an_edge_that_rounding_hides_warns():
    with pytest.warns(RuntimeWarning, match="rounding decides"):
        assert betweenness([(0, 1, 1), (1, 2, 1e15)])[1] == 1


def test_path_counts_beyond_any_float():
    """Ladders of one length from 0 to 1, of which two have 3**700 paths each."""
    G, rungs = nx.DiGraph(), 700
    for side, width in (("path", 1), ("left", 3), ("right", 3), ("narrow", 2)):
        layers = [[0], *([(side, i, k) for k in range(width)] for i in range(rungs)), [1]]
        G.add_edges_from((u, v) for one, other in pairwise(layers) for u in one for v in other)
    result = betweenness(G)
    for i in (0, 350, 699):
        within = (3 * i + 1) * (3 * (rungs - 1 - i) + 1) - 1  # pairs other than (0, 1)
        assert result["left", i, 0] == pytest.approx(within / 3 + 1 / 6, abs=1e-6)
        assert result["path", i, 0] == pytest.approx((i + 1) * (rungs - i) - 1, abs=1e-6)


def test_counts_of_two_scales_add_up():
    """3**340 is held with a scale and 3**333 without; both ladders lead from 0 to 1."""
    for widths in permutations([[3] * 340, [3] * 333 + [1] * 7]):
        G = nx.DiGraph()
        for side in widths:
            layers = [[0], *([(side[-1], i, k) for k in range(w)] for i, w in enumerate(side)), [1]]
            G.add_edges_from((u, v) for one, other in pairwise(layers) for u in one for v in other)
        expected = 333 * 3 + 6 + 1 / (1 + 3**7)
        assert betweenness(G)[1, 339, 0] == pytest.approx(expected, abs=1e-9)


def test_the_smallest_graphs():
    assert betweenness(nx.Graph()) == {}
    assert betweenness(np.ones((2, 2)), normalized=True).tolist() == [0, 0]
