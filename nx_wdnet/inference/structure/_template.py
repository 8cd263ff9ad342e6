"""What the growth models take from an observed graph as given: its start and its newcomers.

This follows section 4.3 of Shah, Kumar and Sundaram (2019).
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from ..._util.state import Record, State, check_stored_indices
from ..._util.types import Column, Floats, Indices, Offsets
from ...graph._adjacency import adjacency
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode
from ...graph._timeline import TIME_TYPES, Timeline
from ..history._of_nodes import warn_if_reversed

_START_SHARE = 0.001
_LEAST_START = 2
_GOLDEN_RATIO = (5**0.5 - 1) / 2  # The fractional parts of its multiples fill [0, 1) evenly.


@dataclass(frozen=True, kw_only=True)
class Template(Record):
    """The observed nodes: those of the start, and then the newcomers in order of time."""

    start: ArrayGraph
    period: Indices  # Of each newcomer, from 0 and ascending.
    out_degree: Column  # Of each newcomer.
    codes: Indices  # Of every node's attribute; all are 0 if there is none.
    values: list[Hashable] | None  # The value behind each code, if there is an attribute.
    draws_degrees: bool  # Otherwise a newcomer has the mean out-degree of its period.

    def _restore(self, state: State) -> None:
        newcomers = len(state["out_degree"])
        nodes = state["start"].number_of_nodes() + newcomers
        check_stored_indices(state, "period", count=nodes, length=newcomers)
        check_stored_indices(state, "codes", count=nodes, length=nodes)
        super()._restore(state)

    def draw(self, rng: np.random.Generator) -> tuple[Indices, Floats]:
        """Codes for all nodes and mean links for the newcomers, by their periods' distributions."""
        old = self.start.number_of_nodes()
        newcomer_codes = self.codes[old:][self._draw_peers(rng)]
        codes = np.append(self.codes[:old], newcomer_codes)
        if self.draws_degrees:
            return codes, self.out_degree[self._draw_peers(rng)].astype(float)
        period_means = np.bincount(self.period, weights=self.out_degree) / np.bincount(self.period)
        return codes, period_means[self.period]

    def _draw_peers(self, rng: np.random.Generator) -> Offsets:
        """For each newcomer, a uniformly drawn newcomer of the same period."""
        sizes = np.bincount(self.period)
        starts = sizes.cumsum() - sizes
        return starts[self.period] + rng.integers(sizes[self.period])


def read_template(
    caller: CallerGraph,
    *,
    time: PerNode,
    codes: Indices | None,
    values: list[Hashable] | None,
    draws_degrees: bool,
) -> Template:
    """Split G into a start and newcomers. ``codes`` and ``values`` are of its attribute."""
    graph = caller.graph
    column = caller.values("time", time)

    def refuse(node: int) -> Exception:
        return caller.refuse("time", node, column[node], TIME_TYPES)

    births = Timeline.read(column, refuse)
    _check_direction_in_time(graph, births)

    # From here on, the nodes are numbered by age.
    by_age = np.argsort(births.values, kind="stable")
    is_link = graph.source != graph.target
    links = adjacency(graph, is_link.astype(float))[by_age][:, by_age]
    if codes is None:
        codes = np.zeros(caller.size, dtype=np.int32)
    codes = _fill_unknown(codes[by_age])

    first = _start_nodes(links)
    later = np.setdiff1d(np.arange(caller.size), first)
    start_source, start_target = links[first][:, first].nonzero()
    period = np.empty(0, dtype=np.int32)
    if len(later):
        # Dates are too fine to give a period a distribution of its own, so they count by the year.
        period = births[by_age[later]].in_calendar_years().periods().index.astype(np.int32)
    return Template(
        start=ArrayGraph(start_source, start_target, num_nodes=len(first)),
        period=period,
        out_degree=np.diff(links.indptr)[later],
        codes=codes[np.append(first, later)],
        values=values,
        draws_degrees=draws_degrees,
    )


def _check_direction_in_time(graph: ArrayGraph, births: Timeline) -> None:
    sources = births.values[graph.source]
    targets = births.values[graph.target]
    warn_if_reversed(
        to_newer=int(np.count_nonzero(sources < targets)),
        to_older=int(np.count_nonzero(sources > targets)),
    )


def _start_nodes(links: Any) -> Indices:
    """The first nodes of a breadth-first search from the oldest of the largest component."""
    both_ways = links + links.T
    both_ways.sort_indices()  # The search then takes older neighbours first.
    _, component = csgraph.connected_components(both_ways)
    largest = np.bincount(component).argmax()
    oldest = int(np.argmax(component == largest))
    found = csgraph.breadth_first_order(both_ways, oldest, return_predecessors=False)
    size = max(_LEAST_START, math.ceil(_START_SHARE * links.shape[0]))
    return np.sort(found[:size])


def _fill_unknown(codes: Indices) -> Indices:
    """A model's nodes all have a value, so those without get one in the shares of the others."""
    is_unknown = codes < 0
    if not is_unknown.any():
        return codes
    known = np.sort(codes[~is_unknown])
    quantiles = np.arange(is_unknown.sum()) * _GOLDEN_RATIO % 1
    filled = codes.copy()
    filled[is_unknown] = known[(quantiles * len(known)).astype(np.int64)]
    return filled
