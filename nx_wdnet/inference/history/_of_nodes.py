"""Make the log of a graph whose nodes have times, and bring their edges with them."""

from dataclasses import replace

import numpy as np

from ..._util.warn import warn
from ...generators.attachment._process import Scenario
from ...graph._caller import CallerGraph, PerNode
from ...graph._timeline import TIME_TYPES, Timeline
from ._log import EdgeCounts, EdgeLog


def log_of_nodes(caller: CallerGraph, time: PerNode) -> EdgeLog:
    """The source of each edge is its newer end, and the edges are in order of their sources.

    Loops, edges to later nodes and edges of weight 0 are left out. Isolated nodes stay.
    """
    graph = caller.graph
    given_times = _read_node_times(caller, time)
    node_in_graph = np.argsort(given_times.values, kind="stable")
    number = np.empty(caller.size, dtype=np.int32)
    number[node_in_graph] = np.arange(caller.size)
    node_times = given_times[node_in_graph]
    periods = node_times.periods()
    born = periods.index

    source = number[graph.source]
    target = number[graph.target]
    if not graph.directed:
        source, target = np.maximum(source, target), np.minimum(source, target)
    periods_back = born[source] - born[target]
    has_weight = caller.weights > 0
    is_link = has_weight & (source != target)
    is_within_period = is_link & (periods_back == 0)
    counts = EdgeCounts(
        within_period=int(np.count_nonzero(is_within_period)),
        loops=int(np.count_nonzero(has_weight & (source == target))),
        to_later_nodes=int(np.count_nonzero(is_link & (periods_back < 0))),
    )
    is_coarse = bool(born[source[is_within_period]].any())

    kept = np.flatnonzero(is_link & (periods_back >= 0))
    kept = kept[np.argsort(source[kept], kind="stable")]
    source = source[kept]
    period = born[source]
    initial_edges = int(period.searchsorted(1))
    scenarios = np.full(len(kept), Scenario.ALPHA, dtype=np.int8)
    scenarios[:initial_edges] = Scenario.INITIAL
    return EdgeLog(
        directed=graph.directed,
        source=source,
        target=target[kept],
        weights=caller.weights[kept],
        scenarios=scenarios,
        edge_times=node_times[source],
        period=period,
        edge_in_graph=kept,
        node_times=node_times,
        born=born,
        node_in_graph=node_in_graph,
        clock=periods.elapsed,
        initial_edges=initial_edges,
        is_coarse=is_coarse,
        given_times=given_times,
        counts=counts,
    )


def with_kinds(log: EdgeLog, caller: CallerGraph, attribute: PerNode) -> EdgeLog:
    """Add the argument ``attribute``, if any. Every node needs a value, as any could be drawn."""
    if attribute is None:
        return log
    codes, values = caller.categories("attribute", attribute, required=True)
    return replace(log, kinds=codes[log.node_in_graph], kind_values=values)


def check_edges_point_back(log: EdgeLog) -> None:
    """Refuse a graph with no edge to an older node, and warn of one whose edges seem reversed."""
    forward = log.counts.to_later_nodes
    backward = len(log.source) - log.counts.within_period
    if backward == 0:
        remedy = "reverse the edges" if forward else "give finer times"
        raise ValueError(
            "no edge of G goes to a node that is older by time, so there is nothing to fit; "
            + remedy
        )
    if forward > backward:
        warn(
            f"{forward} edges of G point from an older to a newer node by time and are left "
            f"out, and only {backward} the other way, as the model's do; reverse them"
        )


def _read_node_times(caller: CallerGraph, time: PerNode) -> Timeline:
    column = caller.values("time", time)
    if caller.size == 0:
        raise ValueError("G has no node, so there is nothing to fit")

    def refuse(node: int) -> Exception:
        return caller.refuse("time", node, column[node], TIME_TYPES)

    return Timeline.read(column, refuse)
