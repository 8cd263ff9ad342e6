"""What the options of `as_array_graph` do to a graph that has been read."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.checks import LABELS_SHOWN, as_floats, show
from .._util.types import Offsets
from .._util.warn import warn_ambiguous
from ..convert._node_table import read_nodes
from ..convert.tables._columns import padded
from ..convert.tables._labels import positions_among
from ..convert.tables._names import find_name
from ._array_graph import ArrayGraph
from ._merge import pair_codes
from ._weights import name_edge

_SYMMETRY_TOLERANCE = 1e-12  # A correlation matrix is symmetric only to rounding.


def rename_weight(graph: ArrayGraph, weight: Hashable) -> None:
    """Rename the edge attribute ``weight`` to "weight", in place."""
    key = find_name("weight", weight, graph.edge_data)
    if key is None:
        if graph.number_of_edges() == 0:
            return
        raise ValueError(
            f"weight={show(weight)} is no column or edge attribute of G, which has "
            f"{show(list(graph.edge_data))}"
        )
    unused_name = "weight_"
    while unused_name in graph.edge_data:
        unused_name += "_"
    new_names = {"weight": unused_name, key: "weight"}
    graph.edge_data = {new_names.get(old, old): column for old, column in graph.edge_data.items()}


def undirected_rows(graph: ArrayGraph) -> ArrayGraph:
    """Read each row of a table or list as an undirected edge."""
    forwards = pair_codes(graph)
    backwards = _reversed_pair_codes(graph)
    is_no_loop = forwards != backwards
    if is_no_loop.any() and np.array_equal(np.sort(forwards), np.sort(backwards)):
        example = name_edge(graph, int(is_no_loop.argmax()))
        warn_ambiguous(
            f"G lists every edge in both directions, as {example}, so "
            "with directed=False each counts twice; keep one row of a pair if it should count once"
        )
    undirected = graph._replace(directed=False)
    undirected._order = graph._order
    return undirected


def undirected_matrix(graph: ArrayGraph) -> ArrayGraph:
    """Read each entry of a symmetric matrix and its mirror image as one undirected edge."""
    forwards = pair_codes(graph)
    backwards = _reversed_pair_codes(graph)
    # The mirror of entry (i, j) is entry (j, i). Where that is absent, the search finds another.
    order = np.argsort(forwards)
    ranks = np.searchsorted(forwards, backwards, sorter=order)
    mirror = order[ranks.clip(max=len(order) - 1)]
    has_mirror = forwards[mirror] == backwards

    entries = as_floats(graph.edge_data["weight"])
    is_equal = np.isclose(entries, entries[mirror], rtol=_SYMMETRY_TOLERANCE, atol=0)
    is_symmetric = has_mirror & is_equal
    if not is_symmetric.all():
        edge = int(is_symmetric.argmin())
        raise ValueError(
            f"directed=False needs a symmetric matrix, but the entry {name_edge(graph, edge)} "
            f"of G, {entries[edge]:g}, differs from its mirror; pass G + G.T to add them up"
        )
    upper_triangle = graph._only_edges(graph.source <= graph.target)
    return upper_triangle._replace(directed=False)


def _reversed_pair_codes(graph: ArrayGraph) -> Offsets:
    return pair_codes(graph._replace(source=graph.target, target=graph.source))


def with_nodes(graph: ArrayGraph, nodes: Any) -> ArrayGraph:
    """Return the graph on these nodes, in their order and with their attributes."""
    labels, given_data = read_nodes(nodes, graph.labels)
    new_index = positions_among(graph.labels, labels)
    missing = np.flatnonzero(new_index < 0)
    if missing.size > 0:
        raise ValueError(
            f"nodes lacks {missing.size:,} node(s) of G, such as {show(graph.labels[missing[0]])}; "
            f"it has {show(list(labels[:LABELS_SHOWN]))}. A pandas table needs the labels as its "
            "index"
        )

    # A node that G lacks takes its attributes from one more entry, which holds no value.
    num_old = graph.number_of_nodes()
    old_index = np.full(len(labels), num_old)
    old_index[new_index] = np.arange(num_old)
    length = num_old + 1 if len(labels) > num_old else num_old
    node_data = {key: padded(column, length)[old_index] for key, column in graph.node_data.items()}
    return graph._replace(
        source=new_index[graph.source],
        target=new_index[graph.target],
        labels=labels,
        node_data=node_data | given_data,
    )
