"""What every function makes of names, labels and per-node arguments, in any type of graph."""

import enum
from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from networkx.algorithms.approximation.kcomponents import _AntiGraph

import nx_wdnet as wd

TYPES = {
    "pandas": lambda rows, key: pd.DataFrame(rows, columns=["source", "target", key]),
    "polars": lambda rows, key: pl.DataFrame(rows, ["source", "target", key], orient="row"),
    "list": lambda rows, key: [(u, v, {key: w}) for u, v, w in rows],
    "networkx": lambda rows, key: nx.MultiDiGraph(TYPES["list"](rows, key)),
    "igraph": lambda rows, key: ig.Graph.TupleList(rows, directed=True, edge_attrs=[key]),
    "arrays": lambda rows, key: wd.as_array_graph(TYPES["pandas"](rows, key)),
}
ROWS = [("a", "b", 9), ("a", "c", 2), ("b", "c", 5), ("c", "a", 3), ("c", "d", 1), ("a", "b", 1)]
WEIGHTED = {
    "pagerank": wd.weighted_pagerank,
    "strength": wd.weighted_degree_centrality,
    "closeness": wd.weighted_closeness_centrality,
    "assortativity": wd.weighted_assortativity,
    "clustering": wd.weighted_clustering,
    "matrix": lambda G: wd.as_array_graph(G).to_scipy().toarray(),
    "strengths": lambda G: wd.as_array_graph(G).strength(),
    "growth": lambda G: wd.pa_graph(
        20, initial_graph=G, seed=1, create_using=wd.ArrayGraph
    ).strength(),
    "barabasi": lambda G: wd.barabasi_albert_graph(30, 2, 1, G, directed=True).edges(data="weight"),
}


def same(first, second):
    return repr(first) == repr(second)


@pytest.mark.parametrize("call", WEIGHTED.values(), ids=WEIGHTED)
@pytest.mark.parametrize("make", TYPES.values(), ids=TYPES)
def test_the_weight_by_another_spelling_or_name(make, call):
    weighted = call(make(ROWS, "weight"))
    assert same(call(make(ROWS, " Weight")), weighted)
    plain = call(make(ROWS, "year"))
    assert not same(plain, weighted)
    with pytest.warns(UserWarning, match="has 'Count';.*weight='Count'") as caught:
        assert same(call(make(ROWS, "Count")), plain)
    assert len(caught) == 1


def test_no_warning_once_the_weight_is_settled():
    table = TYPES["pandas"](ROWS, "w")
    assert wd.weighted_degree_centrality(table, weight="W")["a"] == 12
    for G, options in [
        (table, {"weight": None}),
        (table.assign(w=1), {}),
        (table.assign(w="x"), {}),
    ]:
        assert wd.weighted_degree_centrality(G, **options)["a"] == 3
    with pytest.warns(UserWarning, match="weight=0"):
        wd.weighted_pagerank(table.groupby(["source", "target"]).size().reset_index())


def test_node_attributes_by_another_spelling():
    G = nx.DiGraph([(0, 1), (1, 2)])
    nx.set_node_attributes(G, {0: 0, 1: 0, 2: 1}, "Fitness ")
    for H in (G, ig.Graph.from_networkx(G), wd.as_array_graph(G)):
        assert wd.weighted_pagerank(H, prior="fitness", damping=0)[2] == 1
        grown = wd.pa_graph(1, initial_graph=H, fitness=1, create_using=wd.ArrayGraph)
        assert grown.node_data["fitness"].tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "pair", [("Ann", "ann"), ("a b", "a  b "), ("é", "e\u0301"), ("A\xa0B", "A B"), ("a\0", "A\0")]
)
@pytest.mark.parametrize("kind", ["pandas", "polars", "list", "networkx", "igraph"])
def test_labels_that_look_alike(kind, pair):
    G = TYPES[kind]([(pair[0], "X", 1), ("X", pair[1], 1)], "weight")
    for call in (wd.as_array_graph, partial(wd.weighted_pagerank, prior={"X": 1})):
        with pytest.warns(UserWarning, match="kept apart.*nodes=") as caught:
            call(G)
        assert len(caught) == 1
        assert f"{pair[0]!a} and {pair[1]!a}" in str(caught[0].message)
    assert len(wd.weighted_pagerank(wd.as_array_graph(G, nodes=[*pair, "X"]))) == 3


def test_a_number_beside_its_text_in_a_graph():
    with pytest.warns(UserWarning, match="1 and '1'"):
        assert len(wd.weighted_pagerank(nx.Graph([(1, "1")]))) == 2


@pytest.mark.parametrize("kind", ["pandas", "polars", "list", "networkx", "arrays"])
def test_a_sequence_beside_numbers_in_another_order(kind):
    G = TYPES[kind]([(2, 0, 1), (1, 3, 1)], "weight")
    if kind == "networkx":
        G = nx.DiGraph([(2, 0), (1, 3)])
    with pytest.warns(UserWarning, match=r"order in which.*\[2, 0, 1, 3\].*nodes=") as caught:
        assert wd.nominal_assortativity(G, list("xyxy")) == 0
    assert len(caught) == 1
    assert wd.nominal_assortativity(G, dict(enumerate("xyxy"))) == 1
    assert wd.nominal_assortativity(wd.as_array_graph(G, nodes=range(4)), list("xyxy")) == 1


def test_a_sequence_that_can_follow_only_one_order():
    for G in ([(1, 2), (5, 9)], nx.DiGraph([(20, 0), (1, 3)]), [("b", "a"), ("c", "d")]):
        assert wd.nominal_assortativity(G, list("xxyy")) == 1


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, "absent"])
def test_nodes_without_a_category_are_left_out(missing):
    G = nx.karate_club_graph().to_directed()
    clubs = {node: missing if node < 2 else club for node, club in G.nodes(data="club")}
    if isinstance(missing, str):
        del clubs[0], clubs[1]
    rest = G.subgraph(range(2, 34))
    message = f"no value for 2 node.*their {G.size() - rest.size()} edge"
    with pytest.warns(UserWarning, match=message):
        value = wd.nominal_assortativity(G, clubs, weight=None)
    assert value == pytest.approx(nx.attribute_assortativity_coefficient(rest, "club"))
    with pytest.warns(UserWarning, match=message), pytest.warns(RuntimeWarning, match="at 3 iso"):
        local = wd.local_assortativity(G, clubs)
    with pytest.warns(RuntimeWarning, match="at 3 isolated"):
        expected = {0: np.nan, 1: np.nan} | wd.local_assortativity(rest, "club")
    assert local == pytest.approx(expected, nan_ok=True)
    with pytest.warns(UserWarning, match=message):
        assert wd.structure_distance(G, G, attribute=clubs)["assortativity_error"] == 0


def test_categories_that_look_alike():
    with pytest.warns(UserWarning, match="values of attribute.*'Law' and 'law '"):
        wd.nominal_assortativity(nx.path_graph(3), ["Law", "law ", "Tax"])


def test_nodes_that_only_equal_integers_stay_what_they_are():
    Kind = enum.IntEnum("Kind", "A B C", start=0)
    edges = [(Kind.A, Kind.B), (Kind.B, Kind.C)]
    table = pd.DataFrame(edges, columns=["source", "target"], dtype=object)
    for G in (nx.DiGraph(edges), edges, table):
        assert {type(node) for node in dict(wd.weighted_pagerank(G))} == {Kind}
        assert [type(node) for node in wd.pa_graph(1, initial_graph=G)] == [Kind] * 3 + [int]


def test_a_subclass_is_read_as_it_shows_itself():
    G = nx.gnp_random_graph(30, 0.3, 1)

    class Listing(nx.Graph):
        edges = property(lambda self: nx.complement(G).edges)

    class Neighbourly(nx.Graph):
        def neighbors(self, node):
            return nx.non_neighbors(G, node)

    expected = pytest.approx(nx.average_clustering(nx.complement(G)))
    for kind in (_AntiGraph, Listing, Neighbourly):
        assert wd.average_weighted_clustering(kind(G)) == expected


def test_an_attribute_read_by_another_spelling_is_grown_whole():
    G = nx.Graph([(0, 1, {"Weight": 5, "Step": "old"})])
    nx.set_node_attributes(G, "a", "Club")
    H = wd.barabasi_albert_graph(3, 1, 1, G, attribute="club", attributes=["b"])
    assert [club for _, club in H.nodes(data="Club")] == ["a", "a", "b"]
    assert [weight for *_, weight in H.edges(data="Weight")] == [5, 1]
    assert wd.pa_graph(1, initial_graph=G)[0][1][0]["Step"] == "old"
