"""The estimates of fits, with their intervals."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from ..inference.estimation._result import LikelihoodFit, normal_quantile
from ._axes import as_text, axes, legend, make_room, name_in_legend

_ROW_HEIGHT = 0.6  # The fits' markers share this much of the space between two parameters.
_WIDEST_LINEAR_RATIO = 100


def labelled_fits(fits: Any, *, name: str, kind: type, source: str) -> dict[Any, Any]:
    """Check the argument ``name``: a fit, or a mapping from labels to fits. One has the label None.

    The fits must be of the class ``kind``, which comes from the functions in ``source``.
    """
    labelled: dict[Any, Any] = {None: fits}
    if isinstance(fits, Mapping):
        labelled = {str(label): fit for label, fit in fits.items()}
    if not labelled:
        raise ValueError(f"{name} must have at least one fit, got {show(fits)}")
    for fit in labelled.values():
        if not isinstance(fit, kind):
            raise TypeError(f"{name} must come from {source}, got {show(fit)}")
    return labelled


def estimates(
    fits: Any,
    *,
    parameters: Sequence[str] | None = None,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Plot each parameter's estimate and confidence interval, for one fit or several side by side.

    An estimate without an interval, such as a fixed one, has a hollow marker. Estimates of very
    different sizes get a logarithmic axis.

    Parameters
    ----------
    fits : fit, or mapping from labels to fits
        From `fit_pa`, `fit_barabasi_albert` or `fit_events`.
    parameters : sequence of str, optional
        Those to show. By default they are all that have an interval in some fit.
    level : float
    ax : Axes, optional

    Examples
    --------
    >>> G = wd.pa_graph(1000, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> fits = {"linear": wd.fit_pa(G), "power": wd.fit_pa(G, power=True)}
    >>> wd.plotting.estimates(fits).get_xlabel()
    'estimate, with 95% interval'
    """
    labelled = labelled_fits(
        fits, name="fits", kind=LikelihoodFit, source="fit_pa, fit_barabasi_albert or fit_events"
    )
    normal_quantile(level)  # This refuses a bad level before anything is drawn.
    names = _names_to_show(list(labelled.values()), parameters)
    ax = axes(ax, kind="estimates")

    offsets = _ROW_HEIGHT * ((np.arange(len(labelled)) + 0.5) / len(labelled) - 0.5)
    for (label, fit), offset in zip(labelled.items(), offsets, strict=True):
        rows = {name: row + offset for row, name in enumerate(names) if name in fit.params}
        _plot_fit(ax, fit, rows=rows, level=level, label=label)

    values = [fit.params.get(name, math.nan) for fit in labelled.values() for name in names]
    _choose_scale(ax, [value for value in values if math.isfinite(value)])
    ax.set_yticks(range(len(names)), names)
    ax.set(ylim=(len(names) - 0.5, -0.5), xlabel=f"estimate, with {100 * level:g}% interval")
    ax.grid(axis="x", color="0.92")
    if None not in labelled:
        legend(ax)
    make_room(ax)
    return ax


def _names_to_show(fits: list[LikelihoodFit], parameters: Sequence[str] | None) -> list[str]:
    known = list(dict.fromkeys(name for fit in fits for name in fit.params))
    if parameters is None:
        with_errors = [
            name for name in known if any(fit.stderr.get(name, math.nan) > 0 for fit in fits)
        ]
        return with_errors or known
    names = [parameters] if isinstance(parameters, str) else list(parameters)
    if not names or any(name not in known for name in names):
        raise ValueError(f"parameters must be among {', '.join(known)}, got {show(parameters)}")
    return names


def _plot_fit(
    ax: Axes, fit: LikelihoodFit, *, rows: dict[str, float], level: float, label: Any
) -> None:
    """``rows`` has the height at which each parameter is drawn."""
    intervals = fit.conf_int(level)
    heights = np.array(list(rows.values()))
    values = np.array([fit.params[name] for name in rows])
    low, high = np.array([intervals[name] for name in rows]).reshape(-1, 2).T
    has_interval = ~np.isnan(low)

    (markers,) = ax.plot(values[has_interval], heights[has_interval], "o", markersize=4)
    colour = markers.get_color()
    ax.hlines(heights[has_interval], low[has_interval], high[has_interval], color=colour)
    ax.plot(values[~has_interval], heights[~has_interval], "o", color=colour, fillstyle="none")
    if label is not None:
        name_in_legend(markers, as_text(label))


def _choose_scale(ax: Axes, values: list[float]) -> None:
    positive = [value for value in values if value > 0]
    if not positive or min(values) < 0 or max(positive) <= _WIDEST_LINEAR_RATIO * min(positive):
        return
    # The axis is linear below the least estimate, since an interval may reach 0.
    ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(min(positive))))
