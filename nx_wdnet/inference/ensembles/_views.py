"""Show a caller's statistics G and the replicates alike: the same nodes, and the same weights."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import show
from ..._util.types import Indices
from ..._util.warn import warn
from ...convert._labels import positions_among
from ...convert._parts import parts_of
from ...graph._array_graph import ArrayGraph
from ...graph._weights import edge_weights, weight_key
from ._layout import Layout


def places_in(graph: ArrayGraph, labels: Sequence[Hashable]) -> Indices | None:
    """Where these nodes are in the graph, if they are just its nodes."""
    if len(labels) != graph.number_of_nodes():
        return None
    if labels is graph.labels or (isinstance(labels, range) and labels == graph.labels):
        return np.arange(len(labels), dtype=np.int32)
    places = positions_among(labels, graph.labels)
    return None if (places < 0).any() else places


@dataclass(frozen=True)
class View:
    """Node i moves to ``places[i]`` among ``labels``; ``weight`` is also given as "weight"."""

    labels: Sequence[Hashable]
    places: Indices | None
    weight: Hashable | None

    def __call__(self, graph: ArrayGraph) -> ArrayGraph:
        changes: dict[str, Any] = {}
        if self.weight not in (None, "weight") and weight_key(graph, "weight") is None:
            changes["edge_data"] = graph.edge_data | {"weight": edge_weights(graph, self.weight)}
        if (places := self.places) is not None:
            changes["labels"] = self.labels
            if (places[1:] < places[:-1]).any():
                order = np.argsort(places)
                changes |= {"source": places[graph.source], "target": places[graph.target]}
                changes["node_data"] = {k: column[order] for k, column in graph.node_data.items()}
        return ArrayGraph._trusted(*parts_of(graph, **changes)) if changes else graph


def warn_of_values_per_node(graph: ArrayGraph, layout: Layout, values: Mapping[str, Any]) -> None:
    """For a model whose nodes are not G's. A sorted array is taken to be by rank, not by node."""
    size = graph.number_of_nodes()
    for name, form in layout.forms.items():
        if isinstance(form, list):
            is_by_node = len(form) == size and set(form) == set(graph.labels)
        elif is_by_node := form[:1] == (size,):
            steps = np.diff(np.asarray(values[name], dtype=float), axis=0)
            is_by_node = bool((steps < 0).any() and (steps > 0).any())
        if is_by_node:
            warn(
                f"statistics[{show(name)}] has a value per node, but the nodes of this model's "
                "graphs are not those of G, so unrelated nodes may be compared"
            )
