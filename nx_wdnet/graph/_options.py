"""What the options of `as_array_graph` do to a graph that has been read."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.checks import as_floats, show
from .._util.warn import warn_ambiguous
from ..convert._columns import padded
from ..convert._labels import positions_among
from ..convert._names import find_name
from ..convert._node_table import read_nodes
from ..convert._parts import Parts, only_edges
from ._merge import pair_codes
from ._weights import name_edge


def with_weight(graph: Parts, weight: Hashable) -> Parts:
    """The graph with that attribute renamed to "weight"."""
    key = find_name("weight", weight, graph.edge_data)
    if key is None:
        if not graph.number_of_edges():
            return graph
        raise ValueError(
            f"weight={show(weight)} is no column or edge attribute of G, which has "
            f"{show(list(graph.edge_data))}"
        )
    spare = "weight_"
    while spare in graph.edge_data:
        spare += "_"
    names = {"weight": spare, key: "weight"}
    return graph._replace(edge_data={names.get(k, k): v for k, v in graph.edge_data.items()})


def undirected(graph: Parts, *, is_matrix: bool) -> Parts:
    """Each row of a table as an edge, or each pair of a matrix's equal entries."""
    forwards = pair_codes(graph)
    backwards = pair_codes(graph._replace(source=graph.target, target=graph.source))
    if is_matrix:
        order = np.argsort(forwards)
        mirror = order[np.searchsorted(forwards, backwards, sorter=order).clip(max=len(order) - 1)]
        entries = as_floats(graph.edge_data["weight"])
        # A correlation matrix is symmetric only to rounding.
        equal = np.isclose(entries, entries[mirror], rtol=1e-12, atol=0)
        for edge in np.flatnonzero((forwards[mirror] != backwards) | ~equal)[:1].tolist():
            raise ValueError(
                f"directed=False needs a symmetric matrix, but the entry {name_edge(graph, edge)} "
                f"of G, {entries[edge]:g}, differs from its mirror; pass G + G.T to add them up"
            )
        graph = only_edges(graph, graph.source <= graph.target)
    elif (proper := np.flatnonzero(forwards != backwards)).size and (
        np.sort(forwards) == np.sort(backwards)
    ).all():
        warn_ambiguous(
            f"G lists every edge in both directions, as {name_edge(graph, int(proper[0]))}, so "
            "with directed=False each counts twice; keep one row of a pair if it should count once"
        )
    return graph._replace(directed=False)


def with_nodes(graph: Parts, nodes: Any) -> Parts:
    """The graph on these nodes, with their attributes."""
    labels, given = read_nodes(nodes, graph.labels)
    place = positions_among(graph.labels, labels)
    if (missing := np.flatnonzero(place < 0)).size:
        raise ValueError(
            f"nodes lacks {missing.size:,} node(s) of G, such as {show(graph.labels[missing[0]])}; "
            f"it has {show(list(labels[:7]))}. A pandas table needs the labels as its index"
        )
    old = np.full(len(labels), len(place))  # a new node takes an entry that holds no value
    old[place] = np.arange(len(place))
    length = len(place) + (len(labels) > len(place))
    data = {key: padded(column, length)[old] for key, column in graph.node_data.items()}
    ends = place[graph.source], place[graph.target]
    return Parts(*ends, labels, graph.directed, graph.edge_data, data | given, graph.graph_data)
