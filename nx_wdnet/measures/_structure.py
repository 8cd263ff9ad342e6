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

_LEAST_IN_DEGREE = 2  # A node with fewer in-neighbours has no clustering.

WHY_UNDEFINED = {
    "in_degree_ks": "a graph has no nodes",
    "clustering_ks": "a graph has no node of in-degree 2 or more",
    "clustering_wre": "the observed graph has no clustering",
    "assortativity_error": "all edges of a graph lie within one attribute value",
}


@dataclass(frozen=True, kw_only=True)
class Structure:
    """What is compared of a graph."""

    in_degrees: Column
    clustering: Floats  # of the nodes with in-degree 2 or more, in node order
    assortativity: float | None  # None if the nodes have no attribute

    def by_degree(self, size: int = 0) -> tuple[Column, Floats]:
        """Return for each in-degree its number of nodes, and their mean clustering or else 0.

        The arrays have at least ``size`` entries.
        """
        degrees = self.in_degrees[self.in_degrees >= _LEAST_IN_DEGREE]
        counts = np.bincount(degrees, minlength=size)
        sums = np.bincount(degrees, weights=self.clustering, minlength=size)
        return counts, sums / np.maximum(counts, 1)


def structure_of(graph: ArrayGraph, codes: Indices | None = None) -> Structure:
    """Measure a graph whose nodes may have categories, as ``codes``.

    Weights play no part. In-degree counts the other nodes that link to a node.
    """
    pairs = Pairs(graph)
    in_degrees = pairs.in_degrees()
    has_clustering = in_degrees >= _LEAST_IN_DEGREE
    k = in_degrees[has_clustering]
    triangles = pairs.closed("in", first=pairs.links, others=pairs.links)
    clustering = triangles[has_clustering] / (k * (k - 1))

    assortativity = None
    if codes is not None:
        source, target, ones = edge_ends(graph, np.ones(graph.number_of_edges()))
        assortativity = nominal_coefficient(codes[source], codes[target], ones)
    return Structure(in_degrees=in_degrees, clustering=clustering, assortativity=assortativity)


def _empirical_cdf(sample: Column, points: Column) -> Floats:
    return np.sort(sample).searchsorted(points, side="right") / len(sample)


def _kolmogorov_smirnov(first: Column, second: Column) -> float:
    """Return the largest gap between the distribution functions of two samples."""
    if len(first) == 0 or len(second) == 0:
        return math.nan
    points = np.union1d(first, second)
    gaps = _empirical_cdf(first, points) - _empirical_cdf(second, points)
    return float(np.abs(gaps).max())


def _weighted_relative_error(observed: Structure, generated: Structure) -> float:
    """Average, over the observed nodes, the relative error in the clustering at their in-degree."""
    counts, observed_means = observed.by_degree()
    kept = np.flatnonzero(observed_means > 0)
    if len(kept) == 0:
        return math.nan
    _, generated_means = generated.by_degree(size=len(observed_means))
    errors = np.abs(generated_means[kept] - observed_means[kept]) / observed_means[kept]
    return float(np.average(errors, weights=counts[kept]))


def distances(observed: Structure, generated: Structure) -> dict[str, float]:
    """Return the distances of `structure_distance`, with NaN for those that are undefined."""
    result = {
        "in_degree_ks": _kolmogorov_smirnov(observed.in_degrees, generated.in_degrees),
        "clustering_ks": _kolmogorov_smirnov(observed.clustering, generated.clustering),
        "clustering_wre": _weighted_relative_error(observed, generated),
    }
    if observed.assortativity is not None and generated.assortativity is not None:
        result["assortativity_error"] = abs(observed.assortativity - generated.assortativity)
    return result


def _read_structure(G: Any, attribute: PerNode, *, name: str) -> Structure:
    caller = CallerGraph(G, None, attribute, name=name)
    if attribute is None:
        return structure_of(caller.graph)
    codes, _ = caller.categories("attribute", attribute)
    return structure_of(caller.graph, codes)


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
    result = distances(
        observed=_read_structure(observed, attribute, name="observed"),
        generated=_read_structure(generated, attribute, name="generated"),
    )
    reasons = [f"{key}, as {WHY_UNDEFINED[key]}" for key in result if math.isnan(result[key])]
    if reasons:
        warn(f"undefined (nan): {'; '.join(reasons)}")
    return result
