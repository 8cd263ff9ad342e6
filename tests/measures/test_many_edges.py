"""Graphs large enough to cross the kernels' blocks and overflow their one-byte counts."""

import math

import igraph as ig
import numpy as np
import pytest
from scipy import sparse

import nx_wdnet as wd

SIZE = 3000
directions = pytest.mark.parametrize("directed", [True, False])
weightings = pytest.mark.parametrize("weight", ["weight", None])


def skewed(directed, edges=20_003):
    """Hubs, loops, parallel edges, weights of 0, and nodes of degree 254 to 257 and 512."""
    rng = np.random.default_rng(1)
    source, target = (5 + (SIZE - 5) * rng.random((2, edges)) ** 4).astype(int)
    exact = np.repeat(np.arange(5), [254, 255, 256, 257, 512])
    source[: len(exact)] = target[-len(exact) :] = exact
    weights = rng.random(edges) * (rng.random(edges) < 0.9)
    data = {"weight": weights}
    return wd.ArrayGraph(source, target, num_nodes=SIZE, directed=directed, edge_data=data)


def matrix(G, weight, loops):
    weights = G.edge_data[weight] if weight else np.ones(G.number_of_edges())
    W = sparse.csr_array((weights, (G.source, G.target)), shape=(SIZE, SIZE))
    diagonal = sparse.diags_array(W.diagonal())
    W = W - diagonal
    W = (W if G.directed else W + W.T) + loops * diagonal
    W.eliminate_zeros()
    return W


def pearson(W, x, y):
    W = W.tocoo()
    C = np.cov(x[W.row], y[W.col], aweights=W.data)
    return C[0, 1] / math.sqrt(C[0, 0] * C[1, 1])


@directions
@weightings
@pytest.mark.parametrize(("mode", "axis"), [("out", 1), ("in", 0)])
def test_degree_and_strength(directed, weight, mode, axis):
    G = skewed(directed)
    W = matrix(G, weight, loops=1)
    s, d = W.sum(axis), (W > 0).sum(axis)
    for alpha, expected in {0: d, 0.5: np.sqrt(s * d), 1: s}.items():
        result = wd.weighted_degree_centrality(G, alpha=alpha, mode=mode, weight=weight)
        assert result.dtype == float
        np.testing.assert_allclose(result, expected, rtol=1e-12)


@directions
@weightings
def test_assortativity(directed, weight):
    G = skewed(directed)
    W = matrix(G, weight, loops=1 if directed else 2)
    s = {"out": W.sum(1), "in": W.sum(0)}
    expected = {(x, y): pearson(W, s[x], s[y]) for x in s for y in s}
    assert wd.assortativity_profile(G, weight=weight) == pytest.approx(expected, abs=1e-13)
    x, y = np.random.default_rng(2).normal(size=(2, SIZE))
    result = wd.feature_assortativity(G, x, y, weight=weight)
    assert result == pytest.approx(pearson(W, x, y), abs=1e-13)


@directions
@weightings
def test_clustering(directed, weight):
    G = skewed(directed)
    W = matrix(G, weight, loops=0)
    A = (W > 0).astype(float)
    V = (W / W.max()).power(1 / 3)
    for (method, kind), product in {
        ("clemente", "in"): W.T @ (A + A.T) @ A / 2,
        ("clemente", "cycle"): (W @ A @ A + W.T @ A.T @ A.T) / 2,
        ("fagiolo", "middle"): V @ V.T @ V,
    }.items():
        result = wd.weighted_triangles(G, method=method, kind=kind, weight=weight)
        np.testing.assert_allclose(result, product.diagonal(), rtol=1e-11)
    possible = W.sum(0) * (A.sum(0) - 1)
    result = wd.weighted_clustering(G, kind="in", weight=weight, isolates=-1)
    np.testing.assert_array_equal(result == -1, possible == 0)
    np.testing.assert_allclose(result * possible, (W.T @ (A + A.T) @ A).diagonal() / 2, rtol=1e-11)


def test_igraph_agrees():
    g = skewed(directed=False).to_igraph().simplify(combine_edges="sum")
    g.delete_edges(weight=0)
    assert wd.weighted_degree_centrality(g) == pytest.approx(g.strength(weights="weight"))
    assert wd.weighted_assortativity(g, weight=None) == pytest.approx(g.assortativity_degree())
    for weight in ("weight", None):
        expected = g.transitivity_local_undirected(mode="zero", weights=weight)
        assert wd.weighted_clustering(g, weight=weight) == pytest.approx(expected)


@pytest.mark.parametrize("degree", [4, 300])
def test_regular_graphs_have_no_variance(degree):
    source = np.arange(1500).repeat(degree)
    target = (source + np.tile(np.arange(degree), 1500)) % 1500
    with pytest.warns(RuntimeWarning, match="no variance"):
        assert math.isnan(wd.weighted_assortativity(wd.ArrayGraph(source, target)))


@pytest.mark.parametrize("far", [1e308, -1e308])
def test_features_of_nodes_without_weight_play_no_part(far):
    g = ig.Graph([(0, 1), (1, 2), (2, 3), (3, 4)], edge_attrs={"weight": [1, 1, 1, 0]})
    assert wd.feature_assortativity(g, [1e-9, 2e-9, 3e-9, 4e-9, far]) == pytest.approx(5 / 11)


def test_a_light_edge_is_not_lost_in_a_denominator():
    G = wd.ArrayGraph([0, 0, 1], [1, 2, 0], edge_data={"weight": [1e30, 1, 1]})
    assert wd.weighted_clustering(G, kind="cycle", isolates=-1).tolist() == [0, -1, -1]


@directions
def test_assortativity_with_hubs_beyond_16_bits(directed):
    rng = np.random.default_rng(1)
    hubs = np.repeat([0, 1, 2, 3], [65_534, 65_535, 65_536, 90_000])
    others = rng.integers(4, SIZE, size=len(hubs))
    source = np.concatenate([hubs, others[:5000], np.zeros(500, int)])
    target = np.concatenate([others // (1 + hubs), others[-5000:], np.full(500, 3)])
    G = wd.ArrayGraph(source, target, num_nodes=SIZE, directed=directed)
    if not directed:
        source, target = np.append(source, target), np.append(target, source)
    degrees = {
        "out": np.bincount(source, minlength=SIZE),
        "in": np.bincount(target, minlength=SIZE),
    }
    for (x, y), value in wd.assortativity_profile(G, weight=None).items():
        expected = np.corrcoef(degrees[x][source], degrees[y][target])[0, 1]
        assert value == pytest.approx(expected, abs=1e-11)
