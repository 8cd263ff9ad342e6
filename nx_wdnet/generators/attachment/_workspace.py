"""The arrays of one run: how large they must be, and what is in them before the first step."""

import math
from collections.abc import Container
from typing import Any

import numpy as np

from ..._util._pages import aligned_zeros
from ..._util.checks import as_floats, first_invalid, show
from ..._util.types import Column, Floats, Indices
from ...convert._columns import is_unset
from ...convert._names import find_name
from ...graph._array_graph import ArrayGraph
from ...graph._weights import edge_weights
from .._distributions import Distribution
from .._times import Clock
from ._process import Process


def _bound(trials: int, mean: float, most: int) -> int:
    """What a sum of independent values in [0, most] exceeds with probability below 1e-80.

    By Hoeffding's inequality. Sizing for the worst case instead would draw far more weights and
    fitness values than are used, and refuse runs that fit.
    """
    return min(trials * most, math.ceil(trials * mean + 10 * most * math.sqrt(trials)))


def capacities(process: Process, initial: ArrayGraph, steps: int, draws: int) -> tuple[int, int]:
    """Room for the nodes and the edges of a run that draws ``draws`` scenarios."""
    alpha, _, gamma, xi, rho = process.probabilities
    births = alpha + gamma + 2 * xi + rho
    nodes = steps if process.one_newcomer else _bound(draws, births, 2 if xi else births > 0)
    edges = draws
    if process.reciprocal_probs is not None:
        edges += _bound(draws, float(process.reciprocal_probs.max()), 1)
    return initial.number_of_nodes() + nodes, initial.number_of_edges() + edges


def edge_columns(process: Process, initial: ArrayGraph, wanted: Container[str]) -> set[str]:
    """The columns that a run fills: those wanted, and the weights unless they are all 1."""
    columns = {key for key in process.edge_keys if key in wanted}
    if "weight" in initial.edge_data or (process.weights and process.weights.constant != 1):
        columns.add("weight")
    return columns


def workspace_size(process: Process, columns: set[str], nodes: int, edges: int) -> int:
    """The bytes of a `Workspace`."""
    per_node = 16 * len(process.preferences) + 8 * bool(process.fitness) + 4 * bool(process.groups)
    per_edge = 8 + 8 * ("weight" in columns) + 4 * ("step" in columns) + ("scenario" in columns)
    if process.p_triangle:
        per_node, per_edge = per_node + 32, per_edge + 32
    return nodes * per_node + edges * per_edge


class Workspace:
    """Arrays that start with the initial graph and hold every value drawn in advance.

    A row of ``nodes`` is a node's strengths and then its scores: one cache line serves a draw and
    the update that follows. ``counts`` has the edges of each step, or one number for all.
    """

    def __init__(
        self,
        process: Process,
        initial: ArrayGraph,
        columns: set[str],
        counts: Indices,
        capacity: tuple[int, int],
        rng: np.random.Generator,
        clock: Clock | None,
    ) -> None:
        self.initial_nodes = initial.number_of_nodes()
        self.initial_edges = old = initial.number_of_edges()
        self.node_capacity, edges = capacity
        self.counts = counts
        self.most_per_step = 0 if all(process.replace) else int(counts.max(initial=0))
        width = 2 * len(process.preferences)
        self.nodes = aligned_zeros((self.node_capacity // 8 + 1) * 8 * width).reshape(-1, width)
        self.source, self.target = np.empty(edges, np.int32), np.empty(edges, np.int32)
        self.source[:old], self.target[:old] = initial.source, initial.target
        self.scenario = np.zeros(edges, np.int8) if "scenario" in columns else None
        self.step = np.zeros(edges, np.int32) if "step" in columns else None

        self.times = self.birth = None
        if clock is not None:
            self.times, self.birth = clock.times, np.empty(self.node_capacity + 1)
            self.birth[: self.initial_nodes] = clock.births

        self.weight: Floats | None = None
        weighted = "weight" in initial.edge_data
        if "weight" in columns:
            self.weight = np.empty(edges)
            self.weight[:old] = edge_weights(initial, name="initial_graph") if weighted else 1
            (process.weights or Distribution("weights", 1.0)).fill(self.weight[old:], rng)

        self.fitness: Floats | None = None
        if process.fitness:
            self.fitness = np.empty(self.node_capacity + 1)
            process.fitness.fill(self.fitness[:-1], rng)
            _copy_attribute(initial, "fitness", self.fitness, None)

        self.group: Indices | None = None
        if process.groups:
            self.group = np.zeros(self.node_capacity + 1, np.int32)
            process.groups.fill(self.group[self.initial_nodes : -1], rng)
            _copy_attribute(initial, "group", self.group, process.num_groups)


def _copy_attribute(initial: ArrayGraph, key: str, out: Column, num_groups: int | None) -> None:
    """Copy a fitness or a group from the initial nodes that have one."""
    column = initial.node_data.get(find_name("the node attribute", key, initial.node_data))
    if column is None:
        return
    nodes = np.flatnonzero(~is_unset(column))
    given: Any = column[nodes]
    values = as_floats(given)
    if num_groups is None:
        wanted, wrong = "a finite number of at least 0", first_invalid(values, 0)
    else:
        wanted = f"a whole number from 0 to {num_groups - 1}, a position in group_probs"
        wrong = first_invalid(values, 0, num_groups - 1, whole=True)
    if wrong is not None:
        raise ValueError(
            f"node {show(initial.labels[nodes[wrong]])} of initial_graph has "
            f"{key}={show(given[wrong])}; it must be {wanted}"
        )
    out[nodes] = values
