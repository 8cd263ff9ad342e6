"""A graph as plain arrays: what the converters give and take."""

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
    """The ends are contiguous and below ``len(labels)``, and every column has its right length."""

    source: Indices
    target: Indices
    labels: Sequence[Hashable]
    directed: bool
    edge_data: dict[Hashable, Column]
    node_data: dict[Hashable, Column]
    graph_data: dict[Hashable, Any]
    multigraph: bool | None = None  # if the foreign type says
    # Of the nodes: "chosen" by the caller, as a graph object "lists" them, or by "appearance".
    order: str = "chosen"

    def number_of_nodes(self) -> int:
        return len(self.labels)

    def number_of_edges(self) -> int:
        return len(self.source)

    def __repr__(self) -> str:
        return f"<{summary(self)}>"


def parts_of(graph: Arrays, **changes: Any) -> Parts:
    """The graph's own arrays, some of them replaced."""
    data = graph.edge_data, graph.node_data, graph.graph_data
    return Parts(graph.source, graph.target, graph.labels, graph.directed, *data)._replace(
        **changes
    )


def only_edges(graph: Arrays, kept: Column) -> Parts:
    """The graph with the edges of a mask, or of an array of positions."""
    data = {key: column[kept] for key, column in graph.edge_data.items()}
    return parts_of(graph, source=graph.source[kept], target=graph.target[kept], edge_data=data)


def summary(graph: Arrays) -> str:
    """A graph's kind, size and attributes in a line."""
    kind = "directed" if graph.directed else "undirected"
    parts = [f"{kind}, {graph.number_of_nodes():,} nodes, {graph.number_of_edges():,} edges"]
    for name, data in (("edge_data", graph.edge_data), ("node_data", graph.node_data)):
        if data:
            parts.append(f"{name}: {', '.join(map(repr, data))}")
    return "; ".join(parts)
