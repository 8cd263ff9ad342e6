"""A small graph as nodes and arrows."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from .._util.checks import as_floats
from .._util.seeds import as_generator
from .._util.types import Seed
from ..convert._layout import spring_positions
from ..generators.attachment._process import Scenario
from ..graph._caller import CallerGraph
from ._axes import axes

_MOST_DRAWN = 2000  # nodes, and edges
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
    graph, ax = caller.graph, axes(ax)
    if max(caller.size, graph.number_of_edges()) > _MOST_DRAWN:
        raise ValueError(
            f"G must have at most {_MOST_DRAWN} nodes and edges to be drawn, got {graph}"
        )
    weights = caller.weights
    varies = len(weights) and np.ptp(weights) > 0
    widths = 0.4 + 2.6 * weights / weights.max() if varies else np.full(len(weights), 0.7)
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
