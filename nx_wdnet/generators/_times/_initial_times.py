"""The ``time`` attributes of an initial graph."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import is_real, show
from ..._util.types import Column
from ...graph._array_graph import ArrayGraph
from ...graph._columns import is_blank
from ...graph._timeline import Timeline


@dataclass(frozen=True, kw_only=True)
class InitialTimes:
    """The ``time`` attribute of the initial graph's nodes or of its edges, as the user gave it."""

    graph: ArrayGraph
    of_nodes: bool
    size: int  #: The number of nodes or edges.
    positions: Column  #: Those that have a time.
    given: Column  #: Their times.

    def refuse(self, index: int, wanted: str) -> ValueError:
        """The error for ``given[index]``."""
        owner = "an edge"
        if self.of_nodes:
            owner = f"node {show(self.graph.labels[self.positions[index]])}"
        return ValueError(
            f"{owner} of initial_graph has time={show(self.given[index])}; it must be {wanted}"
        )

    def filled(self, values: Column, default: Any) -> Timeline:
        """A time for every node or edge, from a value for each given time."""
        times = np.full(self.size, default)
        times[self.positions] = values
        return Timeline(times)


def find_initial_times(initial: ArrayGraph, *, of_nodes: bool) -> InitialTimes:
    """The times of the nodes, or else of the edges. A blank cell is no time."""
    if of_nodes:
        size = initial.number_of_nodes()
        column = initial._node_column("time", argument="the attribute")
    else:
        size = initial.number_of_edges()
        column = initial._edge_column("time", argument="the attribute")
    if column is None:
        positions = np.empty(0, dtype=np.intp)
        given = np.empty(0)
    else:
        positions = np.flatnonzero(~is_blank(column))
        given = column[positions]
    return InitialTimes(
        graph=initial, of_nodes=of_nodes, size=size, positions=positions, given=given
    )


def kind_of_first(given: Column) -> str:
    """The kind of the first of some times. What is no time counts as a number, to be refused."""
    if len(given) == 0 or is_real(given[0]):
        return "numbers"
    try:
        return Timeline.read(given[:1], refuse=LookupError).kind
    except LookupError:
        return "numbers"
