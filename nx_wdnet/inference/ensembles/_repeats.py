"""Parallel edges and loops that only the observed graph has, or only its replicates."""

import numpy as np

from ..._util.types import Floats
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._merge import pair_codes

KINDS = ("parallel edges", "loops")

# One side lacks what the other has if it has under a tenth as many. A handful changes no statistic.
_RATIO, _LEAST_COUNT, _LEAST_SHARE = 10, 5, 0.001


def count_repeats(graph: ArrayGraph) -> tuple[int, int]:
    """The edges that repeat an earlier one, and the loops."""
    pairs = np.sort(pair_codes(graph))
    return int(np.sum(pairs[1:] == pairs[:-1])), int(np.sum(graph.source == graph.target))


def warn_of_repeats(graph: ArrayGraph, simulated: Floats) -> None:
    """``simulated`` has `count_repeats` of each replicate as a row."""
    least = max(_LEAST_COUNT, _LEAST_SHARE * graph.number_of_edges())
    lacking, surplus = [], []
    for kind, count, counts in zip(KINDS, count_repeats(graph), simulated.T, strict=True):
        low, typical, high = np.quantile(counts, [0.025, 0.5, 0.975])
        both = f"{count:,} {kind} against about {typical:,.0f} in a replicate"
        if typical >= least and _RATIO * count < low:
            lacking.append(both)
        elif count >= least and _RATIO * high < count:
            surplus.append(both)
    reasons = [
        f"G has {' and '.join(found)}, which alone can reject the model; {advice}"
        for found, advice in (
            (lacking, "if they were merged or dropped, fit and test the graph that has them"),
            (surplus, "to leave them out, fit and test as_array_graph(G).simplify()"),
        )
        if found
    ]
    if reasons:
        warn(". ".join(reasons))
