"""Show a caller's statistics G and the replicates alike: the same nodes, and the same weights."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import show
from ..._util.types import Floats, Indices
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._columns import positions_among
from ...graph._weights import edge_weights, weight_key
from ..attachment._ba_result import BarabasiAlbertFit
from ..estimation._result import check_direction
from ..structure._result import StructureFit
from ._layout import Form, Layout
from ._model import TestedModel


def places_in(graph: ArrayGraph, labels: Sequence[Hashable]) -> Indices | None:
    """Where these nodes are in the graph, if they are just its nodes."""
    if len(labels) != graph.number_of_nodes():
        return None
    if labels is graph.labels or (isinstance(labels, range) and labels == graph.labels):
        return np.arange(len(labels), dtype=np.int32)
    places = positions_among(labels, graph.labels)
    return None if (places < 0).any() else places


@dataclass(frozen=True, kw_only=True)
class View:
    """How a graph is shown to the statistics.

    With ``places``, node i moves to ``places[i]`` among ``labels``. The attribute ``weight`` is
    also given as "weight", unless that name is taken.
    """

    labels: Sequence[Hashable] = ()
    places: Indices | None = None
    weight: Hashable | None = None

    def __call__(self, graph: ArrayGraph) -> ArrayGraph:
        has_own_name = self.weight not in (None, "weight")
        if has_own_name and weight_key(graph, "weight") is None:
            weights = edge_weights(graph, self.weight)
            graph = graph._replace(edge_data=graph.edge_data | {"weight": weights})

        places = self.places
        if places is None:
            return graph
        is_in_order = (places[1:] > places[:-1]).all()
        if is_in_order:
            return graph._replace(labels=self.labels)
        order = np.argsort(places)
        return graph._replace(
            source=places[graph.source],
            target=places[graph.target],
            labels=self.labels,
            node_data={name: column[order] for name, column in graph.node_data.items()},
        )


def as_compared(given: ArrayGraph, model: TestedModel) -> tuple[ArrayGraph, View | None]:
    """G as the statistics see it, and the view of the model's graphs if those have G's nodes."""
    fit = model.fit
    model.check_direction(given)
    if isinstance(fit, StructureFit):
        check_direction(given, directed=True)
    given = model.completed(given)
    graph = model.as_fitted(given)

    labels = model.kept_labels()
    if labels is not None:
        places = places_in(graph, labels)
        if places is None:
            warn(
                f"G, {graph}, has other nodes than the graph of the null model, which has "
                f"{len(labels):,}"
            )
        weight = model.weight_name()
        return View(weight=weight)(graph), View(labels=graph.labels, places=places, weight=weight)

    if isinstance(fit, BarabasiAlbertFit) and fit._size == given.number_of_nodes():
        view = View(labels=given.labels, places=places_in(given, graph.labels))
        return view(graph), view
    return graph, None


def _is_per_node(graph: ArrayGraph, form: Form, value: Any) -> bool:
    size = graph.number_of_nodes()
    if isinstance(form, list):
        return len(form) == size and set(form) == set(graph.labels)
    if form[:1] != (size,):
        return False
    # A sorted array is taken to be by rank, and not by node.
    steps = np.diff(np.asarray(value, dtype=float), axis=0)
    return bool((steps < 0).any() and (steps > 0).any())


def warn_of_values_per_node(graph: ArrayGraph, layout: Layout, values: Mapping[str, Any]) -> None:
    """For a model whose nodes are not those of G."""
    for name, form in layout.forms.items():
        if _is_per_node(graph, form, values[name]):
            warn(
                f"statistics[{show(name)}] has a value per node, but the nodes of this model's "
                "graphs are not those of G, so unrelated nodes may be compared"
            )


def labels_of_arrays(
    graph: ArrayGraph, layout: Layout, *, statistics: Mapping[str, Callable[..., Any]], values: Any
) -> dict[str, list[Hashable]]:
    """The nodes' labels, for each statistic that is an array with a row per node.

    A histogram or a sorted array may be as long. It is told by staying the same when the nodes
    come in another order.
    """
    size = graph.number_of_nodes()
    names = [name for name, form in layout.forms.items() if _has_rows(form, size)]
    if not names:
        return {}
    labels = list(graph.labels)
    places = np.roll(np.arange(size, dtype=np.int32), 1)
    rotated = View(labels=labels[1:] + labels[:1], places=places)(graph)
    found = {}
    for name in names:
        value = np.asarray(values[name], dtype=float)
        other = np.asarray(statistics[name](rotated), dtype=float)
        if _are_close(value, np.roll(value, 1, axis=0)) or not _are_close(value, other):
            found[name] = labels
    return found


def _has_rows(form: Form, count: int) -> bool:
    return isinstance(form, tuple) and form[:1] == (count,)


def _are_close(one: Floats, other: Floats) -> bool:
    return one.shape == other.shape and np.allclose(one, other, atol=0, equal_nan=True)
