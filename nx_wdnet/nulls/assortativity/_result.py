"""What a rewiring to chosen coefficients gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic

from ..._util.state import State, Versioned
from ..._util.types import Column, Floats, Offsets
from ...graph._answers import to_frame
from ...graph._types import CallerT, DataFrame


@dataclass(frozen=True, eq=False)
class Rewiring(Versioned, Generic[CallerT]):
    """The result of `rewire_assortativity`, which describes its attributes.

    Examples
    --------
    >>> result = wd.rewire_assortativity(nx.karate_club_graph(), -0.3, tol=0.02, seed=1)
    >>> result.converged, result.mixing.shape
    (True, (11, 11))
    """

    graph: CallerT
    achieved: float | dict[tuple[str, str], float]
    converged: bool
    trace: Floats = field(repr=False)
    history: Offsets | None = field(repr=False)
    source_classes: Column = field(repr=False)
    target_classes: Column = field(repr=False)
    _build_mixing: Callable[[], Floats] = field(repr=False)

    @cached_property
    def mixing(self) -> Floats:
        """Built on first use, as it grows with the square of the number of classes."""
        return self._build_mixing()

    def to_pandas(self) -> DataFrame:
        """The ``trace`` as a DataFrame: a row for each sweep, and a column for each coefficient."""
        if isinstance(self.achieved, dict):
            names = [f"assortativity_{x}_{y}" for x, y in self.achieved]
        else:
            names = ["assortativity"]
        values = self.trace.reshape(len(self.trace), -1).tolist()
        rows = [(sweep, *row) for sweep, row in enumerate(values)]
        return to_frame(("sweep", *names), rows)

    def _state(self) -> State:
        """Store the mixing itself, since the function that builds it names private classes."""
        state = {name: value for name, value in vars(self).items() if name != "_build_mixing"}
        state["mixing"] = self.mixing
        return state
