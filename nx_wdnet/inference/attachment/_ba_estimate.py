"""Estimate the Barabási-Albert model from a log. A fit and the refits of its replicates do this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from ..._util.state import Record
from ..._util.types import Floats
from ..estimation._estimates import Estimates
from ..estimation._fixed import check_fixed
from ..history._log import EdgeLog
from ._draws import NodeDraws
from ._estimate import fit_score, highest_value


@dataclass(frozen=True, kw_only=True)
class Options(Record):
    """Which model is fitted. A fit keeps this, so that its replicates are fitted alike."""

    names: dict[str, str]  # From what `fit_score` calls each parameter to what the user does.
    aging: str | None
    fixed: dict[str, float]

    @classmethod
    def checked(
        cls,
        *,
        power: bool,
        aging: str | None,
        has_attribute: bool,
        fixed: Mapping[str, float] | None,
    ) -> Self:
        """List the parameters of the model, and check ``fixed`` against them."""
        names = {"delta": "zero_appeal", "power": "power"}
        if aging is not None:
            names["aging"] = "aging"
        if has_attribute:
            names["affinity"] = "affinity"
        held = check_fixed(fixed, {name: highest_value(own, aging) for own, name in names.items()})
        if not power and "power" not in held:
            del names["power"]
        return cls(names=names, aging=aging, fixed=dict(held))

    @property
    def is_nonlinear(self) -> bool:
        """Whether the score may be other than linear in the strength and constant in time.

        Only then does freezing the scores for a period bias the estimates.
        """
        has_power = "power" in self.names and self.fixed.get("power") != 1
        return has_power or self.aging is not None


@dataclass(frozen=True, kw_only=True)
class Found:
    """The draws of a log, and what was estimated from them."""

    draws: NodeDraws
    estimates: Estimates
    log_probabilities: Floats  # Of each draw.


def estimate(log: EdgeLog, options: Options) -> Found:
    """Maximise the likelihood of a log's targets."""
    draws = NodeDraws.of(log, "target")
    score = fit_score(draws, names=options.names, aging=options.aging, fixed=options.fixed)
    return Found(draws=draws, estimates=score.estimates, log_probabilities=score.log_probabilities)
