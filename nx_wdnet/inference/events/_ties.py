"""What tied times leave in doubt about a log of events."""

import numpy as np

from ..._util.types import Column
from ...generators.attachment._process import Scenario
from ...graph._caller import CallerGraph
from ...graph._columns import column_from_values
from ..history._log import EdgeLog

_MANY_TIES = 0.05  # Of the events. With fewer, no order moves an estimate by much of its error.
_MOSTLY_TIED = 0.5  # Beyond this share, a bootstrap may leave a marked part of the bias.
# In their true order, tied rows go up and down about equally. Sorted, they go one way.
_ENOUGH_TURNS = 20
_NEARLY_ALL = 0.95


def has_many_ties(log: EdgeLog) -> bool:
    """Whether so many events share a time that its rounding and their order matter."""
    return _tied_share(log) > _MANY_TIES


def remarks_on_ties(caller: CallerGraph, log: EdgeLog) -> dict[str, str]:
    """The notes on many tied times, on mostly tied ones, and on an order that is plainly false."""
    if not has_many_ties(log):
        return {}
    remarks = {
        "order": f"{_tied_share(log):.0%} of the events are tied in time with the one before, so "
        "the estimates depend on the order of the rows, which is taken as true"
    }
    if _tied_share(log) > _MOSTLY_TIED:
        remarks["resolution"] = (
            "most events are tied, so if the times are rounded, the intervals may cover too seldom "
            "even after fit.bootstrap(); use finer times if there are any"
        )
    if _is_sorted_within_ties(caller, log):
        if caller.is_networkx:
            remedy = "NetworkX lists edges by node, so pass a table of them in their true order"
        else:
            remedy = "pass the rows in their true order, if that is known"
        remarks["sorted"] = (
            "tied events are sorted by node, which biases the estimates in a way that "
            f"fit.bootstrap() does not correct; {remedy}"
        )
    return remarks


def _tied_share(log: EdgeLog) -> float:
    times = log.edge_times.values
    return np.count_nonzero(times[1:] == times[:-1]) / len(times)


def _is_sorted_within_ties(caller: CallerGraph, log: EdgeLog) -> bool:
    graph = caller.graph
    times = log.edge_times.values
    # New nodes come with ever higher numbers in any case, so only old ones tell.
    is_old = log.scenarios == Scenario.BETA
    is_telling = (times[1:] == times[:-1]) & is_old[1:] & is_old[:-1]
    for ranks in _orders_of_nodes(caller):
        for ends in (graph.source, graph.target):
            turns = np.diff(ranks[ends[log.edge_in_graph]])[is_telling]
            rising = np.count_nonzero(turns > 0)
            falling = np.count_nonzero(turns < 0)
            total = rising + falling
            if total >= _ENOUGH_TURNS and max(rising, falling) >= _NEARLY_ALL * total:
                return True
    return False


def _orders_of_nodes(caller: CallerGraph) -> list[Column]:
    """The rank of each node by its position in G and, if the labels can be sorted, by those."""
    orders = [np.arange(caller.size)]
    try:
        by_label = np.argsort(column_from_values(caller.graph.labels))
    except TypeError:
        return orders
    return [*orders, np.argsort(by_label)]
