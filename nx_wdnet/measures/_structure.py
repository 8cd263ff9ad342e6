"""How far apart the structures of two directed graphs are."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.types import Column, Floats, Indices
from .._util.warn import warn
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, PerNode
from ._mixing import edge_ends, nominal_coefficient
from ._pairs import Pairs


@dataclass(frozen=True)
class Structure:
    """What is compared of a graph. ``clustering`` is of the nodes with in-degree 2 or more."""

    in_degrees: Column
    clustering: Floats
    assortativity: float | None

    def by_degree(self, size: int = 0) -> tuple[Column, Floats]:
        """For each in-degree: its nodes, and their mean clustering (0 if it has none)."""
        degrees = self.in_degrees[self.in_degrees >= 2]
        counts = np.bincount(degrees, minlength=size)
        return counts, np.bincount(degrees, self.clustering, size) / np.maximum(counts, 1)


def structure_of(graph: ArrayGraph, codes: Indices | None = None) -> Structure:
    """Weights play no part. In-degree counts the other nodes that link to a node."""
    pairs = Pairs(graph)
    links, degrees = pairs.links, pairs.in_degrees()
    k = degrees[degrees >= 2]
    clustering = pairs.closed("in", links, links)[degrees >= 2] / (k * (k - 1))
    if codes is None:
        return Structure(degrees, clustering, None)
    source, target, ones = edge_ends(graph, np.ones(graph.number_of_edges()))
    return Structure(degrees, clustering, nominal_coefficient(codes[source], codes[target], ones))


def _kolmogorov_smirnov(first: Column, second: Column) -> float:
    if len(first) == 0 or len(second) == 0:
        return math.nan
    points = np.union1d(first, second)
    a, b = (np.sort(x).searchsorted(points, "right") / len(x) for x in (first, second))
    return float(np.abs(a - b).max())


def distances(observed: Structure, generated: Structure) -> dict[str, float]:
    """See `structure_distance`. What is undefined is NaN."""
    counts, means = observed.by_degree()
    kept = means > 0
    errors = np.abs(generated.by_degree(len(means))[1][: len(means)] - means)[kept] / means[kept]
    result = {
        "in_degree_ks": _kolmogorov_smirnov(observed.in_degrees, generated.in_degrees),
        "clustering_ks": _kolmogorov_smirnov(observed.clustering, generated.clustering),
        "clustering_wre": float(np.average(errors, weights=counts[kept]))
        if kept.any()
        else math.nan,
    }
    if observed.assortativity is not None and generated.assortativity is not None:
        result["assortativity_error"] = abs(observed.assortativity - generated.assortativity)
    return result


WHY_UNDEFINED = {
    "in_degree_ks": "a graph has no nodes",
    "clustering_ks": "a graph has no node of in-degree 2 or more",
    "clustering_wre": "the observed graph has no clustering",
    "assortativity_error": "all edges of a graph lie within one attribute value",
}


def structure_distance(
    observed: Any, generated: Any, *, attribute: PerNode = None
) -> dict[str, float]:
    r"""Distances between two graphs in in-degree, clustering and homophily.

    A node's clustering is here the number of edges among its :math:`k \ge 2` in-neighbours, over
    :math:`k (k - 1)`. Weights play no part, and loops and parallel edges none in degrees and
    clustering. An undirected edge counts in both directions.

    Parameters
    ----------
    observed, generated : graph
    attribute : attribute name, mapping, Series or sequence, optional
        A category for the nodes of both graphs.

    Returns
    -------
    dict
        ``in_degree_ks``, ``clustering_ks``
            Kolmogorov-Smirnov distances between the distributions over nodes.
        ``clustering_wre``
            :math:`\sum_k w_k |\hat c_k - c_k| / c_k`, where :math:`c_k` is the mean clustering at
            in-degree :math:`k` and :math:`w_k` the share of observed nodes. A :math:`k` that the
            generated graph lacks has :math:`\hat c_k = 0`; one with :math:`c_k = 0` is left out.
        ``assortativity_error``
            With an attribute, the absolute difference in `nominal_assortativity`.

        A distance that is undefined is ``nan``, with a warning.

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes.

    Examples
    --------
    >>> wd.structure_distance(nx.complete_graph(4), nx.cycle_graph(4))
    {'in_degree_ks': 1.0, 'clustering_ks': 1.0, 'clustering_wre': 1.0}
    """
    structures = []
    for name, G in (("observed", observed), ("generated", generated)):
        caller = CallerGraph(G, None, attribute, name=name)
        codes = None if attribute is None else caller.categories("attribute", attribute)[0]
        structures.append(structure_of(caller.graph, codes))
    result = distances(*structures)
    reasons = [f"{key}, as {WHY_UNDEFINED[key]}" for key in result if math.isnan(result[key])]
    if reasons:
        warn(f"undefined (nan): {'; '.join(reasons)}")
    return result
