"""Carry a log of events onward, and join the new events to the observed graph."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.types import Column, Indices
from ...generators.attachment._process import Scenario
from ...graph._array_graph import ArrayGraph
from ...graph._columns import column_from_values
from ...graph._extend import extend_graph
from ...graph._timeline import Timeline
from ...graph._weights import edge_weights
from ..history._log import EdgeLog
from ..history._onward import continued, weights_onward, write_times_onward
from ._model import EventModel
from ._scenarios import births_of, ends_of, read_scenarios


def scenarios_onward(
    log: EdgeLog, scenarios: Any, *, count: int, rng: np.random.Generator
) -> Column:
    """The argument of a forecast, or else draws from the last tenth of the log."""
    if scenarios is not None:
        return read_scenarios(
            scenarios, count=count, directed=log.directed, starts_log=False, rng=rng
        )
    recent = log.scenarios[max(log.edge_times.start_of_last_tenth(), 1) :]
    return rng.choice(recent, count)


def grow_onward(
    model: EventModel,
    *,
    observed: ArrayGraph,
    log: EdgeLog,
    times: Timeline,
    scenarios: Column,
    weight: Hashable | None,
    time_keys: list[Hashable],
    kind_key: Hashable,
    rng: np.random.Generator,
    progress: bool,
) -> ArrayGraph:
    """The observed graph, with new events at these times and of these scenarios."""
    new_nodes = len(births_of(scenarios))
    nodes = observed.number_of_nodes() + new_nodes
    new_source, new_target = ends_of(scenarios, nodes=len(log.born))
    source = np.append(log.source, new_source)
    target = np.append(log.target, new_target)
    kinds = None
    if log.kinds is not None:
        kinds = np.append(log.kinds, rng.choice(log.kinds, new_nodes))
    elapsed = log.edge_times.followed_by(times).elapsed()
    model._fill(source, target, elapsed, kinds=kinds, rng=rng, progress=progress)

    in_graph = np.append(log.node_in_graph, np.arange(observed.number_of_nodes(), nodes))
    in_graph = in_graph.astype(np.int32)
    new = slice(len(log.source), None)
    weights = np.append(edge_weights(observed, weight), model._draw_weights(len(times), rng))
    grown = ArrayGraph._wrap(
        source=np.append(observed.source, in_graph[source[new]]),
        target=np.append(observed.target, in_graph[target[new]]),
        labels=range(nodes),
        directed=observed.directed,
        edge_data=_records(observed, log, scenarios) | weights_onward(observed, weight, weights),
    )
    all_times = log.given_times.followed_by(times)
    write_times_onward(grown, observed=observed, keys=time_keys, times=all_times)
    if kinds is not None:
        values = _kind_values(log, kinds, in_graph=in_graph, nodes=nodes)
        grown.node_data.update(continued(observed.node_data, kind_key, values))
    return extend_graph(
        observed,
        source=grown.source,
        target=grown.target,
        num_nodes=nodes,
        edge_data=grown.edge_data,
        node_data=grown.node_data,
    )


def _records(observed: ArrayGraph, log: EdgeLog, scenarios: Column) -> dict[Hashable, Column]:
    """The attributes ``scenario`` and ``step``. The steps keep the order of tied events."""
    edges = observed.number_of_edges()
    codes = np.append(np.full(edges, Scenario.INITIAL, dtype=np.int8), scenarios)
    steps = np.zeros(edges, dtype=np.int64)
    steps[log.edge_in_graph] = log.period
    steps = np.append(steps, edges + np.arange(len(scenarios)))
    data = observed.edge_data
    return continued(data, "scenario", codes) | continued(data, "step", steps)


def _kind_values(log: EdgeLog, kinds: Indices, *, in_graph: Column, nodes: int) -> Column:
    """The value of each node, in the graph's order. One without events has None."""
    values: list[Hashable] = [None] * nodes
    for node, kind in zip(in_graph.tolist(), kinds.tolist(), strict=True):
        values[node] = log.kind_values[kind]
    return column_from_values(values)
