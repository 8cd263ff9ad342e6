"""Read and check the weights of a graph's edges."""

from collections.abc import Hashable

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Floats
from ..convert._columns import filled, is_unset
from ..convert._parts import Arrays


def name_edge(graph: Arrays, index: int) -> str:
    """An edge as its user knows it, for a message."""
    ends = (graph.labels[graph.source[index]], graph.labels[graph.target[index]])
    return f"({show(ends[0])}, {show(ends[1])})"


def check_weight_name(weight: object) -> None:
    """Refuse what cannot name an attribute."""
    try:
        hash(weight)
    except TypeError:
        raise TypeError(
            f"weight must be the name of an edge attribute or None, got {show(weight)}"
        ) from None


def edge_weights(graph: Arrays, weight: Hashable | None = "weight", name: str = "G") -> Floats:
    """One finite, non-negative float per edge. The array may be the graph's own: do not write."""
    check_weight_name(weight)
    column = None if weight is None else graph.edge_data.get(weight)
    if column is None or (column.dtype.kind == "O" and is_unset(column).all()):
        if weight not in (None, "weight") and graph.number_of_edges():
            raise ValueError(
                f"weight={show(weight)} is an attribute of no edge of {name}; "
                "name one that is, or pass weight=None for equal weights"
            )
        return np.ones(graph.number_of_edges())
    column = filled(column, 1.0)
    weights = as_floats(column)
    wrong = first_invalid(weights, 0.0)
    if wrong is not None:
        raise (ValueError if is_real(column[wrong]) else TypeError)(
            f"edge {name_edge(graph, wrong)} of {name} has {weight}={show(column[wrong])}; "
            "a weight must be a finite number of at least 0"
        )
    return weights
