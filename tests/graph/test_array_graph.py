import copy
import pickle

import numpy as np
import pytest
from graphs import contents, multigraphs
from hypothesis import given

import nx_wdnet as wd


def example():
    return wd.ArrayGraph(
        [0, 2],
        [1, 2],
        directed=False,
        labels=["a", (1, 2), 3, 4.5],
        edge_data={"weight": [1, 2.5], "pair": [(1, 2), (3, 4)]},
        node_data={"size": np.arange(4)},
        graph_data={"name": "x"},
    )


def test_construction():
    assert contents(example()) == (
        False,
        ["a", (1, 2), 3, 4.5],
        [(0, 1), (2, 2)],
        {"weight": [1, 2.5], "pair": [(1, 2), (3, 4)]},
        {"size": [0, 1, 2, 3]},
        {"name": "x"},
    )
    assert repr(example()).startswith("<ArrayGraph: undirected, 4 nodes, 2 edges; edge_data: 'w")
    assert wd.ArrayGraph([5.0], [1]).labels == range(6)
    assert wd.ArrayGraph([], []).number_of_nodes() == 0


def test_the_indices_cannot_be_changed():
    source = np.array([0, 1], dtype=np.int32)
    graphs = [wd.ArrayGraph(source, source), wd.pa_graph(1, create_using=wd.ArrayGraph)]
    source[0] = 99
    for A in [*graphs, copy.deepcopy(graphs[0])]:
        assert A.source[0] == 0
        with pytest.raises(ValueError, match="read-only"):
            A.target[0] = 99
        with pytest.raises(ValueError, match="WRITEABLE"):
            A.source.flags.writeable = True
        with pytest.raises(AttributeError):
            A.source = source


def test_columns_set_later_are_checked_before_use():
    A = example()
    A.edge_data["length"] = [3, 4]
    assert A.to_scipy(weight="length")[2, 2] == 4
    A.edge_data["length"] = [3]
    with pytest.raises(ValueError, match=r"edge_data\['length'\] must have one value per edge"):
        A.to_networkx()


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_pickles(protocol):
    assert contents(pickle.loads(pickle.dumps(example(), protocol))) == contents(example())


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"source": [-1]}, ValueError, "source must hold node indices.*-1"),
        ({"target": [2**31 - 1]}, ValueError, "target.*below 2147483647"),
        ({"target": [2**32]}, ValueError, "target.*4294967296"),
        ({"target": [2**70]}, ValueError, "target must hold node indices"),
        ({"num_nodes": 1}, ValueError, "target.*below 1, got 1"),
        ({"num_nodes": 2**31}, ValueError, "num_nodes must be at most"),
        ({"source": [0.5]}, TypeError, "source must hold whole numbers.*0.5"),
        ({"source": ["a"]}, TypeError, "source must hold whole numbers.*labels"),
        ({"source": [True]}, TypeError, "source must hold whole numbers"),
        ({"source": np.zeros((1, 2))}, TypeError, "source must hold whole numbers"),
        ({"source": 0}, TypeError, "source must be a sequence"),
        ({"source": [0, 0]}, ValueError, "same length, got 2 and 1"),
        ({"labels": "aa"}, ValueError, "distinct, got 'a'"),
        ({"labels": [[1], [2]]}, TypeError, "hashables"),
        ({"labels": [None, 1]}, ValueError, "None"),
        ({"labels": "ab", "num_nodes": 3}, ValueError, "one label per node"),
        ({"node_data": {"x": [1]}}, ValueError, r"node_data\['x'\].*\(2\), got 1"),
        ({"edge_data": [1]}, TypeError, "edge_data must map"),
        ({"directed": "no"}, TypeError, "directed must be True or False"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        wd.ArrayGraph(**{"source": [0], "target": [1], **arguments})


@given(multigraphs())
def test_degree_strength_and_simplify_are_igraphs(G):
    A = wd.as_array_graph(G)
    g, weights = A.to_igraph(), "weight" if G.size() else None
    for mode in ("all", "out", "in"):
        assert A.degree(mode).tolist() == g.degree(mode=mode)
        assert A.strength(mode).tolist() == g.strength(mode=mode, weights=weights)
        assert A.strength(mode, weight=None).tolist() == g.degree(mode=mode)
    before = contents(A)
    for loops in (False, True):
        theirs = g.copy().simplify(loops=not loops, combine_edges="sum")
        ours = A.simplify(loops=loops).to_igraph()
        assert {e.tuple: e["weight"] for e in ours.es} == {e.tuple: e["weight"] for e in theirs.es}
        bare = A.simplify(weight=None, loops=loops)
        assert (bare.number_of_edges(), bare.edge_data) == (theirs.ecount(), {})
    assert contents(A) == before
