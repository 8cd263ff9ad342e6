"""Matrices as people have them."""

import io

import numpy as np
import pandas as pd
import pytest
from graphs import edge_list
from scipy import sparse

import nx_wdnet as wd

EDGES = pd.DataFrame({"source": list("aabc"), "target": list("bcca"), "weight": [1, 2, 3, 4]})


def labelled_edges(G, **options):
    A = wd.as_array_graph(G, **options)
    return sorted((A.labels[u], A.labels[v], w) for u, v, w in edge_list(A, "weight"))


@pytest.mark.parametrize("edges", [EDGES, EDGES[:3], EDGES[:2]], ids=["square", "shifted", "wide"])
@pytest.mark.parametrize(
    "pivot",
    [
        lambda t: t.pivot(index="source", columns="target", values="weight"),
        lambda t: t.pivot_table(
            index="source", columns="target", values=["weight"], aggfunc=["sum"]
        ),
        lambda t: t.pivot(index="source", columns="target"),
        lambda t: t.pivot(index="source", columns="target", values="weight").astype("Int64"),
        lambda t: pd.crosstab(t.source, t.target, t.weight, aggfunc="sum").fillna(0),
    ],
)
def test_a_pivot_is_its_table(pivot, edges):
    assert labelled_edges(pivot(edges)) == labelled_edges(edges)
    ours, expected = (wd.weighted_degree_centrality(G, weight=None) for G in (pivot(edges), edges))
    assert ours.to_dict() == expected.to_dict()


def test_a_pivot_with_the_targets_in_its_rows():
    pivot = EDGES.pivot(index="target", columns="source", values="weight")
    with pytest.warns(UserWarning, match="rows of G are read as sources"):
        assert labelled_edges(pivot) == labelled_edges(EDGES, source="target", target="source")
    assert labelled_edges(pivot, source="source", target="target") == labelled_edges(EDGES)


def test_margins():
    with pytest.warns(UserWarning, match="'All', are read as a node"):
        wd.as_array_graph(pd.crosstab(EDGES.source, EDGES.target, margins=True))


def test_a_pivot_with_other_names():
    pivot = EDGES[:3].pivot(index="source", columns="target", values="weight")
    pivot = pivot.rename_axis(index="u", columns="v")
    assert labelled_edges(pivot, source="u", target="v") == labelled_edges(EDGES[:3])


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_nan_in_a_bare_matrix(kind):
    matrix = kind(np.array([[np.nan, 1], [np.nan, 0]]))
    with pytest.warns(UserWarning, match=r"2 entries of G are NaN, such as \(0, 0\)"):
        assert wd.weighted_degree_centrality(matrix, weight=None).tolist() == [1, 0]
    with pytest.raises(ValueError, match="weight=nan"):
        wd.weighted_degree_centrality(matrix)


@pytest.mark.parametrize(
    "lines",
    [",1,2\n1,0,5\n2,3,0\n", ", 2, 1\n1,5,0\n2,0,3\n", ",1,2,\n1,,5,\n,,,\n2,3,,\n"],
)
def test_a_matrix_from_a_file(lines):
    matrix = pd.read_csv(io.StringIO(lines), index_col=0)
    assert labelled_edges(matrix) == [(1, 2, 5), (2, 1, 3)]
    result = wd.weighted_degree_centrality(matrix)
    assert (result.to_dict(), result.index.dtype.kind) == ({1: 5, 2: 3}, "i")


def test_a_header_in_another_case_or_with_a_total():
    matrix = pd.DataFrame([[0, 1], [2, 0]], index=["Aa", "Bb"], columns=["BB", "AA"])
    assert labelled_edges(matrix) == [("Aa", "Aa", 1), ("Bb", "Bb", 2)]
    with pytest.raises(ValueError, match=r"no row for \['Total'\]"):
        wd.as_array_graph(matrix.assign(Total=3))


def test_text_in_a_cell_is_no_edge_of_weight_one():
    matrix = pd.DataFrame([["0,0", "1,5"], ["0,0", "0,0"]], index=list("ab"), columns=list("ab"))
    with pytest.raises(TypeError, match=r"got '0,0' for the edge \('a', 'a'\).*decimal="):
        wd.weighted_pagerank(matrix, weight=None)


@pytest.mark.parametrize(
    "index",
    [
        pd.MultiIndex.from_product([["AUS", "USA"], [1, 2]], names=["country", "sector"]),
        pd.CategoricalIndex(list("dcba"), name="kind"),
        pd.period_range("2020-01", periods=4, freq="M"),
        pd.date_range("2020", periods=4, freq="ns", tz="Asia/Tokyo"),
    ],
)
def test_a_result_has_the_matrixs_index(index):
    matrix = pd.DataFrame(np.arange(16).reshape(4, 4), index, index)
    expected = matrix.sum(axis=1).astype(float)
    pd.testing.assert_series_equal(wd.weighted_degree_centrality(matrix), expected)
    scores = wd.weighted_pagerank(matrix, damping=0, prior=expected[::-1])
    pd.testing.assert_series_equal(scores, expected / 120)


def test_a_matrix_with_levels_from_a_file():
    index = pd.MultiIndex.from_product([["AUS", "USA"], [1, 2]], names=["country", "sector"])
    matrix = pd.DataFrame(np.arange(16).reshape(4, 4), index, index)
    read = pd.read_csv(io.StringIO(matrix.to_csv()), header=[0, 1], index_col=[0, 1])
    assert labelled_edges(read) == labelled_edges(matrix)


@pytest.mark.parametrize("kind", [np.array, sparse.coo_array, pd.DataFrame])
def test_a_symmetric_matrix_as_an_undirected_graph(kind):
    matrix = np.array([[7, 1, 2], [1, 0, 3], [2, 3, 0]])
    A = wd.as_array_graph(kind(matrix), directed=False)
    assert (A.directed, A.number_of_edges()) == (False, 4)
    assert (A.to_scipy().toarray() == matrix).all()
    assert wd.as_array_graph(kind(0 * matrix), directed=False).number_of_edges() == 0
    for entry in (0, 4):
        matrix[2, 1] = entry
        with pytest.raises(ValueError, match=r"symmetric matrix, but the entry \(1, 2\)"):
            wd.as_array_graph(kind(matrix), directed=False)
