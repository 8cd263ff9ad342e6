"""What a graph from `pa_graph` records of how it grew."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import as_floats
from ..._util.types import Floats
from ..._util.warn import warn
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import is_name

_RECORDED_KEYS = ("step", "scenario", "time")


def edge_keys_for(time: Any) -> list[Hashable]:
    """The edge attributes that must be read from G to make a log with this argument ``time``."""
    if is_name(time):
        return [time, *_RECORDED_KEYS]
    return list(_RECORDED_KEYS)


@dataclass(frozen=True, kw_only=True)
class RecordedSteps:
    """The attributes ``step`` and ``scenario``, in G's order of edges."""

    steps: Floats
    scenarios: Floats

    @classmethod
    def of(cls, graph: ArrayGraph) -> "RecordedSteps | None":
        """Read them, if the graph has both."""
        data = graph.edge_data
        if "step" not in data or "scenario" not in data:
            return None
        return cls(steps=as_floats(data["step"]), scenarios=as_floats(data["scenario"]))

    def refuse_replies(self, remedy: str) -> None:
        """Refuse replies, on behalf of a fit that would take them for draws."""
        if (self.scenarios == Scenario.RECIPROCAL).any():
            raise ValueError(
                "G has reciprocal edges (scenario 6), which were not drawn by preference; " + remedy
            )

    def has_shared_steps(self) -> bool:
        """Whether some step made several edges."""
        return not self._gaps().all()

    def warn_of_missing_steps(self) -> None:
        """Warn if some steps left no edge, as when parallel edges were merged."""
        gaps = self._gaps()
        skipped = gaps[gaps > 1] - 1
        if len(skipped):
            warn(
                f"G lacks the edges of {int(skipped.sum())} steps, which biases the fit; "
                "if parallel edges were merged, fit the multigraph instead"
            )

    def _gaps(self) -> Floats:
        return np.diff(np.sort(self.steps[self.steps > 0]))
