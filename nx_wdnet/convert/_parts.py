"""A graph as plain arrays: what the adapters give and take."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Protocol

from .._util.types import Column, Indices


class Arrays(Protocol):
    """`Parts`, or any graph that shows the same fields."""

    @property
    def source(self) -> Indices: ...
    @property
    def target(self) -> Indices: ...
    @property
    def labels(self) -> Sequence[Hashable]: ...
    @property
    def directed(self) -> bool: ...
    @property
    def edge_data(self) -> dict[Hashable, Column]: ...
    @property
    def node_data(self) -> dict[Hashable, Column]: ...
    @property
    def graph_data(self) -> dict[Hashable, Any]: ...
    def number_of_nodes(self) -> int: ...
    def number_of_edges(self) -> int: ...


class Parts(NamedTuple):
    """The arrays of a graph, which whoever makes them vouches for.

    The ends are contiguous and below ``len(labels)``, and every column has its right length.
    """

    source: Indices
    target: Indices
    labels: Sequence[Hashable]
    directed: bool
    edge_data: dict[Hashable, Column]
    node_data: dict[Hashable, Column]
    graph_data: dict[Hashable, Any]
    # This is None unless the foreign type says whether it allows parallel edges.
    multigraph: bool | None = None
    # The order of the nodes is "chosen" by the caller, is that in which a graph object "lists"
    # them, or is that of their first "appearance" among the edges.
    order: str = "chosen"

    def number_of_nodes(self) -> int:
        return len(self.labels)

    def number_of_edges(self) -> int:
        return len(self.source)

    def __repr__(self) -> str:
        return f"<{summary(self)}>"


def parts_of(graph: Arrays, **changes: Any) -> Parts:
    """Return the graph's own arrays, with the fields in ``changes`` replaced."""
    parts = Parts(
        source=graph.source,
        target=graph.target,
        labels=graph.labels,
        directed=graph.directed,
        edge_data=graph.edge_data,
        node_data=graph.node_data,
        graph_data=graph.graph_data,
    )
    if changes:
        return parts._replace(**changes)
    return parts


def only_edges(graph: Arrays, kept: Column) -> Parts:
    """Return the graph with the edges of a mask, or of an array of positions."""
    return parts_of(
        graph,
        source=graph.source[kept],
        target=graph.target[kept],
        edge_data={key: column[kept] for key, column in graph.edge_data.items()},
    )


def summary(graph: Arrays) -> str:
    """Describe a graph's direction, size and attributes in a line."""
    direction = "directed" if graph.directed else "undirected"
    clauses = [f"{direction}, {graph.number_of_nodes():,} nodes, {graph.number_of_edges():,} edges"]
    for name, data in (("edge_data", graph.edge_data), ("node_data", graph.node_data)):
        if data:
            keys = ", ".join(map(repr, data))
            clauses.append(f"{name}: {keys}")
    return "; ".join(clauses)
