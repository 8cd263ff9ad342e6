"""Run a process: check that it fits, call the growth loop, and name what comes out."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import MAX_INDEX, describe, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import kernel_seed
from ..._util.types import Column, Indices
from ..._util.warn import warn
from ...convert._parts import Parts
from ...graph._array_graph import ArrayGraph
from ...graph._extend import extend_graph, extension_size
from ...graph._output import Output
from ...sampling.preference._aging import CheckedAging
from ...sampling.samplers._base import Sampler
from ...sampling.samplers._choose import choose_sampler
from ...sampling.samplers._thinning import ThinningSampler
from .._distributions import Distribution
from .._times import Clock
from ._growth import Growth, ScoreError
from ._process import Process
from ._workspace import Workspace, capacities, edge_columns, workspace_size


class Run:
    """A checked request for a graph, which can be grown many times.

    ``request`` holds the arguments that set its size, and ``node_data`` the attributes that all
    nodes have in advance.
    """

    def __init__(
        self,
        process: Process,
        initial: ArrayGraph,
        steps: int,
        counts: Distribution | Indices,
        *,
        method: str,
        output: Output,
        request: dict[str, object],
        times: Any = None,
        node_data: dict[Hashable, Column] | None = None,
    ) -> None:
        self._process, self._initial, self._steps = process, initial, steps
        self._output, self._request = output, request
        self._samplers = [
            choose_sampler(method, preference, draws=draws, thinned=bool(aging or process.affinity))
            for preference, draws, aging in zip(
                process.preferences, process.draws, process.agings, strict=False
            )
        ]
        self._scans, self._node_data = method == "linear", node_data or {}
        self.timed = times is not None or any(process.agings)
        self._columns = edge_columns(process, initial, output.edge_attrs)
        if self.timed and "time" in output.edge_attrs and not process.one_newcomer:
            self._columns.add("step")
        self._start = output.chosen(initial)
        self._edge_keys = [key for key in process.edge_keys if key in output.edge_attrs]
        self._node_keys = {k: i for i, k in enumerate(process.node_keys) if k in output.node_attrs}
        self._counts = counts
        if not isinstance(counts, Distribution):
            self._needs = self._price(int(counts.sum()))
        elif counts.constant is not None:
            self._needs = self._price(steps * int(counts.constant))
            self._counts = np.array([counts.constant], dtype=np.int32)
        else:
            self._needs = self._price(steps * (counts.least_count or 0), 4 * steps)
        self._clock: Clock | None = None
        self._agings: list[CheckedAging | None] = [None, None]
        if self.timed:
            self._reserve(*self._needs)
            unit = "newcomer" if process.one_newcomer else "step"
            self._clock = Clock(times, initial, steps, unit)
            self._agings = [a.checked(self._clock.ages()) if a else None for a in process.agings]

    def _price(self, draws: int, other_bytes: int = 0) -> tuple[int, int, float]:
        """The nodes, edges and bytes that so many draws of a scenario can come to."""
        process, initial = self._process, self._initial
        nodes, edges = capacities(process, initial, self._steps, draws)
        size: float = workspace_size(process, self._columns, nodes, edges)
        size += extension_size(self._start, nodes, edges) + other_bytes
        sampling = nodes * sum(sampler.bytes_per_node for sampler in self._samplers)
        size += self.timed * (8 * self._steps + 16 * nodes + 24 * edges)
        time = ["time"] * self.timed
        keys = (
            [*process.node_keys, *initial.node_data, *self._node_data, *time],
            [*process.edge_keys, *initial.edge_data, *time],
        )
        result = self._output.size(nodes, edges, *map(dict.fromkeys, keys))
        return nodes, edges, size + max(sampling, result)

    def _reserve(self, nodes: int, edges: int, size: float) -> tuple[int, int]:
        require_memory(size, self._request)
        if max(nodes, self._steps) > MAX_INDEX:
            raise ValueError(
                f"{describe(self._request)} is too large: the limit is {MAX_INDEX} steps and nodes"
            )
        return nodes, edges

    def grow(self, rng: np.random.Generator, progress: bool) -> Any:
        """The finished graph."""
        return self._output.convert(self._arrays(rng, progress))

    def _arrays(self, rng: np.random.Generator, progress: bool) -> Parts:
        process, steps, counts = self._process, self._steps, self._counts
        seed = kernel_seed(rng)
        capacity = self._reserve(*self._needs)
        if isinstance(counts, Distribution):
            distribution, counts = counts, np.empty(steps, dtype=np.int32)
            distribution.fill(counts, rng)
            capacity = self._reserve(*self._price(int(counts.sum())))
        with progress_bar(progress, steps, "step") as report:
            space = Workspace(
                process, self._initial, self._columns, counts, capacity, rng, self._clock
            )
            growth = Growth(process, space, self._new_samplers(space), seed, Pulse(report))
            try:
                growth.run(steps)
            except ScoreError as error:
                raise ValueError(_explain(process, self._initial, space, *error.args)) from None
            growth.remove_fitness()
            if report:
                report(steps)
        nodes, edges, cut_short = growth.num_nodes, growth.num_edges, growth.cut_short
        del growth  # frees the samplers before the result is built
        if cut_short:
            warn(
                f"{cut_short} of {steps} steps were cut short, because no node with a positive "
                "score was left to draw"
            )
        edge_data: dict[Hashable, Column] = {}
        node_data: dict[Hashable, Column] = {}
        for key in self._edge_keys:
            edge_data[key] = getattr(space, key)[:edges]
        for key, i in self._node_keys.items():
            in_table = key not in ("group", "fitness")
            node_data[key] = space.nodes[:nodes, i] if in_table else getattr(space, key)[:nodes]
        node_data |= self._node_data
        if self._clock is not None:
            self._add_times(self._clock, space, nodes, edges, node_data, edge_data)
        ends = space.source[:edges], space.target[:edges]
        return extend_graph(self._start, *ends, nodes, edge_data, node_data)

    def _new_samplers(self, space: Workspace) -> list[Sampler]:
        return [
            ThinningSampler(
                aging, space.birth, space.initial_nodes, self._process.affinity, self._scans
            )
            if kind is ThinningSampler
            else kind()
            for kind, aging in zip(self._samplers, self._agings, strict=False)
        ]

    def _add_times(
        self,
        clock: Clock,
        space: Workspace,
        nodes: int,
        edges: int,
        node_data: dict[Hashable, Column],
        edge_data: dict[Hashable, Column],
    ) -> None:
        assert space.birth is not None
        if "time" in self._output.node_attrs:
            node_data["time"] = clock.of_nodes(space.birth[:nodes])
        if "time" in self._output.edge_attrs:
            new = slice(space.initial_edges, edges)
            steps = (
                space.source[new] - (space.initial_nodes - 1)
                if space.step is None
                else space.step[new]
            )
            edge_data["time"] = clock.of_edges(steps)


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
