"""Grow a graph from a fitted Barabási-Albert model, in the way that the observed one grew."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.types import Floats, Seed
from ...generators._resampled import Resampled
from ...generators.attachment._barabasi import barabasi_albert_graph
from ...generators.attachment._copying import HIGHEST_OF_COPYING
from ...graph._array_graph import ArrayGraph
from ...graph._timeline import Timeline
from ..history._log import EdgeLog, Outline
from ..history._onward import Attributes
from ._fading import aging_expression
from ._result import usable_score
from .fitness._nodes import fitness_law

_LEAST_FITNESS = 1e-100


@dataclass(frozen=True, kw_only=True)
class BarabasiAlbertGrowth:
    """The rule by which newcomers draw their targets."""

    params: Mapping[str, float]
    aging: str | None
    weights: float | Resampled | None
    # If so, nodes that share a time come one after another. Otherwise they come at once, and
    # cannot link to each other.
    is_coarse: bool

    def clock(self, outline: Outline) -> Floats:
        """The time at which each node is born during the growth."""
        elapsed = outline.times.elapsed()
        if not self.is_coarse:
            return elapsed
        # The start of a forecast is not in order of time.
        by_age = np.argsort(elapsed, kind="stable")
        clock = np.empty(len(elapsed))
        clock[by_age] = Timeline(elapsed[by_age]).spread()
        return clock

    def with_fresh_fitness(self, known: Floats, *, nodes: int, rng: np.random.Generator) -> Floats:
        """The fitness of so many nodes: that of the first is known, and the others draw theirs."""
        law = fitness_law(self.params["fitness_variance"])
        count = nodes - len(known)
        fresh = np.ones(count) if law is None else law.rvs(size=count, random_state=rng)
        return np.append(known, fresh)

    def grow(
        self, outline: Outline, *, fitness: Floats | None, seed: Seed, progress: bool = False
    ) -> ArrayGraph:
        """Draw the targets of an outline's newcomers. ``fitness`` has a factor for each node."""
        assert outline.links is not None
        initial_nodes = outline.start.number_of_nodes()
        clock = self.clock(outline)
        newcomer_times = clock[initial_nodes:]
        older_nodes = initial_nodes + newcomer_times.searchsorted(newcomer_times)

        node_data: Attributes = {"time": clock[:initial_nodes]}
        factors: dict[str, Any] = {}
        if outline.kinds is not None and not math.isnan(self.params["affinity"]):
            node_data["attribute"] = outline.kinds[:initial_nodes]
            factors["attributes"] = outline.kinds[initial_nodes:]
            factors["affinity"] = self.params["affinity"]
        if fitness is not None:
            # A Gamma law of large variance can underflow to 0, which would rule a node out.
            positive = np.maximum(fitness, _LEAST_FITNESS)
            node_data["fitness"] = positive[:initial_nodes]
            factors["fitness"] = positive[initial_nodes:]

        if "references" in self.params:
            # A selectivity has no estimate only if nothing is copied.
            known = [name for name in HIGHEST_OF_COPYING if not math.isnan(self.params[name])]
            factors["copying"] = {name: self.params[name] for name in known}

        aging = aging_expression(
            self.aging, self.params.get("aging", 0), scale=self.params.get("aging_scale")
        )
        power, zero_appeal = usable_score(
            power=self.params.get("power", 1), delta=self.params["zero_appeal"]
        )
        grown = barabasi_albert_graph(
            n=len(clock),
            m=np.minimum(outline.links, older_nodes),
            seed=seed,
            initial_graph=outline.start._replace(node_data=node_data),
            power=power,
            zero_appeal=zero_appeal,
            directed=outline.start.directed,
            weights=self.weights,
            aging=aging,
            times=newcomer_times,
            create_using=ArrayGraph,
            progress=progress,
            **factors,
        )
        if self.weights is None and (grown.edge_data["weight"] == 1).all():
            del grown.edge_data["weight"]
        return grown


def outline_onward(log: EdgeLog, times: Timeline, rng: np.random.Generator) -> Outline:
    """Outline a forecast: the log is its start, and each newcomer is like a node of its last tenth.

    The start has its nodes in G's order, not in the log's.
    """
    nodes = len(log.born)
    peers = rng.integers(log.node_times.start_of_last_tenth(), nodes, size=len(times))
    node_in_graph = log.node_in_graph.astype(np.int32)
    start = ArrayGraph._wrap(
        source=node_in_graph[log.source],
        target=node_in_graph[log.target],
        labels=range(nodes),
        directed=log.directed,
        edge_data={"weight": log.weights},
    )
    kinds = None
    if log.kinds is not None:
        node_in_log = np.argsort(node_in_graph)
        kinds = np.append(log.kinds[node_in_log], log.kinds[peers])
    return Outline(
        start=start,
        start_times=log.given_times.values,
        step_times=times.values,
        links=log.links_of_nodes()[peers],
        kinds=kinds,
        kind_values=log.kind_values,
        is_coarse=log.is_coarse,
    )
