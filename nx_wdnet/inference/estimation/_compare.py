"""Rank fits of the same draws by their information criteria."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from ..._util.checks import show
from ..._util.state import Versioned
from ..._util.tables import Table, Tabulated
from ..._util.warn import warn
from ...graph._answers import to_frame
from ...graph._types import DataFrame
from ._result import LikelihoodFit

_CLEAR_LEAD = 3  # In Monte Carlo errors.


@dataclass(frozen=True, eq=False, repr=False)
class FitComparison(Tabulated, Versioned):
    """The result of `compare_fits`. It prints as a table.

    Its ``aic``, ``bic``, ``log_likelihood`` and ``free_parameters`` are dicts by the name of the
    fit, from the lowest AIC to the highest.

    Examples
    --------
    >>> fit = wd.fit_pa(wd.pa_graph(1000, alpha=0.3, beta=0.4, gamma=0.3, seed=1))
    >>> wd.compare_fits({"linear": fit}).free_parameters
    {'linear': 4}
    """

    aic: dict[Hashable, float]
    bic: dict[Hashable, float]
    log_likelihood: dict[Hashable, float]
    free_parameters: dict[Hashable, int]

    @property
    def best(self) -> Hashable:
        """The name of the fit with the lowest AIC."""
        return next(iter(self.aic))

    def _rows(self) -> list[tuple[Any, ...]]:
        lowest = self.aic[self.best]
        rows = []
        for name, aic in self.aic.items():
            free = self.free_parameters[name]
            rows.append((name, free, self.log_likelihood[name], aic, self.bic[name], aic - lowest))
        return rows

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each fit, and ``delta_aic``: its AIC less the lowest."""
        header = ("fit", "free_parameters", "log_likelihood", "aic", "bic", "delta_aic")
        return to_frame(header, self._rows())

    def _table(self) -> Table:
        header = ("", "parameters", "log-likelihood", "AIC", "BIC", "AIC less the best")
        # The table aligns only floats as numbers.
        rows = [(name, *map(float, numbers)) for name, *numbers in self._rows()]
        return Table(header=header, rows=rows)


def rank_by_likelihood(fits: Mapping[Any, Any]) -> FitComparison:
    """Rank fits by AIC, if their likelihoods are of the same events."""
    _check_comparable(fits)
    ranked = sorted(fits, key=lambda name: fits[name].aic)
    _warn_of_noisy_lead(fits, ranked)
    return FitComparison(
        aic={name: fits[name].aic for name in ranked},
        bic={name: fits[name].bic for name in ranked},
        log_likelihood={name: fits[name].log_likelihood for name in ranked},
        free_parameters={name: fits[name].free_parameters for name in ranked},
    )


def _warn_of_noisy_lead(fits: Mapping[Any, Any], ranked: list[Any]) -> None:
    """Warn if another seed could make another fit the best."""
    errors = {name: getattr(fit, "log_likelihood_error", 0.0) for name, fit in fits.items()}
    best, *others = ranked
    for name in others:
        lead = fits[name].aic - fits[best].aic
        error = 2 * math.hypot(errors[name], errors[best])
        if fits[name] is not fits[best] and lead < _CLEAR_LEAD * error:
            warn(
                f"the AIC of {show(best)} is below that of {show(name)} by {lead:,.1f}, with a "
                f"Monte Carlo error of {error:,.1f}; another seed could reverse their order"
            )
            return


def _check_comparable(fits: Mapping[Any, Any]) -> None:
    """Refuse anything but likelihoods of the same events."""
    first_name, first = next(iter(fits.items()))
    for name, fit in fits.items():
        if not isinstance(fit, LikelihoodFit):
            raise TypeError(
                f"fits[{show(name)}] must come from fit_pa or fit_barabasi_albert or fit_events, "
                f"which have a likelihood, got {type(fit).__name__}; results of fit_structure "
                "compare only with each other"
            )
        if math.isnan(fit.log_likelihood):
            raise ValueError(f"fits[{show(name)}] is of a snapshot, and so has no likelihood")
        if fit._fingerprint is None:
            raise ValueError(
                f"fits[{show(name)}] was stored by nx_wdnet 0.1, which did not record its draws; "
                "fit it again"
            )
        if fit._fingerprint != first._fingerprint:
            raise ValueError(
                f"fits {show(first_name)} and {show(name)} are not of the same draws and scenarios "
                f"({first.draws:,} and {fit.draws:,} draws), so their likelihoods do not compare; "
                "fit one graph (with the same isolated nodes, and order of tied edges) by one "
                "function, with the same time, ties and reply_within"
            )
