"""Edge tables and lists as people have them."""

import io
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from graphs import contents, edge_list
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd

CLEAN = "source,target,weight / 7,3,9 / 3,5,2 / 7,5,1 / 7,3,4"
STRENGTHS = {7: 14, 3: 2, 5: 0}


def text(lines):
    return "\n".join(lines.split(" / ")) + "\n"


def csv(lines, **options):
    return pd.read_csv(io.StringIO(text(lines)), **options)


def polars_csv(lines):
    return pl.read_csv(text(lines).encode())


def strengths(G, **options):
    result = wd.weighted_degree_centrality(G, **options)
    if isinstance(result, pl.DataFrame | pa.Table):
        return dict(pl.DataFrame(result).select("node", "value").rows())
    return dict(result)


@pytest.mark.parametrize("read", [csv, polars_csv, lambda lines: polars_csv(lines).to_arrow()])
@pytest.mark.parametrize(
    "lines",
    [
        CLEAN,
        *(
            CLEAN.replace("source,target,weight", header)
            for header in ("Source,Target,Weight", "from,to,WEIGHT", " src , dst ,weight ")
        ),
        CLEAN.replace("3,5,2", ",, / 3,5,2") + " / ,,",
    ],
)
def test_ordinary_tables_read_as_the_clean_one(read, lines):
    result = strengths(read(lines))
    assert result == STRENGTHS
    assert [type(label) for label in wd.as_array_graph(read(lines)).labels] == [int] * 3


@pytest.mark.parametrize("options", [{}, {"keep_default_na": False}, {"dtype": object}])
def test_empty_rows_among_text(options):
    table = csv("source,target / a,b / , /  , / b,c", **options)
    assert strengths(table) == {"a": 1, "b": 1, "c": 0}


def test_other_libraries_tables_are_read_without_pandas(monkeypatch):
    table = polars_csv("source,target / a,b / , / b,c")
    monkeypatch.delitem(sys.modules, "pandas")
    assert strengths(table) == {"a": 1, "b": 1, "c": 0}


def test_large_labels_are_not_rounded_together():
    lines = f"source,target / {2**60},{2**60 + 1} / ,"
    with pytest.raises(ValueError, match=r"read as floats.*dtype='Int64'"):
        wd.as_array_graph(csv(lines))
    for table in (csv(lines, dtype="Int64"), polars_csv(lines)):
        assert wd.as_array_graph(table).labels == (2**60, 2**60 + 1)


@pytest.mark.parametrize(
    "group",
    [
        lambda by: by.agg({"weight": ["sum"]}).reset_index(),
        lambda by: by.agg({"weight": ["sum"]}),
        lambda by: by.sum(),
        lambda by: by["weight"].sum(),
        lambda by: by["weight"].sum().reset_index(level=1),
        lambda by: by["weight"].sum().swaplevel(),
    ],
)
def test_grouped_tables(group):
    assert strengths(group(csv(CLEAN).groupby(["source", "target"]))) == STRENGTHS


def test_two_aggregates_of_the_weight():
    table = csv(CLEAN).groupby(["source", "target"]).agg({"weight": ["sum", "max"]})
    with pytest.raises(ValueError, match=r"could be \('weight', 'sum'\) or \('weight', 'max'\)"):
        strengths(table)
    assert strengths(table, weight=("weight", "max")) == {7: 10, 3: 2, 5: 0}


def test_an_exact_name_wins():
    table = csv("Source,source,target,Weight,weight,from,to / x,a,b,1,2,p,q")
    assert strengths(table) == {"a": 2, "b": 0}
    assert strengths(table, weight="Weight") == {"a": 1, "b": 0}


def test_columns_by_any_name():
    table = csv("Origin,Dest,seats,weight / a,b,9,1")
    A = wd.as_array_graph(table, source="origin", target="Dest", weight="seats")
    assert (A.labels, edge_list(A, "weight", "weight_")) == (("a", "b"), [(0, 1, 9, 1)])
    assert wd.as_array_graph(csv("u,to / a,b"), source="u").labels == ("a", "b")
    assert wd.as_array_graph(pd.DataFrame([[1, 0], [1, 1]]), source=0, target=1).labels == (1, 0)


@pytest.mark.parametrize(
    ("lines", "labels"),
    [
        ("source,target / 1,2 / 2,1 / 2,A", ("1", "2", "A")),
        ("source,target / 01,02 / 02,01 / 02,A", ("01", "02", "A")),
        ("source,target / 1.5,2 / 2,1.5 / 2,A / ,", ("1.5", "2", "A")),
    ],
)
@pytest.mark.parametrize("read", [csv, polars_csv])
def test_one_column_of_numbers_and_one_of_text(read, lines, labels):
    A = wd.as_array_graph(read(lines))
    assert (A.labels, edge_list(A)) == (labels, [(0, 1), (1, 0), (1, 2)])


@given(st.lists(st.tuples(*[st.sampled_from(["1", "2", "30", "x", "y"])] * 2), min_size=1))
def test_guessed_types_never_change_the_network(rows):
    lines = " / ".join(["source,target", *map(",".join, rows)])
    guessed, as_text = (wd.as_array_graph(csv(lines, dtype=dtype)) for dtype in (None, str))
    assert (edge_list(guessed), tuple(map(str, guessed.labels))) == (
        edge_list(as_text),
        as_text.labels,
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (csv("Flights in 2010,, / source,target,weight / a,b,1"), "title line.*skiprows"),
        (csv("Flights in 2010 / source,target,weight / a,b,1"), "title line.*skiprows"),
        (csv("sep=; / source;target / a;b"), "title line.*skiprows"),
        (csv("source;target;weight / a;b;1"), "single column.*sep=';'"),
        (polars_csv("source\ttarget / a\tb"), r"single column.*sep='\\t'"),
        (csv(",a,b / a,0,1 / b,1,0"), "index_col=0"),
        (csv("source,target / a,b, / b,c,"), "no target.*index_col=False"),
        (csv("source,target,weight / a,b,1 / ,,5"), "row 1 of G has no source"),
        (csv("source,target / a,NA"), "keep_default_na"),
        (polars_csv(CLEAN).lazy(), "collect a lazy table"),
        ([(1, 2), (3,)], r"pairs or triples, got \(3,\) at position 1"),
        (["ab", "bc"], "pairs or triples"),
        ([(1, None)], "edge 0 of G lacks an end"),
        ([(1, [2])], "hashable"),
    ],
)
def test_errors_name_the_likely_cause(table, message):
    with pytest.raises((ValueError, TypeError), match=message):
        wd.as_array_graph(table)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (csv("from,to,src,dst / 1,2,a,b"), {}, r"also \('src', 'dst'\)"),
        (csv("source,target / a,b / source,target / b,c"), {}, "if that is a header"),
        (csv("source,target / a,b / b,a"), {"directed": False}, "both directions"),
        (csv("Source,Target,Type / a,b,Undirected"), {}, "says 'Undirected'.*directed="),
        (csv("source,target,weight / a,b,1 / b, ,4"), {}, "row 1 of G has a blank target"),
        ([(0, 1, 0), (0, 1, 1), (1, 2, 0)], {}, "a multigraph's keys"),
        ([(2, 0)], {"nodes": csv("rank / 1 / 2 / 0")}, "column 'rank', but could be its index"),
        ([[0, 1], [1, 0]], {}, "could be a matrix"),
    ],
)
def test_two_readings_give_one_warning(table, options, message):
    with pytest.warns(UserWarning, match=message) as caught:
        wd.as_array_graph(table, **options)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_cell_that_made_the_weights_text_is_named():
    with pytest.raises(TypeError, match=r"edge \('b', 'c'\) of G has weight='1,200'.*thousands="):
        strengths(csv('source,target,weight / a,b,5 / b,c,"1,200"'))


def test_an_undirected_table():
    triangle = wd.as_array_graph(csv("source,target / a,b / b,c / c,a"), directed=False)
    assert wd.weighted_clustering(triangle).tolist() == [1, 1, 1]


def test_lists_of_edges():
    edges = [(7, 3, 9), [3, 5, {"Weight": 1, "weight": 2}], (7, 5), (np.int64(7), 3, 4.0)]
    assert wd.weighted_degree_centrality(edges) == STRENGTHS
    assert wd.weighted_pagerank([]) == {}
    assert wd.as_array_graph([((0, 0), (0, 1))]).labels == ((0, 0), (0, 1))
    assert wd.pa_graph(2, initial_graph=[("a", "b")]).number_of_edges() == 3


def test_a_result_is_a_table_of_the_callers_library_and_can_be_passed_back():
    table = polars_csv(CLEAN).cast({"source": pl.UInt8, "target": pl.UInt8})
    for G in (table, table.to_arrow()):
        result = wd.weighted_degree_centrality(G)
        assert type(result) is type(G)
        assert pl.DataFrame(result).schema == {"node": pl.UInt8, "value": pl.Float64}
        again = pl.DataFrame(wd.weighted_pagerank(G, prior=result))["value"].to_list()
        assert again == wd.weighted_pagerank(csv(CLEAN), prior=STRENGTHS).tolist()


@pytest.mark.parametrize(
    "nodes",
    [
        csv("node,x / 3,p / 4,q / 5,r / 7,s", index_col=0),
        csv("x,Id / p,3 / q,4 / , / r,5 / s,7"),
        csv("node,x / 3,p / 4,q / , / 5,r / 7,s", index_col=0)["x"],
        polars_csv("code,x / 3,p / 4,q / 5,r / 7,s"),
    ],
)
def test_a_table_of_nodes(nodes):
    A = wd.as_array_graph(csv(CLEAN), nodes=nodes)
    assert contents(A)[1:5] == (
        [3, 4, 5, 7],
        [(3, 0), (0, 2), (3, 2), (3, 0)],
        {"weight": [9, 2, 1, 4]},
        {"x": list("pqrs")},
    )


def test_attributes_stay_with_their_nodes_whatever_the_row_numbers():
    edges = csv("source,target / 0,1 / 2,3")
    nodes = csv("id,kind / 0,x / 2,y / 1,x / 3,y")
    for table in (nodes, nodes.sort_values("id"), nodes.rename(columns={"id": "Node_ID"})):
        assert wd.nominal_assortativity(wd.as_array_graph(edges, nodes=table), "kind") == 1
        assert wd.nominal_assortativity(edges, table) == 1
    assert wd.as_array_graph(edges, nodes=pd.concat([edges.target, edges.source])).labels == (
        1,
        3,
        0,
        2,
    )
    with pytest.raises(ValueError, match=r"nodes lacks 1 node.*such as 3"):
        wd.as_array_graph(edges, nodes=nodes.replace({3: 4}))
    with pytest.raises(ValueError, match="no value for node 4, and one for 0"):
        wd.nominal_assortativity(edges + 1, nodes["kind"])
    with pytest.raises(ValueError, match="attribute must have two columns"):
        wd.nominal_assortativity(edges, pl.from_pandas(nodes[["kind"]]))


def test_a_dict_matches_numbers_that_became_text():
    ranks = wd.weighted_pagerank(csv("source,target / 1,2 / 2,1 / 2,A"), prior={1: 1}, damping=0)
    assert ranks.to_dict() == {"1": 1, "2": 0, "A": 0}


def test_aggregates_by_their_default_names():
    by = csv(CLEAN).groupby(["source", "target"])["weight"]
    arrow = (
        polars_csv(CLEAN).to_arrow().group_by(["source", "target"]).aggregate([("weight", "sum")])
    )
    for table, key in ((by.agg(["sum"]), "sum"), (arrow, "weight_sum")):
        with pytest.warns(UserWarning, match=f"weight='{key}'"):
            strengths(table)
        assert strengths(table, weight=key) == STRENGTHS
    assert strengths(by.sum().rename("seats"), weight="seats") == STRENGTHS
    assert list(wd.as_array_graph(by.min().rename("time")).edge_data) == ["time"]


def test_nodes_as_labels_row_numbers_or_text():
    edges = csv("source,target / 2,0")
    assert edge_list(wd.as_array_graph(edges, nodes=range(3))) == [(2, 0)]
    named = wd.as_array_graph(edges, nodes=csv("name / p / q / r"))
    assert (named.labels, named.node_data["name"].tolist()) == (range(3), list("pqr"))
    mixed = csv("node,x / 0,1 / A,2 / 2,3", index_col=0)
    assert edge_list(wd.as_array_graph(edges, nodes=mixed)) == [(2, 0)]
    assert wd.weighted_pagerank(edges, damping=0, prior=mixed["x"].drop("A")).tolist() == [
        0.75,
        0.25,
    ]
    with pytest.raises(ValueError, match=r"nodes lacks 1 node\(s\) of G, such as 0"):
        wd.as_array_graph(edges, nodes=[2, 1])
    with pytest.raises(ValueError, match="nodes must be distinct"):
        wd.as_array_graph(edges, nodes=[0, 2, 2])


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (csv(CLEAN), {"source": "u"}, "source='u' is no column of G"),
        (csv(CLEAN), {"source": "target"}, "must differ"),
        (csv(CLEAN), {"weight": "w"}, "weight='w' is no column"),
        (np.eye(2), {"target": "v"}, "G is no table"),
        (wd.ArrayGraph([0], [1]), {"directed": False}, "directed=False does not fit G"),
    ],
)
def test_options_that_do_not_fit(G, options, message):
    with pytest.raises(ValueError, match=message):
        wd.as_array_graph(G, **options)
