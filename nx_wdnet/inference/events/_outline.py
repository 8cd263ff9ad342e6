"""What a fit of events keeps of its log."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._util.state import Record, State, check_stored_indices
from ..._util.types import Column, Indices
from ..._util.warn import warn
from ..history._log import EdgeLog

_RUNAWAY = 3  # A hub has run away if it has so many times the events of the largest observed one.
_SMALL_HUB = 30  # Degrees below this vary that much by luck.


@dataclass(frozen=True, kw_only=True)
class EventOutline(Record):
    """What the model takes as given, and the largest degrees, to which its graphs are held."""

    times: Column
    scenarios: Column
    kinds: Indices | None  # Of the nodes, in order of arrival.
    kind_values: list[Hashable]
    is_coarse: bool
    hubs: dict[str, int]

    @classmethod
    def of(cls, log: EdgeLog) -> Self:
        """The outline of a log of events."""
        return cls(
            times=log.edge_times.values,
            scenarios=log.scenarios,
            kinds=log.kinds,
            kind_values=log.kind_values,
            is_coarse=log.is_coarse,
            hubs=largest_degrees(log.source, log.target, directed=log.directed),
        )

    def _restore(self, state: State) -> None:
        check_stored_indices(state, "kinds", count=len(state["kind_values"] or ()))
        super()._restore(state)

    def warn_of_runaway_hubs(self, source: Indices, target: Indices, *, directed: bool) -> None:
        """Warn if simulated events have a far larger hub than as many observed ones would."""
        # Fewer events than were observed may well all belong to one burst, so no less is allowed.
        length = max(len(source) / len(self.times), 1)
        for name, degree in largest_degrees(source, target, directed=directed).items():
            if degree > max(_RUNAWAY * length * self.hubs[name], _SMALL_HUB):
                # The text is the same for every graph, so that an ensemble shows it once.
                warn(
                    f"a simulated hub has run away: its {name} is over {_RUNAWAY} times what the "
                    f"observed largest, {self.hubs[name]:,} in {len(self.times):,} events, would "
                    "give; the fitted terms feed on themselves, so do not trust the hubs of these "
                    "graphs, and see goodness_of_fit"
                )
                return


def largest_degrees(source: Indices, target: Indices, *, directed: bool) -> dict[str, int]:
    """The most events at one node, under the name of each kind of degree."""
    ends = {"in-degree": target, "out-degree": source}
    if not directed:
        ends = {"degree": np.append(source, target)}
    return {name: int(np.bincount(nodes).max(initial=0)) for name, nodes in ends.items()}
