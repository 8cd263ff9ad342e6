"""Parallel edges and loops that only the observed graph has, or only its replicates."""

import numpy as np

from ..._util.types import Floats
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...nulls.models._reading import count_repeats

KINDS = ("parallel edges", "loops")

# One side lacks what the other has if it has under a tenth as many.
_RATIO = 10
# A handful changes no statistic, so a warning takes this count and this share of the edges.
_LEAST_COUNT = 5
_LEAST_SHARE = 0.001


def _reason(differences: list[str], advice: str) -> str:
    return f"G has {' and '.join(differences)}, which alone can reject the model; {advice}"


def warn_of_repeats(graph: ArrayGraph, simulated: Floats) -> None:
    """``simulated`` has `count_repeats` of each replicate as a row."""
    least = max(_LEAST_COUNT, _LEAST_SHARE * graph.number_of_edges())
    too_few = []
    too_many = []
    for kind, count, counts in zip(KINDS, count_repeats(graph), simulated.T, strict=True):
        low, typical, high = np.quantile(counts, [0.025, 0.5, 0.975])
        difference = f"{count:,} {kind} against about {typical:,.0f} in a replicate"
        if typical >= least and _RATIO * count < low:
            too_few.append(difference)
        elif count >= least and _RATIO * high < count:
            too_many.append(difference)

    reasons = []
    if too_few:
        advice = "if they were merged or dropped, fit and test the graph that has them"
        reasons.append(_reason(too_few, advice))
    if too_many:
        advice = "to leave them out, fit and test as_array_graph(G).simplify()"
        reasons.append(_reason(too_many, advice))
    if reasons:
        warn(". ".join(reasons))
