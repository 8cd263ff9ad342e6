"""PageRank on the shapes of graph that its solver treats apart, against a direct solution."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd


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
