"""The attachment function."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from ..inference.attachment._attachment import AttachmentFunction
from ..inference.attachment._result import LikelihoodFit
from ._axes import axes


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
    fits = fit if isinstance(fit, Mapping) else {} if fit is None else {"fitted": fit}
    for one in fits.values():
        if not isinstance(one, LikelihoodFit):
            raise TypeError(f"fit must come from fit_pa or fit_barabasi_albert, got {show(one)}")
        if one._directed() == (result.mode == "all"):
            raise ValueError("fit and result must be of one graph, but only one is directed")
    forms = {label: one._score(result.mode) for label, one in fits.items()}
    ax, strength, value = axes(ax), result.strength, result.value
    margin = np.exp(1.96 * result.stderr / value)
    (line,) = ax.plot(strength, value, "o", markersize=4, label="estimate, with 95% band")
    ax.fill_between(strength, value / margin, value * margin, color=line.get_color(), alpha=0.25)
    least = min(strength[strength > 0], default=1)
    grid = np.geomspace(least, max(strength[-1], least), 100)
    grid = np.append(np.linspace(0, least, 20)[: 19 * (strength[0] == 0)], grid)
    for label, (power, delta) in forms.items():
        scores = strength**power + delta
        shown = scores > 0
        if shown.any():
            gaps = np.log(value[shown] / scores[shown])
            height = math.exp(np.average(gaps, weights=result.draws[shown]))
            form = f"$s^{{{power:.3g}}} + {delta:.3g}$" if power else "uniform"
            text = str(label).replace("$", r"\$")
            ax.plot(grid, height * (grid**power + delta), label=f"{text}: {form}")
    if strength[0] == 0:
        ax.set_xscale("symlog", linthresh=least, linscale=0.3)
        ax.set_xlim(left=-0.3 * least)
    else:
        ax.set_xscale("log")
    name = "strength" if result.mode == "all" else f"{result.mode}-strength"
    ax.set(yscale="log", xlabel=name, ylabel="relative chance of being drawn")
    ax.legend()
    return ax
