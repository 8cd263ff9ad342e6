"""The edges of an observed graph in order of time, each with its scenario."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import as_floats, is_instance, show
from ..._util.types import Column, Floats, Indices
from ..._util.warn import warn
from ...convert._columns import as_sequence
from ...convert._libraries import Foreign, Tabular
from ...convert._names import find_name
from ...convert._times import TIME_TYPES, read_times
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, is_name
from ...graph._weights import name_edge


@dataclass(frozen=True)
class History:
    """The first ``initial`` edges are the initial graph. Nodes are numbered in order of birth."""

    source: Indices
    target: Indices
    weights: Floats
    initial: int
    nodes_before: Column  # each edge
    scenarios: Column  # of the edges after the initial graph
    num_nodes: int

    def initial_graph(self) -> ArrayGraph:
        """A copy of the initial graph."""
        first = slice(self.initial)
        data = {"weight": self.weights[first].copy()}
        return ArrayGraph(self.source[first], self.target[first], edge_data=data)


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


def _edge_times(caller: CallerGraph, time: Any) -> Column:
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
            f"time={show(time)} is an attribute of no edge of G; name one that is, give a time for "
            "each edge, or pass time=None to fit a snapshot"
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

    return read_times(column, refuse)


def refuse_other_processes(graph: ArrayGraph) -> None:
    """A graph from `pa_graph` says how it grew; ties in its steps are not a mere order."""
    if not {"step", "scenario"} <= graph.edge_data.keys():
        return
    if (as_floats(graph.edge_data["scenario"]) == Scenario.RECIPROCAL).any():
        raise ValueError(
            "G has reciprocal edges (scenario 6), which were not drawn by preference; "
            "the likelihood does not cover them"
        )
    steps = as_floats(graph.edge_data["step"])
    gaps = np.diff(np.sort(steps[steps > 0]))
    if not gaps.all():
        raise ValueError(
            "G grew by several edges a step, during which scores were frozen; "
            "the likelihood covers only one edge a step"
        )
    if (gaps > 1).any():
        warn(
            f"G lacks the edges of {int(np.sum(gaps - 1))} steps, which biases the fit; if "
            "parallel edges were merged, fit the multigraph instead"
        )


def read_history(caller: CallerGraph, time: Any) -> History:
    """Edges of weight 0, and nodes without edges, are left out."""
    graph = caller.graph
    times = _edge_times(caller, time)
    order = np.argsort(times, kind="stable")
    order = order[caller.weights[order] > 0]
    starts_at_zero = len(order) and times.dtype.kind != "M" and times[order[0]] == 0
    initial = int(np.sum(times[order] == 0)) if starts_at_zero else 1
    if len(order) <= initial:
        raise ValueError(
            f"G has {len(order)} edge(s) of positive weight and none after its initial graph "
            "(the edges at time 0, or else the first), so there is nothing to fit"
        )
    if initial > max(len(order) // 10, 10) and "scenario" not in graph.edge_data:
        warn(
            f"{initial} of the {len(order)} edges have time 0, so they are the initial graph and "
            "are not fitted; add 1 to the times to fit them too"
        )

    ends = np.column_stack([graph.source[order], graph.target[order]]).ravel()
    first_seen = np.full(caller.size, len(ends))
    np.minimum.at(first_seen, ends, np.arange(len(ends)))
    is_birth = first_seen[ends] == np.arange(len(ends))
    born = is_birth.cumsum()
    source, target = np.ascontiguousarray((born[first_seen[ends]] - 1).reshape(-1, 2).T, np.int32)
    before = np.append(0, born[1:-1:2])
    new_source, new_target = source >= before, target >= before
    by_ends = np.array([Scenario.BETA, Scenario.GAMMA, Scenario.ALPHA, Scenario.XI])
    scenarios = by_ends[2 * new_source + new_target]
    scenarios[new_source & (source == target)] = Scenario.RHO
    weights = caller.weights[order]
    return History(source, target, weights, initial, before, scenarios[initial:], int(born[-1]))
