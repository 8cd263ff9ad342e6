"""The rich club against a null model."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from .._util.types import Floats, Seed
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, PerNode
from ..inference.ensembles._layout import Layout
from ..inference.ensembles._result import summarise
from ..inference.ensembles._simulate import simulate
from ..measures import _rich_club
from ..nulls.models._null_model import NullModel
from ._axes import axes
from ._goodness import plot_entries

_NAME = "weighted rich-club coefficient"
_MOST_THRESHOLDS = 500
_WIDEST_LINEAR_RATIO = 50  # Thresholds that span more get a log axis.


def _coefficients(
    graph: ArrayGraph, *, thresholds: list[float], richness: Any, mode: str, weight: Hashable | None
) -> Floats:
    caller = CallerGraph(graph, weight)
    curve = _rich_club.rich_club(caller, thresholds=thresholds, richness=richness, mode=mode)
    return np.array(list(curve.values()))


def rich_club(
    G: Any,
    null: NullModel | None = None,
    *,
    thresholds: Iterable[float] | None = None,
    richness: PerNode = "degree",
    mode: str = "out",
    weight: Hashable | None = "weight",
    replicates: int = 100,
    seed: Seed = None,
    n_jobs: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot `weighted_rich_club` over the band that holds 95% of a null model's graphs.

    Each of those has its own degrees and strengths, and is left out where its club has no edge.
    The band is for one threshold at a time, so a few points lie outside it by chance.

    Parameters
    ----------
    G : graph
    null : NullModel, optional
        Of G. By default ``keep="weights"``, or ``"strengths"`` if that is the richness.
    thresholds, richness, mode, weight
        As in `weighted_rich_club`. Of the default thresholds at most 500 are drawn.
    replicates, seed, n_jobs
        As in `simulate`.
    ax : Axes, optional

    Examples
    --------
    >>> wd.plotting.rich_club(nx.les_miserables_graph(), seed=1).get_xlabel()
    'degree above'
    """
    ax = axes(ax, kind="rich club")
    caller, wealth = _rich_club.read_richness(G, richness=richness, weight=weight)
    name = richness if isinstance(richness, str) else "richness"
    measure_name = wealth if isinstance(wealth, str) else None  # "degree" or "strength"
    curve = _rich_club.rich_club(caller, thresholds=thresholds, richness=wealth, mode=mode)
    drawn = [threshold for threshold, value in curve.items() if not np.isnan(value)]
    if not drawn:
        raise ValueError(f"G has no club with an edge, by {name} and thresholds={show(thresholds)}")
    if thresholds is None:
        drawn = _thinned(drawn)

    if null is None:
        keep = "strengths" if measure_name == "strength" else "weights"
        null = NullModel(caller.graph, keep=keep, weight=weight)
    _check_null(null, graph=caller.graph, weight=weight)
    null._warn_of_repeats(null._graph)
    measure = partial(_coefficients, thresholds=drawn, richness=wealth, mode=mode, weight=weight)
    rows = simulate(null.generate, measure, replicates, seed=seed, n_jobs=n_jobs)
    observed = {_NAME: {threshold: curve[threshold] for threshold in drawn}}
    layout = Layout(observed)
    result = summarise(layout, observed=layout.flatten(observed), rows=rows)

    plot_entries(ax, result, name=_NAME)
    _choose_scale(ax, drawn)
    if measure_name and caller.graph.directed and mode != "all":
        name = f"{mode}-{name}"
    ax.set_xlabel(f"{name} above", parse_math=False)
    return ax


def _thinned(thresholds: list[float]) -> list[float]:
    """Few enough of the ascending thresholds, spaced evenly in the log of the club's size."""
    if len(thresholds) <= _MOST_THRESHOLDS:
        return thresholds
    ranks_from_top = np.geomspace(1, len(thresholds), _MOST_THRESHOLDS).round().astype(int)
    return [thresholds[-rank] for rank in np.unique(ranks_from_top)]


def _check_null(null: Any, *, graph: ArrayGraph, weight: Hashable | None) -> None:
    if not isinstance(null, NullModel):
        raise TypeError(f"null must be a NullModel, got {show(null)}")
    has_same_nodes = list(null._graph.labels) == list(graph.labels)
    if not has_same_nodes or null._graph.directed != graph.directed or null.weight != weight:
        raise ValueError(f"null must be a model of G with weight={show(weight)}, got {null}")


def _choose_scale(ax: Axes, thresholds: list[float]) -> None:
    lowest = min(thresholds)
    highest = max(thresholds)
    least_positive = min((value for value in thresholds if value > 0), default=1)
    if lowest < 0 or highest <= _WIDEST_LINEAR_RATIO * least_positive:
        return
    # The linear part takes an eighth of the width of the rest, which keeps this tick clear of 0.
    first_tick = 10 ** np.floor(np.log10(least_positive))
    decades = np.log10(highest / first_tick)
    ax.set_xscale("symlog", linthresh=first_tick, linscale=decades / 8)
    ax.set_xlim(0.9 * lowest, 1.2 * highest)
