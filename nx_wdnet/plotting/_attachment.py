"""The attachment function."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from .._util.types import Floats
from ..inference.attachment._attachment import AttachmentFunction
from ..inference.attachment._result import AttachmentFit
from ._axes import axes

_STDERRS_OF_BAND = 1.96
_LOG_POINTS = 100
_LINEAR_POINTS = 19  # Between 0 and the least positive strength, where the axis is linear.


def attachment_function(
    result: AttachmentFunction, fit: Any = None, *, ax: Axes | None = None
) -> Axes:
    """Plot an estimated attachment function with its 95% band, and fitted forms over it.

    Parameters
    ----------
    result : AttachmentFunction
    fit : PAFit, BarabasiAlbertFit, or a mapping from labels to those, optional
        Each is drawn as ``strength**power + delta``, at the height that best matches the estimate.
        Its aging and affinity are not shown.
    ax : Axes, optional

    Examples
    --------
    >>> G = wd.pa_graph(3000, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> wd.plotting.attachment_function(wd.attachment_function(G), wd.fit_pa(G)).get_xlabel()
    'in-strength'
    """
    if not isinstance(result, AttachmentFunction):
        raise TypeError(f"result must come from attachment_function, got {show(result)}")
    forms = _fitted_forms(fit, result)
    ax = axes(ax)
    strength = result.strength
    value = result.value

    # The scores are estimated as logarithms, so the band is symmetric on the log axis.
    margin = np.exp(_STDERRS_OF_BAND * result.stderr / value)
    (line,) = ax.plot(strength, value, "o", markersize=4, label="estimate, with 95% band")
    ax.fill_between(strength, value / margin, value * margin, color=line.get_color(), alpha=0.25)

    least_positive = min(strength[strength > 0], default=1)
    grid = np.geomspace(least_positive, max(strength[-1], least_positive), _LOG_POINTS)
    if strength[0] == 0:
        grid = np.append(np.linspace(0, least_positive, _LINEAR_POINTS, endpoint=False), grid)
    for label, (power, delta) in forms.items():
        _plot_form(ax, result, grid=grid, label=label, power=power, delta=delta)

    if strength[0] == 0:
        ax.set_xscale("symlog", linthresh=least_positive, linscale=0.3)
        ax.set_xlim(left=-0.3 * least_positive)
    else:
        ax.set_xscale("log")
    name = "strength" if result.mode == "all" else f"{result.mode}-strength"
    ax.set(yscale="log", xlabel=name, ylabel="relative chance of being drawn")
    ax.legend()
    return ax


def _fitted_forms(fit: Any, result: AttachmentFunction) -> dict[Any, tuple[float, float]]:
    """The power and the delta of each fit in the argument ``fit``, by its label."""
    if fit is None:
        return {}
    fits = fit if isinstance(fit, Mapping) else {"fitted": fit}
    is_directed = result.mode != "all"
    for one in fits.values():
        if not isinstance(one, AttachmentFit):
            raise TypeError(f"fit must come from fit_pa or fit_barabasi_albert, got {show(one)}")
        if one._directed() != is_directed:
            raise ValueError("fit and result must be of one graph, but only one is directed")
    return {label: one._score(result.mode) for label, one in fits.items()}


def _plot_form(
    ax: Axes, result: AttachmentFunction, *, grid: Floats, label: Any, power: float, delta: float
) -> None:
    """Draw ``strength**power + delta`` through the estimate."""
    scores = result.strength**power + delta
    positive = scores > 0
    if not positive.any():
        return
    # Scores matter only up to a factor. Take the one that is closest on the log axis.
    log_ratios = np.log(result.value[positive] / scores[positive])
    factor = math.exp(np.average(log_ratios, weights=result.draws[positive]))
    formula = f"$s^{{{power:.3g}}} + {delta:.3g}$" if power else "uniform"
    text = str(label).replace("$", r"\$")
    ax.plot(grid, factor * (grid**power + delta), label=f"{text}: {formula}")
