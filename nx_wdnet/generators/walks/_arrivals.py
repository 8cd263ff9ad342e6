"""What the walking models share: their start, their newcomers and their result."""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, check_real, is_real, show
from ..._util.memory import require_memory
from ..._util.progress import Report, progress_bar
from ..._util.seeds import as_generator
from ..._util.types import Column, Floats, Indices, Seed
from ..._util.warn import warn
from ...convert._columns import column_from_values
from ...graph._array_graph import ArrayGraph
from ...graph._extend import extend_graph, extension_size
from ...graph._output import Output
from .._attributes import check_attribute_name, check_attributes, node_values
from .._initial import read_initial_graph
from .._newcomers import check_newcomer_values, count_newcomers, implied_start
from .._times import Clock

#: The sources and targets of all edges, and the count of newcomers who gave up.
Grown: TypeAlias = tuple[Indices, Indices, int]


def round_links(means: Floats, older: Column, rng: np.random.Generator) -> Indices:
    """Each newcomer's links: its mean rounded at random, and capped by its ``older`` nodes."""
    links = np.floor(means) + (rng.random(len(means)) < means % 1)
    capped: Indices = np.minimum(links, older).astype(np.int32)
    return capped


class Arrivals:
    """The checked arguments that every model takes.

    ``footprint`` is the kernel's bytes per node and per edge, and ``timed`` says that the result
    will have times. ``request`` holds the arguments to blame for a lack of memory.
    """

    def __init__(
        self,
        n: int,
        m: Any,
        attributes: Any,
        attribute: Hashable,
        initial_graph: Any,
        seed: Seed,
        create_using: Any,
        *,
        directed: bool = True,
        timed: bool = False,
        footprint: tuple[int, int] = (100, 48),
        request: Mapping[str, object] | None = None,
    ) -> None:
        request = request or {"n": n, "m": m}
        self.n = n = check_count("n", n, 1, 2**62)
        check_attribute_name(attribute)
        links = _check_links(m)
        given = check_attributes(attributes)
        if timed and given is not None and attribute == "time":
            raise ValueError("attribute='time' is where times are stored; choose another name")
        self.rng = as_generator(seed)

        initial = None
        if initial_graph is not None:
            initial = read_initial_graph(initial_graph, directed, simple=True)
        self._output = Output(create_using, directed, simple=True)
        self._initial, self._footprint = initial, footprint
        self._keys = [attribute, *["time"] * timed], ["time"] * timed
        edges = links.sum() if isinstance(links, np.ndarray) else n * min(links, n)
        edges += 0 if initial is None else initial.number_of_edges()
        require_memory(self.size(edges), request)
        check_count("n", n, 1, MAX_INDEX)

        self.start = _path(_start_size(n, links, given), directed) if initial is None else initial
        covers_start = initial is None and isinstance(given, np.ndarray) and len(given) == n
        self.steps = count_newcomers(
            n, self.start, m=links, attributes=None if covers_start else given
        )
        self.means: Floats = np.broadcast_to(links, self.steps)
        self.values: Indices = np.zeros(n, dtype=np.int32)
        self._node_data: dict[Hashable, Column] = {}
        if given is not None:
            self.values, distinct = node_values(given, initial, attribute, n, self.rng)
            self._node_data[attribute] = column_from_values(distinct)[self.values]

    def size(self, edges: float) -> float:
        """The bytes that it takes to grow and return a graph of so many edges."""
        per_node, per_edge = self._footprint
        size = per_node * self.n + per_edge * edges + self._output.size(self.n, edges, *self._keys)
        return size + (0 if self._initial is None else extension_size(self._initial, self.n, edges))

    def grow(
        self, model: Callable[[Report], Grown], progress: bool, clock: Clock | None = None
    ) -> Any:
        """Run the model, and give its graph in the caller's class."""
        start, edge_data = self.start, dict[Hashable, Column]()
        with progress_bar(progress, self.steps, "node") as report:
            source, target, gave_up = model(report)
            if report:
                report(self.steps)
        if gave_up:
            warn(f"{gave_up} of {self.steps} newcomers gave up their walk with fewer than m links")
        if clock is not None:
            steps = source[start.number_of_edges() :] - (start.number_of_nodes() - 1)
            edge_data["time"] = clock.of_edges(steps)
            self._node_data["time"] = clock.of_nodes(np.append(clock.births, clock.times))
        graph = extend_graph(start, source, target, self.n, edge_data, self._node_data)
        return self._output.build(graph)


def _check_links(m: Any) -> float | Floats:
    if is_real(m):
        return check_real("m", m, 0, MAX_INDEX)
    if not np.iterable(m):
        raise TypeError(f"m must be a number, or a sequence of one per newcomer, got {show(m)}")
    return check_newcomer_values("m", m, whole=False)


def _start_size(
    n: int, links: float | Floats, given: Mapping[Hashable, float] | Column | None
) -> int:
    for name, values in (("m", links), ("attributes", given)):
        if isinstance(values, np.ndarray) and (name == "m" or len(values) != n):
            return implied_start(n, name, len(values))
    return min(n, math.ceil(float(links)) + 1)


def _path(size: int, directed: bool) -> ArrayGraph:
    older = np.arange(size - 1, dtype=np.int32)
    return ArrayGraph._trusted(older + 1, older, range(size), directed)
