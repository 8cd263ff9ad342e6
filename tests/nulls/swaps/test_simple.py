"""simple=True gives a simple graph, or says why not."""

from itertools import permutations

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from graphs import edge_list

import nx_wdnet as wd
from nx_wdnet.nulls.swaps._simple import require_simple_degrees


def test_degrees_that_no_simple_graph_has():
    G = nx.MultiDiGraph([(0, 1), (0, 1), (0, 1), (1, 2), (2, 0)])
    with pytest.raises(ValueError, match=r"simple=True, but no simple.*total of 3 and room for 2"):
        wd.rewire_assortativity(G, {("out", "in"): (-1, 1)}, simple=True)


@pytest.mark.parametrize("directed", [True, False])
def test_the_refusal_agrees_with_igraph(directed):
    rng, verdicts = np.random.default_rng(1), set()
    for _ in range(400):
        ends = rng.integers(0, rng.integers(1, 7), (2, rng.integers(2, 14)))
        A = wd.ArrayGraph(*ends, directed=directed)
        g = ig.Graph(ends.T.tolist(), directed=directed)
        possible = ig.is_graphical(*([g.outdegree(), g.indegree()] if directed else [g.degree()]))
        verdicts.add(possible)
        if possible:
            require_simple_degrees(A)
        else:
            with pytest.raises(ValueError, match="no simple graph"):
                require_simple_degrees(A)
    assert verdicts == {True, False}


@pytest.mark.filterwarnings("ignore:only .* swap", "ignore:max_sweeps")
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("by_mixing", [True, False])
def test_a_dense_multigraph_becomes_simple_and_its_history_replays(directed, by_mixing):
    pairs = [(u, v) for u, v in permutations(range(12), 2) if directed or u < v]
    ends = np.array(pairs[3:])
    ends[:, 1] = np.random.default_rng(1).permutation(ends[:, 1])
    A = wd.ArrayGraph(*ends.T.copy(), directed=directed)
    aim = {"target": {("out", "in"): 0} if directed else 0}
    if by_mixing:
        aim = {"mixing": wd.rewire_assortativity(A, **aim, tol=2, seed=1).mixing}
    result = wd.rewire_assortativity(
        A, **aim, tol=2, simple=True, max_sweeps=2, history=True, seed=1
    )
    assert result.converged
    assert result.graph.to_igraph().is_simple()
    for e, f, *end in result.history.tolist():
        end = end[0] if end else 1
        ends[e, 1], ends[f, end] = ends[f, end], ends[e, 1]
    assert list(map(tuple, ends.tolist())) == edge_list(result.graph)


def test_a_repair_that_fails_raises(monkeypatch):
    monkeypatch.setattr("nx_wdnet.nulls.swaps._simple._REPAIR_SWEEPS", 0)
    G = nx.MultiGraph([(0, 0), (0, 1), (2, 3), (2, 3), (4, 5)])
    with pytest.raises(ValueError, match="simple=True, but swaps left 2 loop"):
        wd.rewire_assortativity(G, (-1, 1), simple=True)
