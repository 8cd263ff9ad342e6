"""The nodes' estimated fitness."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from .._util.checks import check_count, show
from ..inference.attachment.fitness._nodes import HasFitness
from ..inference.estimation._result import normal_quantile
from ._axes import as_text, axes, legend

_MOST_INTERVALS = 150  # More bars than this would merge into a block.
_MOST_VECTOR_POINTS = 5000
_MARGIN = 2  # The axes go on by this factor beyond the points.
_WIDEST_WITH_FINE_TICKS = 1000
_LINEAR_UP_TO = 1  # The axis of draws is linear up to here, so that it can show 0.


def fitness(
    fit: Any, mode: str = "in", *, level: float = 0.95, labels: int = 5, ax: Axes | None = None
) -> Axes:
    """Plot each node's estimated fitness against the draws that it would expect with fitness 1.

    A node with little exposure stays near 1, so the points fan out to the right. Those whose
    interval leaves out 1 are in color, and the 150 most exposed nodes have their interval drawn.

    Parameters
    ----------
    fit : PAFit or BarabasiAlbertFit
        It must have been made with ``fitness=True``.
    mode : {"in", "out"}
        The fitness as a target or as a source. An undirected graph has only one.
    level : float
        Of the intervals.
    labels : int
        So many nodes are named: those whose intervals begin highest, if that is above 1.
    ax : Axes, optional

    Examples
    --------
    >>> from scipy import stats
    >>> G = wd.barabasi_albert_graph(500, 3, seed=1, directed=True, fitness=stats.gamma(2))
    >>> fit = wd.fit_barabasi_albert(G, time=[max(v - 3, 0) for v in G], fitness=True)
    >>> wd.plotting.fitness(fit).get_ylabel()
    'fitness as a target'
    """
    if not isinstance(fit, HasFitness):
        raise TypeError(f"fit must come from fit_pa or fit_barabasi_albert, got {show(fit)}")
    nodes = fit._node_fitness()
    posterior = nodes.side(mode)
    if np.isnan(posterior.variance):
        raise ValueError(f"the fitness for mode={mode!r} is not identified; see the fit's notes")
    normal_quantile(level)  # This checks the argument.
    labels = check_count("labels", labels)
    ax = axes(ax, kind="fitness")

    exposure = posterior.exposure
    mean = posterior.mean
    low, high = posterior.interval(float(level))
    stands_out = (low > 1) | (high < 1)
    style: dict[str, Any] = {"markersize": 3, "rasterized": len(mean) > _MOST_VECTOR_POINTS}
    percent = f"{100 * level:g}%"
    ax.plot(
        exposure[~stands_out],
        mean[~stands_out],
        "o",
        color="0.65",
        label=f"{percent} interval includes 1",
        **style,
    )
    (points,) = ax.plot(
        exposure[stands_out], mean[stands_out], "o", label="it leaves out 1", **style
    )
    barred = np.argsort(-exposure, kind="stable")[:_MOST_INTERVALS]
    colors = [points.get_color() if stands_out[node] else "0.65" for node in barred]
    ax.vlines(exposure[barred], low[barred], high[barred], colors=colors, linewidth=0.6, alpha=0.5)
    ax.axhline(1, color="black", linewidth=0.8)

    # The names stand in a row along the top, in the order of their points, so that none overlap.
    named = [node for node in np.argsort(-low, kind="stable")[:labels] if low[node] > 1]
    for place, node in enumerate(sorted(named, key=exposure.item)):
        ax.annotate(
            as_text(nodes.answers.labels[nodes.node_in_graph[node]]),
            xy=(exposure[node], mean[node]),
            xytext=((place + 0.5) / len(named) * 0.6 + 0.4, 0.95),
            textcoords="axes fraction",
            horizontalalignment="center",
            size="small",
            arrowprops={"arrowstyle": "-", "linewidth": 0.4, "color": "0.3"},
        )

    name = "fitness"
    if nodes.directed:
        name += " as a target" if mode == "in" else " as a source"
    ax.set_xscale("symlog", linthresh=_LINEAR_UP_TO, linscale=0.5)
    ax.set_xlim(0, _MARGIN * max(exposure.max(), _LINEAR_UP_TO))
    ax.set(yscale="log", xlabel="draws expected with fitness 1", ylabel=name)
    # An interval can reach almost to 0, which would leave the points no room.
    ax.set_ylim(mean.min() / _MARGIN, mean.max() * _MARGIN)
    if mean.max() / mean.min() < _WIDEST_WITH_FINE_TICKS:
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(ticker.NullFormatter())
    legend(ax, loc="lower left")
    return ax
