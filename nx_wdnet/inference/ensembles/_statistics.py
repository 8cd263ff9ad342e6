"""The default statistics of `goodness_of_fit`. What is undefined is NaN."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from ..._util.types import Column
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ...graph._merge import pair_codes
from ...graph._timeline import Timeline
from ...measures._assortativity import strength_correlations
from ...measures._clustering import coefficients
from ...measures._mixing import PAIRS
from ...measures._pairs import Pairs

AGES = ("median_target_age", "mean_target_age")


def default_statistics(
    graph: ArrayGraph, *, families: Sequence[str], weight: Hashable | None
) -> dict[str, float]:
    """The statistics of these families, in the order of `FAMILIES`."""
    values: dict[str, float] = {}
    for family in sorted(families, key=list(FAMILIES).index):
        if family == "weights":
            values |= _weighted_statistics(graph, weight=weight)
        else:
            values |= FAMILIES[family](graph)
    return values


def _weighted_statistics(graph: ArrayGraph, *, weight: Hashable | None) -> dict[str, float]:
    caller = CallerGraph(graph, weight)
    values = _assortativity(caller, name="weighted_assortativity")
    clustering = coefficients(caller, method="clemente", kind="total", isolates=0)
    values["weighted_clustering"] = float(clustering.mean())
    return values


def _pair_statistics(graph: ArrayGraph) -> dict[str, float]:
    """How many pairs of nodes have an edge, and how many edges the busiest one has."""
    _, counts = np.unique(pair_codes(graph), return_counts=True)
    return {"distinct_pairs": float(len(counts)), "busiest_pair": float(counts.max(initial=0))}


def _degree_statistics(graph: ArrayGraph) -> dict[str, float]:
    modes = {"in_degree": "in", "out_degree": "out"} if graph.directed else {"degree": "all"}
    values = {}
    for name, mode in modes.items():
        degrees = graph.degree(mode) if graph.number_of_nodes() else np.zeros(1)
        values[f"max_{name}"] = float(degrees.max())
        values[f"q99_{name}"] = float(np.quantile(degrees, 0.99))
    return values


def _assortativity(caller: CallerGraph, *, name: str) -> dict[str, float]:
    if not caller.graph.directed:
        pair = PAIRS[0]  # All four are the same.
        return {name: strength_correlations(caller, [pair])[pair]}
    correlations = strength_correlations(caller, PAIRS)
    return {f"{name}_{x}_{y}": value for (x, y), value in correlations.items()}


def _wiring_statistics(graph: ArrayGraph) -> dict[str, float]:
    """Assortativity, clustering and reciprocity, without weights."""
    values = _assortativity(CallerGraph(graph), name="assortativity")

    pairs = Pairs(graph)
    links = pairs.links
    closed = pairs.closed("total", links, links)
    possible = pairs.possible("total", links)
    clustering = closed / np.maximum(possible, 1)  # It is 0 where no triangle is possible.
    values["clustering"] = float(clustering.sum() / max(len(clustering), 1))

    if graph.directed:
        forwards = links[:, 0]
        backwards = links[:, -1]
        returned = 2 * np.count_nonzero(forwards & backwards)
        arcs = np.count_nonzero(forwards) + np.count_nonzero(backwards)
        values["reciprocity"] = float(returned / arcs) if arcs else math.nan
    return values


def _read_timeline(column: Column | None) -> Timeline | None:
    return None if column is None else Timeline.read(column, refuse=ValueError)


def _target_ages(graph: ArrayGraph) -> dict[str, float]:
    """The age of an edge's target, or of its older end, when the edge came.

    A node without a ``time`` counts from its first edge, and an edge without one from its source,
    or its newer end. Without any times there are no such statistics.
    """
    try:
        births = _read_timeline(graph.node_data.get("time"))
        times = _read_timeline(graph.edge_data.get("time"))
    except ValueError:  # The attribute has some other meaning of the word.
        return {}
    if graph.number_of_edges() == 0:
        return {}
    if births is None:
        if times is None:
            return {}
        births = times.first_of_each_node(graph)

    sources = births.values[graph.source]
    targets = births.values[graph.target]
    if not graph.directed:
        sources, targets = np.maximum(sources, targets), np.minimum(sources, targets)
    if times is None or times.kind != births.kind:
        times = Timeline(sources)
    origin = min(times.values.min(), targets.min())
    ages = times.elapsed(origin) - Timeline(targets).elapsed(origin)
    return {"median_target_age": float(np.median(ages)), "mean_target_age": float(ages.mean())}


#: What a model may choose from. Only "weights" depends on the weights. The ages must come last.
FAMILIES: dict[str, Callable[..., dict[str, float]]] = {
    "degrees": _degree_statistics,
    "wiring": _wiring_statistics,
    "weights": _weighted_statistics,
    "pairs": _pair_statistics,
    "ages": _target_ages,
}
