"""The default statistics of `goodness_of_fit`. What is undefined is NaN."""

import math
from collections.abc import Hashable

import numpy as np

from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ...measures._assortativity import strength_correlations
from ...measures._clustering import coefficients
from ...measures._mixing import PAIRS
from ...measures._pairs import Pairs
from ..attachment._calendar import elapsed, exact_times, first_times, kind_of

AGES = ("median_target_age", "mean_target_age")


def default_statistics(graph: ArrayGraph) -> dict[str, float]:
    """Weights play no part in them."""
    values = {}
    for mode in ("in", "out") if graph.directed else ("all",):
        degrees = graph.degree(mode) if graph.number_of_nodes() else np.zeros(1)
        name = f"{mode}_degree" if graph.directed else "degree"
        values[f"max_{name}"] = float(degrees.max())
        values[f"q99_{name}"] = float(np.quantile(degrees, 0.99))
    return values | wiring_statistics(graph) | target_ages(graph)


def _assortativity(caller: CallerGraph, name: str) -> dict[str, float]:
    if not caller.graph.directed:
        return {name: strength_correlations(caller, PAIRS[:1])[PAIRS[0]]}
    return {f"{name}_{x}_{y}": r for (x, y), r in strength_correlations(caller, PAIRS).items()}


def wiring_statistics(graph: ArrayGraph) -> dict[str, float]:
    """Assortativity, clustering and reciprocity, without weights."""
    values, pairs = _assortativity(CallerGraph(graph), "assortativity"), Pairs(graph)
    links = pairs.links
    closed, possible = pairs.closed("total", links, links), pairs.possible("total", links)
    values["clustering"] = float((closed / np.maximum(possible, 1)).sum() / max(len(closed), 1))
    if graph.directed:
        forwards, backwards = links[:, 0], links[:, -1]
        mutual = 2 * np.count_nonzero(forwards & backwards)
        arcs = np.count_nonzero(forwards) + np.count_nonzero(backwards)
        values["reciprocity"] = float(mutual / arcs) if arcs else math.nan
    return values


def null_statistics(graph: ArrayGraph, weight: Hashable | None, rewires: bool) -> dict[str, float]:
    """Those that a null model can change."""
    values = wiring_statistics(graph) if rewires or weight is None else {}
    if weight is not None:
        caller = CallerGraph(graph, weight)
        values |= _assortativity(caller, "weighted_assortativity")
        values["weighted_clustering"] = float(coefficients(caller, "clemente", "total", 0).mean())
    return values


def target_ages(graph: ArrayGraph) -> dict[str, float]:
    """Of an edge's target, or its older end, when the edge came; nothing without a ``time``.

    A node without one counts from its first edge, and an edge from its source, or its newer end.
    """
    columns = [data.get("time") for data in (graph.node_data, graph.edge_data)]
    try:
        births, times = (c if c is None else exact_times(c, ValueError) for c in columns)
    except ValueError:  # some other meaning of the word
        return {}
    if births is None and times is not None and len(times):
        births = first_times(graph, times)
    if births is None or graph.number_of_edges() == 0:
        return {}
    sources, targets = births[graph.source], births[graph.target]
    if not graph.directed:
        sources, targets = np.maximum(sources, targets), np.minimum(sources, targets)
    if times is None or kind_of(times) != kind_of(births):
        times = sources
    origin = min(times.min(), targets.min())
    ages = elapsed(times, origin) - elapsed(targets, origin)
    return dict(zip(AGES, (float(np.median(ages)), float(ages.mean())), strict=True))
