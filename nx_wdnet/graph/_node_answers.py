"""What a stored result needs to answer with one value per node, without the caller's graph."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.state import Record
from .._util.types import Floats
from ..convert._node_values import container_of, in_container
from ._caller import CallerGraph
from ._columns import compact_labels


@dataclass(frozen=True, kw_only=True)
class NodeAnswers(Record):
    """The labels of a graph's nodes, and the container in which its library holds their values."""

    labels: Sequence[Hashable]
    container: str

    @classmethod
    def of(cls, caller: CallerGraph) -> "NodeAnswers":
        """Remember how this graph is answered."""
        example = caller.per_node(np.zeros(caller.size))
        return cls(labels=compact_labels(caller.graph.labels), container=container_of(example))

    def per_node(self, values: Floats) -> Any:
        """Return one value per node, in the way of the caller's library."""
        return in_container(self.container, self.labels, values)
