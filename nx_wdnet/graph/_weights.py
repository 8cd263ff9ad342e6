"""Read and check the weights of a graph's edges."""

from collections.abc import Hashable

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Floats
from .._util.warn import warn_ambiguous
from ..convert._columns import filled, is_unset
from ..convert._labels import number_in
from ..convert._names import check_name, find_name, like_weight
from ..convert._parts import Arrays


def name_edge(graph: Arrays, index: int) -> str:
    """An edge as its user knows it, for a message."""
    ends = (graph.labels[graph.source[index]], graph.labels[graph.target[index]])
    return f"({show(ends[0])}, {show(ends[1])})"


def weight_key(graph: Arrays, weight: Hashable | None) -> Hashable | None:
    """The attribute that the argument ``weight`` stands for, if the graph has it."""
    check_name("weight", weight, "an edge attribute")
    return None if weight is None else find_name("weight", weight, graph.edge_data)


def warn_of_unused_weights(
    graph: Arrays, weight: Hashable | None, name: str, fix: str = ""
) -> None:
    """Warn if there is no "weight", but there are numbers under another usual name for one."""
    if weight != "weight" or weight_key(graph, weight) is not None:
        return
    for key in like_weight(graph.edge_data):
        values = as_floats(graph.edge_data[key])
        if (values[~np.isnan(values)] != 1).any():
            remedy = fix.format(show(key)) or f"pass weight={show(key)} to use it, or weight=None"
            warn_ambiguous(
                f"{name} has no 'weight', so each edge weighs 1, but it has {show(key)}; {remedy}"
            )
            return


def edge_weights(graph: Arrays, weight: Hashable | None = "weight", name: str = "G") -> Floats:
    """One finite, non-negative float per edge. The array may be the graph's own: do not write."""
    key = weight_key(graph, weight)
    column = None if key is None else graph.edge_data[key]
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
        if isinstance(column[wrong], str):  # one odd cell makes a file's whole column text
            odd = (i for i, x in enumerate(column) if isinstance(x, str) and number_in(x) is None)
            wrong = next(odd, wrong)
        raise (ValueError if is_real(column[wrong]) else TypeError)(
            f"edge {name_edge(graph, wrong)} of {name} has {key}={show(column[wrong])}; "
            "a weight must be a finite number of at least 0"
            + ". read_csv takes decimal= and thousands="
            * isinstance(column[wrong], str)
        )
    return weights
