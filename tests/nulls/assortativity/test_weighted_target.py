"""Rewiring ignores weights, so a target that was measured with them is probably a mistake."""

import networkx as nx
import numpy as np
import pytest

import nx_wdnet as wd

KARATE = nx.karate_club_graph()


def test_a_weighted_coefficient_warns():
    value = wd.weighted_assortativity(KARATE)
    for target in (value, (value - 0.01, value + 0.01)):
        with pytest.warns(UserWarning, match=r"target is G's weighted.*is -0\.4756.*weight=None"):
            wd.rewire_assortativity(KARATE, target, seed=1)


def test_a_weighted_profile_warns_once():
    G = nx.gnm_random_graph(30, 150, seed=1, directed=True)
    nx.set_edge_attributes(G, {(u, v): 1 + u * v % 3 for u, v in G.edges}, "weight")
    with pytest.warns(UserWarning, match=r"target\[\('out', 'out'\)\] is G's weighted") as caught:
        wd.rewire_assortativity(G, wd.assortativity_profile(G), tol=0.05, seed=1)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "weights",
    [[2], [0], [1, 5], [1, -1], [1, np.nan], [1, np.inf], [1e308], [5e-324, 1], ["a"], [None, 2]],
    ids=str,
)
def test_the_unweighted_coefficient_is_quiet_whatever_the_weights(weights):
    G = nx.Graph()
    for i, edge in enumerate(KARATE.edges):
        G.add_edge(*edge, weight=weights[i % len(weights)])
    assert wd.rewire_assortativity(G, wd.weighted_assortativity(G, weight=None), seed=1).converged


def test_an_undirected_loop_counts_twice_where_networkx_counts_it_once():
    G = nx.Graph([(0, 0), (0, 1), (1, 2), (2, 3), (1, 4)])
    pairs = [(G.degree[u], G.degree[v]) for u, v in G.edges]
    both_ways = np.array(pairs + [pair[::-1] for pair in pairs])
    result = wd.rewire_assortativity(G, (-1, 1), seed=1)
    assert result.trace[0] == pytest.approx(np.corrcoef(both_ways.T)[0, 1])
    once = np.corrcoef(both_ways[1:].T)[0, 1]
    assert nx.degree_assortativity_coefficient(G) == pytest.approx(once)
    assert once != pytest.approx(result.trace[0])
