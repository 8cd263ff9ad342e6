"""Make the log of a graph whose nodes have times, and bring their edges with them."""

import math
from collections.abc import Hashable
from dataclasses import replace
from itertools import compress

import numpy as np

from ..._util.checks import show
from ..._util.types import Offsets
from ..._util.warn import warn, warn_ambiguous
from ...generators.attachment._process import Scenario
from ...graph._caller import CallerGraph, PerNode
from ...graph._columns import is_blank
from ...graph._timeline import TIME_TYPES, Timeline
from ._log import EdgeCounts, EdgeLog
from ._node_order import is_order_plausible, plausible_order

_MOST_LATE_BY_CHANCE = 20  # A longer run of last nodes without edges means that the edges stop.

# Edges clearly point the wrong way if so many times more do, and that is so far beyond chance.
_REVERSED_RATIO = 2
_REVERSED_STDERRS = 3


def with_unlinked_nodes(
    caller: CallerGraph, time: PerNode, attribute: PerNode = None
) -> CallerGraph:
    """Add to a table or list of edges the nodes that only ``time`` lists. Other graphs stay.

    Such nodes could have been drawn and never were, which is evidence on every parameter.
    """
    if not caller.lists_only_edges:
        return caller
    labels = caller.other_nodes("time", time)
    if not labels or attribute is None:
        return with_nodes_in_time(caller, time, labels)

    extended = caller.with_nodes(labels)
    lacking = labels
    if caller.other_nodes("attribute", attribute):
        is_lacking = is_blank(extended.values("attribute", attribute))[caller.size :]
        lacking = list(compress(labels, is_lacking))
    if lacking:
        warn_ambiguous(
            f"time lists {len(lacking):,} node(s) without edges for which attribute has no value, "
            f"such as {show(lacking[0])}; they are left out, which biases the fit, so give "
            "attribute as a mapping or a Series with a value for each"
        )
    left_out = set(lacking)
    return with_nodes_in_time(caller, time, [label for label in labels if label not in left_out])


def with_nodes_in_time(caller: CallerGraph, time: PerNode, labels: list[Hashable]) -> CallerGraph:
    """Add nodes without edges, but not the many that come after a table of edges was cut off.

    No edge could have gone to those, and a forecast must start where the edges stop.
    """
    if not labels or caller.size == 0:
        return caller
    extended = caller.with_nodes(labels)
    times = _read_node_times(extended, time).values
    is_late = times[caller.size :] > times[: caller.size].max()
    if np.count_nonzero(is_late) <= _MOST_LATE_BY_CHANCE:
        return extended
    return caller.with_nodes(list(compress(labels, ~is_late)))


def log_of_nodes(caller: CallerGraph, time: PerNode, *, guess_order: bool = False) -> EdgeLog:
    """The source of each edge is its newer end, and the edges are in order of their sources.

    Loops, edges to later nodes and edges of weight 0 are left out. Isolated nodes stay. Nodes of
    one time are in G's order. With ``guess_order`` they get another, if the times are coarse and
    they cannot have come in that one.
    """
    given_times = _read_node_times(caller, time)
    by_age = np.argsort(given_times.values, kind="stable")
    log = _log_in_order(caller, given_times, node_in_graph=by_age)
    if guess_order and log.is_coarse and not is_order_plausible(log):
        return _log_in_order(caller, given_times, node_in_graph=by_age[plausible_order(log)])
    return log


def _log_in_order(caller: CallerGraph, given_times: Timeline, *, node_in_graph: Offsets) -> EdgeLog:
    graph = caller.graph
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
    warn_if_reversed(to_newer=forward, to_older=backward)


def warn_if_reversed(*, to_newer: int, to_older: int) -> None:
    """Warn of edges that point from older to newer nodes, which no newcomer's edges do.

    Reversing them is advised only if that would help.
    """
    total = to_newer + to_older
    # If edges point either way by chance, this is the standard error of the counts' difference.
    chance = _REVERSED_STDERRS * math.sqrt(total)
    counts = (
        f"{to_newer:,} edges of G point from an older to a newer node by time, and {to_older:,} "
        "the other way, as the model's do"
    )
    if to_newer > _REVERSED_RATIO * to_older and (to_newer - to_older > chance or to_older == 0):
        warn(f"{counts}; reverse them")
    elif _REVERSED_RATIO * to_newer > to_older and to_newer > chance:
        warn(
            f"{counts}; so the nodes do not bring their edges with them, or time is not when they "
            "came. If the edges have times of their own, use fit_pa"
        )


def _read_node_times(caller: CallerGraph, time: PerNode) -> Timeline:
    column = caller.values("time", time)
    if caller.size == 0:
        raise ValueError("G has no node, so there is nothing to fit")

    def refuse(node: int) -> Exception:
        return caller.refuse("time", node, column[node], TIME_TYPES)

    return Timeline.read(column, refuse)
