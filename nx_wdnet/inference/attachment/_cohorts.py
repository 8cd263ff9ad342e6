"""The nodes of an observed graph in order of time, each with the edges that it brings."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from ..._util.types import Column, Floats, Indices, Offsets
from ..._util.warn import warn
from ...convert._times import TIME_TYPES
from ...graph._caller import CallerGraph, PerNode
from ._calendar import exact_times, periods
from ._draws import Draws


@dataclass(frozen=True)
class Cohorts:
    """Nodes are numbered by time, and edges are in order of their source, the newer end."""

    source: Indices
    target: Indices
    weights: Floats
    directed: bool
    born: Offsets  # the period of each node
    clock: Floats  # the time of each period
    order: Offsets  # each node's index in G
    given_times: Column  # in G's order of nodes
    kept: Offsets  # each edge's index in G
    counts: dict[str, int]  # of the edges that are no draws

    def draws(self, kinds: Indices | None = None) -> Draws:
        """``kinds`` is in G's order of nodes."""
        ends, weights, period = self.target, self.weights, self.born[self.source]
        kinds = None if kinds is None else kinds[self.order]
        chooser = None if kinds is None else kinds[self.source]
        if not self.directed:
            ends = np.column_stack([self.source, self.target]).ravel()
            weights, period = weights.repeat(2), period.repeat(2)
            chooser = None if chooser is None else chooser.repeat(2)
        drawn = self.born[ends] < period
        born = self.born[self.source]
        is_coarse = bool(((born == self.born[self.target]) & (born > 0)).any())
        times = self.born, self.clock, is_coarse
        return Draws("target", ends, weights, period, drawn, *times, kinds, chooser)

    def check(self) -> None:
        """Refuse a graph without draws, and warn of one whose edges seem reversed."""
        forward = self.counts["to_later_nodes"]
        backward = len(self.source) - self.counts["within_period"]
        if backward == 0:
            raise ValueError(
                "no edge of G goes to a node that is older by time, so there is nothing to fit; "
                + ("reverse the edges" if forward else "give finer times")
            )
        if forward > backward:
            warn(
                f"{forward} edges of G point from an older to a newer node by time and are left "
                f"out, and only {backward} the other way, as the model's do; reverse them"
            )


def read_cohorts(caller: CallerGraph, time: PerNode) -> Cohorts:
    """Loops, edges to later nodes and edges of weight 0 are left out."""
    graph, column = caller.graph, caller.values("time", time)
    if caller.size == 0:
        raise ValueError("G has no node, so there is nothing to fit")
    times = exact_times(column, lambda node: caller.refuse("time", node, column[node], TIME_TYPES))
    order = np.argsort(times, kind="stable")
    rank = np.empty(caller.size, dtype=np.int32)
    rank[order] = np.arange(caller.size)
    born, clock = periods(times[order])
    source, target = rank[graph.source], rank[graph.target]
    if not graph.directed:
        source, target = np.maximum(source, target), np.minimum(source, target)
    lead, is_edge = born[source] - born[target], caller.weights > 0
    is_loop = source == target
    others = {"within_period": (lead == 0) & ~is_loop, "loops": is_loop, "to_later_nodes": lead < 0}
    kept = np.flatnonzero(is_edge & ~is_loop & (lead >= 0))
    kept = kept[np.argsort(source[kept], kind="stable")]
    return Cohorts(
        *(source[kept], target[kept], caller.weights[kept], graph.directed, born, clock, order),
        *(times, kept, {name: int(np.sum(mask & is_edge)) for name, mask in others.items()}),
    )


def read_kinds(caller: CallerGraph, attribute: PerNode) -> tuple[Indices, list[Hashable]]:
    """The argument ``attribute`` as codes. Every node needs a value, as any could be drawn."""
    return caller.categories("attribute", attribute, required=True)
