"""The one record of what a fit found. Its notes and its count of free parameters follow from it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ..._util.state import Record, State
from ..._util.types import Floats
from ..._util.warn import warn
from ._solver import warn_of_no_convergence

#: By pair of parameters, each pair once. A pair that is absent is uncorrelated.
Correlations: TypeAlias = dict[tuple[str, str], float]


class Status(Enum):
    """How a parameter got its value. Only ESTIMATED has a standard error.

    Pickles hold the values, so those must not change.
    """

    ESTIMATED = "estimated"
    ON_BOUNDARY = "on_boundary"  # The model allows nothing beyond the estimate.
    AT_SEARCH_LIMIT = "at_search_limit"  # The model does, but the search stops there.
    UNIDENTIFIED = "unidentified"  # The data cannot tell its values apart.
    FIXED = "fixed"
    ABSORBED = "absorbed"  # Another parameter includes it.


_FREE = (Status.ESTIMATED, Status.ON_BOUNDARY, Status.AT_SEARCH_LIMIT)

# How the note on each status begins, and what stands between that and the reason.
_WORDING = {
    Status.ESTIMATED: ("", ""),
    Status.ON_BOUNDARY: ("on the boundary", ": "),
    Status.AT_SEARCH_LIMIT: ("on the boundary of the search", ", "),
    Status.UNIDENTIFIED: ("not identified", ": "),
    Status.FIXED: ("fixed", " "),
    Status.ABSORBED: ("counted in", " "),
}


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One estimate. ``reason`` explains its status, and ``caveat`` is a doubt of any other kind."""

    value: float
    stderr: float = math.nan
    status: Status = Status.ESTIMATED
    reason: str = ""
    caveat: str = ""

    @property
    def note(self) -> str:
        """What the user is told of it, which is nothing for an ordinary estimate."""
        note, separator = _WORDING[self.status]
        if self.reason:
            note += separator + self.reason
        if note and self.caveat:
            return f"{note}, and {self.caveat}"
        return note or self.caveat


@dataclass(frozen=True, kw_only=True)
class Estimates(Record):
    """The parameters of a model, or of one factor of its likelihood, in the order of its table.

    The covariance is held as standard errors and correlations, since the variance of a parameter
    in a very large or small unit could overflow.
    """

    parameters: dict[str, Parameter]
    log_likelihood: float
    correlations: Correlations = field(default_factory=dict)
    shares: tuple[str, ...] = ()  # The parameters that must sum to 1.
    converged: bool = True
    iterations: int = 0
    remarks: dict[str, str] = field(default_factory=dict)  # By topic, on the fit as a whole.

    @classmethod
    def of_independent(cls, factors: Sequence["Estimates"], order: Iterable[str]) -> "Estimates":
        """Join factors of a likelihood that have no parameter in common.

        ``order`` lists their parameters, and may list others. At most one factor has shares.
        """
        parameters: dict[str, Parameter] = {}
        correlations: Correlations = {}
        shares: tuple[str, ...] = ()
        remarks: dict[str, str] = {}
        for factor in factors:
            parameters |= factor.parameters
            correlations |= factor.correlations
            shares += factor.shares
            remarks |= factor.remarks
        return cls(
            parameters={name: parameters[name] for name in order if name in parameters},
            log_likelihood=sum(factor.log_likelihood for factor in factors),
            correlations=correlations,
            shares=shares,
            converged=all(factor.converged for factor in factors),
            iterations=sum(factor.iterations for factor in factors),
            remarks=remarks,
        )

    def renamed(self, names: Mapping[str, str]) -> "Estimates":
        """The same under other names, which ``names`` gives for every parameter."""
        return replace(
            self,
            parameters={names[name]: parameter for name, parameter in self.parameters.items()},
            correlations={
                (names[first], names[second]): correlation
                for (first, second), correlation in self.correlations.items()
            },
            shares=tuple(names[name] for name in self.shares),
        )

    def with_parameter(self, name: str, parameter: Parameter) -> "Estimates":
        """The same, with one parameter replaced."""
        return replace(self, parameters=self.parameters | {name: parameter})

    def with_remarks(self, remarks: dict[str, str]) -> "Estimates":
        """The same, with further remarks."""
        return replace(self, remarks=self.remarks | remarks)

    @property
    def values(self) -> dict[str, float]:
        """The estimate of each parameter."""
        return {name: parameter.value for name, parameter in self.parameters.items()}

    @property
    def stderr(self) -> dict[str, float]:
        """The standard error of each parameter, or NaN."""
        return {name: parameter.stderr for name, parameter in self.parameters.items()}

    @property
    def notes(self) -> dict[str, str]:
        """The notes on the parameters that have one, and then the remarks."""
        notes = {name: parameter.note for name, parameter in self.parameters.items()}
        return {name: note for name, note in notes.items() if note} | self.remarks

    @property
    def free_parameters(self) -> int:
        """The number of parameters that the data chose, as the information criteria count them."""
        free = [name for name, parameter in self.parameters.items() if parameter.status in _FREE]
        shares = [name for name in free if name in self.shares]
        # An outcome that never occurs costs nothing, and the last share follows from the others.
        occurring = [name for name in shares if self.parameters[name].value > 0]
        return len(free) - len(shares) + max(len(occurring) - 1, 0)

    def correlation(self, first: str, second: str) -> float:
        """The correlation between the estimates of two different parameters."""
        pairs = self.correlations
        return pairs.get((first, second), pairs.get((second, first), 0.0))

    def covariance(self) -> Floats:
        """The covariance matrix, with NaN in the row and column of a parameter with no error."""
        position = {name: i for i, name in enumerate(self.parameters)}
        matrix = np.eye(len(position))
        for (first, second), correlation in self.correlations.items():
            matrix[position[first], position[second]] = correlation
            matrix[position[second], position[first]] = correlation
        errors = list(self.stderr.values())
        return matrix * np.outer(errors, errors)

    def warn_of_doubts(self, *, parameters: Iterable[str], remarks: Iterable[str] = ()) -> None:
        """Warn once if the search gave up, and once of the notes on these parameters or topics."""
        if not self.converged:
            warn_of_no_convergence(self.iterations)
        doubts = []
        for name in parameters:
            parameter = self.parameters[name]
            if parameter.note and parameter.status is not Status.FIXED:
                doubts.append(f"{name} is {parameter.note}")
        doubts += [self.remarks[topic] for topic in remarks if topic in self.remarks]
        if doubts:
            warn("; ".join(doubts))

    def _state(self) -> State:
        state = super()._state()
        state["parameters"] = {
            name: vars(parameter) | {"status": parameter.status.value}
            for name, parameter in self.parameters.items()
        }
        return state

    def _restore(self, state: State) -> None:
        parameters = {}
        for name, stored in state["parameters"].items():
            fields = stored | {"status": Status(stored["status"])}
            parameters[name] = Parameter(**fields)
        super()._restore(state | {"parameters": parameters})


def correlations_of(names: Sequence[str], covariance: Floats) -> Correlations:
    """The correlations in a covariance matrix whose rows have these names."""
    rows = covariance.tolist()
    correlations = {}
    for i, j in combinations(range(len(names)), 2):
        if rows[i][i] > 0 and rows[j][j] > 0:
            spread = math.sqrt(rows[i][i]) * math.sqrt(rows[j][j])
            correlations[names[i], names[j]] = rows[i][j] / spread
    return correlations
