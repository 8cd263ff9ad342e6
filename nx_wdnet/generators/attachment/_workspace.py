"""The arrays of one run, and what is in them before the first step."""

from collections.abc import Container

import numpy as np

from ..._util._pages import aligned_zeros
from ..._util.checks import as_floats, first_invalid, show
from ..._util.types import Column, Floats, Indices
from ...graph._array_graph import ArrayGraph
from ...graph._columns import is_unset
from ...graph._weights import edge_weights
from .._distributions import Distribution, parse_distribution
from .._times import GrowthTimes
from ._capacity import Capacity
from ._process import Process, SideFitness

_NODES_PER_BLOCK = 8  # Samplers read the table of nodes in whole blocks.

_FLOAT_BYTES = 8
_INDEX_BYTES = 4
_EDGE_COLUMN_BYTES = {"weight": _FLOAT_BYTES, "step": _INDEX_BYTES, "scenario": 1}
_NEIGHBOUR_LIST_BYTES = 32  # Closing triangles takes this much for each node and each edge.
_COPYING_BYTES_PER_NODE = 72
_COPYING_BYTES_PER_EDGE = 96  # This is for the lists of links, and the trees of hubs' citers.


def edge_columns(process: Process, initial: ArrayGraph, wanted: Container[str]) -> set[str]:
    """The edge columns that a run fills: those wanted, and the weights unless they are all 1."""
    columns = {key for key in process.edge_keys if key in wanted}
    has_new_weights = process.weights is not None and process.weights.constant != 1
    if has_new_weights or "weight" in initial.edge_data:
        columns.add("weight")
    return columns


def workspace_size(process: Process, columns: set[str], capacity: Capacity) -> int:
    """The bytes of a `Workspace` with these edge columns."""
    per_node = _FLOAT_BYTES * len(process.table_columns)
    per_node += _FLOAT_BYTES * len(process.fitness_keys)
    if process.groups is not None:
        per_node += _INDEX_BYTES
    per_edge = 2 * _INDEX_BYTES
    for key in columns:
        per_edge += _EDGE_COLUMN_BYTES[key]
    if process.p_triangle:
        per_node += _NEIGHBOUR_LIST_BYTES
        per_edge += _NEIGHBOUR_LIST_BYTES
    if process.copying is not None:
        per_node += _COPYING_BYTES_PER_NODE
        per_edge += _COPYING_BYTES_PER_EDGE
    return capacity.nodes * per_node + capacity.edges * per_edge


class Workspace:
    """Arrays that start with the initial graph, and hold every value that is drawn in advance.

    A row of ``nodes`` has a node's strengths and then its scores, so that one cache line serves a
    draw and the update that follows. ``counts`` has the number of edges in each step, or one number
    for all steps. An array that the run does not need is None. The other arrays of the nodes have a
    spare entry, so that the kernel can take their address even if there is no node.
    """

    def __init__(
        self,
        *,
        process: Process,
        initial: ArrayGraph,
        columns: set[str],
        counts: Indices,
        capacity: Capacity,
        times: GrowthTimes | None,
        rng: np.random.Generator,
    ) -> None:
        self.initial_nodes = initial.number_of_nodes()
        self.initial_edges = initial.number_of_edges()
        self.node_capacity = capacity.nodes
        self.counts = counts
        # This bounds the nodes masked in a step, so only draws without replacement need it.
        self.most_per_step = 0
        if not all(process.replace):
            self.most_per_step = int(counts[0] if len(counts) == 1 else counts.max(initial=0))

        rows = (capacity.nodes // _NODES_PER_BLOCK + 1) * _NODES_PER_BLOCK
        width = len(process.table_columns)
        self.nodes = aligned_zeros(rows * width).reshape(rows, width)

        self.source = np.empty(capacity.edges, np.int32)
        self.target = np.empty(capacity.edges, np.int32)
        self.source[: self.initial_edges] = initial.source
        self.target[: self.initial_edges] = initial.target
        self.scenario = np.zeros(capacity.edges, np.int8) if "scenario" in columns else None
        self.step = np.zeros(capacity.edges, np.int32) if "step" in columns else None

        self.times: Floats | None = None
        self.birth: Floats | None = None
        if times is not None:
            self.times = times.steps
            self.birth = np.empty(capacity.nodes + 1)
            self.birth[: self.initial_nodes] = times.births

        # A seed keeps its graph only if weights, fitness and groups are drawn in this order.
        self.weight: Floats | None = None
        if "weight" in columns:
            self.weight = _draw_weights(process, initial, capacity.edges, rng)

        self.fitness: list[Floats | None] = [None, None]  # for each side
        if process.fitness is not None:
            shared = np.ones(capacity.nodes + 1)
            if isinstance(process.fitness, Distribution):
                process.fitness.fill(shared[:-1], rng)
            else:
                shared[self.initial_nodes : -1] = process.fitness
            _copy_attribute(initial, "fitness", out=shared)
            self.fitness = [shared, shared]
        for side, fitness in enumerate(process.side_fitness):
            if fitness is not None:
                self.fitness[side] = _draw_side_fitness(fitness, initial, capacity.nodes, rng)

        self.group: Indices | None = None
        if process.groups is not None:
            self.group = np.zeros(capacity.nodes + 1, np.int32)
            process.groups.fill(self.group[self.initial_nodes : -1], rng)
            _copy_attribute(initial, "group", out=self.group, num_groups=process.num_groups)

    def fitness_of(self, side: int) -> Floats:
        """The fitness on a side that has one."""
        values = self.fitness[side]
        assert values is not None
        return values


def _draw_weights(
    process: Process, initial: ArrayGraph, size: int, rng: np.random.Generator
) -> Floats:
    """The weights of the initial edges, and then of every edge that may come."""
    weights = np.empty(size)
    first_new = initial.number_of_edges()
    if "weight" in initial.edge_data:
        weights[:first_new] = edge_weights(initial, name="initial_graph")
    else:
        weights[:first_new] = 1
    if process.weights is None:
        weights[first_new:] = 1
    else:
        process.weights.fill(weights[first_new:], rng)
    return weights


def _draw_side_fitness(
    fitness: SideFitness, initial: ArrayGraph, size: int, rng: np.random.Generator
) -> Floats:
    """The fitness on one side of every node that may come, and a spare entry."""
    values = np.empty(size + 1)
    parse_distribution("fitness", fitness.distribution).fill(values[:-1], rng)
    if fitness.initial is None:
        return values
    given = as_floats(fitness.initial)
    nodes = np.flatnonzero(~np.isnan(given))
    is_valid = first_invalid(given[nodes], low=0) is None
    if given.shape != (initial.number_of_nodes(),) or not is_valid:
        raise ValueError(
            f"the initial fitness must be {initial.number_of_nodes()} finite numbers of at least "
            f"0, one for each node, got {show(fitness.initial)}"
        )
    values[nodes] = given[nodes]
    return values


def _copy_attribute(
    initial: ArrayGraph, key: str, *, out: Column, num_groups: int | None = None
) -> None:
    """Copy a fitness, or with ``num_groups`` a group, from the initial nodes that have one."""
    column = initial._node_column(key, argument="the node attribute")
    if column is None:
        return
    nodes = np.flatnonzero(~is_unset(column))
    given = column[nodes]
    values = as_floats(given)
    if num_groups is None:
        wanted = "a finite number of at least 0"
        wrong = first_invalid(values, low=0)
    else:
        wanted = f"a whole number from 0 to {num_groups - 1}, a position in group_probs"
        wrong = first_invalid(values, low=0, high=num_groups - 1, whole=True)
    if wrong is not None:
        raise ValueError(
            f"node {show(initial.labels[nodes[wrong]])} of initial_graph has "
            f"{key}={show(given[wrong])}; it must be {wanted}"
        )
    out[nodes] = values
