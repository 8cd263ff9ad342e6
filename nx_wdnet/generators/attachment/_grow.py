"""Run a process: check that it fits in memory, call the growth loop, and build the graph."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import MAX_INDEX, describe
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import kernel_seed
from ..._util.state import PublicType
from ..._util.types import Column, Indices
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._extend import extend_graph, extension_size
from ...graph._output import Output
from ...sampling.preference._aging import CheckedAging
from ...sampling.samplers._base import Sampler
from ...sampling.samplers._choose import choose_sampler
from ...sampling.samplers._thinning import ThinningSampler
from .._distributions import Distribution
from .._times import GrowthTimes, read_times_argument
from ._capacity import Capacity, capacity_for
from ._growth import AttachmentLoop
from ._process import Process
from ._score_error import ScoreError
from ._workspace import Workspace, edge_columns, workspace_size

#: Arguments of these types cannot change between two calls, so what they led to can be reused.
IMMUTABLE_TYPES = {type(None), bool, int, float, str, type, PublicType}

_COUNT_BYTES_PER_STEP = 4
# What a run with times takes besides: the times, the births, and the attributes made from them.
_TIME_BYTES_PER_STEP = 8
_TIME_BYTES_PER_NODE = 16
_TIME_BYTES_PER_EDGE = 24


class _MemoryNeed(NamedTuple):
    """The room that a run needs in its arrays, and the bytes that it takes at its peak."""

    capacity: Capacity
    peak_bytes: float


class GrowthPlan:
    """A checked request for a graph, which can be grown many times.

    ``counts`` gives the number of edges in each step. ``request`` holds the arguments that a
    message blames if the graph is too large. ``times`` is the user's argument, and ``node_data``
    has the attributes that all nodes, old and new, have in advance.
    """

    def __init__(
        self,
        *,
        process: Process,
        initial: ArrayGraph,
        steps: int,
        counts: Distribution | Indices,
        method: str,
        output: Output,
        request: dict[str, object],
        times: Any = None,
        node_data: dict[Hashable, Column] | None = None,
    ) -> None:
        self._process = process
        self._initial = initial
        self._steps = steps
        self._method = method
        self._output = output
        self._request = request
        self._node_data = node_data or {}
        self._sampler_classes = _choose_samplers(process, method)
        self.timed = times is not None or any(process.agings)

        self._chosen_initial = output.chosen(initial)
        self._edge_keys = [key for key in process.edge_keys if key in output.edge_attrs]
        self._node_keys = [key for key in process.node_keys if key in output.node_attrs]
        self._columns = edge_columns(process, initial, wanted=output.edge_attrs)
        if self.timed and "time" in output.edge_attrs and not process.one_newcomer:
            self._columns.add("step")  # An edge gets the time of its step.

        self._counts = counts
        if not isinstance(counts, Distribution):
            self._need = self._memory_need(draws=int(counts.sum()))
        elif counts.constant is not None:
            self._need = self._memory_need(draws=steps * int(counts.constant))
            self._counts = np.array([counts.constant], dtype=np.int32)
        else:
            # This is only the least that the run needs, until its counts are drawn.
            self._need = self._memory_need(
                draws=steps * (counts.least_count or 0),
                other_bytes=_COUNT_BYTES_PER_STEP * steps,
            )

        self._times: GrowthTimes | None = None
        self._agings: list[CheckedAging | None] = [None, None]
        if self.timed:
            self._require(self._need)  # The times alone may be too many for the memory.
            unit = "newcomer" if process.one_newcomer else "step"
            self._times = read_times_argument(times, initial, count=steps, unit=unit)
            for side, aging in enumerate(process.agings):
                if aging is not None:
                    self._agings[side] = aging.checked(self._times.ages())

    def _memory_need(self, *, draws: int, other_bytes: int = 0) -> _MemoryNeed:
        """What a run needs if it draws so many scenarios."""
        process = self._process
        capacity = capacity_for(process, self._initial, steps=self._steps, draws=draws)
        nodes, edges = capacity
        node_keys = [*process.node_keys, *self._initial.node_data, *self._node_data]
        edge_keys = [*process.edge_keys, *self._initial.edge_data]

        array_bytes: float = workspace_size(process, self._columns, capacity) + other_bytes
        array_bytes += extension_size(self._chosen_initial, nodes, edges)
        if self.timed:
            array_bytes += _TIME_BYTES_PER_STEP * self._steps
            array_bytes += _TIME_BYTES_PER_NODE * nodes + _TIME_BYTES_PER_EDGE * edges
            node_keys.append("time")
            edge_keys.append("time")

        # The samplers are freed before the result is built, so only the larger of them counts.
        sampler_bytes = nodes * sum(sampler.bytes_per_node for sampler in self._sampler_classes)
        result_bytes = self._output.size(
            nodes, edges, node_keys=dict.fromkeys(node_keys), edge_keys=dict.fromkeys(edge_keys)
        )
        peak_bytes = array_bytes + max(sampler_bytes, result_bytes)
        return _MemoryNeed(capacity=capacity, peak_bytes=peak_bytes)

    def _require(self, need: _MemoryNeed) -> None:
        """Refuse a run that does not fit in memory, or whose nodes do not fit in 32 bits."""
        require_memory(need.peak_bytes, self._request)
        if max(need.capacity.nodes, self._steps) > MAX_INDEX:
            raise ValueError(
                f"{describe(self._request)} is too large: the limit is {MAX_INDEX} steps and nodes"
            )

    def grow(self, rng: np.random.Generator, *, progress: bool) -> Any:
        """Grow one graph, in the class that was asked for."""
        return self._output.convert(self._grow_arrays(rng, progress=progress))

    def _grow_arrays(self, rng: np.random.Generator, *, progress: bool) -> ArrayGraph:
        """Grow one graph as arrays. Those that it does not keep are freed on return."""
        seed = kernel_seed(rng)
        counts, capacity = self._draw_counts(rng)
        with progress_bar(progress, self._steps, "step") as report:
            space = Workspace(
                process=self._process,
                initial=self._initial,
                columns=self._columns,
                counts=counts,
                capacity=capacity,
                times=self._times,
                rng=rng,
            )
            loop = AttachmentLoop(
                process=self._process,
                space=space,
                samplers=self._new_samplers(space),
                agings=self._agings,
                seed=seed,
                pulse=Pulse(report),
            )
            try:
                loop.run(self._steps)
            except ScoreError as error:
                raise ValueError(error.explain(self._process, self._initial, space)) from None
            loop.remove_fitness()
            if report:
                report(self._steps)

        num_nodes = loop.num_nodes
        num_edges = loop.num_edges
        cut_short = loop.cut_short
        del loop  # This frees the samplers before the result is built.
        if cut_short:
            warn(
                f"{cut_short} of {self._steps} steps were cut short, because no node with a "
                "positive score was left to draw"
            )
        return extend_graph(
            self._chosen_initial,
            source=space.source[:num_edges],
            target=space.target[:num_edges],
            num_nodes=num_nodes,
            edge_data=self._edge_attributes(space, num_edges),
            node_data=self._node_attributes(space, num_nodes),
        )

    def _draw_counts(self, rng: np.random.Generator) -> tuple[Indices, Capacity]:
        """The number of edges in each step, and the room that they need, which is checked."""
        self._require(self._need)
        if not isinstance(self._counts, Distribution):
            return self._counts, self._need.capacity
        counts = np.empty(self._steps, dtype=np.int32)
        self._counts.fill(counts, rng)
        need = self._memory_need(draws=int(counts.sum()))
        self._require(need)
        return counts, need.capacity

    def _new_samplers(self, space: Workspace) -> list[Sampler]:
        """An empty sampler for each side."""
        samplers: list[Sampler] = []
        for side, sampler_class in enumerate(self._sampler_classes):
            if sampler_class is ThinningSampler:
                sampler: Sampler = ThinningSampler(
                    aging=self._agings[side],
                    births=space.birth,
                    initial_nodes=space.initial_nodes,
                    affinity=self._process.affinity,
                    scans=self._method == "linear",
                )
            else:
                sampler = sampler_class()
            samplers.append(sampler)
        return samplers

    def _node_attributes(self, space: Workspace, num_nodes: int) -> dict[Hashable, Column]:
        """The node attributes that were asked for."""
        table_columns = self._process.table_columns
        fitness_keys = self._process.fitness_keys
        data: dict[Hashable, Column] = {}
        for key in self._node_keys:
            if key in table_columns:
                data[key] = space.nodes[:num_nodes, table_columns.index(key)]
            elif key in fitness_keys:
                data[key] = space.fitness_of(fitness_keys[key])[:num_nodes]
            else:
                data[key] = getattr(space, key)[:num_nodes]
        data.update(self._node_data)
        if self._times is not None and "time" in self._output.node_attrs:
            assert space.birth is not None
            data["time"] = self._times.node_attribute_at(space.birth[:num_nodes])
        return data

    def _edge_attributes(self, space: Workspace, num_edges: int) -> dict[Hashable, Column]:
        """The edge attributes that were asked for."""
        data: dict[Hashable, Column] = {}
        for key in self._edge_keys:
            data[key] = getattr(space, key)[:num_edges]
        if self._times is not None and "time" in self._output.edge_attrs:
            new = slice(space.initial_edges, num_edges)
            if space.step is None:
                # Each step has one newcomer, which is the source of all its edges.
                steps = space.source[new] - (space.initial_nodes - 1)
            else:
                steps = space.step[new]
            data["time"] = self._times.edge_attribute(steps)
        return data


def _choose_samplers(process: Process, method: str) -> list[type[Sampler]]:
    """The class of the sampler for each side."""
    classes = []
    for side, preference in enumerate(process.preferences):
        thinned = process.agings[side] is not None or process.affinity is not None
        draws = process.draws[side]
        classes.append(choose_sampler(method, preference, draws=draws, thinned=thinned))
    return classes
