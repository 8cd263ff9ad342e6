"""Measure how much rounded times bias a fit, and tell the user.

A graph is regrown from the fit, and fitted twice: with its exact times, and with those rounded as
the data are. The luck of that graph is in both estimates, so their difference is a sharp measure of
the bias, and one or a few graphs are enough.
"""

from typing import TypeVar

import numpy as np

from ..._util.types import Floats
from ..._util.warn import silenced, warn
from ._estimates import Status
from ._result import LikelihoodFit

Fit = TypeVar("Fit", bound=LikelihoodFit)

# Biases are in standard errors. With this one, a 95% interval still covers 92% of the time.
_HARMLESS_BIAS = 0.5
# One graph settles the matter if its difference is outside these.
_PLAINLY_SMALL = 0.25
_PLAINLY_LARGE = 2.0
_MOST_GRAPHS = 4
_MOST_DRAWS = 200_000  # Further graphs are grown only while all have fewer draws than this.


def with_rounding_check(fit: Fit) -> Fit:
    """Add the note "periods" to a fit of coarse times, and warn if the bias is marked."""
    estimates = fit._estimates
    assert estimates is not None
    names = [
        name
        for name, parameter in estimates.parameters.items()
        if parameter.status is Status.ESTIMATED and parameter.stderr > 0
    ]
    if not names:
        return fit

    biases = _biases(fit, names)
    marked = {
        name: bias
        for name, bias in zip(names, biases.tolist(), strict=True)
        if abs(bias) > _HARMLESS_BIAS
    }
    if marked:
        sizes = ", ".join(f"{name} by {bias:+.1f}" for name, bias in marked.items())
        remark = (
            f"the times are coarse, which biases {sizes} standard errors on graphs regrown from "
            "this fit; fit.bootstrap() corrects the estimates"
        )
        warn(remark)
    elif np.isnan(biases).all():
        remark = "the times are coarse, which may bias the estimates; fit.bootstrap() corrects that"
    else:
        remark = (
            "the times are coarse, but on graphs regrown from this fit that biases no estimate by "
            "half its error; fit.bootstrap() corrects what there is"
        )
    return fit._with_estimates(estimates.with_remarks({"periods": remark}))


def _biases(fit: LikelihoodFit, names: list[str]) -> Floats:
    """The bias of each parameter in its standard errors, or NaN if there is no telling."""
    errors = np.array([fit.stderr[name] for name in names])
    graphs = int(np.clip(_MOST_DRAWS // max(fit.draws, 1), 1, _MOST_GRAPHS))
    differences = []
    for seed in range(graphs):
        difference = _effect_of_rounding(fit, names, seed=seed) / errors
        differences.append(difference)
        largest = np.abs(difference).max()
        if seed == 0 and (largest < _PLAINLY_SMALL or largest > _PLAINLY_LARGE):
            break
    return np.ma.masked_invalid(differences).mean(axis=0).filled(np.nan)


def _effect_of_rounding(fit: LikelihoodFit, names: list[str], *, seed: int) -> Floats:
    with silenced():
        try:
            rounded = fit._refit_replicate(seed).values
            exact = fit._refit_replicate(seed, exact_times=True).values
        except ValueError:  # The regrown graph is too small or too odd to be fitted.
            return np.full(len(names), np.nan)
    return np.array([rounded[name] - exact[name] for name in names])
