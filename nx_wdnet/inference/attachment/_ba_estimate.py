"""Estimate the Barabási-Albert model from a log. A fit and the refits of its replicates do this."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._util.state import Record
from ..._util.types import Floats
from ...generators.attachment._copying import HIGHEST_OF_COPYING
from ..estimation._estimates import Estimates
from ..estimation._fixed import check_fixed
from ..history._log import EdgeLog
from ._draws import NodeDraws
from ._estimate import highest_value
from .copying._fit import fit_copying
from .fitness._fit import fit_with_fitness
from .fitness._posterior import Posterior


@dataclass(frozen=True, kw_only=True)
class Options(Record):
    """Which model is fitted. A fit keeps this, so that its replicates are fitted alike."""

    names: dict[str, str]  # From what `fit_score` calls each parameter to what the user does.
    aging: str | None
    fixed: dict[str, float]
    replace: bool | None  # Whether a newcomer may draw a node twice. With None, the log decides.

    @classmethod
    def checked(
        cls,
        *,
        power: bool,
        aging: str | None,
        has_attribute: bool,
        fitness: bool,
        copying: bool,
        fixed: Mapping[str, float] | None,
        replace: bool | None,
    ) -> Self:
        """List the parameters of the model, and check ``fixed`` against them."""
        names = {"delta": "zero_appeal", "power": "power"}
        if aging is not None:
            names["aging"] = "aging"
        if aging == "shifted_power":
            names["aging_scale"] = "aging_scale"
        if has_attribute:
            names["affinity"] = "affinity"
        if fitness:
            names["fitness_variance"] = "fitness_variance"
        highest = {name: highest_value(own, aging) for own, name in names.items()}
        if copying and replace:
            raise ValueError(
                "copying=True needs distinct targets, so it cannot go with replace=True"
            )
        if copying:
            names |= {name: name for name in HIGHEST_OF_COPYING}
            highest |= HIGHEST_OF_COPYING
        held = check_fixed(fixed, highest)
        if not power and "power" not in held:
            del names["power"]
        return cls(names=names, aging=aging, fixed=dict(held), replace=replace)

    @property
    def copying(self) -> bool:
        """Whether newcomers copy links from their targets."""
        return "references" in self.names

    @property
    def is_nonlinear(self) -> bool:
        """Whether the score may be other than one linear function of the strength, for all time.

        Only then does freezing the scores for a period bias the estimates.
        """
        has_power = "power" in self.names and self.fixed.get("power") != 1
        return has_power or self.aging is not None or "fitness_variance" in self.names


@dataclass(frozen=True, kw_only=True)
class Found:
    """The draws of a log, and what was estimated from them."""

    draws: NodeDraws
    estimates: Estimates
    log_probabilities: Floats | None = None  # Of each draw, if no links are copied.
    posterior: Posterior | None = None  # Of the nodes' fitness, if that is in the model.
    log_likelihood_error: float = 0.0


def estimate(
    log: EdgeLog,
    options: Options,
    *,
    rng: np.random.Generator,
    is_replicate: bool = False,
    progress: bool = False,
) -> Found:
    """Maximise the likelihood of a log's targets. Of a replicate, only the estimates are wanted."""
    if options.copying:
        return _estimate_copying(
            log, options, rng=rng, is_replicate=is_replicate, progress=progress
        )
    draws = _draws_of(log, options)
    score = fit_with_fitness(
        draws, names=options.names, aging=options.aging, fixed=options.fixed, check=not is_replicate
    )
    return Found(
        draws=draws,
        estimates=score.estimates,
        log_probabilities=score.log_probabilities,
        posterior=score.posterior,
    )


def _estimate_copying(
    log: EdgeLog, options: Options, *, rng: np.random.Generator, is_replicate: bool, progress: bool
) -> Found:
    draws = replace(NodeDraws.of(log, "target"), distinct=True)
    fit = fit_copying(
        draws,
        names=options.names,
        aging=options.aging,
        fixed=options.fixed,
        rng=rng,
        progress=progress,
        is_replicate=is_replicate,
    )
    return Found(
        draws=draws,
        estimates=fit.estimates,
        posterior=fit.posterior,
        log_likelihood_error=fit.log_likelihood_error,
    )


def _draws_of(log: EdgeLog, options: Options) -> NodeDraws:
    """The draws, with each newcomer's taken as a set of distinct nodes if the options allow."""
    draws = NodeDraws.of(log, "target")
    if options.replace:
        return draws
    repeats = draws.repeats()
    if repeats == 0:
        # With one draw for each newcomer, the two likelihoods are the same.
        most_draws = np.bincount(draws.sender[draws.is_drawn]).max(initial=0)
        return replace(draws, distinct=bool(most_draws > 1))
    if options.replace is None:
        return draws
    raise ValueError(
        f"replace=False needs a newcomer's targets to be distinct, but {repeats:,} edge(s) of G "
        "repeat another; merge the parallel edges, or pass replace=True"
    )
