"""Observed statistics against those of a model's graphs."""

import textwrap
from collections.abc import Hashable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from .._util.checks import is_real, show
from .._util.types import Column, Floats
from ..inference.ensembles._result import GoodnessOfFit
from ..inference.ensembles._summary import z_scores
from ._axes import axes, make_room

_LABEL_WIDTH = 40  # In characters.
_MOST_SLANTED_KEYS = 30
_MOST_UPRIGHT_KEYS = 80
_MOST_MARKED_KEYS = 8
_LEVEL = 0.05
_BAND_LABEL = "95% of simulations"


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
        return plot_entries(axes(ax, kind="entries of a statistic"), result, name=statistic)
    ax = axes(ax, kind="goodness of fit")
    _plot_z_scores(ax, result)

    ax.update_datalim([(-2, 0), (2, 0)])
    ax.set_xscale("symlog", linthresh=3)
    ax.xaxis.set_major_formatter("{x:g}")
    if max(np.abs(ax.get_xlim())) < 10:
        # The scale's own ticks would be only 0 and 1.
        ax.xaxis.set_major_locator(FixedLocator([-5, -3, -2, -1, 0, 1, 2, 3, 5]))
    labels = [_row_label(result, name) for name in result.observed]
    ax.set_yticks(range(len(labels)), labels, parse_math=False)
    xlabel = "standard deviations from the simulated mean"
    if result._is_short_of_replicates():
        replicates = result._replicates
        xlabel += f"\n(with {replicates:,} replicates, no p is below {2 / (replicates + 1):.2g})"
    ax.set(ylim=(len(labels) - 0.5, -0.5), xlabel=xlabel)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, fontsize=8, frameon=False)
    make_room(ax)
    return ax


def _plot_z_scores(ax: Axes, result: GoodnessOfFit) -> None:
    """A row for each statistic, with a bar for its interval and a marker for each entry."""
    columns = result._columns
    places = list(result._layout.places.values())
    z = columns["z_score"]
    low = z_scores(columns["low"], mean=columns["mean"], std=columns["std"])
    high = z_scores(columns["high"], mean=columns["mean"], std=columns["std"])

    rows = np.arange(len(places))
    bar_starts = [_finite_median(low[place]) for place in places]
    bar_ends = [_finite_median(high[place]) for place in places]
    ax.hlines(rows, bar_starts, bar_ends, color="0.78", linewidth=9, label=_BAND_LABEL)

    row_of_entry = rows.repeat([place.stop - place.start for place in places])
    infinite = np.isinf(z)
    outside = (z < low) | (z > high)
    is_crowded = len(z) >= 2 * len(rows) + 20
    _plot_observed(
        ax,
        x=z[~infinite],
        y=row_of_entry[~infinite],
        outside=outside[~infinite],
        size=3 if is_crowded else 6,
    )

    # An infinite score is an arrow at the margin, whose x is a share of the axes' width.
    for row, is_above in sorted(set(zip(row_of_entry[infinite], z[infinite] > 0, strict=True))):
        x, marker = (0.98, ">") if is_above else (0.02, "<")
        ax.plot(x, row, marker, color="C3", transform=ax.get_yaxis_transform(), scalex=False)


def _plot_observed(ax: Axes, *, x: Column, y: Column, outside: Column, size: float) -> None:
    inside = ~outside
    ax.plot(x[inside], y[inside], "o", color="C0", markersize=size, label="observed, inside")
    ax.plot(x[outside], y[outside], "D", color="C3", markersize=size, label="observed, outside")


def plot_entries(ax: Axes, result: GoodnessOfFit, *, name: str) -> Axes:
    """One statistic's entries, along their keys if those are numbers, over the simulated band."""
    keys = result._keys(name)
    is_curve = name not in result._node_labels and all(map(is_real, keys))
    x = np.array(keys if is_curve else range(len(keys)), dtype=float)
    order = np.argsort(x, kind="stable")
    x = x[order]
    place = result._layout.places[name]
    columns = {figure: column[place][order] for figure, column in result._columns.items()}
    low = columns["low"]
    high = columns["high"]
    observed = columns["observed"]

    if is_curve:
        ax.fill_between(x, low, high, color="0.82", linewidth=0, label=_BAND_LABEL)
    else:
        ax.vlines(x, low, high, color="0.82", linewidth=5, label=_BAND_LABEL)
        _name_entries(ax, keys, observed=observed, z=columns["z_score"])
    mean_style = "-" if is_curve else "_"
    ax.plot(x, columns["mean"], mean_style, color="0.45", linewidth=1, label="their mean")
    _plot_observed(ax, x=x, y=observed, outside=(observed < low) | (observed > high), size=3)
    ax.set_ylabel(str(name), parse_math=False)
    ax.legend(fontsize=8)
    return ax


def _name_entries(ax: Axes, keys: list[Hashable], *, observed: Floats, z: Floats) -> None:
    """Write the keys along the axis or, if they are too many, beside the entries farthest out."""
    names = list(map(str, keys))
    if len(keys) <= _MOST_SLANTED_KEYS:
        ax.set_xticks(range(len(keys)), names, rotation=45, ha="right", parse_math=False)
    elif len(keys) <= _MOST_UPRIGHT_KEYS:
        ax.set_xticks(range(len(keys)), names, rotation=90, fontsize=5, parse_math=False)
    else:
        ax.set_xticks([])
        for entry in np.argsort(-abs(z), kind="stable")[:_MOST_MARKED_KEYS].tolist():
            place = (entry, observed[entry])
            ax.annotate(
                names[entry],
                place,
                xytext=(3, 3),
                textcoords="offset points",
                fontsize=7,
                parse_math=False,
            )
    if ax.figure.figure.get_layout_engine() is None and ax.get_subplotspec() is not None:
        ax.figure.figure.set_layout_engine("tight")  # Long labels would be cut off below.


def _finite_median(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if len(finite) else np.nan


def _row_label(result: GoodnessOfFit, name: str) -> str:
    """A statistic's name, wrapped, and its p-value."""
    place = result._layout.places[name]
    p_values = result._columns["p_value"][place]
    if not result._layout.is_number(name):
        verdict = f"(p < {_LEVEL} in {np.sum(p_values < _LEVEL):,} of {len(p_values):,})"
    elif result._columns["std"][place.start] == 0:
        verdict = f"(p = {p_values[0]:.2g}, no variance)"
    else:
        verdict = f"(p = {p_values[0]:.2g})"

    lines = textwrap.wrap(str(name), _LABEL_WIDTH) or [""]
    if len(lines[-1]) + len(verdict) < _LABEL_WIDTH:
        lines[-1] += f" {verdict}"
    else:
        lines.append(verdict)
    return "\n".join(lines)
