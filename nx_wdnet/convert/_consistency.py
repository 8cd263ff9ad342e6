"""Check that the parts of a graph agree with each other.

A graph is read in several steps, and another thread may change it between any two of them. Kernels
do not check their indices, so one beyond the count of nodes would crash the interpreter.
"""

from .._util.indices import are_indices
from ._parts import Arrays, Parts, parts_of


def changed_error(name: str) -> RuntimeError:
    """Make the error for the graph ``name``, whose parts do not agree."""
    return RuntimeError(
        f"the nodes, edges and attributes of {name} do not agree, as when another thread changes "
        "a graph while it is read; pass a copy that nothing else changes"
    )


def check_consistent(graph: Arrays, name: str) -> None:
    """Raise unless every end is a node, and every column has its right length."""
    num_nodes = graph.number_of_nodes()
    num_edges = graph.number_of_edges()
    per_edge = [graph.target, *graph.edge_data.values()]
    is_consistent = (
        are_indices(graph.source, num_nodes)
        and are_indices(graph.target, num_nodes)
        and all(len(column) == num_edges for column in per_edge)
        and all(len(column) == num_nodes for column in graph.node_data.values())
    )
    if not is_consistent:
        raise changed_error(name)


def checked_parts(graph: Arrays) -> Parts:
    """Return the arrays of a graph, checked and out of reach of later changes to that graph."""
    parts = parts_of(graph, edge_data=dict(graph.edge_data), node_data=dict(graph.node_data))
    check_consistent(parts, "the graph")
    return parts
