"""Rank fits of any kind."""

from collections.abc import Mapping
from typing import Any, overload

from .._util.checks import show
from .estimation._compare import FitComparison, rank_by_likelihood
from .estimation._result import LikelihoodFit
from .structure._compare import StructureComparison, rank_by_distance
from .structure._result import StructureFit


@overload
def compare_fits(fits: Mapping[Any, LikelihoodFit]) -> FitComparison: ...


@overload
def compare_fits(fits: Mapping[Any, StructureFit]) -> StructureComparison: ...


def compare_fits(fits: Mapping[Any, Any]) -> FitComparison | StructureComparison:
    """Rank fits of one graph: by AIC if they have a likelihood, and else by their distance.

    Likelihoods compare only if they are of the same events. So the fits must be of one graph, with
    the same order of times, ties and replies; they may differ in ``power``, ``aging``,
    ``fitness``, ``copying``, ``terms``, ``attribute``, ``weight`` and ``fixed``. Results of
    `fit_structure` compare with each other, if they have the same times and attribute. The best fit
    may still be a bad one, which `goodness_of_fit` shows.

    Parameters
    ----------
    fits : mapping
        From a name to a fit.

    Returns
    -------
    FitComparison
        For results of `fit_structure`, a `StructureComparison`.

    Raises
    ------
    ValueError
        If the fits are not of the same draws, or one has no likelihood.

    Warns
    -----
    RuntimeWarning
        If the best fit leads by less than three Monte Carlo errors, which fits with copying have.

    References
    ----------
    H. Akaike (1974). A new look at the statistical model identification. *IEEE Transactions on
    Automatic Control* 19, 716-723.

    Examples
    --------
    >>> G = wd.pa_graph(3000, alpha=0.3, beta=0.4, gamma=0.3, target_preference="ins**0.5 + 1",
    ...                 seed=1)
    >>> wd.compare_fits({"linear": wd.fit_pa(G), "power": wd.fit_pa(G, power=True)}).best
    'power'
    """
    if not isinstance(fits, Mapping) or not fits:
        raise TypeError(f"fits must map names to one or more fits, got {show(fits)}")
    if all(isinstance(fit, StructureFit) for fit in fits.values()):
        return rank_by_distance(fits)
    return rank_by_likelihood(fits)
