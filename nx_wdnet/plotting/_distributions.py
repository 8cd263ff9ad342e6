"""Degrees, strengths and clustering over the nodes of graphs."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter

from .._util.checks import check_choice
from .._util.types import Column, Floats
from ..convert._edge_list import is_edge_list
from ..graph._caller import CallerGraph
from ..measures._clustering import coefficients
from ..measures._strengths import MODES
from ._axes import axes


def _read(graphs: Any, weight: Hashable | None) -> list[tuple[str | None, CallerGraph]]:
    if isinstance(graphs, list | tuple) and not is_edge_list(graphs):
        graphs = {f"graph {i + 1}": G for i, G in enumerate(graphs)}
    named = graphs.items() if isinstance(graphs, Mapping) else [(None, graphs)]
    return [(k if k is None else str(k), CallerGraph(G, weight, name="graphs")) for k, G in named]


def _sums(caller: CallerGraph, mode: str | None, weights: Floats | None) -> Column:
    """Degrees or strengths; in total if there is no mode or no direction."""
    graph = caller.graph
    outs, ins = (np.bincount(ends, weights, caller.size) for ends in (graph.source, graph.target))
    return {"out": outs, "in": ins}[mode] if mode and graph.directed else outs + ins


def _tails(graphs: Any, mode: str, weight: Hashable | None, name: str, ax: Axes | None) -> Axes:
    check_choice("mode", mode, MODES)
    callers, ax = _read(graphs, weight), axes(ax)
    for label, caller in callers:
        values, counts = np.unique(_sums(caller, mode, caller.weights), return_counts=True)
        shares = counts[::-1].cumsum()[::-1] / max(caller.size, 1)
        ax.plot(values[values > 0], shares[values > 0], ".", markersize=4, label=label)
    name = f"{mode}-{name}" if any(caller.graph.directed for _, caller in callers) else name
    ax.set(xscale="log", yscale="log", xlabel=name, ylabel="share of nodes with at least this")
    if any(label for label, _ in callers):
        ax.legend()
    return ax


def degree_distribution(graphs: Any, *, mode: str = "in", ax: Axes | None = None) -> Axes:
    """Plot the share of nodes with at least each degree, on log-log axes.

    Parameters
    ----------
    graphs : graph, list of graphs, or mapping from a label to a graph
    mode : {"in", "out"}
        For directed graphs. Parallel edges count one by one.
    ax : Axes, optional

    Examples
    --------
    >>> wd.plotting.degree_distribution({"karate": nx.karate_club_graph()}).get_xlabel()
    'degree'
    """
    return _tails(graphs, mode, None, "degree", ax)


def strength_distribution(
    graphs: Any, *, mode: str = "in", weight: Hashable | None = "weight", ax: Axes | None = None
) -> Axes:
    """Plot the same as `degree_distribution`, for the sums of ``weight``.

    Examples
    --------
    >>> wd.plotting.strength_distribution(wd.pa_graph(100, seed=1)).get_xlabel()
    'in-strength'
    """
    return _tails(graphs, mode, weight, "strength", ax)


def clustering_by_degree(
    graphs: Any,
    *,
    method: str = "clemente",
    kind: str = "total",
    weight: Hashable | None = "weight",
    ax: Axes | None = None,
) -> Axes:
    """Plot the mean `weighted_clustering` at each degree, of the nodes that can have a triangle.

    The degree is the in- or out-degree for those kinds, and else the total. ``graphs`` is as in
    `degree_distribution`.

    Examples
    --------
    >>> wd.plotting.clustering_by_degree(nx.karate_club_graph()).get_ylabel()
    'mean clustering'
    """
    callers, ax = _read(graphs, weight), axes(ax)
    mode = kind if kind in MODES else None
    for label, caller in callers:
        values = coefficients(caller, method, kind, np.nan)
        known = ~np.isnan(values)
        degrees, group = np.unique(_sums(caller, mode, None)[known], return_inverse=True)
        means = np.bincount(group, values[known]) / np.bincount(group)
        ax.plot(degrees, means, ".", markersize=5, label=label)
    ax.set(xscale="log", xlabel=f"{mode}-degree" if mode else "degree", ylabel="mean clustering")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(LogFormatter())  # powers of ten would overlap on a short axis
    if any(label for label, _ in callers):
        ax.legend()
    return ax
