"""Figures. Each function draws on ``ax``, by default matplotlib's current axes, and returns it."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ._util.checks import as_floats, check_choice, show
from ._util.seeds import as_generator
from ._util.types import Column, Floats, Seed
from .generators._process import Scenario
from .graph._caller import CallerGraph
from .graph._layout import spring_positions
from .inference._goodness import GoodnessOfFit
from .measures._centrality import MODES
from .measures._clustering import coefficients
from .rewiring._rewire import Rewiring

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.ticker import LogFormatter
except ImportError as error:
    raise ImportError(
        "nx_wdnet.plotting needs matplotlib: run 'pip install matplotlib', or install the package "
        "with its extra, 'pip install \".[plot]\"'"
    ) from error

__all__ = [
    "clustering_by_degree",
    "degree_distribution",
    "draw",
    "goodness_of_fit",
    "rewiring_trace",
    "strength_distribution",
]

_MOST_DRAWN = 2000  # nodes, and edges
_SCENARIO_COLOURS = ("0.45", "C0", "C1", "C2", "C4", "C5", "C3")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes or None, got {show(ax)}")
    return pyplot.gca() if ax is None else ax


def _read(graphs: Any, weight: Hashable | None) -> list[tuple[str | None, CallerGraph]]:
    if isinstance(graphs, list | tuple):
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
    callers, ax = _read(graphs, weight), _axes(ax)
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
    callers, ax = _read(graphs, weight), _axes(ax)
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


def goodness_of_fit(result: GoodnessOfFit, *, ax: Axes | None = None) -> Axes:
    """Plot each statistic's observed value and simulated interval, in simulated deviations.

    Examples
    --------
    >>> G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> ax = wd.plotting.goodness_of_fit(wd.goodness_of_fit(G, wd.fit_pa(G), seed=1))
    >>> len(ax.get_yticklabels())
    10
    """
    if not isinstance(result, GoodnessOfFit):
        raise TypeError(f"result must come from goodness_of_fit, got {show(result)}")
    ax, rows = _axes(ax), []
    for name, observed in result.observed.items():
        values = result.simulated[name][np.isfinite(result.simulated[name])]
        centre, spread = (values.mean(), values.std() or 1) if len(values) else (np.nan, 1)
        rows.append((np.array([*result.interval[name], observed]) - centre) / spread)
    (low, high, seen), places = np.transpose(rows), np.arange(len(rows))
    outside = (seen < low) | (seen > high)
    ax.hlines(places, low, high, color="0.78", linewidth=9, label="95% of simulations")
    ax.plot(seen[~outside], places[~outside], "o", color="C0", label="observed, inside")
    ax.plot(seen[outside], places[outside], "D", color="C3", label="observed, outside")
    ax.set_xscale("symlog", linthresh=3)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_yticks(places, [f"{name} (p = {p:.2g})" for name, p in result.p_value.items()])
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="standard deviations from the simulated mean")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=8, frameon=False)
    return ax


def rewiring_trace(result: Rewiring, *, ax: Axes | None = None) -> Axes:
    """Plot the coefficients of a `rewire_assortativity` result, sweep by sweep.

    Examples
    --------
    >>> result = wd.rewire_assortativity(nx.karate_club_graph(), 0, seed=1)
    >>> wd.plotting.rewiring_trace(result).get_xlabel()
    'sweep'
    """
    if not isinstance(result, Rewiring):
        raise TypeError(f"result must come from rewire_assortativity, got {show(result)}")
    ax = _axes(ax)
    lines = ax.plot(result.trace)
    if isinstance(result.achieved, dict):
        names = ["-".join(pair) for pair in result.achieved]
        ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    ax.set(xlabel="sweep", ylabel="assortativity")
    return ax


def draw(
    G: Any, *, weight: Hashable | None = "weight", seed: Seed = 0, ax: Axes | None = None
) -> Axes:
    """Draw a graph of up to 2000 nodes and edges, with width by weight and colour by scenario.

    ``seed`` sets the layout. Nodes are labelled if there are at most 60.

    Examples
    --------
    >>> len(wd.plotting.draw(wd.pa_graph(9, seed=1)).patches)
    10
    """
    caller = CallerGraph(G, weight, edge_keys=["scenario"])
    graph, ax = caller.graph, _axes(ax)
    if max(caller.size, graph.number_of_edges()) > _MOST_DRAWN:
        raise ValueError(
            f"G must have at most {_MOST_DRAWN} nodes and edges to be drawn, got {graph}"
        )
    widths = 0.4 + 2.6 * caller.weights / (caller.weights.max(initial=0) or 1)
    codes = as_floats(graph.edge_data.get("scenario", np.zeros(len(widths))))
    codes = np.where(np.isin(codes, list(Scenario)), codes, 0).astype(int)
    points = spring_positions(graph, int(as_generator(seed).integers(2**32)))
    labelled = caller.size <= 60
    radius = 7 if labelled else 2.5  # in points

    seen: dict[tuple[int, int], int] = {}
    for u, v, width, code in zip(graph.source, graph.target, widths, codes, strict=True):
        style = {"color": _SCENARIO_COLOURS[code], "linewidth": width}
        nth = seen[u, v] = seen.get((u, v), 0) + 1  # parallel edges bend further and further
        if u == v:
            size = 2 * radius + 5 * nth
            ring = {"markersize": size, "markeredgewidth": width, "fillstyle": "none"}
            ax.add_line(Line2D(*points[[u]].T, marker="o", color=style["color"], **ring))
        else:
            arrow = FancyArrowPatch(
                points[u],
                points[v],
                arrowstyle="-|>" if graph.directed else "-",
                connectionstyle=f"arc3,rad={0.12 * nth**0.8}",
                mutation_scale=radius + 2,
                shrinkA=radius,
                shrinkB=radius,
                **style,
            )
            ax.add_patch(arrow)
    ax.scatter(
        points[:, 0], points[:, 1], s=(2 * radius) ** 2, color="white", edgecolor="0.2", zorder=3
    )
    for label, (x, y) in zip(graph.labels, points, strict=True) if labelled else ():
        ax.text(x, y, str(label), ha="center", va="center", fontsize=7, parse_math=False)
    if "scenario" in graph.edge_data:
        present = np.unique(codes).tolist()
        keys = [Line2D([], [], color=_SCENARIO_COLOURS[code]) for code in present]
        ax.legend(keys, [Scenario(code).name.lower() for code in present], fontsize=8)
    ax.set_axis_off()
    return ax
