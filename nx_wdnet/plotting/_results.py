"""The results of tests and of rewiring."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from .._util.checks import is_real, show
from .._util.types import Floats
from ..inference.ensembles._result import GoodnessOfFit, standardised
from ..nulls._rewire import Rewiring
from ._axes import axes

_LABEL_WIDTH = 40  # characters


def goodness_of_fit(
    result: GoodnessOfFit, *, statistic: str | None = None, ax: Axes | None = None
) -> Axes:
    """Plot each statistic's observed value and simulated interval, in simulated deviations.

    Where the simulated values do not vary, an observed one that differs is an arrow at the margin.
    An array or a mapping has all its entries in one row, over their typical interval. If the labels
    do not fit a figure that has no layout engine, it gets the tight one.

    Parameters
    ----------
    result : GoodnessOfFit
    statistic : str, optional
        The name of an array or a mapping, to plot that alone: its entries in their own unit,
        against the simulated band.
    ax : Axes, optional

    Examples
    --------
    >>> G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> ax = wd.plotting.goodness_of_fit(wd.goodness_of_fit(G, wd.fit_pa(G), seed=1))
    >>> len(ax.get_yticklabels())
    12
    """
    if not isinstance(result, GoodnessOfFit):
        raise TypeError(f"result must come from goodness_of_fit, got {show(result)}")
    if statistic is not None:
        if statistic not in list(result.observed):
            names = ", ".join(map(repr, result.observed))
            raise ValueError(f"statistic must be one of {names}, got {show(statistic)}")
        return band(result, statistic, axes(ax))
    ax, (layout, columns) = axes(ax), result._flat
    low, high = (standardised(columns[k], columns["mean"], columns["std"]) for k in ("low", "high"))
    parts, seen = list(layout.places.values()), columns["z_score"]
    rows = np.arange(len(parts))
    places, far = rows.repeat([part.stop - part.start for part in parts]), np.isinf(seen)
    outside = ((seen < low) | (seen > high)) & ~far
    inside = ~outside & ~far
    ends = ([_typical(end[part]) for part in parts] for end in (low, high))
    ax.hlines(rows, *ends, color="0.78", linewidth=9, label="95% of simulations")
    size = 6 if len(seen) < 2 * len(rows) + 20 else 3
    ax.plot(seen[inside], places[inside], "o", color="C0", label="observed, inside", ms=size)
    ax.plot(seen[outside], places[outside], "D", color="C3", label="observed, outside", ms=size)
    for place, is_above in sorted(set(zip(places[far], seen[far] > 0, strict=True))):
        x, marker = (0.98, ">") if is_above else (0.02, "<")
        ax.plot(x, place, marker, color="C3", transform=ax.get_yaxis_transform(), scalex=False)
    ax.update_datalim([(-2, 0), (2, 0)])
    ax.set_xscale("symlog", linthresh=3)
    ax.xaxis.set_major_formatter("{x:g}")
    if max(np.abs(ax.get_xlim())) < 10:  # there would be only 0 and 1
        ax.xaxis.set_major_locator(FixedLocator([-5, -3, -2, -1, 0, 1, 2, 3, 5]))
    ax.set_yticks(rows, [_label(result, name) for name in result.observed], parse_math=False)
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="standard deviations from the simulated mean")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, fontsize=8, frameon=False)
    _make_room(ax)
    return ax


def band(result: GoodnessOfFit, name: str, ax: Axes) -> Axes:
    """One statistic's entries, along their keys if those are numbers, over the simulated band."""
    layout, columns = result._flat
    keys = list(layout.keys(name))
    is_curve = all(map(is_real, keys))
    x = np.array(keys if is_curve else range(len(keys)), dtype=float)
    order = np.argsort(x, kind="stable")
    x, (seen, mean, low, high) = (
        x[order],
        (columns[k][layout.places[name]][order] for k in ("observed", "mean", "low", "high")),
    )
    outside = (seen < low) | (seen > high)
    if is_curve:
        ax.fill_between(x, low, high, color="0.82", linewidth=0, label="95% of simulations")
    else:
        ax.vlines(x, low, high, color="0.82", linewidth=5, label="95% of simulations")
        if len(keys) <= 30:
            ax.set_xticks(x, list(map(str, keys)), rotation=45, ha="right", parse_math=False)
    ax.plot(x, mean, "-" if is_curve else "_", color="0.45", linewidth=1, label="their mean")
    ax.plot(x[~outside], seen[~outside], "o", color="C0", markersize=3, label="observed, inside")
    ax.plot(x[outside], seen[outside], "D", color="C3", markersize=3, label="observed, outside")
    ax.set_ylabel(str(name), parse_math=False)
    ax.legend(fontsize=8)
    return ax


def _typical(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if len(finite) else np.nan


def _label(result: GoodnessOfFit, name: str) -> str:
    layout, columns = result._flat
    p_values, spread = (columns[key][layout.places[name]] for key in ("p_value", "std"))
    lines = textwrap.wrap(str(name), _LABEL_WIDTH) or [""]
    if layout.forms[name] == ():
        tail = f"(p = {p_values[0]:.2g}{', no variance' * bool(spread[0] == 0)})"
    else:
        tail = f"(p < 0.05 in {np.sum(p_values < 0.05):,} of {len(p_values):,})"
    return "\n".join(lines) + (" " if len(lines[-1] + tail) < _LABEL_WIDTH else "\n") + tail


def _make_room(ax: Axes) -> None:
    figure = ax.figure.figure  # the whole one, if this is a part
    if figure.get_layout_engine() is None and ax.get_subplotspec() is not None:
        box = ax.get_tightbbox() or ax.bbox
        if box.x0 < 0 or box.y1 > figure.bbox.y1 or len(figure.axes) > 1:
            figure.set_layout_engine("tight")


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
    ax = axes(ax)
    lines = ax.plot(result.trace)
    if isinstance(result.achieved, dict):
        names = ["-".join(pair) for pair in result.achieved]
        ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    ax.set(xlabel="sweep", ylabel="assortativity")
    return ax
