"""Read a graph as a log of events."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, show
from ..._util.types import Column, Offsets
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ...graph._timeline import Timeline
from ..history._log import EdgeCounts, EdgeLog
from ..history._of_edges import log_of_edges
from ..history._recorded import RecordedSteps, edge_keys_for


def read_caller(
    G: Any, *, time: Any, attribute: Any, weight: Hashable | None = None
) -> CallerGraph:
    """Read G with the attributes that a log of events needs."""
    if time is None:
        raise TypeError("time must name an edge attribute or give a time for each edge, got None")
    return CallerGraph(G, weight, attribute, edge_keys=edge_keys_for(time))


def log_of_events(caller: CallerGraph, times: Timeline, *, attribute: Any) -> EdgeLog:
    """The edges but the loops, each a period of its own. ``times`` is in G's order of edges.

    Weights play no part, so an edge of weight 0 is an event too. Without a direction, a new node
    is the source of its event.
    """
    graph = caller.graph
    order = _order_of_events(graph, times)
    if not 2 <= len(order) <= MAX_INDEX:
        raise ValueError(
            f"G must have from 2 to {MAX_INDEX:,} events between distinct nodes, as the first only "
            f"brings its two ends; got {show(graph)} with {len(order):,}"
        )
    in_order = ArrayGraph._wrap(
        source=graph.source[order],
        target=graph.target[order],
        labels=range(caller.size),
        directed=graph.directed,
    )
    # Read by position, only the first event is initial, and no two events share a period.
    log = log_of_edges(CallerGraph(in_order), np.arange(1, len(order) + 1), ties="ordered")
    if not graph.directed:
        is_reversed = (log.scenarios == Scenario.ALPHA) & (log.source < log.target)
        source = np.where(is_reversed, log.target, log.source)
        target = np.where(is_reversed, log.source, log.target)
        log = replace(log, source=source, target=target)
    if attribute is not None:
        codes, values = caller.categories("attribute", attribute, required=True)
        log = replace(log, kinds=codes[log.node_in_graph], kind_values=values)

    edge_times = times[order]
    return replace(
        log,
        weights=caller.weights[order],
        edge_times=edge_times,
        edge_in_graph=order,
        node_times=edge_times[log.born],
        clock=edge_times.elapsed(),
        given_times=times,
        counts=EdgeCounts(loops=graph.number_of_edges() - len(order)),
    )


def _order_of_events(graph: ArrayGraph, times: Timeline) -> Offsets:
    """Sort by time. Ties keep G's order, unless it records the steps in which it was generated."""
    edges = np.flatnonzero(graph.source != graph.target)
    recorded = RecordedSteps.of(graph)
    if recorded is not None:
        edges = edges[np.argsort(recorded.steps[edges], kind="stable")]
    return edges[np.argsort(times.values[edges], kind="stable")]


def has_old_source(scenarios: Column) -> Column:
    """A mask of the events whose sender is drawn."""
    return (scenarios == Scenario.BETA) | (scenarios == Scenario.GAMMA)


def has_old_target(scenarios: Column) -> Column:
    """A mask of the events whose receiver is drawn."""
    return (scenarios == Scenario.BETA) | (scenarios == Scenario.ALPHA)
