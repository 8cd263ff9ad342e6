"""What the random walk model takes from an observed graph as given: its start and its arrivals."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph

from ..._util.types import Column, Floats, Indices
from ..._util.warn import warn
from ...convert._times import TIME_TYPES, read_times
from ...graph._adjacency import adjacency
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode

_START_SHARE = 0.001
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fill [0, 1) evenly


@dataclass(frozen=True)
class Schedule:
    """The nodes are the start's and then the newcomers by time; ``codes`` covers them all."""

    start: ArrayGraph
    period: Indices  # of each newcomer, from 0 and ascending
    out_degree: Column
    codes: Indices
    values: list[Hashable] | None  # behind the codes, if there is an attribute
    draws_degrees: bool

    def draw(self, rng: np.random.Generator) -> tuple[Indices, Floats]:
        """Codes for all nodes and mean links for the newcomers, by their periods' distributions."""
        sizes = np.bincount(self.period)

        def peers() -> Column:
            return (sizes.cumsum() - sizes)[self.period] + rng.integers(sizes[self.period])

        old = self.start.number_of_nodes()
        codes = np.append(self.codes[:old], self.codes[old:][peers()])
        if self.draws_degrees:
            return codes, self.out_degree[peers()].astype(float)
        return codes, (np.bincount(self.period, self.out_degree) / sizes)[self.period]


def read_schedule(
    caller: CallerGraph,
    time: PerNode,
    categories: tuple[Indices, list[Hashable]] | None,
    draws_degrees: bool,
) -> Schedule:
    """Section 4.3 of Shah, Kumar and Sundaram (2019)."""
    column = caller.values("time", time)
    times = read_times(column, lambda node: caller.refuse("time", node, column[node], TIME_TYPES))
    newer, older = times[caller.graph.source], times[caller.graph.target]
    if (wrong := int(np.sum(newer < older))) > np.sum(newer > older):
        warn(
            f"{wrong} of the {len(newer)} edges of G point from an older to a newer node by time, "
            "and the model's all point the other way; reverse them"
        )
    by_age = np.argsort(times, kind="stable")
    links = adjacency(caller.graph, (caller.graph.source != caller.graph.target).astype(float))
    links = links[by_age][:, by_age]  # from here on, nodes are numbered by age
    both_ways = links + links.T
    both_ways.sort_indices()
    _, component = csgraph.connected_components(both_ways)
    oldest = int(np.argmax(component == np.bincount(component).argmax()))
    found = csgraph.breadth_first_order(both_ways, oldest, return_predecessors=False)
    first = np.sort(found[: max(2, math.ceil(_START_SHARE * caller.size))])
    later = np.setdiff1d(np.arange(caller.size), first)

    periods = times.astype("datetime64[Y]") if times.dtype.kind == "M" else times
    codes, values = categories or (np.zeros(caller.size, dtype=np.int32), None)
    if (unknown := codes < 0).any():  # a model's nodes all have one: spread these as the others are
        known = np.sort(codes[~unknown])
        shares = (np.arange(unknown.sum()) * _GOLDEN % 1 * len(known)).astype(np.int64)
        codes = codes.copy()
        codes[by_age[unknown[by_age]]] = known[shares]
    return Schedule(
        ArrayGraph(*links[first][:, first].nonzero(), num_nodes=len(first)),
        np.unique(periods[by_age[later]], return_inverse=True)[1].astype(np.int32),
        np.diff(links.indptr)[later],
        codes[by_age[np.append(first, later)]],
        values,
        draws_degrees,
    )
