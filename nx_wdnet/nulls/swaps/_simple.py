"""Whether some simple graph has the degrees of a given one, and the way to it."""

from collections.abc import Callable

import numpy as np

from ..._util.checks import show
from ..._util.types import Column
from ...graph._array_graph import ArrayGraph
from ._wiring import Wiring

_REPAIR_SWEEPS = 2000
_LEAST_ATTEMPTS = 1000  # in a sweep, however few the edges are


def out_and_in_degrees(graph: ArrayGraph) -> tuple[Column, Column]:
    """Count each node's edges out and in. If the graph is undirected, both are its degree."""
    size = graph.number_of_nodes()
    out_degrees = np.bincount(graph.source, minlength=size)
    in_degrees = np.bincount(graph.target, minlength=size)
    if graph.directed:
        return out_degrees, in_degrees
    degrees = out_degrees + in_degrees
    return degrees, degrees


def require_simple_degrees(graph: ArrayGraph) -> None:
    """Raise unless some simple graph has these degrees.

    The Fulkerson-Chen-Anstee inequalities decide this, for an undirected graph too. With the nodes
    in descending order of (out-degree, in-degree), the first k must have room for their edges.
    """
    out_degrees, in_degrees = out_and_in_degrees(graph)
    order = np.lexsort((-in_degrees, -out_degrees))
    needed = out_degrees[order].cumsum()
    room = _room_for_edges(in_degrees[order])
    violations = np.flatnonzero(needed > room)
    if len(violations) == 0:
        return
    last = int(violations[0])
    degree = "out-degree" if graph.directed else "degree"
    raise ValueError(
        f"simple=True, but no simple graph has the degrees of G: its {last + 1} node(s) of "
        f"greatest {degree}, from {show(graph.labels[order[0]])} down, have a total of "
        f"{needed[last]} and room for {room[last]}; pass simple=False, or simplify G first"
    )


def _room_for_edges(in_degrees: Column) -> Column:
    """Count, for each k from 1, how many edges the first k nodes can send in a simple graph.

    They can send ``min(in-degree, k)`` to each other node, and ``min(in-degree, k - 1)`` to each of
    their own number. Both sums are built from their steps in k, which takes linear time.
    """
    size = len(in_degrees)
    in_degrees = np.minimum(in_degrees, size)

    # From k - 1 to k, the sum of min(in-degree, k) gains 1 for each in-degree of at least k.
    at_least_k = size - np.bincount(in_degrees, minlength=size).cumsum()[:size]
    room_with_loops = at_least_k.cumsum()

    # The node at position i, from 0, would need a loop to fill its room for i < k <= in-degree.
    positions = np.flatnonzero(in_degrees > np.arange(size))
    starts = np.bincount(positions, minlength=size)
    stops = np.bincount(in_degrees[positions], minlength=size)[:size]
    loops = (starts - stops).cumsum()
    return room_with_loops - loops


def make_simple(wiring: Wiring, repair: Callable[[int], object]) -> None:
    """Swap loops and parallel edges away, or raise.

    ``repair(attempts)`` is the method of a chain on this wiring, or a function that calls it.
    """
    attempts = max(wiring.num_edges, _LEAST_ATTEMPTS)
    for _ in range(_REPAIR_SWEEPS):
        repair(attempts)
        if wiring.defects == 0:
            return
    raise ValueError(
        f"simple=True, but swaps left {wiring.defects} loop(s) or parallel edge(s) in G, as very "
        "few simple graphs, or none, keep what is asked; pass one of them, or simple=False"
    )
