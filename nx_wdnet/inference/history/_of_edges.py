"""Make the log of a graph whose edges have times."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import as_floats, show
from ..._util.types import Column, Floats, Indices, Offsets
from ..._util.warn import warn, warn_ambiguous
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._timeline import Timeline
from ._answers import find_replies, read_reply_span, steps_left_unscored
from ._edge_times import read_edge_times, weight_is_time
from ._log import EdgeLog, steps_among
from ._recorded import RecordedSteps

TIES = ("frozen", "ordered")

_SMALL_INITIAL_GRAPH = 10  # So many edges at time 0, or a tenth of all, are no surprise.
_FEW_TIED_STEPS = 20  # So many steps that share a time do not show that scores were frozen.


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
    weights = np.ones(len(given_times)) if weight_is_time(caller, time) else caller.weights
    reply_span = None
    if reply_within is not None and len(given_times) > 0:
        reply_span = read_reply_span(given_times, reply_within)
    log = log_of_timed_edges(graph, given_times, weights=weights, ties=ties, reply_span=reply_span)
    if recorded is not None and is_name(time) and time == "step":
        _warn_of_frozen_periods(graph, log)
    return log


def log_of_timed_edges(
    graph: ArrayGraph,
    given_times: Timeline,
    *,
    weights: Floats,
    ties: str,
    reply_span: float | None,
    initial_edges: int | None = None,
) -> EdgeLog:
    """Make the log from arguments that are read already. By default the times show the start."""
    # With ties="ordered" the rows' order is true, whatever the graph records.
    recorded = RecordedSteps.of(graph) if ties == "frozen" else None
    by_weight = ties == "frozen" and reply_span is not None
    order = _order_in_time(given_times, weights, recorded, by_weight=by_weight)
    times = given_times[order]
    if initial_edges is None:
        initial_edges = _count_initial_edges(times, order, recorded)
        _check_initial_edges(graph, initial_edges=initial_edges, edges=len(order))
    moment = _moments(times, order, recorded, ties=ties, initial_edges=initial_edges)

    births = _number_by_birth(graph, order)
    scenarios = _scenarios(births, directed=graph.directed)
    scenarios[:initial_edges] = Scenario.INITIAL
    replies = None
    is_unscored = None
    if reply_span is not None:
        replies = find_replies(
            source=births.source,
            target=births.target,
            elapsed=times.elapsed(),
            moment=moment,
            span=reply_span,
            initial_edges=initial_edges,
        )
        scenarios[replies.is_reply] = Scenario.RECIPROCAL
        is_unscored = steps_left_unscored(
            replies,
            source=births.source,
            target=births.target,
            moment=moment,
            is_step=steps_among(scenarios),
        )

    periods = times.periods()
    has_ties = len(periods) < len(times)
    if ties == "ordered":
        # The initial graph is period 0, and each later edge is a period of its own.
        period = moment
        clock = periods.elapsed[periods.index[initial_edges - 1 :]]
        is_coarse = has_ties
    else:
        period = periods.index
        clock = periods.elapsed
        is_coarse = has_ties and _meets_young_nodes(births, scenarios, period)

    return EdgeLog(
        directed=graph.directed,
        source=births.source,
        target=births.target,
        weights=weights[order],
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
        moment=moment,
        replies=replies,
        is_unscored=is_unscored,
        is_recorded=recorded is not None,
    )


def _order_in_time(
    times: Timeline, weights: Floats, recorded: RecordedSteps | None, *, by_weight: bool
) -> Offsets:
    """The edges of positive weight, sorted by time, and then by any order that G records.

    ``by_weight`` sorts the remaining ties, so that the rows' order cannot decide which of some
    parallel edges is a reply.
    """
    edges = np.flatnonzero(weights > 0)
    values = times.values[edges]
    if (values[1:] > values[:-1]).all():
        return edges
    keys = [values, *_recorded_order(recorded, edges)]
    if by_weight:
        keys.append(weights[edges])
    return edges[np.lexsort(keys[::-1])]  # The last key is the first to be sorted by.


def _recorded_order(recorded: RecordedSteps | None, edges: Offsets) -> list[Column]:
    """The keys that order tied edges: by their step, and each reply after the step's own edges."""
    if recorded is None:
        return []
    steps = np.nan_to_num(recorded.steps[edges], nan=np.inf)
    return [steps, recorded.scenarios[edges] == Scenario.RECIPROCAL]


def _moments(
    times: Timeline,
    order: Offsets,
    recorded: RecordedSteps | None,
    *,
    ties: str,
    initial_edges: int,
) -> Offsets:
    """Number the runs of edges whose order is unknown. The initial graph is in the first."""
    starts_moment = np.full(len(order), ties == "ordered")
    for key in (times.values, *_recorded_order(recorded, order)):
        starts_moment[1:] |= key[1:] != key[:-1]
    starts_moment[:initial_edges] = False
    return starts_moment.cumsum()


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
            "are neither fitted nor grown again; to have them grown, add 1 to the times"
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


def _meets_young_nodes(births: _Births, scenarios: Column, period: Offsets) -> bool:
    """Whether a step has an end that an earlier edge of its own period brought.

    There can be none if scores were really frozen during each period.
    """
    born = period[births.first_edge]
    has_young_source = (born[births.source] == period) & ~births.is_new_source
    has_young_target = (born[births.target] == period) & ~births.is_new_target
    return bool(((has_young_source | has_young_target) & steps_among(scenarios)).any())


def _warn_of_frozen_periods(graph: ArrayGraph, log: EdgeLog) -> None:
    """Warn if a graph is read step by step, though `pa_graph` grew it with tied times."""
    if "time" not in graph.edge_data:
        return
    times = as_floats(graph.edge_data["time"])[log.edge_in_graph]
    steps = log.edge_times.values
    is_tied_step = (times[1:] == times[:-1]) & (steps[1:] != steps[:-1])
    if np.count_nonzero(is_tied_step) <= _FEW_TIED_STEPS:
        return
    births = _number_by_birth(graph, log.edge_in_graph)
    if not _meets_young_nodes(births, log.scenarios, Timeline(times).periods().index):
        warn_ambiguous(
            "G grew in periods of several steps, with scores frozen, and time='step' takes "
            "each step by itself, which biases the fit; pass time='time'"
        )
