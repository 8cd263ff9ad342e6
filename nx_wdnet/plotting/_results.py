"""The results of tests and of rewiring."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from .._util.checks import show
from ..inference.ensembles._goodness import GoodnessOfFit
from ..rewiring._rewire import Rewiring
from ._axes import axes

_ROUNDING = 1e-12
_LABEL_WIDTH = 40  # characters


def goodness_of_fit(result: GoodnessOfFit, *, ax: Axes | None = None) -> Axes:
    """Plot each statistic's observed value and simulated interval, in simulated deviations.

    Where the simulated values do not vary, an observed one that differs is an arrow at the margin.
    If the labels do not fit a figure that has no layout engine, it gets the tight one.

    Examples
    --------
    >>> G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> ax = wd.plotting.goodness_of_fit(wd.goodness_of_fit(G, wd.fit_pa(G), seed=1))
    >>> len(ax.get_yticklabels())
    10
    """
    if not isinstance(result, GoodnessOfFit):
        raise TypeError(f"result must come from goodness_of_fit, got {show(result)}")
    ax = axes(ax)
    low, high, seen = np.transpose([_standardised(result, name) for name in result.observed])
    places, far = np.arange(len(seen)), np.isinf(seen)
    outside = ((seen < low) | (seen > high)) & ~far
    inside = ~outside & ~far
    ax.hlines(places, low, high, color="0.78", linewidth=9, label="95% of simulations")
    ax.plot(seen[inside], places[inside], "o", color="C0", label="observed, inside")
    ax.plot(seen[outside], places[outside], "D", color="C3", label="observed, outside")
    for place in np.flatnonzero(far):
        x, marker = (0.98, ">") if seen[place] > 0 else (0.02, "<")
        ax.plot(x, place, marker, color="C3", transform=ax.get_yaxis_transform(), scalex=False)
    ax.update_datalim([(-2, 0), (2, 0)])
    ax.set_xscale("symlog", linthresh=3)
    ax.xaxis.set_major_formatter("{x:g}")
    if max(np.abs(ax.get_xlim())) < 10:  # there would be only 0 and 1
        ax.xaxis.set_major_locator(FixedLocator([-5, -3, -2, -1, 0, 1, 2, 3, 5]))
    ax.set_yticks(places, [_label(result, name) for name in result.observed], parse_math=False)
    ax.set(ylim=(len(seen) - 0.5, -0.5), xlabel="standard deviations from the simulated mean")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, fontsize=8, frameon=False)
    _make_room(ax)
    return ax


def _centre_and_spread(result: GoodnessOfFit, name: str) -> tuple[float, float]:
    """The spread is 0 if the simulated values differ only by rounding."""
    values = result.simulated[name][np.isfinite(result.simulated[name])]
    if len(values) == 0:
        return np.nan, np.nan
    return values.mean(), values.std() if np.ptp(values) > _ROUNDING * np.abs(values).max() else 0


def _standardised(result: GoodnessOfFit, name: str) -> tuple[float, ...]:
    """The ends of the interval, and the observed value."""
    (centre, spread), observed = _centre_and_spread(result, name), result.observed[name]
    if spread == 0:
        gap = observed - centre
        return 0, 0, 0 if abs(gap) <= _ROUNDING * abs(centre) else gap * np.inf
    return tuple((value - centre) / spread for value in (*result.interval[name], observed))


def _label(result: GoodnessOfFit, name: str) -> str:
    remark = ", no variance" if _centre_and_spread(result, name)[1] == 0 else ""
    lines = textwrap.wrap(str(name), _LABEL_WIDTH) or [""]
    tail = f"(p = {result.p_value[name]:.2g}{remark})"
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
