"""Run a process: check that it fits, call the growth loop, and name what comes out."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util._pulse import Pulse
from .._util.checks import MAX_INDEX, describe, show
from .._util.memory import require_memory
from .._util.progress import progress_bar
from .._util.seeds import kernel_seed
from .._util.types import Column, Indices
from .._util.warn import warn
from ..graph._array_graph import ArrayGraph
from ..graph._convert import Output
from ..graph._extend import extend_graph, extension_size
from ._distributions import Distribution
from ._growth import Growth, ScoreError
from ._process import Process
from ._workspace import Workspace, capacities, edge_columns, workspace_size
from .samplers._choose import choose_sampler


def grow(
    process: Process,
    initial: ArrayGraph,
    steps: int,
    counts: Distribution | Indices,
    *,
    method: str,
    rng: np.random.Generator,
    output: Output,
    progress: bool,
    request: dict[str, object],
) -> Any:
    """The finished graph. ``request`` holds the arguments that set its size."""
    samplers = [
        choose_sampler(method, preference, draws=draws)
        for preference, draws in zip(process.preferences, process.draws, strict=True)
    ]
    node_keys = dict.fromkeys([*process.node_keys, *initial.node_data])
    edge_keys = dict.fromkeys([*process.edge_keys, *initial.edge_data])
    kept = edge_columns(process, initial, output.edge_attrs)

    def reserve(draws: int, other_bytes: int = 0) -> tuple[int, int]:
        nodes, edges = capacities(process, initial, steps, draws)
        size = workspace_size(process, kept, nodes, edges) + extension_size(initial, nodes, edges)
        result = output.size(nodes, edges, node_keys, edge_keys)
        sampling = nodes * sum(sampler.bytes_per_node for sampler in samplers)
        require_memory(other_bytes + size + max(sampling, result), request)
        if max(nodes, steps) > MAX_INDEX:
            raise ValueError(
                f"{describe(request)} is too large: the limit is {MAX_INDEX} steps and nodes"
            )
        return nodes, edges

    seed = kernel_seed(rng)
    if not isinstance(counts, Distribution):
        capacity = reserve(int(counts.sum()))
    elif counts.constant is not None:
        capacity = reserve(steps * int(counts.constant))
        counts = np.array([counts.constant], dtype=np.int32)
    else:
        reserve(steps * (counts.least_count or 0), 4 * steps)
        distribution, counts = counts, np.empty(steps, dtype=np.int32)
        distribution.fill(counts, rng)
        capacity = reserve(int(counts.sum()))

    with progress_bar(progress, steps, "step") as report:
        space = Workspace(process, initial, kept, counts, capacity, rng)
        growth = Growth(process, space, [sampler() for sampler in samplers], seed, Pulse(report))
        try:
            growth.run(steps)
        except ScoreError as error:
            raise ValueError(_explain(process, initial, space, *error.args)) from None
        growth.remove_fitness()
        if report:
            report(steps)
    nodes, edges, cut_short = growth.num_nodes, growth.num_edges, growth.cut_short
    del growth  # frees the samplers before the result is built
    if cut_short:
        warn(
            f"{cut_short} of {steps} steps were cut short, because no node with a positive score "
            "was left to draw"
        )
    graph = _collect(process, initial, space, nodes, edges, output)
    del space  # and the columns that are not wanted
    return output.build(graph)


def _collect(
    process: Process, initial: ArrayGraph, space: Workspace, nodes: int, edges: int, output: Output
) -> ArrayGraph:
    edge_data: dict[Hashable, Column] = {
        key: getattr(space, key)[:edges] for key in process.edge_keys if key in output.edge_attrs
    }
    node_data: dict[Hashable, Column] = {
        key: (space.nodes[:, i] if i < space.nodes.shape[1] else getattr(space, key))[:nodes]
        for i, key in enumerate(process.node_keys)
        if key in output.node_attrs
    }
    ends = space.source[:edges], space.target[:edges]
    return extend_graph(output.chosen(initial), *ends, nodes, edge_data, node_data)


def _explain(
    process: Process,
    initial: ArrayGraph,
    space: Workspace,
    index: int,
    node: int,
    score: float,
    step: int,
) -> str:
    """The message for a `ScoreError`; an index of -1 stands for a strength that overflowed."""
    values = dict(
        zip(("outs", "ins") if process.directed else "s", space.nodes[node], strict=False)
    )
    if space.fitness is not None:
        values["fitness"] = space.fitness[node]
    who = f"node {show(initial.labels[node])}" if node < space.initial_nodes else "a new node"
    where = f"{who} ({', '.join(f'{k}={show(v)}' for k, v in values.items())}) at step {step}"
    if step == 0:
        where += ", in the initial graph"
    if index < 0:
        return f"the weights overflow the strength of {where}; scale them down"
    fault = f"{process.preferences[index]} gives the score {score!r} to {where}"
    if 0 <= score < math.inf:
        return f"{fault}, and with it the total of the scores overflows; scale them down"
    return f"{fault}; a score must be finite and not negative"
