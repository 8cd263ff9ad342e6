"""The model of greatest entropy against enumeration, its own equations and NEMtropy's figures."""

import itertools
import tracemalloc
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest
from graphs import real_table
from scipy import optimize, stats

import nx_wdnet as wd
from nx_wdnet.nulls.entropy import _blocks, _newton

pytestmark = pytest.mark.filterwarnings("ignore:no other graph has", "ignore:G is symmetric")


def matrix_of(method, size):
    return np.array([[method(u, v) for v in range(size)] for u in range(size)])


def model_of(W, *, directed=True):
    kind = nx.DiGraph if directed else nx.Graph
    return wd.MaxEntropyModel(nx.from_numpy_array(W, create_using=kind))


def random_weights(rng, size, *, density, orders, directed=True):
    W = (rng.random((size, size)) < density) * 10 ** rng.uniform(0, orders, (size, size))
    np.fill_diagonal(W, 0)
    return W if directed else np.triu(W) + np.triu(W).T


def assert_margins_are_met(model, W):
    P = matrix_of(model.probability, len(W))
    E = matrix_of(model.expected_weight, len(W))
    for axis in (0, 1):
        np.testing.assert_allclose(P.sum(axis), (W > 0).sum(axis), rtol=1e-6)
        np.testing.assert_allclose(E.sum(axis), W.sum(axis), rtol=1e-6)
    assert (E >= 0).all()
    assert model.error <= 1e-6


def test_the_forced_pairs_of_every_digraph_on_four_nodes():
    """A pair is certain just if all graphs with those degrees have it, and likewise impossible."""
    graphs_by_degrees = defaultdict(list)
    for entries in itertools.product((0, 1), repeat=12):
        A = np.zeros((4, 4))
        A[~np.eye(4, dtype=bool)] = entries
        degrees = list(zip(A.sum(0), A.sum(1), strict=True))
        if degrees == sorted(degrees):
            graphs_by_degrees[tuple(degrees)].append(A)
    rng = np.random.default_rng(1)
    for graphs in graphs_by_degrees.values():
        W = graphs[0] * rng.lognormal(size=(4, 4))
        model = model_of(W)
        P = matrix_of(model.probability, 4)
        share = np.mean(graphs, axis=0)
        np.testing.assert_array_equal(P == 0, share == 0)
        np.testing.assert_array_equal(P == 1, share == 1)
        assert_margins_are_met(model, W)


@pytest.mark.parametrize("directed", [True, False])
def test_against_a_general_solver(directed):
    W = random_weights(np.random.default_rng(3), 9, density=0.5, orders=1, directed=directed)
    is_pair = 1 - np.eye(9)

    def sums(point):
        return point[:9, None] + point[-9:]

    def misfit(expected, observed):
        return np.append((expected - observed).sum(0), (expected - observed).sum(1))

    def solve(residuals):
        start = np.full(18 if directed else 9, 0.05)
        return optimize.least_squares(residuals, start, xtol=1e-14, ftol=1e-14, gtol=1e-14).x

    def probabilities(point):
        return is_pair / (1 + np.exp(-sums(point)))

    P = probabilities(solve(lambda point: misfit(probabilities(point), W > 0)))
    E = P / sums(solve(lambda point: misfit(P / sums(point), W)))
    model = model_of(W, directed=directed)
    np.testing.assert_allclose(matrix_of(model.probability, 9), P, rtol=1e-6)
    np.testing.assert_allclose(matrix_of(model.expected_weight, 9), E, rtol=1e-6)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("orders", [0, 2, 12])
def test_small_graphs_of_any_density_and_span(directed, orders):
    rng = np.random.default_rng(orders)
    for size in [*range(2, 12)] * 2:
        W = random_weights(rng, size, density=rng.random(), orders=orders, directed=directed)
        assert_margins_are_met(model_of(W, directed=directed), W)


@pytest.mark.parametrize(
    "G",
    [
        nx.star_graph(9),
        nx.complete_graph(6),
        nx.complete_graph(6, nx.DiGraph),
        nx.wheel_graph(8),
        nx.path_graph(4),
        nx.complete_multipartite_graph(1, 1, 1, 5),
        nx.disjoint_union(nx.complete_graph(4), nx.empty_graph(3)),
        nx.DiGraph(itertools.combinations(range(9), 2)),
        nx.DiGraph(itertools.product(range(3), range(3, 7))),
    ],
)
def test_degenerate_degrees(G):
    rng = np.random.default_rng(1)
    for *_, data in G.edges(data=True):
        data["weight"] = rng.lognormal(sigma=3)
    model = wd.MaxEntropyModel(G)
    assert_margins_are_met(model, nx.to_numpy_array(G, nodelist=range(len(G))))
    H = model.generate(seed=1)
    for node, degree in G.degree:
        if degree == 0 or (degree == len(G) - 1 and not G.is_directed()):
            assert H.degree(node) == degree


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_of_weight_does_not_matter(unit):
    W = random_weights(np.random.default_rng(1), 8, density=0.6, orders=3)
    scaled = model_of(W * unit).generate(seed=1)
    plain = model_of(W).generate(seed=1)
    np.testing.assert_allclose(nx.to_numpy_array(scaled) / unit, nx.to_numpy_array(plain), 1e-6)


@pytest.mark.parametrize("directed", [True, False])
def test_graphs_follow_the_law(directed):
    W = random_weights(np.random.default_rng(2), 7, density=0.5, orders=2, directed=directed)
    model = wd.MaxEntropyModel(wd.as_array_graph(W, directed=directed))
    draws = wd.simulate(model.generate, lambda H: H.to_scipy().toarray(), 1000, seed=1)
    P = matrix_of(model.probability, 7)
    E = matrix_of(model.expected_weight, 7)
    assert (abs((draws > 0).mean(0) - P) <= 4 * np.sqrt(P * (1 - P) / 1000)).all()
    _, u, v = where = np.nonzero(draws if directed else np.triu(draws))
    assert stats.kstest(draws[where] * P[u, v] / E[u, v], "expon").pvalue > 0.01


def test_blocks_change_nothing(monkeypatch):
    W = random_weights(np.random.default_rng(1), 20, density=0.3, orders=4)
    whole = model_of(W).generate(seed=1)
    monkeypatch.setattr(_blocks, "_BLOCK_ENTRIES", 70)
    monkeypatch.setattr(_blocks, "_MOST_KEPT_ENTRIES", 0)
    in_blocks = model_of(W).generate(seed=1)
    np.testing.assert_allclose(nx.to_numpy_array(in_blocks), nx.to_numpy_array(whole), rtol=1e-6)


def test_no_matrix_of_all_pairs_is_held(monkeypatch):
    monkeypatch.setattr(_blocks, "_MOST_KEPT_ENTRIES", 0)
    rng = np.random.default_rng(1)
    size = 1000
    ends = rng.integers(size, size=(2, 5 * size))
    G = wd.ArrayGraph(*ends, edge_data={"weight": rng.lognormal(size=5 * size)})
    wd.MaxEntropyModel(nx.karate_club_graph())  # Imports do not count.
    tracemalloc.start()
    try:
        wd.MaxEntropyModel(G).generate(seed=1)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 4 * size**2  # One matrix of floats takes twice this.


def test_an_unfinished_fit_warns(monkeypatch):
    monkeypatch.setattr(_newton, "_MOST_STEPS", 1)
    with pytest.warns(RuntimeWarning, match="miss G's by a relative"):
        assert wd.MaxEntropyModel(nx.karate_club_graph()).error > 1e-6


@pytest.mark.parametrize(
    ("name", "options", "mutual"),
    [("usairports-edges", {}, 1811.4748), ("wiod2011-flows", {"index_col": 0}, 167095.66)],
)
def test_real_networks_against_nemtropy(name, options, mutual):
    """The figures are NEMtropy 4.0.0's sums of p_ij * p_ji."""
    G = wd.as_array_graph(real_table(name, **options))
    model = wd.MaxEntropyModel(G)
    nodes = np.arange(G.number_of_nodes())
    P = model._wiring.probabilities(nodes, nodes)
    assert (P * P.T).sum() == pytest.approx(mutual, rel=5e-8)

    source, target = np.nonzero(P)
    expected = P[source, target] * model._rates.mean_weights(source, target)
    for ends, mode in ((source, "out"), (target, "in")):
        strengths = np.bincount(ends, weights=expected, minlength=len(nodes))
        np.testing.assert_allclose(strengths, G.simplify().strength(mode), rtol=1e-6)
