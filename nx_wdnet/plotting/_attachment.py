"""The attachment function."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from .._util.types import Floats
from ..inference.attachment._attachment import AttachmentFunction
from ..inference.attachment._expected import expected_values, further_effects
from ..inference.attachment._result import AttachmentFit
from ._axes import as_text, axes, legend, name_in_legend

_STDERRS_OF_BAND = 1.96
_LOG_POINTS = 100
_LINEAR_POINTS = 19  # Between 0 and the least positive strength, where the axis is linear.


@dataclass(frozen=True, kw_only=True)
class _Curve:
    """What is drawn for one fit."""

    strength: Floats
    value: Floats
    description: str


def attachment_function(
    result: AttachmentFunction, fit: Any = None, *, ax: Axes | None = None
) -> Axes:
    """Plot an estimated attachment function with its 95% band, and fitted forms over it.

    Parameters
    ----------
    result : AttachmentFunction
    fit : PAFit, BarabasiAlbertFit, or a mapping from labels to those, optional
        Each is drawn as ``strength**power + delta``, at the height that best matches the estimate.
        The estimate also shows the effects of age and fitness. So a fit that has those is drawn as
        the value that it expects in each bin, given the ages and the fitness of the nodes that
        were in it. Its affinity and its copying are not allowed for.
    ax : Axes, optional

    Examples
    --------
    >>> G = wd.pa_graph(3000, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> wd.plotting.attachment_function(wd.attachment_function(G), wd.fit_pa(G)).get_xlabel()
    'in-strength'
    """
    if not isinstance(result, AttachmentFunction):
        raise TypeError(f"result must come from attachment_function, got {show(result)}")
    fits = _check_fits(fit, result)
    curves = [_fitted_curve(result, one) for one in fits.values()]
    ax = axes(ax, kind="attachment function")
    strength = result.strength
    value = result.value

    # The scores are estimated as logarithms, so the band is symmetric on the log axis.
    margin = np.exp(_STDERRS_OF_BAND * result.stderr / value)
    (line,) = ax.plot(strength, value, "o", markersize=4, label="estimate, with 95% band")
    ax.fill_between(strength, value / margin, value * margin, color=line.get_color(), alpha=0.25)

    for label, curve in zip(fits, curves, strict=True):
        if curve is not None:
            (line,) = ax.plot(curve.strength, curve.value)
            name_in_legend(line, f"{as_text(label)}: {curve.description}")

    if strength[0] == 0:
        least_positive = _least_positive(strength)
        ax.set_xscale("symlog", linthresh=least_positive, linscale=0.3)
        ax.set_xlim(left=-0.3 * least_positive)
    else:
        ax.set_xscale("log")
    name = "strength" if result.mode == "all" else f"{result.mode}-strength"
    ax.set(yscale="log", xlabel=name, ylabel="relative chance of being drawn")
    legend(ax)
    return ax


def _check_fits(fit: Any, result: AttachmentFunction) -> Mapping[Any, AttachmentFit]:
    """The fits in the argument ``fit``, by their labels."""
    if fit is None:
        return {}
    fits = fit if isinstance(fit, Mapping) else {"fitted": fit}
    is_directed = result.mode != "all"
    for one in fits.values():
        if not isinstance(one, AttachmentFit):
            raise TypeError(f"fit must come from fit_pa or fit_barabasi_albert, got {show(one)}")
        if one._directed() != is_directed:
            raise ValueError("fit and result must be of one graph, but only one is directed")
    return fits


def _fitted_curve(result: AttachmentFunction, fit: AttachmentFit) -> _Curve | None:
    """The curve of a fit through the estimate, or None if it gives no bin any score."""
    power, delta = fit._score(result.mode)
    description = f"$s^{{{power:.3g}}} + {delta:.3g}$" if power else "uniform"
    effects = further_effects(result, fit)
    if effects:
        strength = result.strength
        in_bins = value = expected_values(result, fit)
        description += f", with {' and '.join(effects)}"
    else:
        strength = _grid(result.strength)
        value = strength**power + delta
        in_bins = result.strength**power + delta

    positive = in_bins > 0
    if not positive.any():
        return None
    # Scores matter only up to a factor. Take the one that is closest on the log axis.
    log_ratios = np.log(result.value[positive] / in_bins[positive])
    factor = math.exp(np.average(log_ratios, weights=result.draws[positive]))
    return _Curve(strength=strength, value=factor * value, description=description)


def _least_positive(strength: Floats) -> float:
    return float(min(strength[strength > 0], default=1))


def _grid(strength: Floats) -> Floats:
    """Enough strengths for a smooth curve over these."""
    least_positive = _least_positive(strength)
    grid = np.geomspace(least_positive, max(strength[-1], least_positive), _LOG_POINTS)
    if strength[0] > 0:
        return grid
    return np.append(np.linspace(0, least_positive, _LINEAR_POINTS, endpoint=False), grid)
