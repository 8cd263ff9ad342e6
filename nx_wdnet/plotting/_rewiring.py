"""The course of a rewiring."""

from matplotlib.axes import Axes

from .._util.checks import show
from ..nulls.assortativity._result import Rewiring
from ._axes import axes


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
    ax = axes(ax, kind="rewiring")
    lines = ax.plot(result.trace)
    if isinstance(result.achieved, dict):
        names = ["-".join(pair) for pair in result.achieved]
        ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    ax.set(xlabel="sweep", ylabel="assortativity")
    return ax
