"""The edges of an observed graph in order of time, each with its scenario."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import as_floats, is_instance, show
from ..._util.types import Column, Floats, Indices, Offsets
from ..._util.warn import warn, warn_ambiguous
from ...convert._columns import as_sequence
from ...convert._libraries import Foreign, Tabular
from ...convert._names import find_name
from ...convert._times import TIME_TYPES
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._weights import name_edge
from ._calendar import check_span, elapsed, exact_times, periods
from ._draws import Draws
from ._running import match_replies

TIES = ("frozen", "ordered")
#: What `pa_graph` records of how an edge arose.
RECORDS = ("step", "scenario", "time")


@dataclass(frozen=True)
class History:
    """The first ``initial`` edges are the initial graph. Nodes are numbered in order of birth."""

    source: Indices
    target: Indices
    weights: Floats
    times: Column
    directed: bool
    initial: int
    scenarios: Column  # of every edge
    answered: int  # edges after the initial graph
    period: Offsets  # during which scores are frozen
    clock: Floats  # the time of each period
    born: Offsets  # the period of each node
    is_coarse: bool  # whether it grew during a stretch of equal times
    given_times: Column  # in G's order of edges
    by_order: int  # edges whose scenario rests on an order of tied rows that G does not record

    @property
    def is_step(self) -> Column:
        """A mask of the edges that are neither initial nor replies."""
        return (self.scenarios != Scenario.INITIAL) & (self.scenarios != Scenario.RECIPROCAL)

    def initial_graph(self) -> ArrayGraph:
        """A copy of the initial graph."""
        first = slice(self.initial)
        data = {"weight": self.weights[first].copy()}
        ends = self.source[first], self.target[first]
        return ArrayGraph(*ends, directed=self.directed, edge_data=data)

    def draws(self, mode: str) -> Draws:
        """Of targets for "in" and of sources for "out"; of both ends, if there is no direction."""
        weights, period, is_step = self.weights, self.period, self.is_step
        if self.directed:
            role, ends = ("target", self.target) if mode == "in" else ("source", self.source)
        else:
            role, ends = "node", np.column_stack([self.source, self.target]).ravel()
            weights, period, is_step = weights.repeat(2), period.repeat(2), is_step.repeat(2)
        drawn = is_step & (self.born[ends] < period)
        return Draws(role, ends, weights, period, drawn, self.born, self.clock, self.is_coarse)


def _in_edge_order(origin: Foreign | None, series: Any) -> Any:
    """Only an edge table of pandas has an index that a Series can be matched with."""
    if origin is not None and origin.kind == "networkx":
        raise TypeError(
            "time cannot be a Series, as NetworkX lists edges in an order of its own; name an edge "
            f"attribute, or pass the edge table as G, got {show(series)}"
        )
    if not isinstance(origin, Tabular) or not hasattr(origin.G, "index"):
        return series
    if series.index.equals(origin.G.index):
        return series
    rows = origin.G.index[origin.edges.rows]
    if not (series.index.is_unique and rows.isin(series.index).all()):
        raise ValueError(
            f"time must have one value for each row label of G, got the index {show(series.index)}"
        )
    return series.reindex(rows)


def edge_times(caller: CallerGraph, time: Any) -> Column:
    """The argument ``time``, in G's order of edges."""
    graph, origin = caller.graph, caller.origin
    if is_instance(time, "pandas", "Series"):
        time = _in_edge_order(origin, time)
    if is_name(time):
        column = graph.edge_data.get(find_name("time", time, graph.edge_data))
    else:
        column = as_sequence("time", time)
        if isinstance(origin, Tabular) and len(column) == len(origin.G):
            column = column[origin.edges.rows]
    if column is None:
        raise ValueError(
            f"time={show(time)} is an attribute of no edge of G; name one that is, or give a time "
            "for each edge. fit_barabasi_albert takes times of nodes, and fit_pa(G, time=None) none"
        )
    if len(column) != graph.number_of_edges():
        raise ValueError(
            f"time must have one value per edge ({graph.number_of_edges()}), got {len(column)}"
        )

    def refuse(edge: int) -> Exception:
        return ValueError(
            f"time is {show(column[edge])} for edge {name_edge(graph, edge)}; "
            f"it must be {TIME_TYPES}, of the same kind for all edges"
        )

    return exact_times(column, refuse)


def _records(graph: ArrayGraph) -> tuple[Floats, Floats] | None:
    """The step and the scenario of each edge, if the graph is from `pa_graph`."""
    if not {"step", "scenario"} <= graph.edge_data.keys():
        return None
    return as_floats(graph.edge_data["step"]), as_floats(graph.edge_data["scenario"])


def check_process(graph: ArrayGraph, *, is_snapshot: bool = False, replies: bool = False) -> None:
    """A graph from `pa_graph` says how it grew, which the fit must cover."""
    if (records := _records(graph)) is None:
        return
    steps, scenarios = records
    if (scenarios == Scenario.RECIPROCAL).any() and not replies:
        raise ValueError(
            "G has reciprocal edges (scenario 6), which were not drawn by preference; "
            + ("fit it with its times and " if is_snapshot else "pass ")
            + "reply_within=0"
        )
    gaps = np.diff(np.sort(steps[steps > 0]))
    if is_snapshot and not gaps.all():
        raise ValueError("G grew by several edges a step, which time=None does not cover")
    if (gaps > 1).any():
        warn(
            f"G lacks the edges of {int(np.sum(gaps[gaps > 1] - 1))} steps, which biases the fit; "
            "if parallel edges were merged, fit the multigraph instead"
        )


def _in_order(caller: CallerGraph, times: Column, ties: str) -> tuple[Offsets, int]:
    """The edges of positive weight by time, and how many of them are the initial graph."""
    order, records = np.flatnonzero(caller.weights > 0), _records(caller.graph)
    in_time = times[order]
    if not (in_time[1:] > in_time[:-1]).all():
        keys = [in_time]
        if records and ties == "frozen":  # NetworkX's order may have a reply before its cause
            keys = [records[1][order] == Scenario.RECIPROCAL, records[0][order], in_time]
        order = order[np.lexsort(keys)]
    initial = 1
    if len(order):
        is_first = times[order] == times[order[0]]
        if times.dtype.kind != "M" and not times[order[0]]:
            initial = int(is_first.sum())
        elif records and ties == "frozen":
            known = int(np.sum(records[1][order] == Scenario.INITIAL))
            initial = known if 1 < known <= is_first.sum() else 1
    if len(order) <= initial:
        raise ValueError(
            f"G has {len(order)} edge(s) of positive weight and none after its initial graph "
            "(the edges at time 0, or else the first), so there is nothing to fit"
            + "; to take the rows' order as true, add 1 to the times and pass ties='ordered'"
            * (initial > 1)
        )
    if initial > max(len(order) // 10, 10) and "scenario" not in caller.graph.edge_data:
        warn(
            f"{initial} of the {len(order)} edges have time 0, so they are the initial graph and "
            "are not fitted; add 1 to the times to fit them too"
        )
    return order, initial


def _by_birth(graph: ArrayGraph, order: Offsets) -> tuple[Indices, Indices, Offsets]:
    """The ends, with the nodes numbered as they appear; and the edge that brings each node."""
    ends = np.column_stack([graph.source[order], graph.target[order]]).ravel()
    first_seen = np.full(graph.number_of_nodes(), len(ends))
    np.minimum.at(first_seen, ends, np.arange(len(ends)))
    is_birth = first_seen[ends] == np.arange(len(ends))
    numbers = is_birth.cumsum()[first_seen[ends]] - 1
    source, target = np.ascontiguousarray(numbers.reshape(-1, 2).T, np.int32)
    return source, target, np.flatnonzero(is_birth) // 2


def _answers(source: Indices, target: Indices, times: Column, span: Any, initial: int) -> Offsets:
    """For each edge, the one that it answers, or -1."""
    since = elapsed(times, times[0])
    within = check_span("reply_within", span, times)
    within += 4 * np.spacing(since[-1]) * (within > 0)
    pairs = np.minimum(source, target).astype(np.int64) << 32 | np.maximum(source, target)
    order = np.argsort(pairs, kind="stable")
    return match_replies(order[(source != target)[order]], source, target, since, within, initial)


def read_history(caller: CallerGraph, time: Any, ties: str, reply_within: Any = None) -> History:
    """Edges of weight 0, and nodes without edges, are left out."""
    graph = caller.graph
    if reply_within is not None and not graph.directed:
        raise ValueError(f"reply_within={show(reply_within)} needs a directed graph; G is not one")
    check_process(graph, replies=reply_within is not None)
    given = edge_times(caller, time)
    order, initial = _in_order(caller, given, ties)
    source, target, bringer = _by_birth(graph, order)
    times, edges = given[order], np.arange(len(order))

    new_source, new_target = bringer[source] == edges, bringer[target] == edges
    by_ends = [Scenario.BETA, Scenario.GAMMA if graph.directed else Scenario.ALPHA]
    scenarios = np.array([*by_ends, Scenario.ALPHA, Scenario.XI])[2 * new_source + new_target]
    scenarios[new_source & (source == target)] = Scenario.RHO
    scenarios[:initial] = Scenario.INITIAL
    answered = 0
    if reply_within is not None:
        answers = _answers(source, target, times, reply_within, initial)
        scenarios[answers >= 0], answered = Scenario.RECIPROCAL, int(np.sum(answers >= initial))
        _warn_of_tied_replies(caller, int(np.sum((times[answers] == times) & (answers >= 0))))

    def count_young(period: Offsets) -> int:
        """The edges with an end that an earlier edge of their period brought."""
        young = [
            (period[bringer[ends]] == period) & ~is_new
            for ends, is_new in ((source, new_source), (target, new_target))
        ]
        return int(((young[0] | young[1]) & (scenarios != Scenario.RECIPROCAL))[initial:].sum())

    period, clock = periods(times)
    young = count_young(period) if len(clock) < len(times) and ties == "frozen" else 0
    is_coarse = len(clock) < len(times) and (ties == "ordered" or young > 0)
    if ties == "ordered":
        period, clock = np.maximum(edges - initial + 1, 0), clock[period[initial - 1 :]]
    if is_name(time) and time == "step" and _records(graph) and "time" in graph.edge_data:
        shared = as_floats(graph.edge_data["time"])[order]
        if ((shared[1:] == shared[:-1]) & (times[1:] != times[:-1])).sum() > 20 and not (
            count_young(periods(shared)[0])
        ):
            warn_ambiguous(
                "G grew in periods of several steps, with scores frozen, and time='step' takes "
                "each step by itself, which biases the fit; pass time='time'"
            )
    return History(
        *(source, target, caller.weights[order], times, graph.directed, initial, scenarios),
        *(answered, period, clock, period[bringer], is_coarse, given),
        0 if _records(graph) else young,
    )


def _warn_of_tied_replies(caller: CallerGraph, tied: int) -> None:
    if tied and caller.origin and caller.origin.kind == "networkx" and not _records(caller.graph):
        warn_ambiguous(
            f"{tied} replies have the time of the edge that they answer, and NetworkX does not "
            "keep which came first; pass G as a table of edges, in their order"
        )
