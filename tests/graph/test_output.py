"""Graphs that come back: in an instance, in the caller's own type, and across libraries."""

import inspect
import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from graphs import contents, layout
from networkx.algorithms.approximation.kcomponents import _AntiGraph
from scipy import sparse

import nx_wdnet as wd

MODEL = wd.PAModel(alpha=0.1, beta=0.8, gamma=0.1)
GROWN = MODEL.generate(199, seed=1, create_using=wd.ArrayGraph)
SIMPLE = GROWN.simplify()


def rewired(G, *, simple=False):
    return wd.rewire_assortativity(G, {("out", "in"): (-1, 1)}, simple=simple, seed=1).graph


def labelled(G):
    A = wd.as_array_graph(G)
    return [(A.labels[u], A.labels[v]) for u, v in zip(A.source, A.target, strict=True)]


@pytest.mark.parametrize(
    "instance",
    [
        nx.MultiDiGraph([("old", "edge")], name="old"),
        nx.DiGraph([("old", "edge")]),
        ig.Graph(
            [(0, 9)],
            directed=True,
            graph_attrs={"old": 1},
            vertex_attrs={"name": list("abcdefghij")},
            edge_attrs={"old": [1]},
        ),
        wd.ArrayGraph([0], [1], labels="ab", graph_data={"old": 1}),
    ],
    ids=type,
)
def test_an_instance_is_cleared_and_filled(instance):
    before = contents(wd.as_array_graph(instance))
    for failing in ({"target_preference": "0.5 - ins"}, {"directed": False}):
        with pytest.raises(ValueError, match=r"score|direct"):
            wd.pa_graph(99, create_using=instance, **failing)
        assert contents(wd.as_array_graph(instance)) == before
    assert MODEL.generate(30, seed=1, create_using=instance) is instance
    expected = MODEL.generate(30, seed=1, create_using=type(instance))
    assert contents(wd.as_array_graph(instance)) == contents(wd.as_array_graph(expected))


def test_growing_a_graph_into_itself():
    G = nx.MultiDiGraph([("a", "b")], name="kept")
    expected = layout(MODEL.generate(9, seed=1, initial_graph=G))
    assert layout(MODEL.generate(9, seed=1, initial_graph=G, create_using=G)) == expected
    with pytest.raises(ValueError, match="view or frozen"):
        MODEL.generate(1, create_using=G.subgraph("a"))


class Titled(wd.ArrayGraph):
    def __init__(self, source, target, *, title="none", **options):
        super().__init__(source, target, **options)
        self.title = title


@pytest.mark.parametrize(
    "generate",
    [
        lambda **options: MODEL.generate(30, seed=1, **options),
        lambda **options: wd.pa_graph(30, seed=1, initial_graph=[("a", "b")], **options),
        lambda **options: wd.barabasi_albert_graph(30, 2, directed=True, seed=1, **options),
        lambda **options: wd.forest_fire_graph(30, p_forward=0.3, seed=1, **options),
        lambda **options: wd.NullModel(SIMPLE).generate(seed=1, **options),
    ],
)
def test_a_subclass_of_array_graph_is_built_or_filled(generate):
    expected = contents(generate(create_using=wd.ArrayGraph))
    built = generate(create_using=Titled)
    assert (type(built), built.title, contents(built)) == (Titled, "none", expected)
    instance = Titled([0], [1], title="mine", graph_data={"old": 1})
    assert generate(create_using=instance) is instance
    assert (instance.title, contents(instance)) == ("mine", expected)
    restored = pickle.loads(pickle.dumps(built))
    assert (type(restored), contents(restored)) == (Titled, expected)


def test_a_subclass_of_array_graph_is_refused_where_its_base_is():
    with pytest.raises(ValueError, match="create_using is undirected"):
        MODEL.generate(9, create_using=Titled([], [], directed=False))
    with pytest.raises(TypeError, match="create_using must be one of"):
        GROWN.to_networkx(create_using=Titled)


def test_the_source_of_array_graph_can_be_inspected():
    assert inspect.getsource(wd.ArrayGraph).startswith("class ArrayGraph(")


class NeedyArrayGraph(wd.ArrayGraph):
    def __init__(self, title):
        super().__init__([], [], graph_data={"title": title})


class Needy(nx.MultiGraph):
    def __init__(self, title):
        super().__init__(name=title)


class NeedyIGraph(ig.Graph):
    def __init__(self, title):
        super().__init__([(0, 1), (1, 2)])


@pytest.mark.parametrize("kind", [Needy, NeedyIGraph, NeedyArrayGraph])
def test_a_subclass_that_cannot_be_built_is_refused_before_growing(kind):
    with pytest.raises(TypeError, match=f"create_using, {kind.__name__}, cannot be built"):
        wd.pa_graph(9, directed=False, weights=lambda rng, size: 1 / 0, create_using=kind)


@pytest.mark.parametrize(
    ("G", "message"),
    [
        (NeedyIGraph(""), "the class of G, NeedyIGraph"),
        (_AntiGraph([(0, 1)]), "does not show"),
        (np.array([[1, -2], [0, 1]]), "weight=-2"),
    ],
)
def test_what_cannot_be_given_back_is_refused_before_rewiring(G, message, monkeypatch):
    # Rewiring starts with this class, so to get that far would be a NameError.
    monkeypatch.delitem(wd.rewire_assortativity.__globals__, "DegreeClasses")
    with pytest.raises((TypeError, ValueError), match=message):
        wd.rewire_assortativity(G, 0, simple=True)


def test_networkx_through_igraph_and_back():
    G = nx.relabel_nodes(GROWN.to_networkx(node_attrs=False), lambda node: 2 * node)
    g = ig.Graph.from_networkx(G)
    back = rewired(g).to_networkx()
    assert (back.size(), dict(back.in_degree)) == (200, dict(G.in_degree))
    for start in (g, ig.Graph.from_networkx(back)):
        grown = MODEL.generate(300, seed=1, initial_graph=start, create_using=ig.Graph)
        back = grown.to_networkx()
        assert (len(back), back.size(), list(back)[: len(G)]) == (grown.vcount(), 500, list(G))
    again = ig.Graph.from_networkx(MODEL.generate(300, seed=1, initial_graph=back))
    assert again.ecount() == 800


@pytest.mark.parametrize("dtype", ["category", "string", "Int16", "uint8", object])
@pytest.mark.parametrize("index", [None, ["From", "To"], ["To"]])
def test_a_table_keeps_its_types(dtype, index):
    table = GROWN.to_pandas().set_axis(["From", "To", "weight", "x", "y"], axis=1)
    table = table.astype({"From": dtype, "To": dtype, "x": "category", "y": "Int64"})
    table = table.set_index(index) if index else table.set_index(table.index // 2)
    result = rewired(table)
    assert labelled(result) == labelled(rewired(wd.as_array_graph(table))) != labelled(table)
    result, table = result.reset_index(), table.reset_index()
    pd.testing.assert_frame_equal(result.assign(To=table["To"]), table)
    assert result["To"].dtype == table["To"].dtype


def test_other_tables_and_lists_come_back_as_they_were():
    table = GROWN.to_pandas()[["source", "target", "weight"]]
    expected = labelled(rewired(table))
    polars = pl.from_pandas(table).cast({"target": pl.UInt8})
    gappy = table.reindex([0, -1, *range(1, 200)])
    series = table.set_index(["source", "target"])["weight"]
    for G in (
        polars,
        polars.to_arrow(),
        gappy,
        series,
        list(table.itertuples(index=False, name=None)),
    ):
        result = rewired(G)
        assert (type(result), len(result), labelled(result)) == (type(G), len(G), expected)
        assert getattr(result, "schema", None) == getattr(G, "schema", None)


@pytest.mark.parametrize("dtype", [bool, np.int16, np.float32])
@pytest.mark.parametrize("kind", [np.array, sparse.csc_matrix, pd.DataFrame])
def test_a_matrix_keeps_its_dtype(kind, dtype):
    matrix = kind(SIMPLE.to_scipy().toarray().astype(dtype))
    result = rewired(matrix, simple=True)
    assert type(result) is type(matrix)
    assert (result.to_numpy() if kind is pd.DataFrame else result).dtype == dtype
    assert sorted(labelled(result)) == sorted(
        labelled(rewired(wd.as_array_graph(matrix), simple=True))
    )


def test_sums_that_the_dtype_cannot_hold_widen_it():
    assert rewired(SIMPLE.to_scipy().toarray() > 0).sum() == SIMPLE.number_of_edges()


@pytest.mark.filterwarnings("ignore:the rows of G are read as sources")
@pytest.mark.parametrize("axes", [("source", "target"), ("target", "source")])
def test_a_pivot_keeps_its_shape_and_its_empty_cells(axes):
    pivot = SIMPLE.to_pandas().pivot(index=axes[0], columns=axes[1], values="weight")
    for given in (pivot, pivot.astype("Int64")):
        result = rewired(given, simple=True)
        for axis in (0, 1):
            pd.testing.assert_series_equal(result.count(axis=axis), given.count(axis=axis))
        assert result.dtypes.equals(given.dtypes)
        assert not result.equals(given)
