"""The result follows the stated law whatever the start, or there is a warning."""

from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from graphs import edge_list
from laws import assert_follows

import nx_wdnet as wd
from nx_wdnet.nulls.assortativity._run import RewiringRun

OUT_IN = ("out", "in")


def matchings(ends):
    if not ends:
        yield []
    for i in range(1, len(ends)):
        for rest in matchings(ends[1:i] + ends[i + 1 :]):
            yield [(ends[0], ends[i]), *rest]


def state(edges, directed):
    return tuple(sorted(edge if directed else tuple(sorted(edge)) for edge in edges))


def coefficient(edges, directed):
    source, target = np.array(edges if directed else edges + tuple(e[::-1] for e in edges)).T
    return np.corrcoef(np.bincount(source)[source], np.bincount(target)[target])[0, 1]


@pytest.mark.parametrize(
    ("directed", "simple", "levels"),
    [(True, False, slice(-3, None)), (False, True, slice(2))],
)
@pytest.mark.usefixtures("one_mixing")
def test_uniform_over_the_graphs_within_tol_near_an_end(directed, simple, levels):
    if directed:
        source, target = [0, 0, 0, 1, 1, 2, 3], [4, 4, 4, 5, 5, 6, 7]
        graphs = (zip(source, order, strict=True) for order in permutations(target))
    else:
        graphs = matchings([0, 0, 0, 1, 1, 2, 2, 3, 4, 5])
    ways = Counter(state(graph, directed) for graph in graphs)
    values = {
        key: round(coefficient(key, directed), 9)
        for key in ways
        if not simple or (len(set(key)) == len(key) and all(u != v for u, v in key))
    }
    low, *_, high = sorted(set(values.values()))[levels]
    within = Counter({key: ways[key] for key, value in values.items() if low <= value <= high})
    aim = {OUT_IN: (low + high) / 2} if directed else (low + high) / 2
    options = {"tol": (high - low) / 2 + 1e-6, "simple": simple, "seed": np.random.default_rng(1)}
    law = {key: count / within.total() for key, count in within.items()}
    everything = []
    for start in (min(values, key=values.get), max(values, key=values.get)):
        G = wd.ArrayGraph(*zip(*start, strict=True), directed=directed)
        results = (wd.rewire_assortativity(G, aim, **options) for _ in range(120))
        seen = [state(edge_list(result.graph), directed) for result in results]
        assert_follows(seen, law)
        everything += seen
    assert_follows(everything, law)


@pytest.mark.usefixtures("one_mixing")
def test_hubs_forget_their_start_under_a_tight_tol():
    """Two hubs of degree 60 among 1000 edges: a swap between them is worth 30 times tol."""
    rng = np.random.default_rng(1)
    source, target = (np.append([0] * 60, rng.integers(1, 150, 940)) for _ in range(2))
    starts = wd.ArrayGraph(source, target), wd.ArrayGraph(source, target[::-1])

    def between_hubs(order):
        return np.count_nonzero(order[:60] == 0)

    assert [between_hubs(start.target) for start in starts] == [60, 0]
    x, y = (np.bincount(ends)[ends] for ends in (source, target))
    orders = np.array([rng.permutation(1000) for _ in range(4000)])
    values = (y[orders] - y.mean()) @ (x - x.mean()) / (1000 * x.std() * y.std())
    exact = [between_hubs(target[order]) for order in orders[np.abs(values) < 0.002]]
    for start in starts:
        results = (wd.rewire_assortativity(start, {OUT_IN: 0}, tol=5e-4, seed=i) for i in range(20))
        seen = [between_hubs(result.graph.target) for result in results]
        assert np.mean(seen) == pytest.approx(np.mean(exact), abs=4 * np.std(exact) / 20**0.5)


@pytest.mark.usefixtures("one_mixing")
def test_a_large_graph_and_its_shuffle_give_the_same_hubs():
    A = wd.pa_graph(10_000, alpha=0.2, beta=0.6, gamma=0.2, seed=1, create_using=wd.ArrayGraph)
    shuffled = wd.ArrayGraph(A.source, np.random.default_rng(0).permutation(A.target))
    from_hub, hub = A.source == np.bincount(A.source).argmax(), np.bincount(A.target).argmax()
    target = wd.assortativity_profile(A)

    def between_hubs(start, tol, runs):
        results = [wd.rewire_assortativity(start, target, tol=tol, seed=i) for i in range(runs)]
        return np.mean([np.sum(result.graph.target[from_hub] == hub) for result in results])

    loose = between_hubs(A, 0.005, 10)  # A itself has 14 such edges, and a result 22 +- 3
    for start in (A, shuffled):
        assert between_hubs(start, 3e-4, 4) == pytest.approx(loose, abs=5)


def test_an_easy_target_keeps_the_graph_that_the_first_release_gave():
    A = wd.pa_graph(3000, alpha=0.4, beta=0.2, gamma=0.4, seed=1, create_using=wd.ArrayGraph)
    result = wd.rewire_assortativity(A, {OUT_IN: 0.1}, tol=0.01, seed=1)
    assert result.graph.target[:8].tolist() == [2371, 230, 15, 970, 13, 2358, 744, 305]


def test_a_chain_that_cannot_move_warns():
    with pytest.warns(RuntimeWarning, match=r"only 0 swap\(s\) changed the graph"):
        assert wd.rewire_assortativity(nx.star_graph(5), -1, simple=True, seed=1).converged


def test_a_chain_that_freezes_on_its_target_warns():
    G = nx.barabasi_albert_graph(300, 2, seed=1)
    with pytest.warns(RuntimeWarning, match="froze on it"):
        assert wd.rewire_assortativity(G, wd.assortativity_range(G)[0], tol=0, seed=1).converged


def test_a_thorough_run_that_is_cut_short_warns():
    with pytest.warns(RuntimeWarning, match="max_sweeps=20 ended the run before it had mixed"):
        result = wd.rewire_assortativity(nx.path_graph(9), 0, tol=0.2, max_sweeps=20, seed=1)
    assert result.converged


def test_a_thorough_run_begins_with_a_free_shuffle():
    G = nx.disjoint_union(nx.complete_graph(12), nx.cycle_graph(100))
    trace = wd.rewire_assortativity(G, 0.9, seed=1).trace
    assert trace[0] == pytest.approx(1)
    assert abs(trace[1:11].mean()) < 0.1


def test_a_thorough_run_ends_at_a_visit_that_was_counted_beforehand(monkeypatch):
    sweep, log = RewiringRun._sweep, []

    def logged(run, quota=None):
        log.append((quota, sweep(run, quota)))
        return log[-1][1]

    monkeypatch.setattr(RewiringRun, "_sweep", logged)
    wd.rewire_assortativity(nx.path_graph(9), 0, tol=0.2, seed=1)
    counted = [visits for quota, visits in log if quota is None][-10:]
    assert sum(visits for quota, visits in log if quota is not None) == sum(counted) > 100


def test_a_run_waits_for_five_swaps_per_edge():
    G = nx.gnm_random_graph(30, 330, seed=1)  # so dense that most swaps are refused
    result = wd.rewire_assortativity(G, (-1, 1), simple=True, tol=0.1, history=True, seed=1)
    assert 5 * 330 <= len(result.history) < 5.5 * 330
    assert len(result.trace) > 31


def test_the_mixing_that_was_aimed_at_has_the_degrees_and_the_target():
    A = wd.pa_graph(500, alpha=0.3, beta=0.4, gamma=0.3, seed=1, create_using=wd.ArrayGraph)
    result = wd.rewire_assortativity(A, {OUT_IN: 0.1}, seed=1)
    degrees = np.column_stack([A.degree("out"), A.degree("in")])
    for axis, ends in ((1, A.source), (0, A.target)):
        counts = np.unique(degrees[ends], axis=0, return_counts=True)[1]
        assert result.mixing.sum(axis) == pytest.approx(counts / len(ends), abs=1e-6)
    x, y = degrees[A.source, 0], degrees[A.target, 1]
    product = result.source_classes[:, 0] @ result.mixing @ result.target_classes[:, 1]
    assert (product - x.mean() * y.mean()) / x.std() / y.std() == pytest.approx(0.1, abs=2e-4)
