"""The return types that a user's type checker sees. This file is checked, and never run.

Check it from the project's root with ``mypy --config-file tests/typing/mypy.ini``.
"""

from typing import Any, TypeAlias, assert_type

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray

import nx_wdnet as wd

Floats: TypeAlias = NDArray[np.float64]


class Titled(wd.ArrayGraph):
    title = ""


class TypedIGraph:
    """Stands in for ``igraph.Graph``, which has no stubs, and so is Any to mypy."""

    def vcount(self) -> int:
        return 0

    def is_directed(self) -> bool:
        return True


def the_libraries_are_typed(G: "nx.Graph[str]", table: pd.DataFrame) -> list[None]:
    # If a class were Any, its line would pass, and mypy would report the unused comment.
    return [
        G,  # type: ignore[list-item]
        table,  # type: ignore[list-item]
    ]


def an_unknown_type_is_not_guessed(unknown: Any) -> None:
    class Derived(unknown):  # type: ignore[misc]
        pass

    assert_type(wd.pa_graph(9, create_using=unknown), Any)
    assert_type(wd.weighted_pagerank(unknown), Any)
    assert_type(wd.weighted_pagerank(Derived()), Any)


def generators_give_their_default_class() -> None:
    assert_type(wd.pa_graph(9), "nx.MultiGraph[Any]")
    assert_type(wd.pa_graph(9, create_using=None), "nx.MultiGraph[Any]")
    assert_type(wd.PAModel().generate(9), "nx.MultiGraph[Any]")
    assert_type(wd.barabasi_albert_graph(9, 2), "nx.Graph[Any]")
    assert_type(wd.random_walk_graph(9, m=2, length=1), "nx.Graph[Any]")
    assert_type(wd.arw_graph(9, m=2, p_jump=0.1, p_out=0.1), "nx.DiGraph[Any]")
    assert_type(wd.forest_fire_graph(9, p_forward=0.1), "nx.DiGraph[Any]")
    assert_type(wd.relay_linking_graph(9, m=2, rate=1, p_relay=0.1), "nx.DiGraph[Any]")


def generators_give_what_is_asked_for(G: "nx.DiGraph[str]", titled: Titled) -> None:
    assert_type(wd.pa_graph(9, create_using=wd.ArrayGraph), wd.ArrayGraph)
    assert_type(wd.pa_graph(9, create_using=nx.DiGraph[int]), "nx.DiGraph[int]")
    assert_type(wd.pa_graph(9, create_using=TypedIGraph), TypedIGraph)
    assert_type(wd.pa_graph(9, create_using=Titled), Titled)
    assert_type(wd.pa_graph(9, create_using=G), "nx.DiGraph[str]")
    assert_type(wd.pa_graph(9, create_using=titled), Titled)
    assert_type(wd.PAModel().generate(9, create_using=Titled), Titled)
    assert_type(wd.barabasi_albert_graph(9, 2, create_using=Titled), Titled)
    assert_type(wd.random_walk_graph(9, m=2, length=1, create_using=Titled), Titled)
    assert_type(wd.arw_graph(9, m=2, p_jump=0.1, p_out=0.1, create_using=Titled), Titled)
    assert_type(wd.forest_fire_graph(9, p_forward=0.1, create_using=Titled), Titled)
    assert_type(wd.relay_linking_graph(9, m=2, rate=1, p_relay=0.1, create_using=Titled), Titled)
    # A class may be named without its type arguments, and keeps its own methods.
    wd.pa_graph(9, create_using=nx.MultiDiGraph).predecessors(0)
    wd.pa_graph(9, create_using="igraph")  # type: ignore[arg-type]


def fits_give_what_is_asked_for(A: wd.ArrayGraph) -> None:
    assert_type(wd.fit_pa(A).generate(create_using=Titled), Titled)
    assert_type(wd.fit_pa(A).forecast(A, 9, create_using=Titled), Titled)
    assert_type(wd.fit_barabasi_albert(A, time="year").generate(create_using=Titled), Titled)
    assert_type(wd.fit_barabasi_albert(A, time="year").forecast(A, 9, create_using=Titled), Titled)
    assert_type(wd.fit_arw(A, time="year").generate(create_using=Titled), Titled)
    assert_type(wd.fit_pa(A).to_pandas(), pd.DataFrame)


def conversions(A: wd.ArrayGraph, G: "nx.DiGraph[str]") -> None:
    assert_type(wd.as_array_graph(G), wd.ArrayGraph)
    assert_type(A.to_networkx(), "nx.MultiGraph[Any]")
    assert_type(A.to_networkx(create_using=G), "nx.DiGraph[str]")
    assert_type(A.to_pandas(), pd.DataFrame)


def values_per_node_follow_the_library(
    A: wd.ArrayGraph,
    G: "nx.DiGraph[str]",
    g: TypedIGraph,
    table: pd.DataFrame,
    polars: pl.DataFrame,
) -> None:
    assert_type(wd.weighted_pagerank(G), dict[Any, float])
    assert_type(wd.weighted_pagerank([("a", "b")]), dict[Any, float])
    assert_type(wd.weighted_pagerank(g), list[float])
    assert_type(wd.weighted_pagerank(table), "pd.Series[float]")
    assert_type(wd.weighted_pagerank(polars), pl.DataFrame)
    assert_type(wd.weighted_pagerank(np.eye(2, dtype=np.int8)), Floats)
    assert_type(wd.weighted_pagerank(A), Floats)
    assert_type(wd.weighted_pagerank(G=A, weight=None), Floats)
    wd.weighted_pagerank(A, no_such_option=1)  # type: ignore[call-overload]


def every_measure_of_nodes_does_so(g: TypedIGraph) -> None:
    assert_type(wd.local_assortativity(g, "party"), list[float])
    assert_type(wd.weighted_betweenness_centrality(g), list[float])
    assert_type(wd.weighted_closeness_centrality(g), list[float])
    assert_type(wd.weighted_clustering(g), list[float])
    assert_type(wd.weighted_degree_centrality(g), list[float])
    assert_type(wd.weighted_triangles(g), list[float])
    assert_type(wd.xing_ghorbani_pagerank(g), list[float])


def changed_graphs_have_the_callers_type(G: "nx.DiGraph[str]", table: pd.DataFrame) -> None:
    assert_type(wd.rewire_assortativity(G, 0.1).graph, "nx.DiGraph[str]")
    assert_type(wd.rewire_assortativity(table, 0.1).graph, pd.DataFrame)
    assert_type(wd.NullModel(G).generate(), "nx.DiGraph[str]")
    assert_type(wd.NullModel(table).generate(create_using=Titled), Titled)
