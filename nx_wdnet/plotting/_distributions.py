"""Degrees, strengths and clustering over the nodes of graphs."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter

from .._util.checks import check_choice
from .._util.types import Column, Floats
from ..graph._caller import CallerGraph
from ..graph._columns import is_edge_list
from ..measures._clustering import coefficients
from ..measures._strengths import MODES
from ._axes import as_text, axes, legend, name_in_legend


def _read_graphs(graphs: Any, weight: Hashable | None) -> list[tuple[str | None, CallerGraph]]:
    """Each graph with its label in the legend. A single graph has none."""
    labelled: list[tuple[str | None, Any]]
    if isinstance(graphs, Mapping):
        labelled = [(None if key is None else str(key), G) for key, G in graphs.items()]
    elif isinstance(graphs, list | tuple) and not is_edge_list(graphs):
        labelled = [(f"graph {number}", G) for number, G in enumerate(graphs, start=1)]
    else:
        labelled = [(None, graphs)]
    return [(label, CallerGraph(G, weight, name="graphs")) for label, G in labelled]


def _strengths(caller: CallerGraph, *, mode: str | None, weights: Floats | None) -> Column:
    """Without weights they are degrees. They are totals if there is no mode or no direction."""
    graph = caller.graph
    outs = np.bincount(graph.source, weights=weights, minlength=caller.size)
    ins = np.bincount(graph.target, weights=weights, minlength=caller.size)
    if mode is None or not graph.directed:
        return outs + ins
    return outs if mode == "out" else ins


def _plot_tails(
    graphs: Any, *, mode: str, weight: Hashable | None, name: str, ax: Axes | None
) -> Axes:
    """The complementary cumulative distribution of each graph's strengths."""
    check_choice("mode", mode, MODES)
    callers = _read_graphs(graphs, weight)
    ax = axes(ax, kind=f"{name} distribution")
    for label, caller in callers:
        strengths = _strengths(caller, mode=mode, weights=caller.weights)
        values, counts = np.unique(strengths, return_counts=True)
        at_least = counts[::-1].cumsum()[::-1]
        shares = at_least / max(caller.size, 1)
        positive = values > 0  # A log axis has no place for 0.
        (line,) = ax.plot(values[positive], shares[positive], ".", markersize=4)
        if label:
            name_in_legend(line, as_text(label))
    if any(caller.graph.directed for _, caller in callers):
        name = f"{mode}-{name}"
    ax.set(xscale="log", yscale="log", xlabel=name, ylabel="share of nodes with at least this")
    if any(label for label, _ in callers):
        legend(ax)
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
    return _plot_tails(graphs, mode=mode, weight=None, name="degree", ax=ax)


def strength_distribution(
    graphs: Any, *, mode: str = "in", weight: Hashable | None = "weight", ax: Axes | None = None
) -> Axes:
    """Plot the same as `degree_distribution`, for the sums of ``weight``.

    Examples
    --------
    >>> wd.plotting.strength_distribution(wd.pa_graph(100, seed=1)).get_xlabel()
    'in-strength'
    """
    return _plot_tails(graphs, mode=mode, weight=weight, name="strength", ax=ax)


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
    callers = _read_graphs(graphs, weight)
    ax = axes(ax, kind="clustering")
    mode = kind if kind in MODES else None
    for label, caller in callers:
        values = coefficients(caller, method=method, kind=kind, isolates=np.nan)
        defined = ~np.isnan(values)
        node_degrees = _strengths(caller, mode=mode, weights=None)
        degrees, group = np.unique(node_degrees[defined], return_inverse=True)
        means = np.bincount(group, weights=values[defined]) / np.bincount(group)
        (line,) = ax.plot(degrees, means, ".", markersize=5)
        if label:
            name_in_legend(line, as_text(label))
    ax.set(xscale="log", xlabel=f"{mode}-degree" if mode else "degree", ylabel="mean clustering")
    ax.xaxis.set_major_formatter("{x:g}")
    # Minor ticks written as powers of ten would overlap on a short axis.
    ax.xaxis.set_minor_formatter(LogFormatter())
    if any(label for label, _ in callers):
        legend(ax)
    return ax
