"""What a rewiring to chosen coefficients gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from ..._util.state import State, Versioned
from ..._util.tables import Table, Tabulated
from ..._util.types import Column, Floats, Offsets
from ...graph._answers import to_frame
from ...graph._types import CallerT, DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Rewiring(Tabulated, Versioned, Generic[CallerT]):
    """The result of `rewire_assortativity`, which describes its attributes. It prints as a table.

    Examples
    --------
    >>> result = wd.rewire_assortativity(nx.karate_club_graph(), -0.3, tol=0.02, seed=1)
    >>> result.converged, result.mixing.shape
    (True, (11, 11))
    """

    graph: CallerT
    achieved: float | dict[tuple[str, str], float]
    converged: bool
    trace: Floats
    history: Offsets | None
    source_classes: Column
    target_classes: Column
    _build_mixing: Callable[[], Floats]

    @cached_property
    def mixing(self) -> Floats:
        """Built on first use, as it grows with the square of the number of classes."""
        return self._build_mixing()

    def to_pandas(self) -> DataFrame:
        """The ``trace`` as a DataFrame: a row for each sweep, and a column for each coefficient."""
        values = self.trace.reshape(len(self.trace), -1).tolist()
        rows = [(sweep, *row) for sweep, row in enumerate(values)]
        return to_frame(("sweep", *self._coefficients()), rows)

    def _coefficients(self) -> dict[str, float]:
        """What was achieved, by the names that `goodness_of_fit` gives the coefficients."""
        if isinstance(self.achieved, dict):
            return {f"assortativity_{x}_{y}": value for (x, y), value in self.achieved.items()}
        return {"assortativity": self.achieved}

    def _table(self) -> Table:
        starts = self.trace[0].reshape(-1).tolist()
        rows = [
            (name, start, float(achieved))
            for start, (name, achieved) in zip(starts, self._coefficients().items(), strict=True)
        ]
        outcome = "converged" if self.converged else "did not converge"
        return Table(title=f"Rewiring that {outcome}", header=("", "start", "achieved"), rows=rows)

    def _state(self) -> State:
        """Store the mixing itself, since the function that builds it names private classes."""
        state = {name: value for name, value in vars(self).items() if name != "_build_mixing"}
        state["mixing"] = self.mixing
        return state
