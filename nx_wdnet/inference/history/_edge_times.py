"""The argument ``time``, where it gives the times of edges."""

import zlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ..._util.checks import show
from ..._util.state import Record
from ..._util.types import Column
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._timeline import TIME_TYPES, Timeline
from ...graph._weights import name_edge


def read_edge_times(caller: CallerGraph, time: Any) -> Timeline:
    """Read the name of an attribute, a sequence or a Series, in G's order of edges."""
    graph = caller.graph
    if is_name(time):
        column = graph._edge_column(time, argument="time")
    else:
        column = caller.edge_values("time", time)
    if column is None:
        raise ValueError(
            f"time={show(time)} is an attribute of no edge of G; name one that is, or give a time "
            "for each edge. fit_barabasi_albert takes times of nodes, and fit_pa(G, time=None) none"
        )
    if len(column) != graph.number_of_edges():
        raise ValueError(
            f"time must have one value per edge ({graph.number_of_edges()}), got {len(column)}"
        )
    return _as_timeline(graph, column)


@dataclass(frozen=True, kw_only=True)
class TimeLookup(Record):
    """How a fit finds the times of a graph's edges again.

    If ``time`` named an attribute, any graph may have it. Otherwise the times themselves are kept,
    and they hold only for a graph with the same edges in the same order.
    """

    name: Hashable | None
    values: Column | None
    checksum: int

    @classmethod
    def of(cls, time: Any, *, graph: ArrayGraph, times: Timeline) -> "TimeLookup":
        """Remember the argument ``time``, which gave these times for this graph."""
        if is_name(time):
            return cls(name=time, values=None, checksum=_checksum(graph))
        return cls(name=None, values=times.values.copy(), checksum=_checksum(graph))

    @property
    def keys(self) -> list[Hashable]:
        """The edge attributes that hold the times in a generated graph."""
        if self.name is None:
            return ["time"]
        return ["time", self.name]

    def find(self, graph: ArrayGraph) -> Timeline | None:
        """The time of each edge, if it is known."""
        if self.values is not None:
            return Timeline(self.values) if _checksum(graph) == self.checksum else None
        column = graph._edge_column(self.name, argument="time")
        return None if column is None else _as_timeline(graph, column)


def _checksum(graph: ArrayGraph) -> int:
    return zlib.crc32(graph.target.data, zlib.crc32(graph.source.data))


def _as_timeline(graph: ArrayGraph, column: Column) -> Timeline:
    def refuse(edge: int) -> Exception:
        return ValueError(
            f"time is {show(column[edge])} for edge {name_edge(graph, edge)}; "
            f"it must be {TIME_TYPES}, of the same kind for all edges"
        )

    return Timeline.read(column, refuse)
