"""igraph, matrices, DataFrames and weights."""

import math
from decimal import Decimal
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import contents, edge_list
from scipy import sparse

import nx_wdnet as wd

MATRIX = np.array([[0, 2, 0], [0, 5, 1], [3, 0, 0]])
ENTRIES = [(0, 1, 2), (1, 1, 5), (1, 2, 1), (2, 0, 3)]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("names", [None, ["a", "b", "c"], ["a", "a", None], [0, 1, 2], [2, 1, 0]])
def test_igraph_round_trip(directed, names):
    G = ig.Graph(3, [(1, 0), (1, 0), (2, 2)], directed=directed, graph_attrs={"title": "t"})
    G.es["weight"], G.vs["size"] = [1.5, None, 2], [1, 2, 3]
    if names:
        G.vs["name"] = names
    A = wd.as_array_graph(G)
    assert list(A.labels) == (names if names and None not in names else [0, 1, 2])
    H = A.to_igraph()
    assert (H.is_directed(), H.get_edgelist(), H["title"]) == (directed, G.get_edgelist(), "t")
    for ours, theirs in ((H.vs, G.vs), (H.es, G.es)):
        assert [item.attributes() for item in ours] == [item.attributes() for item in theirs]


def test_labels_and_a_name_attribute_both_reach_igraph():
    G = wd.ArrayGraph([], [], labels="ab", node_data={"name": ["x", "y"], 5: [1, 2]}).to_igraph()
    assert G.vs[0].attributes() == {"name": "a", "name_": "x", "5": 1}


@pytest.mark.parametrize(
    "kind",
    [np.array, np.asfortranarray, np.ma.array, pd.DataFrame, sparse.csr_matrix]
    + [getattr(sparse, f"{name}_array") for name in ["csr", "csc", "coo", "lil", "dok", "dia"]],
)
def test_matrices(kind):
    A = wd.as_array_graph(kind(MATRIX))
    assert A.directed
    assert sorted(edge_list(A, "weight")) == ENTRIES
    assert (A.to_scipy().toarray() == MATRIX).all()


def test_repeated_and_zero_entries_of_a_sparse_matrix():
    matrix = sparse.coo_array((np.array([100, 100, 0], "i1"), ([0, 0, 1], [1, 1, 0])))
    assert edge_list(wd.as_array_graph(matrix), "weight") == [(0, 1, 200)]
    assert matrix.nnz == 3


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_to_scipy_is_networkxs_matrix(kind):
    G = kind([("a", "b", {"weight": 2}), ("b", "a"), ("a", "b"), ("c", "c", {"weight": 5})])
    for weight in ("weight", None):
        ours = wd.as_array_graph(G).to_scipy(weight=weight).toarray()
        assert (ours == nx.to_numpy_array(G, weight=weight)).all()


def test_a_labelled_matrix_with_its_columns_in_another_order():
    names = ["source", "target", "c"]
    frame = pd.DataFrame(MATRIX, index=names, columns=names)[["c", "source", "target"]]
    for variant in (frame, frame.astype("Int64")):
        A = wd.as_array_graph(variant)
        assert (list(A.labels), edge_list(A, "weight")) == (names, ENTRIES)


def test_an_edge_table():
    frame = pd.DataFrame(
        {"source": ["b", "c", "b"], "target": ["a", "b", "a"], "weight": [1, 2, 3]}
    )
    frame["when"] = pd.to_datetime(["2020-01-01"] * 3)
    frame["tag"] = ["x", None, "y"]
    A = wd.as_array_graph(frame)
    assert A.labels == ("b", "a", "c")
    assert A.edge_data["tag"].tolist() == ["x", None, "y"]
    pd.testing.assert_frame_equal(A.to_pandas(), frame, check_dtype=False)
    before = contents(A)
    frame.loc[0, "weight"] = 9
    assert contents(A) == before


def test_ends_of_different_types_stay_what_they_are():
    frame = pd.DataFrame({"source": [1, 2], "target": ["y", "x"]})
    assert wd.as_array_graph(frame).labels == (1, "y", 2, "x")
    assert wd.as_array_graph(frame[:0]).number_of_nodes() == 0


@pytest.mark.parametrize(
    ("G", "error", "message"),
    [
        (np.ones((2, 3)), ValueError, r"square.*\(2, 3\)"),
        (sparse.coo_array(np.ones(2)), ValueError, "square"),
        (np.array([["a"]]), TypeError, "real numbers"),
        (sparse.csr_array([[1j]]), TypeError, "real numbers"),
        (pd.DataFrame({"u": [1], "v": [2]}), ValueError, "'source' and 'target'.*'u'"),
        (pd.DataFrame({"source": [1, None], "target": [2, 3]}), ValueError, "row 1 .* no source"),
        (pd.DataFrame(np.eye(2), columns=["a", "a"]), ValueError, "distinct columns"),
        ("graph.gml", TypeError, "G must be a NetworkX graph.*'graph.gml'"),
    ],
)
def test_what_is_no_graph(G, error, message):
    with pytest.raises(error, match=message):
        wd.as_array_graph(G)


def with_weight(value):
    return wd.as_array_graph(nx.DiGraph([("a", "b"), ("b", "c", {"weight": value})]))


@pytest.mark.parametrize("value", [2, Fraction(1, 2), Decimal("0.5"), np.float16(2), True, 2**70])
def test_any_real_number_is_a_weight(value):
    assert with_weight(value).to_scipy().data.tolist() == [1, float(value)]


@pytest.mark.parametrize("value", ["2", math.nan, math.inf, -1, 1j, 10**400, [1]], ids=type)
def test_a_bad_weight_names_its_edge(value):
    with pytest.raises((ValueError, TypeError), match=r"edge \('b', 'c'\) .* has weight="):
        with_weight(value).to_scipy()


def test_a_weight_name_that_no_edge_has():
    with pytest.raises(ValueError, match="weight='wieght' is an attribute of no edge"):
        with_weight(2).to_scipy(weight="wieght")


def test_a_subclass_of_igraphs_graph_is_kept():
    class Mine(ig.Graph):
        pass

    g = wd.barabasi_albert_graph(200, 2, seed=1, create_using=Mine)
    assert type(g) is type(wd.rewire_assortativity(g, -0.1, tol=0.05, seed=1).graph) is Mine


def test_vertex_names_that_are_the_indices_go_on_as_such():
    g = ig.Graph([(0, 1), (1, 2)], directed=True, vertex_attrs={"name": [0, 1, 2]})
    assert wd.pa_graph(2, initial_graph=g, create_using=ig.Graph).vs["name"] == [0, 1, 2, 3, 4]
