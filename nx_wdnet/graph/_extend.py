"""Join what a generator grew to the labels and attributes of its initial graph."""

import math
from collections.abc import Hashable, Sequence
from numbers import Number
from typing import Any

import numpy as np

from .._util.types import Column, Indices
from ..convert._columns import filled, padded
from ..convert._parts import Arrays, Parts


def extend_graph(
    initial: Arrays,
    source: Indices,
    target: Indices,
    num_nodes: int,
    edge_data: dict[Hashable, Column],
    node_data: dict[Hashable, Column],
) -> Parts:
    """The grown graph, whose arrays start with the initial graph's nodes and edges."""
    for grown, given, length in (
        (edge_data, initial.edge_data, len(source)),
        (node_data, initial.node_data, num_nodes),
    ):
        for key, column in given.items():
            if key not in grown:
                grown[key] = padded(column, length)
                if key == "weight" and grown is edge_data:  # igraph would read None as NaN
                    grown[key] = filled(grown[key], 1.0)
    if "name" in initial.node_data and _is_index(initial.node_data["name"]):  # as igraph's may be
        node_data["name"] = np.arange(num_nodes)
    labels = _extend_labels(initial.labels, num_nodes)
    return Parts(source, target, labels, initial.directed, edge_data, node_data, initial.graph_data)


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


def extension_size(initial: Arrays, nodes: int, edges: float) -> float:
    """At most the bytes that `extend_graph` takes for labels and for the initial attributes."""
    labels = 0 if isinstance(initial.labels, range) else 48 * nodes
    return labels + 8 * (nodes * len(initial.node_data) + edges * len(initial.edge_data))
