"""The aging that a fit found."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._util.types import Floats
from ..inference.attachment._result import AttachmentFit
from ..inference.estimation._result import normal_quantile
from ._axes import as_text, axes, legend, name_in_legend
from ._estimates import labelled_fits

_POINTS = 200
_SIDES = {"": "", "_in": "targets", "_out": "sources"}
_LOWEST_SHOWN = 1e-6  # An exponential would otherwise take the axis down by hundreds of decades.


def aging(fit: Any, *, level: float = 0.95, ax: Axes | None = None) -> Axes:
    """Plot how a node's score fades with its age, with a confidence band, on log-log axes.

    The ages run from the typical gap between two times to the whole span. Only ratios of scores
    matter to a model, so each curve is scaled to 1 at the first of those ages.

    Parameters
    ----------
    fit : PAFit, BarabasiAlbertFit, or a mapping from labels to those
        Each must have been fitted with ``aging``.
    level : float
    ax : Axes, optional

    Examples
    --------
    >>> G = wd.barabasi_albert_graph(1000, 3, directed=True, aging="(age + 1)**-0.8", seed=1)
    >>> wd.plotting.aging(wd.fit_barabasi_albert(G, time="time", aging="power")).get_yscale()
    'log'
    """
    labelled = labelled_fits(
        fit, name="fit", kind=AttachmentFit, source="fit_pa or fit_barabasi_albert"
    )
    quantile = normal_quantile(level)
    for one in labelled.values():
        if one._aging_kind is None:
            raise ValueError("fit has no aging; fit with aging='exponential' or another form")
    ax = axes(ax, kind="aging")

    for label, one in labelled.items():
        ages = _ages(one)
        for suffix, side in _SIDES.items():
            if f"aging{suffix}" not in one.params:
                continue
            log_factor, error = _log_factor(one, suffix=suffix, ages=ages)
            (line,) = ax.plot(ages, np.exp(log_factor))
            low = np.exp(log_factor - quantile * error)
            high = np.exp(np.minimum(log_factor + quantile * error, 0))
            ax.fill_between(ages, low, high, color=line.get_color(), alpha=0.25, linewidth=0)
            title = one._aging_kind.replace("_", " ") if label is None else as_text(label)
            name_in_legend(line, f"{title}, {side}" if side else title)

    unit = next(iter(labelled.values()))._time_unit()
    ax.set(xscale="log", yscale="log", xlabel=f"age, in {unit}", ylabel="factor on the score")
    if ax.get_ylim()[0] < _LOWEST_SHOWN:
        ax.set_ylim(_LOWEST_SHOWN, 2)
    legend(ax)
    return ax


def _ages(fit: Any) -> Floats:
    times = np.unique(fit._outline.times.elapsed())
    if len(times) < 2:
        raise ValueError("fit is of a graph with only one time, so it has no ages to plot")
    return np.geomspace(np.median(np.diff(times)), times[-1], _POINTS)


def _log_factor(fit: Any, *, suffix: str, ages: Floats) -> tuple[Floats, Floats]:
    """The logarithm of the aging over its value at the first age, and its standard error.

    Every form is ``exp(-aging * shape(age))``. The error follows by the delta method.
    """
    name = f"aging{suffix}"
    exponent = 0.0 if math.isnan(fit.params[name]) else fit.params[name]
    slopes = {}
    if fit._aging_kind == "exponential":
        shape = ages
    elif fit._aging_kind == "power":
        shape = np.log1p(ages)
    else:
        scale = fit.params[f"aging_scale{suffix}"]
        scale = 1.0 if math.isnan(scale) else scale  # It is not identified if there is no aging.
        shape = np.log1p(ages / scale)
        slopes[f"aging_scale{suffix}"] = exponent * ages / (scale * (scale + ages))
    slopes[name] = -shape

    # Each slope, times its parameter's standard error.
    effects = {
        key: (slope - slope[0]) * fit.stderr[key]
        for key, slope in slopes.items()
        if fit.stderr[key] > 0
    }
    variance = sum((effect**2 for effect in effects.values()), start=np.zeros(len(ages)))
    if len(effects) == 2:
        first, second = effects
        correlation = fit._estimates.correlation(first, second)
        variance += 2 * correlation * effects[first] * effects[second]
    return -exponent * (shape - shape[0]), np.sqrt(np.maximum(variance, 0))
