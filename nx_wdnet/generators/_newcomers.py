"""The front end of every model that adds one node at a time: Barabási-Albert and the walks."""

from collections.abc import Hashable, Sized
from typing import Any

import numpy as np

from .._util.checks import check_count
from .._util.memory import require_memory
from .._util.seeds import as_generator
from .._util.types import Column, Seed
from ..graph._array_graph import ArrayGraph
from ..graph._output import Output
from ._attributes import NodeValues, check_attribute_name, check_attributes, draw_node_values
from ._initial import read_initial_graph
from ._links import LinkCounts, MeanLinks
from ._times import GrowthTimes, read_times_argument, step_times

# The limit on n is far above any that fits, so that a huge n is refused for the memory it needs.
_MOST_NODES = 2**62
_BYTES_PER_START_NODE = 24
_BYTES_PER_VALUE = 64  # while the values of the nodes are drawn and coded


class Newcomers:
    """The checked arguments that say who arrives, when, in what graph, and what is returned.

    Making one draws nothing and allocates nothing that grows with n. A model first checks that it
    fits in memory, and then calls the methods in the order in which its seeded stream draws.

    ``timed`` says that the result will have the attribute ``time``, and ``request`` holds the
    arguments that a refusal for lack of memory names.
    """

    def __init__(
        self,
        *,
        n: int,
        links: LinkCounts | MeanLinks,
        directed: bool,
        initial_graph: Any,
        attributes: Any,
        attribute: Hashable,
        seed: Seed,
        create_using: Any,
        request: dict[str, object],
        times: Any = None,
        timed: bool = False,
    ) -> None:
        self.n = check_count("n", n, low=1, high=_MOST_NODES)
        self.request = request
        self.times = times
        self.timed = timed
        self._links = links
        self._directed = directed

        check_attribute_name(attribute)
        self.attribute = attribute
        self._attributes = check_attributes(attributes)
        if timed and attributes is not None and attribute == "time":
            raise ValueError("attribute='time' is where times are stored; choose another name")

        self.rng = as_generator(seed)
        self.output = Output(create_using, directed=directed, simple=True)
        #: The caller's initial graph, or None for the default start.
        self.initial: ArrayGraph | None = None
        if initial_graph is not None:
            self.initial = read_initial_graph(initial_graph, directed=directed, simple=True)
        self._start = self.initial

        self.start_size = self._count_start_nodes()
        self.count = self.n - self.start_size
        self.check_one_per_newcomer("m", links.sequence)
        self.check_one_per_newcomer("attributes", self._newcomer_attributes())

    def _newcomer_attributes(self) -> Column | None:
        """Return ``attributes`` if it is a sequence that is meant for the newcomers alone."""
        if not isinstance(self._attributes, np.ndarray):
            return None
        if self.initial is None and len(self._attributes) == self.n:
            return None  # it covers the default start too
        return self._attributes

    def _count_start_nodes(self) -> int:
        if self.initial is None:
            attributes = self._newcomer_attributes()
            num_attributes = None if attributes is None else len(attributes)
            return self._links.start_size(self.n, num_attributes=num_attributes)
        size = self.initial.number_of_nodes()
        if self.n < size:
            raise ValueError(
                f"n must be at least the {size} nodes of the initial graph, got {self.n}"
            )
        return size

    def check_one_per_newcomer(self, name: str, values: Sized | None) -> None:
        """Refuse a sequence of the wrong length."""
        if values is not None and len(values) != self.count:
            raise ValueError(
                f"{name} must have one value per newcomer, which is {self.count} (n={self.n}, "
                f"less the {self.start_size} nodes of the initial graph), got {len(values)}"
            )

    def start(self) -> ArrayGraph:
        """Return the graph that the first newcomer finds. A default start is built on first use."""
        if self._start is None:
            require_memory(_BYTES_PER_START_NODE * self.start_size, self.request)
            self._start = self._links.default_start(self.start_size, directed=self._directed)
        return self._start

    def draw_values(self) -> NodeValues | None:
        """Give every node its value of the attribute, or return None without ``attributes``."""
        if self._attributes is None:
            return None
        require_memory(_BYTES_PER_VALUE * self.n, self.request)
        return draw_node_values(
            self._attributes, initial=self.initial, attribute=self.attribute, n=self.n, rng=self.rng
        )

    def node_data(self, values: NodeValues | None) -> dict[Hashable, Column]:
        """Return the node attributes of the result that are known before it is grown."""
        if values is None:
            return {}
        return {self.attribute: values.column()}

    def read_times(self) -> GrowthTimes:
        """Return the times of the newcomers and of the start."""
        return read_times_argument(self.times, self.start(), count=self.count, unit="newcomer")

    def count_older(self) -> Column:
        """Count the nodes that each newcomer can link to, which are those of earlier times."""
        times = step_times(self.times, count=self.count, unit="newcomer")
        return self.start_size + times.searchsorted(times)
