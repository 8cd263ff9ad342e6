"""Join what a generator grew to the labels and attributes of its initial graph."""

import math
from collections.abc import Hashable, Sequence
from numbers import Number
from typing import Any

import numpy as np

from .._util.types import Column, Indices
from ..convert._columns import column_from_values, filled, padded, plain_values
from ..convert._names import spellings
from ._array_graph import ArrayGraph
from ._merge import NX_KEY, multiedge_keys

# What a generator writes without reading it from the initial graph, in any spelling.
_NOT_READ = {
    *("scenario", "step", "strength", "in_strength", "out_strength"),
    *("preference", "source_preference", "target_preference"),
}


def extend_graph(
    initial: ArrayGraph,
    source: Indices,
    target: Indices,
    num_nodes: int,
    edge_data: dict[Hashable, Column],
    node_data: dict[Hashable, Column],
) -> ArrayGraph:
    """The grown graph, whose arrays start with the initial graph's nodes and edges."""
    for grown, given, length in (
        (edge_data, initial.edge_data, len(source)),
        (node_data, initial.node_data, num_nodes),
    ):
        read = [key for key in (*grown, "weight") if key not in _NOT_READ] if given else []
        for key, column in given.items():
            if key not in grown:
                grown[key] = padded(column, length)
                if key == "weight" and grown is edge_data:  # igraph would read None as NaN
                    grown[key] = filled(grown[key], 1.0)
        for key in [key for key in read if key in grown]:
            for other in spellings(key, [other for other in given if other != key]):
                if key not in given or given[key] is given[other]:  # it was read from the other
                    grown[other] = grown[key].copy()
    labels = _extend_labels(initial.labels, num_nodes)
    graph = ArrayGraph._wrap(
        source=source,
        target=target,
        labels=labels,
        directed=initial.directed,
        edge_data=edge_data,
        node_data=node_data,
        graph_data=initial.graph_data,
    )
    if initial.node_data or initial.edge_data:
        _extend_identities(initial, graph)
    return graph


def _extend_identities(initial: ArrayGraph, graph: ArrayGraph) -> None:
    """Carry on the attributes by which igraph, and its bridge to NetworkX, tell things apart."""
    nodes, edges = graph.number_of_nodes(), graph.number_of_edges()
    if "name" in initial.node_data and _is_index(initial.node_data["name"]):
        graph.node_data["name"] = np.arange(nodes)
    for given, grown, key, length in (
        (initial.node_data, graph.node_data, "_nx_name", nodes),
        (initial.node_data, graph.node_data, "_igraph_index", nodes),
        (initial.edge_data, graph.edge_data, "_igraph_index", edges),
    ):
        if key in given:
            grown[key] = column_from_values(_extend_labels(plain_values(given[key]), length))
    if NX_KEY in initial.edge_data:  # keys of the user's own stay, and NetworkX picks the others
        keys = multiedge_keys(graph)
        if plain_values(initial.edge_data[NX_KEY]) == keys[: initial.number_of_edges()].tolist():
            graph.edge_data[NX_KEY] = keys


def _is_index(column: Column) -> bool:
    return column.dtype.kind in "iu" and np.array_equal(column, np.arange(len(column)))


def _extend_labels(labels: Sequence[Any], num_nodes: int) -> Sequence[Hashable]:
    """New nodes count on from their index, or from above the largest numeric label."""
    if isinstance(labels, range):
        return range(num_nodes)
    first = len(labels)
    for label in labels:
        if isinstance(label, str) and label.isdecimal() and len(label) < 100:
            label = int(label)  # in a file, "34" and 34 would be one node
        number: Any = getattr(label, "real", label) if isinstance(label, Number) else math.nan
        if number == number and first <= number < math.inf:
            first = int(number) + 1
    return (*labels, *range(first, first + num_nodes - len(labels)))


def extension_size(initial: ArrayGraph, nodes: int, edges: float) -> float:
    """At most the bytes that `extend_graph` takes for labels and for the initial attributes."""
    labels = 0 if isinstance(initial.labels, range) else 48 * nodes
    return labels + 8 * (nodes * len(initial.node_data) + edges * len(initial.edge_data))
