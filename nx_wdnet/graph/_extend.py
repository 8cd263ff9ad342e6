"""Join what a generator grew to the labels and attributes of its initial graph."""

import math
from collections.abc import Hashable, Sequence
from numbers import Number
from typing import Any

import numpy as np

from .._util.types import Column, Indices
from ..convert.tables._columns import column_from_values, filled, padded, plain_values
from ..convert.tables._names import spellings
from ._array_graph import ArrayGraph
from ._merge import NX_KEY, multiedge_keys

# A generator writes these without reading them from the initial graph, in any spelling.
_NOT_READ = {
    "scenario",
    "step",
    "strength",
    "in_strength",
    "out_strength",
    "preference",
    "source_preference",
    "target_preference",
}

_MAX_DIGITS = 99  # A longer text is no node's number, and would be slow to convert.
_BYTES_PER_LABEL = 48
_BYTES_PER_VALUE = 8


def extend_graph(
    initial: ArrayGraph,
    *,
    source: Indices,
    target: Indices,
    num_nodes: int,
    edge_data: dict[Hashable, Column],
    node_data: dict[Hashable, Column],
) -> ArrayGraph:
    """Return the grown graph, whose arrays start with the initial graph's nodes and edges.

    It takes over ``edge_data`` and ``node_data``, and adds the initial graph's attributes to them.
    """
    if initial.edge_data:
        _carry_over(initial.edge_data, edge_data, length=len(source), default_weight=1.0)
    if initial.node_data:
        _carry_over(initial.node_data, node_data, length=num_nodes, default_weight=None)
    graph = ArrayGraph._wrap(
        source=source,
        target=target,
        labels=_extend_labels(initial.labels, num_nodes),
        directed=initial.directed,
        edge_data=edge_data,
        node_data=node_data,
        graph_data=initial.graph_data,
    )
    if initial.node_data or initial.edge_data:
        _extend_identities(initial, graph)
    return graph


def _carry_over(
    given: dict[Hashable, Column],
    grown: dict[Hashable, Column],
    *,
    length: int,
    default_weight: float | None,
) -> None:
    """Add the ``given`` columns of the initial graph to the ``grown`` ones, in place."""
    read_keys = [key for key in (*grown, "weight") if key not in _NOT_READ]
    for key, column in given.items():
        if key in grown:
            continue
        grown[key] = padded(column, length)
        if key == "weight" and default_weight is not None:  # igraph would read None as NaN.
            grown[key] = filled(grown[key], default_weight)

    # If the generator read "time" from the attribute "Time", the new values go under both names.
    for key in read_keys:
        if key not in grown:
            continue
        other_keys = [other for other in given if other != key]
        for other in spellings(key, other_keys):
            was_read_from_other = key not in given or given[key] is given[other]
            if was_read_from_other:
                grown[other] = grown[key].copy()


def _extend_identities(initial: ArrayGraph, graph: ArrayGraph) -> None:
    """Carry on the attributes by which igraph, and its bridge to NetworkX, tell things apart."""
    num_nodes = graph.number_of_nodes()
    if "name" in initial.node_data and _is_index(initial.node_data["name"]):
        graph.node_data["name"] = np.arange(num_nodes)
    for key in ("_nx_name", "_igraph_index"):
        if key in initial.node_data:
            graph.node_data[key] = _extend_column(initial.node_data[key], num_nodes)
    if "_igraph_index" in initial.edge_data:
        indices = initial.edge_data["_igraph_index"]
        graph.edge_data["_igraph_index"] = _extend_column(indices, graph.number_of_edges())

    # Keys of the user's own stay as they are, and NetworkX then picks those of the new edges.
    if NX_KEY in initial.edge_data:
        keys = multiedge_keys(graph)
        default_keys = keys[: initial.number_of_edges()].tolist()
        if plain_values(initial.edge_data[NX_KEY]) == default_keys:
            graph.edge_data[NX_KEY] = keys


def _is_index(column: Column) -> bool:
    return column.dtype.kind in "iu" and np.array_equal(column, np.arange(len(column)))


def _extend_column(labels: Column, length: int) -> Column:
    return column_from_values(_extend_labels(plain_values(labels), length))


def _extend_labels(labels: Sequence[Any], num_nodes: int) -> Sequence[Hashable]:
    """Number the new nodes from their index, or from above the largest numeric label."""
    if isinstance(labels, range):
        return range(num_nodes)
    first_new = len(labels)
    for label in labels:
        if isinstance(label, str) and label.isdecimal() and len(label) <= _MAX_DIGITS:
            number: Any = int(label)  # In a file, "34" and 34 would be one node.
        elif isinstance(label, Number):
            number = getattr(label, "real", label)
        else:
            continue
        is_nan = number != number  # The NaN of a Decimal raises an error if it is ordered.
        if not is_nan and first_new <= number < math.inf:
            first_new = int(number) + 1
    num_new = num_nodes - len(labels)
    return (*labels, *range(first_new, first_new + num_new))


def extension_size(initial: ArrayGraph, nodes: int, edges: float) -> float:
    """Bound the bytes that `extend_graph` takes for labels and for the initial attributes."""
    num_values = nodes * len(initial.node_data) + edges * len(initial.edge_data)
    size = _BYTES_PER_VALUE * num_values
    if not isinstance(initial.labels, range):
        size += _BYTES_PER_LABEL * nodes
    return size
