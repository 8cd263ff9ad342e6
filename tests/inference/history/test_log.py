"""The log of edges, on a graph small enough to follow by eye."""

import nx_wdnet as wd
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.attachment._draws import NodeDraws
from nx_wdnet.inference.history._of_edges import log_of_edges
from nx_wdnet.inference.history._of_nodes import log_of_nodes

GRAPH = wd.ArrayGraph([3, 1, 0, 0], [1, 2, 3, 2], labels="abcd")


def pairs_drawn(log):
    """Each draw of a target, as the labels of its sender and of the drawn node."""
    draws = NodeDraws.of(log, "target")
    labels = [GRAPH.labels[node] for node in log.node_in_graph]
    pairs = zip(draws.sender[draws.is_drawn], draws.ends[draws.is_drawn], strict=True)
    return [labels[sender] + labels[node] for sender, node in pairs]


def test_times_of_edges():
    log = log_of_edges(CallerGraph(GRAPH), [5, 2, 7, 9], ties="frozen")
    assert pairs_drawn(log) == ["db", "ad", "ac"]
    assert log.node_times.values.tolist() == [2, 2, 5, 7]
    assert [wd.Scenario(code).name for code in log.scenarios] == [
        "INITIAL",
        "ALPHA",
        "ALPHA",
        "BETA",
    ]


def test_times_of_nodes():
    log = log_of_nodes(CallerGraph(GRAPH), {"a": 7, "b": 2, "c": 2, "d": 5})
    assert pairs_drawn(log) == ["db", "ad", "ac"]
    assert log.edge_times.values.tolist() == [2, 5, 7, 7]
    assert log.outline_by_nodes().links.tolist() == [1, 2]
