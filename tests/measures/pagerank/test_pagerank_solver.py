"""PageRank on the shapes of graph that its solver treats apart, against a direct solution."""

import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve

import nx_wdnet as wd
from nx_wdnet.measures.pagerank import _reduction

HIGH = [0.99, 0.999, 0.999999, 1]


def grown(beta):
    rest = (1 - beta) / 2
    return wd.pa_graph(600, alpha=rest, beta=beta, gamma=rest, weights=stats.gamma(2), seed=1)


def solved(G, damping=0.85, prior=None):
    W = nx.to_numpy_array(G)
    moves = W / np.maximum(W.sum(axis=1, keepdims=True), 1e-300)
    prior = np.ones(len(G)) if prior is None else prior
    scores = np.linalg.solve(np.eye(len(G)) - damping * moves.T, prior)
    return pytest.approx(dict(zip(G, scores / scores.sum(), strict=True)), rel=0, abs=1e-8)


def test_a_graph_without_cycles_takes_one_step():
    G = grown(0)
    G.add_edges_from(nx.transitive_closure_dag(nx.DiGraph(G)).edges)
    prior = np.arange(len(G)) % 3
    assert wd.weighted_pagerank(G, prior=prior, max_iter=1) == solved(G, prior=prior)


@pytest.mark.parametrize("gap", range(5))
def test_a_closed_cycle_does_not_slow_it(gap):
    """Power iteration alone needs over 100 steps here. A gap of 0 makes a loop."""
    G = grown(0.8)
    first = len(G)
    nx.add_path(G, [0, *range(first, first + gap + 1)])
    G.remove_edges_from(list(G.out_edges(first)))
    nx.add_cycle(G, [first, first + gap])
    G.add_edges_from((first + i, 0) for i in range(1, gap))
    assert wd.weighted_pagerank(G, max_iter=40) == solved(G)


@pytest.mark.parametrize("damping", [0.85, 0.99, 0.999])
def test_many_components_under_high_damping(damping):
    G = nx.disjoint_union_all([nx.complete_graph(size) for size in (1, *range(3, 12))])
    prior = np.arange(len(G)) % 5
    assert wd.weighted_pagerank(G, damping=damping, prior=prior) == solved(G, damping, prior)


def test_a_cycle_that_the_walk_all_but_never_reaches():
    G = nx.DiGraph()
    nx.add_path(G, [*range(1100), 1098])
    for start in (0, 50):  # what arrives underflows, or is denormal
        prior = np.arange(len(G)) == start
        assert wd.weighted_pagerank(G, damping=0.5, prior=1 * prior) == solved(G, 0.5, prior)


def error(scores, expected):
    values = list(scores.values()) if isinstance(scores, dict) else scores
    return np.abs(np.array(values) - np.array(expected) / np.sum(expected)).sum()


def exact(moves, damping, prior):
    """Gauss-Jordan elimination in fractions, with a damping of 1 as a hair less."""
    damping, nodes = min(Fraction(damping), 1 - Fraction(1, 10**90)), range(len(prior))
    rows = [[(i == j) - damping * moves[j][i] for j in nodes] + [Fraction(prior[i])] for i in nodes]
    for i in nodes:
        pivot = [value / rows[i][i] for value in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    total = sum(row[-1] for row in rows)
    return [float(row[-1] / total) for row in rows]


def shares(rows):
    rows = [[Fraction(value) for value in row] for row in rows]
    return [[value / (sum(row) or 1) for value in row] for row in rows]


@st.composite
def matrices(draw):
    size = draw(st.integers(1, 6))
    weights = st.sampled_from([0, 0, 0, 0, 1, 3, 1e-11, 1e6])
    return np.array([[draw(weights) for _ in range(size)] for _ in range(size)], float)


@given(matrices(), st.sampled_from([0, 0.85, 1 - 2**-53, *HIGH]), st.data())
def test_against_fractions(W, damping, data):
    prior = [1] + [data.draw(st.integers(0, 2)) for _ in W[1:]]
    moves = shares(W.tolist())
    chain = np.array([row if any(row) else prior for row in moves], float)
    classes = nx.number_attracting_components(nx.DiGraph(chain))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scores = wd.weighted_pagerank(W, damping=damping, prior=prior)
    assert error(scores, exact(moves, damping, prior)) < 1e-14
    assert len(caught) == (damping == 1 and classes > 1)


@given(matrices(), st.sampled_from([0.85, 0.995, 1 - 1e-15]))
def test_xing_ghorbani_against_fractions(W, damping):
    A = (W > 0).astype(int)
    by_in, by_out = (shares((A * degrees).tolist()) for degrees in (A.sum(0), A.sum(1)))
    expected = exact(np.array(by_in) * np.array(by_out), damping, [1] * len(A))
    assert error(wd.xing_ghorbani_pagerank(W, damping=damping), expected) < 1e-14


def test_known_values_under_high_damping():
    scores = wd.weighted_pagerank(nx.path_graph(3), damping=0.995)
    assert scores == pytest.approx({0: 0.250209, 1: 0.499582, 2: 0.250209}, abs=5e-7)
    scores = wd.weighted_pagerank(nx.DiGraph([(0, 1)]), damping=0.995, prior={0: 1})
    assert scores == pytest.approx({0: 0.501253, 1: 0.498747}, abs=5e-7)
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, 1), (1, 2, 1e-11), (2, 3, 3)])
    assert error(wd.weighted_pagerank(G, damping=1), [0.125, 0.125, 0.375, 0.375]) < 1e-10


def test_several_closed_classes_give_the_limit_and_a_warning():
    G = nx.DiGraph([(0, 1, {"weight": 3}), (0, 2), (1, 1), (2, 3), (3, 2)])
    with pytest.warns(RuntimeWarning, match="no unique PageRank.* 2 sets"):
        scores = wd.weighted_pagerank(G, damping=1, prior={0: 1})
    assert scores == pytest.approx({0: 0, 1: 0.75, 2: 0.125, 3: 0.125}, rel=1e-14, abs=0)


def entangled(size, bridge):
    """Two well-mixed halves of unlike weight, joined by one edge."""
    G = nx.disjoint_union_all(nx.random_regular_graph(6, size, seed) for seed in (1, 2))
    G.add_weighted_edges_from([(u, v, 3) for u, v in G.edges if u < size] + [(0, size, bridge)])
    return G


SLOW = {
    "path": lambda: nx.path_graph(3000),
    "even cycle": lambda: nx.cycle_graph(100),
    "grid": lambda: nx.grid_2d_graph(42, 42),
    "barbell": lambda: nx.barbell_graph(150, 40),
    "entangled": lambda: entangled(800, 1),
    "directed cycle": lambda: nx.cycle_graph(2000, nx.DiGraph),
    "directed torus": lambda: nx.cartesian_product(*[nx.cycle_graph(30, nx.DiGraph)] * 2),
}


def refined(G, damping, prior):
    """LU's solution with its total put right, which is where its error lies near a damping of 1."""
    W = nx.to_scipy_sparse_array(G, dtype=float)
    strengths = W.sum(axis=1)
    if damping == 1:  # as every node has the same strength in and out
        return strengths
    system = sparse.diags_array(strengths) - damping * W.T
    scores = strengths * spsolve(system.tocsc(), prior.astype(float))
    return scores / scores.sum()


@pytest.mark.parametrize("damping", HIGH)
@pytest.mark.parametrize("shape", SLOW)
def test_graphs_that_mix_slowly(shape, damping):
    G = SLOW[shape]()
    prior = 1 * (np.arange(len(G)) < 5)
    scores = wd.weighted_pagerank(G, damping=damping, prior=prior)
    assert error(scores, refined(G, damping, prior)) < 1e-10


@pytest.mark.parametrize("damping", [0.85, 0.99, 0.999])
@pytest.mark.parametrize("shape", ["grid", "barbell", "entangled"])
def test_tol_bounds_the_error(shape, damping):
    G = SLOW[shape]()
    prior = 1 * (np.arange(len(G)) < 5)
    expected = refined(G, damping, prior)
    for tol in (1e-2, 1e-5, 1e-8, 1e-12, 1e-300):
        scores = wd.weighted_pagerank(G, damping=damping, prior=prior, tol=tol)
        assert error(scores, expected) < max(tol, 1e-12)


def test_a_loose_tol_saves_sweeps():
    G = SLOW["grid"]()
    scores = wd.weighted_pagerank(G, damping=0.5, tol=1e-2, max_iter=8)
    assert error(scores, refined(G, 0.5, np.ones(len(G)))) < 1e-2
    with pytest.raises(nx.PowerIterationFailedConvergence, match="Raise max_iter"):
        wd.weighted_pagerank(G, damping=0.5, max_iter=8)


@pytest.mark.parametrize("damping", [0.85, *HIGH])
def test_a_large_component_that_leaks(damping):
    G = nx.gnm_random_graph(1900, 7000, seed=1, directed=True)
    G.add_edges_from((node, node) for node in list(G)[::7] if G.out_degree(node))
    expected = list(solved(G, damping).expected.values())
    assert error(wd.weighted_pagerank(G, damping=damping), expected) < 1e-10


@pytest.mark.parametrize("bridge", [1e-3, 1e-4, 1e-5, 1e-14])
def test_a_bottleneck_too_narrow_for_iteration_is_never_overlooked(bridge):
    G = entangled(800, bridge)
    assert error(wd.weighted_pagerank(G, damping=1), refined(G, 1, None)) < 1e-10


def test_a_component_too_large_to_eliminate(monkeypatch):
    monkeypatch.setattr(_reduction, "_MOST_DENSE", 100)
    monkeypatch.setattr(_reduction, "_SPARE_ARCS", 0)
    G = entangled(800, 1)
    nx.add_path(G, [0, *range(1600, 4000)])
    prior = np.arange(len(G)) % 3
    for damping in (0.999999, 1):
        scores = wd.weighted_pagerank(G, damping=damping, prior=prior)
        assert error(scores, refined(G, damping, prior)) < 1e-10
    with pytest.raises(nx.PowerIterationFailedConvergence, match="ower damping"):
        wd.weighted_pagerank(entangled(800, 1e-14), damping=1)


def test_chances_beyond_floating_point_are_refused():
    wells = nx.Graph()
    wells.add_weighted_edges_from([(0, 1, 1), (1, 2, 1e-280), (2, 3, 3)])
    remote = nx.path_graph(1200, nx.DiGraph)  # each step halves the chance of the closed end
    remote.add_edges_from([(1199, 1199), *((node, -1) for node in range(1199))])
    for G in (wells, remote):
        with pytest.raises(nx.PowerIterationFailedConvergence, match="damping below 1"):
            wd.weighted_pagerank(G, damping=1, prior={0: 1})


def test_a_drift_over_hundreds_of_orders_of_magnitude():
    size = 2500
    W = sparse.diags_array([np.ones(size - 1), np.full(size - 1, 3.0)], offsets=[1, -1])
    expected = np.r_[1, 4 / 3 * 3.0 ** -np.arange(size - 1)]
    assert error(wd.weighted_pagerank(W, damping=1), expected) < 1e-10


def test_rounding_does_not_pile_up_at_a_hub():
    leaves, damping = np.arange(1, 200_001), 0.5
    weights = {"weight": np.full(len(leaves), 0.1)}
    star = wd.ArrayGraph(0 * leaves, leaves, edge_data=weights, directed=False)
    hub = (damping + (1 - damping) / (len(leaves) + 1)) / (1 + damping)
    expected = np.r_[hub, np.full(len(leaves), (1 - hub) / len(leaves))]
    assert error(wd.weighted_pagerank(star, damping=damping, tol=1e-13), expected) < 1e-13
