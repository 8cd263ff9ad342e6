"""The results of tests and of rewiring."""

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from ..inference.ensembles._goodness import GoodnessOfFit
from ..rewiring._rewire import Rewiring
from ._axes import axes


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
    ax, rows = axes(ax), []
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
    ax = axes(ax)
    lines = ax.plot(result.trace)
    if isinstance(result.achieved, dict):
        names = ["-".join(pair) for pair in result.achieved]
        ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    ax.set(xlabel="sweep", ylabel="assortativity")
    return ax
