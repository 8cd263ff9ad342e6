"""Where weights are distances, an edge of length 0 is an edge."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import nx_wdnet as wd


def with_costs(seed):
    """Free edges follow a hidden order of the nodes, so they form no cycle."""
    rng = np.random.default_rng(seed)
    G = nx.gnm_random_graph(8, 22, seed=seed, directed=True)
    height = rng.permutation(8)
    for u, v, data in G.edges(data=True):
        data["weight"] = int(rng.integers(0 if height[u] < height[v] else 1, 3))
    G.add_edge(0, 0, weight=0)
    return G


def betweenness_by_enumeration(G):
    values = dict.fromkeys(G, 0.0)
    for source, target in permutations(G, 2):
        paths = list(nx.all_simple_paths(G, source, target))
        lengths = [nx.path_weight(G, path, "weight") for path in paths]
        shortest = [path for path, x in zip(paths, lengths, strict=True) if x == min(lengths)]
        for path in shortest:
            for node in path[1:-1]:
                values[node] += 1 / len(shortest)
    return values


def test_a_path_through_a_free_edge():
    G = nx.DiGraph([(0, 1, {"weight": 0}), (1, 2, {"weight": 2})])
    expected = nx.betweenness_centrality(G, weight="weight", normalized=False)
    assert wd.weighted_betweenness_centrality(G, distance=True) == expected == {0: 0, 1: 1, 2: 0}
    assert wd.weighted_betweenness_centrality(G)[1] == 0  # A strength of 0 is no edge.
    assert wd.weighted_betweenness_centrality(nx.to_numpy_array(G), distance=True)[1] == 0


@pytest.mark.parametrize("seed", range(20))
def test_betweenness_counts_every_shortest_path(seed):
    G = with_costs(seed)
    expected = betweenness_by_enumeration(G)
    assert wd.weighted_betweenness_centrality(G, distance=True) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_closeness_is_that_of_networkx_even_with_free_cycles(seed):
    G = with_costs(seed)
    G.add_weighted_edges_from([(0, 8, 0), (8, 0, 0)])
    found = wd.weighted_closeness_centrality(G, distance=True, mode="in")
    assert found == pytest.approx(nx.harmonic_centrality(G, distance="weight"))
    assert found[8] > 0


def test_with_alpha_0_a_free_edge_has_length_1():
    G = nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": 2})])
    assert wd.weighted_betweenness_centrality(G, distance=True, alpha=0) == {0: 0, 1: 1, 2: 0}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_free_cycle_is_refused_by_one_of_its_edges(kind):
    G = kind()
    G.add_weighted_edges_from([("x", "a", 1), ("a", "b", 0), ("b", "c", 0), ("c", "a", 0)])
    with pytest.raises(ValueError, match=r"edge \('a', 'b'\) of G has length 0.*undefined"):
        wd.weighted_betweenness_centrality(G, distance=True)
