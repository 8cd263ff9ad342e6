"""Conversions between arrays and igraph."""

import sys
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._util._pages import ManyObjects
from .._util.checks import MAX_INDEX, check_count
from .._util.types import Column
from . import _igraph_struct as struct
from ._columns import column_from_values, plain_values
from ._igraph_direct import allowed
from ._labels import DeferredLabels
from ._names import Wanted, pick
from ._parts import Arrays, Parts


def from_igraph(G: Any, edge_keys: Wanted = None, node_keys: Wanted = None) -> Parts:
    """The graph, with the attributes that are wanted. Unless ``name`` is one, it is read on use."""
    size = check_count("the number of vertices", G.vcount(), 0, MAX_INDEX)
    if allowed(type(G)):
        source, target = struct.read_ends(G)
        vertices, edges = struct.attribute_lists(G)
    else:
        with ManyObjects(G.ecount()):
            ends = np.fromiter(chain.from_iterable(G.get_edgelist()), np.int32, 2 * G.ecount())
        source, target = ends[0::2].copy(), ends[1::2].copy()
        vertices, edges = G.vs, G.es
    edge_values = _wanted(edges, G.edge_attributes(), edge_keys)
    node_values = _wanted(vertices, G.vertex_attributes(), node_keys)
    labels: Sequence[Hashable] = range(size)
    if "name" in node_values:
        labels = _labels(node_values["name"])
        if not isinstance(labels, range):
            del node_values["name"]
    elif "name" in G.vertex_attributes():
        labels = DeferredLabels(size, lambda: _labels(G.vs["name"]))
    return Parts(
        source,
        target,
        labels,
        G.is_directed(),
        {key: column_from_values(values) for key, values in edge_values.items()},
        {key: column_from_values(values) for key, values in node_values.items()},
        {key: G[key] for key in G.attributes()},
    )


def _wanted(lists: Any, present: list[str], keys: Wanted) -> dict[Hashable, list[Any]]:
    return {key: lists[key] for key in pick(keys, present)}


def _labels(names: list[Any]) -> Sequence[Hashable]:
    """The vertex names, if they tell the nodes apart and say more than their indices do."""
    indices = range(len(names))
    try:
        distinct = set(names)
    except TypeError:
        return indices
    usable = len(distinct) == len(names) and None not in distinct and names != [*indices]
    return names if usable else indices


def igraph_class() -> type:
    """``igraph.Graph``, which is imported only when it is needed."""
    import igraph

    return igraph.Graph


def is_igraph(value: object) -> bool:
    """Whether this is ``igraph.Graph``, a subclass, or an instance."""
    base = getattr(sys.modules.get("igraph"), "Graph", ())
    return issubclass(value if isinstance(value, type) else type(value), base)


def to_igraph(graph: Arrays, graph_class: Any) -> Any:
    """The graph in a class of igraph's, or in an instance, which is cleared first.

    Labels other than the indices become ``name``.
    """
    size = graph.number_of_nodes()
    node_data, edge_data = _text_keys(graph.node_data), _text_keys(graph.edge_data)
    graph_data = _text_keys(graph.graph_data)
    if not isinstance(graph_class, type):
        G = graph_class
        G.clear()
        vertices, edges = G.vs, G.es
        for sequence in (vertices, edges):
            for key in sequence.attribute_names():
                del sequence[key]
        G.add_vertices(size)
        G.add_edges(zip(graph.source.data, graph.target.data, strict=True))
    elif allowed(graph_class):
        G = struct.build(graph_class, size, graph.source, graph.target, graph.directed)
        vertices, edges = struct.attribute_lists(G)
    else:  # igraph would unfold an array into nested lists; pairs are several times faster
        pairs = zip(graph.source.data, graph.target.data, strict=True)
        G = graph_class(n=size, edges=pairs, directed=graph.directed)
        vertices, edges = G.vs, G.es
    if not isinstance(graph.labels, range):
        vertices["name"] = list(graph.labels)
        if "name" in node_data:
            spare = "name_"
            while spare in node_data:
                spare += "_"
            node_data[spare] = node_data.pop("name")
    with ManyObjects(size + graph.number_of_edges()):
        _set_columns(vertices, node_data)
        _set_columns(edges, edge_data)
    for key, value in graph_data.items():
        G[key] = value
    return G


def _set_columns(lists: Any, data: dict[str, Column]) -> None:
    for key, column in data.items():
        lists[key] = plain_values(column)


def _text_keys(data: dict[Hashable, Any]) -> dict[str, Any]:
    """igraph names its attributes by strings only."""
    renamed = {}
    for key in data:
        renamed[str(key)] = data[key]
    if len(renamed) < len(data):
        raise ValueError(f"igraph needs attribute names that differ as text, got {list(data)}")
    return renamed
