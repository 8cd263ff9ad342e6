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
from ..nulls._null import NullModel
from ._axes import axes
from ._results import band

_NAME = "weighted rich-club coefficient"
_MOST_THRESHOLDS = 500


def _values(weight: Hashable | None, options: tuple[Any, ...], graph: ArrayGraph) -> Floats:
    return np.array(list(_rich_club.rich_club(CallerGraph(graph, weight), *options).values()))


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
    ax = axes(ax)
    caller, wealth = _rich_club.read_richness(G, richness, weight)
    name = richness if isinstance(richness, str) else "richness"
    curve = _rich_club.rich_club(caller, thresholds, wealth, mode)
    keys = [key for key, value in curve.items() if not np.isnan(value)]
    if not keys:
        raise ValueError(f"G has no club with an edge, by {name} and thresholds={show(thresholds)}")
    if thresholds is None and len(keys) > _MOST_THRESHOLDS:  # evenly in the log of the club's size
        picked = np.geomspace(1, len(keys), _MOST_THRESHOLDS).round().astype(int)
        keys = [keys[-i] for i in np.unique(picked)]
    if null is None:
        by_strength = isinstance(wealth, str) and wealth == "strength"
        null = NullModel(
            caller.graph, keep="strengths" if by_strength else "weights", weight=weight
        )
    elif not isinstance(null, NullModel):
        raise TypeError(f"null must be a NullModel, got {show(null)}")
    shape = list(caller.graph.labels), caller.graph.directed, weight
    if (list(null._graph.labels), null._graph.directed, null.weight) != shape:
        raise ValueError(f"null must be a model of G with weight={show(weight)}, got {null}")
    measure = partial(_values, weight, (keys, wealth, mode))
    rows = simulate(null.generate, measure, replicates, seed=seed, n_jobs=n_jobs)
    observed = {_NAME: {key: curve[key] for key in keys}}
    layout = Layout(observed)
    band(summarise(layout, layout.flatten(observed), rows), _NAME, ax)
    if min(keys) >= 0 and max(keys) > 50 * (least := min((k for k in keys if k > 0), default=1)):
        first = 10 ** np.floor(np.log10(least))  # the linear part keeps this tick clear of 0
        ax.set_xscale("symlog", linthresh=first, linscale=np.log10(max(keys) / first) / 8)
        ax.set_xlim(0.9 * min(keys), 1.2 * max(keys))
    side = f"{mode}-" * (caller.graph.directed and isinstance(wealth, str) and mode != "all")
    ax.set_xlabel(f"{side}{name} above", parse_math=False)
    return ax
