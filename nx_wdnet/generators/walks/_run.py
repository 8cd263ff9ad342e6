"""Run a walking model: check that it fits in memory, show progress, and build its graph."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._util.checks import MAX_INDEX, check_count
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.types import Column, Floats, Indices
from ..._util.warn import warn
from ...graph._extend import extend_graph, extension_size
from .._links import MeanLinks
from .._newcomers import Newcomers
from .._times import GrowthTimes


class GrownEdges(NamedTuple):
    """The edges of a grown graph, with those of its start first."""

    source: Indices
    target: Indices
    gave_up: int  # the number of newcomers who made fewer links than they wanted


@dataclass(frozen=True, kw_only=True)
class KernelBytes:
    """The memory that a kernel takes at its peak."""

    per_node: int
    per_edge: int


_USUAL_BYTES = KernelBytes(per_node=100, per_edge=48)


def round_links(means: Floats, older: Column, rng: np.random.Generator) -> Indices:
    """Round each newcomer's mean number of links at random, and cap it by its ``older`` nodes."""
    links = np.floor(means)
    # Rounding up with the probability of the fractional part keeps the mean.
    links += rng.random(len(means)) < means - links
    capped: Indices = np.minimum(links, older).astype(np.int32)
    return capped


class WalkRun:
    """One run of a walking model, which is known to fit in memory and whose values are drawn."""

    def __init__(
        self, newcomers: Newcomers, links: MeanLinks, *, kernel_bytes: KernelBytes = _USUAL_BYTES
    ) -> None:
        self._newcomers = newcomers
        self._kernel_bytes = kernel_bytes

        edges = links.total(newcomers.n)
        if newcomers.initial is not None:
            edges += newcomers.initial.number_of_edges()
        require_memory(self.bytes_needed(edges), newcomers.request)
        check_count("n", newcomers.n, low=1, high=MAX_INDEX)

        self.means: Floats = np.broadcast_to(links.means, newcomers.count)
        self.values = newcomers.draw_values()

    def bytes_needed(self, edges: float) -> float:
        """Estimate the memory that it takes to grow and return a graph of so many edges."""
        newcomers = self._newcomers
        edge_keys = ["time"] if newcomers.timed else []
        node_keys = [newcomers.attribute, *edge_keys]
        size = self._kernel_bytes.per_node * newcomers.n + self._kernel_bytes.per_edge * edges
        size += newcomers.output.size(newcomers.n, edges, node_keys=node_keys, edge_keys=edge_keys)
        if newcomers.initial is not None:
            size += extension_size(newcomers.initial, newcomers.n, edges)
        return size

    def grow(
        self, model: Callable[..., GrownEdges], *, progress: bool, times: GrowthTimes | None = None
    ) -> Any:
        """Call ``model(start, rng=..., report=...)``, and return its graph in the caller's class.

        With ``times``, the nodes and edges get the attribute ``time``.
        """
        newcomers = self._newcomers
        start = newcomers.start()
        with progress_bar(progress, newcomers.count, "node") as report:
            grown = model(start, rng=newcomers.rng, report=report)
            if report:
                report(newcomers.count)
        if grown.gave_up:
            warn(
                f"{grown.gave_up} of {newcomers.count} newcomers gave up their walk with fewer "
                "than m links"
            )

        node_data = newcomers.node_data(self.values)
        edge_data: dict[Hashable, Column] = {}
        if times is not None:
            # Steps count from 1, and a new edge is made at the step that brings its source.
            new_sources = grown.source[start.number_of_edges() :]
            edge_data["time"] = times.edge_attribute(new_sources - newcomers.start_size + 1)
            node_data["time"] = times.node_attribute(np.arange(1, newcomers.count + 1))
        graph = extend_graph(
            start,
            source=grown.source,
            target=grown.target,
            num_nodes=newcomers.n,
            edge_data=edge_data,
            node_data=node_data,
        )
        return newcomers.output.build(graph)
