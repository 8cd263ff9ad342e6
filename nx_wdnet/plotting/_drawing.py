"""A small graph as nodes and arrows."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from .._util.checks import as_floats
from .._util.seeds import as_generator
from .._util.types import Column, Floats, Seed
from ..generators.attachment._process import Scenario
from ..graph._answers import spring_positions
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph
from ._axes import axes

_MOST_DRAWN = 2000  # Of nodes, and of edges.
_MOST_LABELLED = 60

# Sizes are in points.
_LABELLED_RADIUS = 7
_UNLABELLED_RADIUS = 2.5
_PLAIN_WIDTH = 0.7
_LEAST_WIDTH = 0.4
_WIDTH_RANGE = 2.6
_LOOP_SPACING = 5

# Parallel edges bend further and further, though by less each time.
_BEND = 0.12
_BEND_POWER = 0.8

_SCENARIO_COLOURS = ("0.45", "C0", "C1", "C2", "C4", "C5", "C3")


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
    graph = caller.graph
    ax = axes(ax, kind="drawing")
    if max(caller.size, graph.number_of_edges()) > _MOST_DRAWN:
        raise ValueError(
            f"G must have at most {_MOST_DRAWN} nodes and edges to be drawn, got {graph}"
        )
    widths = _widths(caller.weights)
    scenarios = _scenarios(graph)
    layout_seed = int(as_generator(seed).integers(2**32))
    points = spring_positions(graph, seed=layout_seed)
    is_labelled = caller.size <= _MOST_LABELLED
    radius = _LABELLED_RADIUS if is_labelled else _UNLABELLED_RADIUS

    _draw_edges(ax, graph, points=points, widths=widths, scenarios=scenarios, radius=radius)
    x, y = points.T
    ax.scatter(x, y, s=(2 * radius) ** 2, color="white", edgecolor="0.2", zorder=3)
    if is_labelled:
        for label, (left, up) in zip(graph.labels, points, strict=True):
            ax.text(left, up, str(label), ha="center", va="center", fontsize=7, parse_math=False)
    if "scenario" in graph.edge_data:
        present = np.unique(scenarios).tolist()
        handles = [Line2D([], [], color=_SCENARIO_COLOURS[code]) for code in present]
        names = [Scenario(code).name.lower() for code in present]
        ax.legend(handles, names, fontsize=8)
    ax.set_axis_off()
    return ax


def _widths(weights: Floats) -> Floats:
    if len(weights) == 0 or np.ptp(weights) == 0:
        return np.full(len(weights), _PLAIN_WIDTH)
    return _LEAST_WIDTH + _WIDTH_RANGE * weights / weights.max()


def _scenarios(graph: ArrayGraph) -> Column:
    """Each edge's scenario. An edge without a valid one counts as initial."""
    if "scenario" not in graph.edge_data:
        return np.full(graph.number_of_edges(), Scenario.INITIAL)
    codes = as_floats(graph.edge_data["scenario"])
    is_valid = np.isin(codes, list(Scenario))
    return np.where(is_valid, codes, Scenario.INITIAL).astype(int)


def _draw_edges(
    ax: Axes, graph: ArrayGraph, *, points: Floats, widths: Floats, scenarios: Column, radius: float
) -> None:
    drawn: Counter[tuple[int, int]] = Counter()
    for u, v, width, scenario in zip(graph.source, graph.target, widths, scenarios, strict=True):
        drawn[u, v] += 1
        colour = _SCENARIO_COLOURS[scenario]
        if u == v:
            x, y = points[u]
            ring = Line2D(
                [x],
                [y],
                marker="o",
                markersize=2 * radius + _LOOP_SPACING * drawn[u, v],
                markeredgewidth=width,
                fillstyle="none",
                color=colour,
            )
            ax.add_line(ring)
        else:
            arrow = FancyArrowPatch(
                points[u],
                points[v],
                arrowstyle="-|>" if graph.directed else "-",
                connectionstyle=f"arc3,rad={_BEND * drawn[u, v] ** _BEND_POWER}",
                mutation_scale=radius + 2,
                shrinkA=radius,
                shrinkB=radius,
                color=colour,
                linewidth=width,
            )
            ax.add_patch(arrow)
