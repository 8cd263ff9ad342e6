"""Transitivity, against a loop over all paths."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from graphs import multigraphs
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd

METHODS = {
    "arithmetic": lambda a, b: (a + b) / 2,
    "geometric": lambda a, b: (a * b) ** 0.5,
    "max": max,
    "min": min,
}


@given(multigraphs(st.integers(0, 4) | st.just(1e30)), st.sampled_from(["weight", None]))
def test_against_every_path(G, weight):
    W = nx.to_numpy_array(G, weight=weight)
    paths = [(i, j, k) for i, j, k in permutations(G, 3) if W[i, j] and W[j, k]]
    for method, value in METHODS.items():
        if not paths:
            with pytest.warns(RuntimeWarning, match="undefined"):
                assert np.isnan(wd.weighted_transitivity(G, method=method, weight=weight))
            continue
        values = [value(W[i, j], W[j, k]) for i, j, k in paths]
        expected = np.average([W[i, k] > 0 for i, _, k in paths], weights=values)
        result = wd.weighted_transitivity(G, method=method, weight=weight)
        assert result == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("method", METHODS)
def test_equal_weights_give_the_usual_one(method):
    G = nx.powerlaw_cluster_graph(300, 3, 0.5, 1)
    expected = pytest.approx(nx.transitivity(G))
    assert wd.weighted_transitivity(G, method=method) == expected
    nx.set_edge_attributes(G, 0.3, "weight")
    assert wd.weighted_transitivity(G, method=method) == expected


@pytest.mark.parametrize("method", METHODS)
def test_a_hub_does_not_cost_the_square_of_its_degree(method):
    size = 10**6
    source, target = np.append(np.zeros(size, int), 1), np.append(np.arange(1, size + 1), 2)
    weights = {"weight": np.full(size + 1, 2.0)}
    G = wd.ArrayGraph(source, target, directed=False, edge_data=weights)
    expected = 3 / (size * (size - 1) / 2 + 2)
    assert wd.weighted_transitivity(G, method=method) == pytest.approx(expected, rel=1e-9, abs=0)
