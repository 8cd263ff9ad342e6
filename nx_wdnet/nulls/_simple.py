"""Whether some simple graph has the degrees of a given one, and the way to it."""

from collections.abc import Callable

import numpy as np

from .._util.checks import show
from ..graph._array_graph import ArrayGraph
from ._swaps import SwapChain

_REPAIR_SWEEPS, _LEAST_ATTEMPTS = 2000, 1000


def require_simple_degrees(graph: ArrayGraph) -> None:
    """The Fulkerson-Chen-Anstee inequalities, which also decide for an undirected graph."""
    size = graph.number_of_nodes()
    outs, ins = (np.bincount(ends, minlength=size) for ends in (graph.source, graph.target))
    if not graph.directed:
        outs = ins = outs + ins
    order = np.lexsort((-ins, -outs))
    needed, ins = outs[order].cumsum(), np.minimum(ins[order], size)
    # The first k nodes can send min(in-degree, k) edges to each node, but none to themselves.
    at_least = size - np.bincount(ins, minlength=size).cumsum()[:size]
    early = np.flatnonzero(ins > np.arange(size))
    own = np.bincount(early, minlength=size) - np.bincount(ins[early], minlength=size)[:size]
    room = at_least.cumsum() - own.cumsum()
    for k in np.flatnonzero(needed > room)[:1].tolist():
        degree = "out-degree" if graph.directed else "degree"
        raise ValueError(
            f"simple=True, but no simple graph has the degrees of G: its {k + 1} node(s) of "
            f"greatest {degree}, from {show(graph.labels[order[0]])} down, have a total of "
            f"{needed[k]} and room for {room[k]}; pass simple=False, or simplify G first"
        )


def repair(chain: SwapChain, edges: int, sweep: Callable[[int], object]) -> None:
    """Swap loops and parallel edges away, by a ``sweep`` that calls the chain's own repair."""
    for _ in range(_REPAIR_SWEEPS):
        sweep(max(edges, _LEAST_ATTEMPTS))
        if not chain.defects:
            return
    raise ValueError(
        f"simple=True, but swaps left {chain.defects} loop(s) or parallel edge(s) in G, as very "
        "few simple graphs, or none, keep what is asked; pass one of them, or simple=False"
    )
