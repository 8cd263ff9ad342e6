"""The argument ``time``, where it gives the times of edges."""

import zlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from ..._util.checks import show
from ..._util.state import Record
from ..._util.types import Column
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._columns import find_name, is_pair_view
from ...graph._timeline import TIME_TYPES, Timeline
from ...graph._weights import name_edge, weight_key

_FOR_NODES = "fit_barabasi_albert takes the times of nodes"


def read_edge_times(caller: CallerGraph, time: Any) -> Timeline:
    """Read the name of an attribute, a sequence or a Series, in G's order of edges."""
    graph = caller.graph
    if isinstance(time, Mapping) or is_pair_view(time):
        raise TypeError(
            f"time must name an edge attribute or list a time for each edge, got {show(time)}; "
            + _FOR_NODES
        )
    if is_name(time):
        column = graph._edge_column(time, argument="time")
    else:
        column = _edge_values(caller, time)
    if column is None:
        raise _no_such_attribute(graph, time)
    if len(column) != graph.number_of_edges():
        message = (
            f"time must have one value per edge ({graph.number_of_edges()}), got {len(column)}"
        )
        if len(column) == caller.size:
            message += f", which is one per node; {_FOR_NODES}"
        raise ValueError(message)
    return _as_timeline(graph, column)


def _edge_values(caller: CallerGraph, time: Any) -> Column:
    """Read a sequence or a Series, and add to any refusal if it may be of the nodes."""
    try:
        return caller.edge_values("time", time)
    except (TypeError, ValueError) as error:
        shape: tuple[int, ...] = getattr(time, "shape", ())
        is_table = len(shape) > 1
        if is_table or (len(shape) == 1 and shape[0] != caller.graph.number_of_edges()):
            raise type(error)(f"{error}; {_FOR_NODES}") from None
        raise


def _no_such_attribute(graph: ArrayGraph, time: Hashable) -> ValueError:
    usual_name = find_name("time", "time", graph.edge_data)
    if usual_name is not None:
        remedy = f"pass time={show(usual_name)}, which its edges have"
    else:
        remedy = (
            "name one that is, or give a time for each edge. fit_barabasi_albert takes times of "
            "nodes, and fit_pa(G, time=None) none"
        )
    return ValueError(f"time={show(time)} is an attribute of no edge of G; {remedy}")


def weight_is_time(caller: CallerGraph, time: Any) -> bool:
    """Whether the attribute "weight" holds the times, so that the edges have no weights.

    That is so of (source, target, time) triples. Another attribute in both roles is an error.
    """
    graph = caller.graph
    key = weight_key(graph, caller._weight)
    if key is None:
        return False
    if is_name(time):
        is_same = key == find_name("time", time, graph.edge_data)
        if is_same and caller._weight != "weight":
            raise ValueError(
                f"time and weight both name {show(key)}; pass weight=None, or another attribute"
            )
        return is_same
    if caller._weight != "weight":
        return False
    weights = graph.edge_data[key]
    times = caller.edge_values("time", time)
    if (
        len(times) != len(weights)
        or len(times) == 0
        or times.dtype.kind not in (*"iuf", weights.dtype.kind)
    ):
        return False
    return bool((times == weights).all() and (times != times[0]).any())


@dataclass(frozen=True, kw_only=True)
class TimeLookup(Record):
    """How a fit finds the times of a graph's edges again.

    If ``time`` named an attribute, any graph may have it. Otherwise the times themselves are kept,
    and they hold only for a graph with the same edges in the same order.
    """

    name: Hashable | None
    values: Column | None
    checksum: int
    text: str | None = None  # One of the times that were given as values, if they were text.

    @classmethod
    def of(cls, time: Any, *, graph: ArrayGraph, times: Timeline) -> "TimeLookup":
        """Remember the argument ``time``, which gave these times for this graph."""
        if is_name(time):
            return cls(name=time, values=None, checksum=_checksum(graph))
        first = next(iter(time))
        return cls(
            name=None,
            values=times.values.copy(),
            checksum=_checksum(graph),
            text=str(first) if isinstance(first, str) else None,
        )

    def sample_text(self, graph: ArrayGraph) -> str | None:
        """One of a graph's times, if they are written as text."""
        if self.name is None:
            return self.text
        column = graph._edge_column(self.name, argument="time")
        if column is None or not isinstance(column[-1], str):
            return None
        return str(column[-1])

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
        message = (
            f"time is {show(column[edge])} for edge {name_edge(graph, edge)}; "
            f"it must be {TIME_TYPES}, of the same kind for all edges"
        )
        if isinstance(column[edge], str):
            message += "; pd.to_datetime reads dates in other forms"
        return ValueError(message)

    return Timeline.read(column, refuse)
