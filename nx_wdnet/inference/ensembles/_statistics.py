"""The default statistics of `goodness_of_fit`. Weights play no part in them."""

import math

import numpy as np

from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ...measures._assortativity import strength_correlations
from ...measures._mixing import PAIRS
from ...measures._pairs import Pairs


def default_statistics(graph: ArrayGraph) -> dict[str, float]:
    """What is undefined is NaN."""
    values = {}
    for side, ends in (("in", graph.target), ("out", graph.source)):
        degrees = np.bincount(ends, minlength=max(graph.number_of_nodes(), 1))
        values[f"max_{side}_degree"] = float(degrees.max())
        values[f"q99_{side}_degree"] = float(np.quantile(degrees, 0.99))
    for (x, y), value in strength_correlations(CallerGraph(graph), PAIRS).items():
        values[f"assortativity_{x}_{y}"] = value
    pairs = Pairs(graph)
    links = pairs.links
    closed, possible = pairs.closed("total", links, links), pairs.possible("total", links)
    values["clustering"] = float((closed / np.maximum(possible, 1)).sum() / max(len(closed), 1))
    forwards, backwards = links[:, 0], links[:, -1]
    mutual = 2 * np.count_nonzero(forwards & backwards)
    arcs = np.count_nonzero(forwards) + np.count_nonzero(backwards)
    values["reciprocity"] = float(mutual / arcs) if arcs else math.nan
    return values
