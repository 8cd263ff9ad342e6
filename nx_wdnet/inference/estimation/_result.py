"""What the results of all fits by likelihood share."""

import math
from abc import abstractmethod

from ..._util.state import Versioned
from ..._util.tables import format_table
from ...graph._answers import to_frame
from ...graph._array_graph import ArrayGraph
from ...graph._types import DataFrame
from ._estimates import Estimates


class LikelihoodFit(Versioned):
    """Estimates, with the information criteria of their likelihood.

    A subclass is a dataclass with the fields below. The public ones are rendered from
    ``_estimates`` when the fit is made.
    """

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    draws: int
    free_parameters: int
    _estimates: Estimates | None  # It is None if an earlier release stored the fit without it.
    _fingerprint: tuple[int, ...] | None  # It is equal for likelihoods of the same events.

    @property
    def aic(self) -> float:
        """Akaike's criterion, ``2 * free_parameters - 2 * log_likelihood``. Lower is better."""
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The Bayesian criterion, which has ``log(draws)`` in place of the first 2."""
        return math.log(max(self.draws, 1)) * self.free_parameters - 2 * self.log_likelihood

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each parameter: ``estimate``, ``stderr`` and ``note``."""
        return to_frame(("parameter", "estimate", "stderr", "note"), self._rows())

    def __repr__(self) -> str:
        title = self._title()
        if not math.isnan(self.log_likelihood):
            title += f", log-likelihood {self.log_likelihood:,.1f}, AIC {self.aic:,.1f}"
        table = format_table(("", "estimate", "std. error", ""), self._rows())
        remarks = [f"{key}: {note}" for key, note in self.notes.items() if key not in self.params]
        return "\n".join([title, table, *remarks])

    def _rows(self) -> list[tuple[str, float, float, str]]:
        return [
            (name, value, self.stderr[name], self.notes.get(name, ""))
            for name, value in self.params.items()
        ]

    @abstractmethod
    def _title(self) -> str:
        """Say what was fitted to what, for the first line of the table."""

    @abstractmethod
    def _directed(self) -> bool:
        """Whether the model's graphs are directed."""

    @abstractmethod
    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        """What the fit would see of a graph, with the attributes that its own graphs have."""


def check_direction(graph: ArrayGraph, *, directed: bool) -> None:
    """Refuse a G of the other kind than a model's graphs."""
    if directed and not graph.directed:
        raise ValueError("G must be directed, as the model's graphs are; it is undirected")
    if graph.directed and not directed:
        raise ValueError("G must be undirected, as the model's graphs are; it is directed")
