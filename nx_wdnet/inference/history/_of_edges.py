"""Make the log of a graph whose edges have times."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import as_floats, show
from ..._util.types import Column, Indices, Offsets
from ..._util.warn import warn, warn_ambiguous
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._timeline import Timeline
from ._edge_times import read_edge_times
from ._log import EdgeCounts, EdgeLog
from ._recorded import RecordedSteps
from ._replies import match_replies

TIES = ("frozen", "ordered")

_SMALL_INITIAL_GRAPH = 10  # So many edges at time 0, or a tenth of all, are no surprise.
_FEW_TIED_STEPS = 20  # So many steps that share a time do not show that scores were frozen.
_SPAN_ROUNDING = 4  # A reply may be late by so many units in the last place of the elapsed time.


@dataclass(frozen=True, kw_only=True)
class _Births:
    """Edges in order of time, with the nodes numbered as they appear."""

    source: Indices
    target: Indices
    is_new_source: Column
    is_new_target: Column
    first_edge: Offsets  # The edge that brings each node.
    node_in_graph: Offsets


def log_of_edges(caller: CallerGraph, time: Any, *, ties: str, reply_within: Any = None) -> EdgeLog:
    """The arguments are those of `fit_pa`. Edges of weight 0 and isolated nodes are left out."""
    graph = caller.graph
    if reply_within is not None and not graph.directed:
        raise ValueError(f"reply_within={show(reply_within)} needs a directed graph; G is not one")
    recorded = RecordedSteps.of(graph)
    if recorded is not None:
        if reply_within is None:
            recorded.refuse_replies(remedy="pass reply_within=0")
        recorded.warn_of_missing_steps()

    given_times = read_edge_times(caller, time)
    # With ties="ordered" the rows' order is true, whatever the graph records.
    tie_breaker = recorded if ties == "frozen" else None
    order = _order_in_time(caller, given_times, tie_breaker)
    times = given_times[order]
    initial_edges = _count_initial_edges(times, order, tie_breaker)
    _check_initial_edges(graph, initial_edges=initial_edges, edges=len(order))

    births = _number_by_birth(graph, order)
    scenarios = _scenarios(births, directed=graph.directed)
    scenarios[:initial_edges] = Scenario.INITIAL
    answered = 0
    if reply_within is not None:
        answers = _find_replies(births, times, reply_within, initial_edges)
        scenarios[answers >= 0] = Scenario.RECIPROCAL
        answered = int(np.count_nonzero(answers >= initial_edges))
        if recorded is None:
            _warn_of_tied_replies(caller, times, answers)

    periods = times.periods()
    has_ties = len(periods) < len(times)
    to_young_nodes = 0
    if ties == "ordered":
        # The initial graph is period 0, and each later edge is a period of its own.
        period = np.maximum(np.arange(len(order)) - initial_edges + 1, 0)
        clock = periods.elapsed[periods.index[initial_edges - 1 :]]
        is_coarse = has_ties
    else:
        period = periods.index
        clock = periods.elapsed
        if has_ties:
            to_young_nodes = _count_edges_to_young_nodes(births, scenarios, period)
        is_coarse = to_young_nodes > 0
    if recorded is not None and is_name(time) and time == "step":
        _warn_of_frozen_periods(graph, order, times, births, scenarios)

    return EdgeLog(
        directed=graph.directed,
        source=births.source,
        target=births.target,
        weights=caller.weights[order],
        scenarios=scenarios,
        edge_times=times,
        period=period,
        edge_in_graph=order,
        node_times=times[births.first_edge],
        born=period[births.first_edge],
        node_in_graph=births.node_in_graph,
        clock=clock,
        initial_edges=initial_edges,
        is_coarse=is_coarse,
        given_times=given_times,
        counts=EdgeCounts(
            answered=answered, order_dependent=to_young_nodes if recorded is None else 0
        ),
    )


def _order_in_time(caller: CallerGraph, times: Timeline, recorded: RecordedSteps | None) -> Offsets:
    """The edges of positive weight, sorted by time. Ties keep G's order unless it records one."""
    edges = np.flatnonzero(caller.weights > 0)
    values = times.values[edges]
    if (values[1:] > values[:-1]).all():
        return edges
    if recorded is None:
        return edges[np.argsort(values, kind="stable")]
    # NetworkX may list a reply before its cause. The last key is the first to be sorted by.
    is_reply = recorded.scenarios[edges] == Scenario.RECIPROCAL
    return edges[np.lexsort([is_reply, recorded.steps[edges], values])]


def _count_initial_edges(times: Timeline, order: Offsets, recorded: RecordedSteps | None) -> int:
    """The initial graph is the edges at time 0, or those recorded as initial, or the first edge."""
    if len(times) == 0:
        return 1
    first_time = times.values[0]
    at_first_time = int(np.count_nonzero(times.values == first_time))
    if times.kind != "dates" and not first_time:
        return at_first_time
    if recorded is not None:
        recorded_as_initial = int(np.count_nonzero(recorded.scenarios[order] == Scenario.INITIAL))
        if 1 < recorded_as_initial <= at_first_time:
            return recorded_as_initial
    return 1


def _check_initial_edges(graph: ArrayGraph, *, initial_edges: int, edges: int) -> None:
    """Refuse an initial graph that leaves nothing to fit, and warn of a large one."""
    if edges <= initial_edges:
        message = (
            f"G has {edges} edge(s) of positive weight and none after its initial graph "
            "(the edges at time 0, or else the first), so there is nothing to fit"
        )
        if initial_edges > 1:
            message += (
                "; to take the rows' order as true, add 1 to the times and pass ties='ordered'"
            )
        raise ValueError(message)
    is_large = initial_edges > max(edges // 10, _SMALL_INITIAL_GRAPH)
    if is_large and "scenario" not in graph.edge_data:
        warn(
            f"{initial_edges} of the {edges} edges have time 0, so they are the initial graph and "
            "are not fitted; add 1 to the times to fit them too"
        )


def _number_by_birth(graph: ArrayGraph, order: Offsets) -> _Births:
    # Edge i has its source at position 2 * i, and its target at the next.
    ends = np.column_stack([graph.source[order], graph.target[order]]).ravel()
    positions = np.arange(len(ends))
    first_position = np.full(graph.number_of_nodes(), len(ends))
    np.minimum.at(first_position, ends, positions)
    birth_of_end = first_position[ends]
    is_birth = birth_of_end == positions
    numbers = is_birth.cumsum()[birth_of_end] - 1

    source = numbers[0::2].astype(np.int32)
    target = numbers[1::2].astype(np.int32)
    birth_positions = np.flatnonzero(is_birth)
    first_edge = birth_positions // 2
    edges = np.arange(len(order))
    return _Births(
        source=source,
        target=target,
        is_new_source=first_edge[source] == edges,
        is_new_target=first_edge[target] == edges,
        first_edge=first_edge,
        node_in_graph=ends[birth_positions].astype(np.int64),
    )


def _scenarios(births: _Births, *, directed: bool) -> Column:
    """The scenario of each edge, by which of its ends are new."""
    scenarios = np.full(len(births.source), Scenario.BETA, dtype=np.int8)
    scenarios[births.is_new_source] = Scenario.ALPHA
    scenarios[births.is_new_target] = Scenario.GAMMA if directed else Scenario.ALPHA
    are_both_new = births.is_new_source & births.is_new_target
    scenarios[are_both_new] = Scenario.XI
    scenarios[are_both_new & (births.source == births.target)] = Scenario.RHO
    return scenarios


def _find_replies(
    births: _Births, times: Timeline, reply_within: Any, initial_edges: int
) -> Offsets:
    """For each edge, the one that it answers, or -1."""
    elapsed = times.elapsed()
    span = times.read_span("reply_within", reply_within)
    if span > 0:
        span += _SPAN_ROUNDING * np.spacing(elapsed[-1])
    older = np.minimum(births.source, births.target).astype(np.int64)
    newer = np.maximum(births.source, births.target)
    by_pair = np.argsort((older << 32) | newer, kind="stable")
    is_loop = births.source == births.target
    return match_replies(
        order=by_pair[~is_loop[by_pair]],
        source=births.source,
        target=births.target,
        times=elapsed,
        span=span,
        initial_edges=initial_edges,
    )


def _count_edges_to_young_nodes(births: _Births, scenarios: Column, period: Offsets) -> int:
    """Count the steps with an end that an earlier edge of their own period brought.

    There can be none if scores were really frozen during each period.
    """
    born = period[births.first_edge]
    has_young_source = (born[births.source] == period) & ~births.is_new_source
    has_young_target = (born[births.target] == period) & ~births.is_new_target
    is_step = (scenarios != Scenario.INITIAL) & (scenarios != Scenario.RECIPROCAL)
    return int(np.count_nonzero((has_young_source | has_young_target) & is_step))


def _warn_of_frozen_periods(
    graph: ArrayGraph, order: Offsets, steps: Timeline, births: _Births, scenarios: Column
) -> None:
    """Warn if a graph is read step by step, though `pa_graph` grew it with tied times."""
    if "time" not in graph.edge_data:
        return
    times = as_floats(graph.edge_data["time"])[order]
    is_tied_step = (times[1:] == times[:-1]) & (steps.values[1:] != steps.values[:-1])
    if np.count_nonzero(is_tied_step) <= _FEW_TIED_STEPS:
        return
    period = Timeline(times).periods().index
    if _count_edges_to_young_nodes(births, scenarios, period) == 0:
        warn_ambiguous(
            "G grew in periods of several steps, with scores frozen, and time='step' takes "
            "each step by itself, which biases the fit; pass time='time'"
        )


def _warn_of_tied_replies(caller: CallerGraph, times: Timeline, answers: Offsets) -> None:
    if not caller.is_networkx:
        return
    is_reply = answers >= 0
    tied = np.count_nonzero(is_reply & (times.values[answers] == times.values))
    if tied:
        warn_ambiguous(
            f"{tied} replies have the time of the edge that they answer, and NetworkX does not "
            "keep which came first; pass G as a table of edges, in their order"
        )
