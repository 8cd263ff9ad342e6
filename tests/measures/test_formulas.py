"""Against dense textbook formulas, on random small multigraphs."""

from contextlib import nullcontext
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import multigraphs
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import nx_wdnet as wd

pytestmark = pytest.mark.filterwarnings("ignore:.*undefined")

MODES = st.sampled_from(["out", "in"])
ALPHAS = st.sampled_from([0, 0.5, 1, 2])
FEATURES = st.lists(st.integers(0, 3), min_size=7, max_size=7)


def matrices(G, loops=1):
    W = nx.to_numpy_array(G)
    W[np.diag_indices_from(W)] *= loops
    return W, (W > 0).astype(float)


def over(a, b):
    return np.divide(a, b, out=np.zeros(np.broadcast(a, b).shape), where=b != 0)


def assert_close(result, expected):
    result = list(result.values()) if isinstance(result, dict) else result
    np.testing.assert_allclose(result, expected, rtol=1e-7, atol=1e-9)


@given(multigraphs(), st.sampled_from([0, 0.3, 1]), st.sampled_from([0, 0.5, 0.9]), FEATURES)
def test_pagerank(G, theta, damping, prior):
    W, A = matrices(G)
    prior = np.array([1, *prior][: len(G)])
    M = theta * over(W, W.sum(1)[:, None]) + (1 - theta) * over(A, A.sum(1)[:, None])
    M[A.sum(1) == 0] = prior / prior.sum()
    expected = np.linalg.solve(np.eye(len(G)) - damping * M.T, (1 - damping) * prior / prior.sum())
    assert_close(wd.weighted_pagerank(G, theta=theta, damping=damping, prior=prior), expected)


@given(multigraphs())
def test_xing_ghorbani(G):
    _, A = matrices(G)
    M = A * over(A.sum(0), (A @ A.sum(0))[:, None]) * over(A.sum(1), (A @ A.sum(1))[:, None])
    expected = np.linalg.solve(np.eye(len(G)) - 0.85 * M.T, np.ones(len(G)))
    assert_close(wd.xing_ghorbani_pagerank(G), expected / expected.sum())


@given(multigraphs(), st.sampled_from([0, 1]), st.sampled_from([0, 0.5, 0.99, 1]), FEATURES)
@pytest.mark.filterwarnings("ignore:damping=1 has no unique")
def test_pagerank_with_dangling(G, theta, damping, jumps):
    G.add_edges_from([(0, 7), (8, 8), (9, 0), (9, 8)] if G.is_directed() else [])
    G.add_node(10)
    W, A = matrices(G)
    jumps = np.array([1, *jumps, 0, 2, 1][: len(G)])
    M = over(W, W.sum(1)[:, None]) if theta else over(A, A.sum(1)[:, None])
    M[A.sum(1) == 0] = jumps / jumps.sum()
    if damping < 1:
        expected = np.linalg.solve(np.eye(len(G)) - damping * M.T, np.full(len(G), 1 - damping))
    else:  # the limit of the lazy walk
        M = (M + np.eye(len(G))) / 2
        for _ in range(40):
            M = M @ M
            M /= M.sum(1)[:, None]
        expected = M.sum(0)
    scores = wd.weighted_pagerank(
        G, theta=theta, damping=damping, dangling=dict(zip(G, jumps, strict=True))
    )
    assert_close(scores, expected / len(G))


def test_undamped_jumps_take_no_share_from_a_closed_part():
    G = nx.DiGraph([(0, 1), (2, 3), (3, 2)])  # 1 jumps back to 0, so each pair keeps its half
    with pytest.warns(RuntimeWarning, match="no unique"):
        scores = wd.weighted_pagerank(G, damping=1, dangling={0: 1, 1: 0, 2: 0, 3: 0})
    assert_close(scores, [0.25] * 4)


def without_direction(G):
    H = nx.empty_graph(G, nx.MultiGraph)
    H.add_edges_from(G.edges(data=True))
    return H


@given(multigraphs(), ALPHAS, MODES | st.just("all"))
def test_degree(G, alpha, mode):
    H = without_direction(G) if mode == "all" else G
    s, d = (M.sum(axis=int(mode == "out")) for M in matrices(H))
    expected = [k ** (1 - alpha) * w**alpha if k else 0 for k, w in zip(d, s, strict=True)]
    assert_close(wd.weighted_degree_centrality(G, alpha=alpha, mode=mode), expected)


@given(multigraphs(), ALPHAS, MODES | st.just("all"), st.booleans())
def test_closeness(G, alpha, mode, distance):
    H = without_direction(G) if mode == "all" else G
    W, _ = matrices(H)
    D = np.where(W > 0, over(1, W) ** alpha, np.inf)
    if distance:
        D[:] = np.inf
        for u, v, w in H.to_directed().edges(data="weight"):
            D[u, v] = min(D[u, v], w**alpha)
    np.fill_diagonal(D, 0)
    for k in G:
        D = np.minimum(D, D[:, [k]] + D[[k]])
    D = D if mode == "out" else D.T
    ours = partial(wd.weighted_closeness_centrality, G, alpha=alpha, mode=mode, distance=distance)
    assert_close(ours(), over(1, D).sum(1))
    with pytest.warns(RuntimeWarning, match="harmonic") if np.isinf(D).any() else nullcontext():
        assert_close(ours(method="standard"), over(1, D.sum(1)))


def pearson(W, x, y):
    i, j = np.nonzero(W)
    if len(set(x[i])) < 2 or len(set(y[j])) < 2:
        return np.nan
    C = np.cov(x[i], y[j], aweights=W[i, j], ddof=0)
    return C[0, 1] / np.sqrt(C[0, 0] * C[1, 1])


@given(multigraphs(), MODES, MODES, st.sampled_from([None, "average", "weighted"]))
def test_weighted_assortativity(G, x, y, rank):
    W, _ = matrices(G, loops=1 if G.is_directed() else 2)

    def values(mode):
        s = W.sum(axis=int(mode == "out"))
        if rank == "weighted":
            return np.array([s[s < v].sum() + v * (np.sum(s == v) + 1) / 2 for v in s])
        return stats.rankdata(s) if rank else s

    expected = pearson(W, values(x), values(y))
    assert_close(wd.weighted_assortativity(G, x, y, rank=rank), expected)
    assert_close(wd.assortativity_profile(G, rank=rank)[x, y], expected)


@given(multigraphs(), FEATURES, FEATURES)
def test_feature_and_nominal_assortativity(G, x, y):
    W, _ = matrices(G, loops=1 if G.is_directed() else 2)
    x, y = np.array(x[: len(G)]), np.array(y[: len(G)])
    assert_close(wd.feature_assortativity(G, x, y), pearson(W, x, y))
    e = over(np.eye(4)[x].T @ W @ np.eye(4)[x], W.sum())
    q = e.sum(0) @ e.sum(1)
    expected = (np.trace(e) - q) / (1 - q) if W.any() and q < 1 - 1e-12 else np.nan
    assert_close(wd.nominal_assortativity(G, x), expected)


@given(multigraphs(), FEATURES)
def test_local_assortativity(G, x):
    _, A = matrices(G)
    x = np.array(x[: len(G)])
    e = over(np.eye(4)[x].T @ A @ np.eye(4)[x], A.sum())
    q, expected = e.sum(0) @ e.sum(1), []
    for i in G:
        near = [j for j in G if (i == j or A[i, j] or A[j, i]) and A[j].any()]
        shares = [np.mean(x[A[j] > 0] == x[j]) for j in near]
        expected.append((np.mean(shares) - q) / (1 - q) if near and q < 1 - 1e-12 else np.nan)
    assert_close(wd.local_assortativity(G, x), expected)


@given(multigraphs())
def test_clustering(G):
    W, A = matrices(G, loops=0)
    V, S = np.cbrt(over(W, W.max())), A + A.T
    di, do, si, so = A.sum(0), A.sum(1), W.sum(0), W.sum(1)
    d, s, db, sb = di + do, si + so, np.diag(A @ A), np.diag(W @ A + A @ W) / 2
    through = (si * do + so * di) / 2 - sb
    table = {
        ("clemente", "total"): ((W + W.T) @ S @ S / 2, s * (d - 1) - 2 * sb),
        ("clemente", "in"): (W.T @ S @ A / 2, si * (di - 1)),
        ("clemente", "out"): (W @ S @ A.T / 2, so * (do - 1)),
        ("clemente", "middle"): ((W.T @ A @ A.T + W @ A.T @ A) / 2, through),
        ("clemente", "cycle"): ((W @ A @ A + W.T @ A.T @ A.T) / 2, through),
        ("fagiolo", "total"): (np.linalg.matrix_power(V + V.T, 3) / 2, d * (d - 1) - 2 * db),
        ("fagiolo", "in"): (V.T @ V @ V, di * (di - 1)),
        ("fagiolo", "out"): (V @ V @ V.T, do * (do - 1)),
        ("fagiolo", "middle"): (V @ V.T @ V, di * do - db),
        ("fagiolo", "cycle"): (V @ V @ V, di * do - db),
    }
    for (method, kind), (product, possible) in table.items():
        expected = np.where(possible != 0, over(np.diag(product), possible), -1)
        options = {"method": method, "kind": kind}
        assert_close(wd.weighted_triangles(G, **options), np.diag(product))
        assert_close(wd.weighted_clustering(G, **options, isolates=-1), expected)
        assert_close(wd.average_weighted_clustering(G, **options, isolates=-1), expected.mean())


MEASURES = [
    partial(wd.weighted_pagerank, theta=0.5, prior="x"),
    wd.xing_ghorbani_pagerank,
    partial(wd.weighted_degree_centrality, alpha=0.5),
    wd.weighted_closeness_centrality,
    wd.assortativity_profile,
    partial(wd.assortativity_profile, rank="average"),
    partial(wd.assortativity_profile, rank="weighted"),
    partial(wd.feature_assortativity, x="x"),
    partial(wd.nominal_assortativity, attribute="x"),
    partial(wd.local_assortativity, attribute="x"),
    partial(wd.weighted_clustering, isolates=-1),
    partial(wd.weighted_clustering, method="fagiolo", kind="middle"),
]


@given(multigraphs(), st.randoms(use_true_random=True))
def test_node_order_and_split_edges_change_nothing(G, random):
    nx.set_node_attributes(G, {node: node % 3 + 1 for node in G}, "x")
    H = type(G)()
    H.add_nodes_from(random.sample(list(G.nodes(data=True)), len(G)))
    for u, v, weight in random.sample(list(G.edges(data="weight")), G.number_of_edges()):
        H.add_weighted_edges_from((u, v, weight * share) for share in (0.1, 0.2, 0.7))
    for measure in MEASURES:
        assert measure(H) == pytest.approx(measure(G), rel=1e-7, abs=1e-9, nan_ok=True)


def test_strengths_that_differ_by_more_than_rounding_are_not_tied():
    weights = 1 + 1e-11 * np.array([1, 2, 3, 5])
    G = wd.ArrayGraph([0, 1, 2, 3], [1, 2, 3, 0], edge_data={"weight": weights})
    ranks = stats.rankdata(weights)
    expected = np.corrcoef(ranks, np.roll(ranks, -1))[0, 1]
    assert wd.weighted_assortativity(G, "out", "out", rank="average") == pytest.approx(expected)


def test_an_average_without_isolates_keeps_the_zeros():
    G = nx.Graph([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5)])
    assert wd.average_weighted_clustering(G, isolates=np.nan) == 3 / 4


def test_structure_distance_on_graphs_of_some_size():
    def parts(G):
        citers = [list(G.pred[v]) for v in G if G.in_degree(v) >= 2]
        shares = [G.subgraph(c).size() / len(c) / (len(c) - 1) for c in citers]
        table = pd.Series(shares).groupby([len(c) for c in citers])
        mixing = nx.attribute_assortativity_coefficient(G, "kind")
        return [d for _, d in G.in_degree], shares, table.mean(), table.size(), mixing

    graphs = [nx.gnp_random_graph(n, 0.15, seed=n, directed=True) for n in (40, 55)]
    for G in graphs:
        nx.set_node_attributes(G, {node: node % 3 for node in G}, "kind")
    for first, second in (graphs, graphs[::-1]):
        (k, c, means, counts, r), (k2, c2, means2, _, r2) = parts(first), parts(second)
        errors = ((means2.reindex(means.index, fill_value=0) - means).abs() / means)[means > 0]
        ks = [stats.ks_2samp(*pair, method="asymp").statistic for pair in ((k, k2), (c, c2))]
        expected = [*ks, np.average(errors, weights=counts[means > 0]), abs(r - r2)]
        assert_close(wd.structure_distance(first, second, attribute="kind"), expected)


def test_standard_closeness_is_zero_for_one_node_out_of_reach_among_many():
    G = nx.complete_graph(60)
    G.add_node(60)
    with pytest.warns(RuntimeWarning, match="61 of the 61"):
        assert not any(wd.weighted_closeness_centrality(G, method="standard").values())


def test_local_assortativity_of_a_graph_of_some_size():
    G = nx.cycle_graph(40)  # each node has one neighbour of its kind, as chance would have it
    assert_close(wd.local_assortativity(G, [node // 2 % 2 for node in G]), np.zeros(40))
