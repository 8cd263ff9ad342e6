"""Read and check the weights of a graph's edges."""

from collections.abc import Hashable

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Column, Floats
from .._util.warn import warn_ambiguous
from ..convert._parts import Arrays
from ..convert.tables._columns import filled, is_unset
from ..convert.tables._labels import number_in
from ..convert.tables._names import check_name, find_name, like_weight


def name_edge(graph: Arrays, index: int) -> str:
    """Write an edge by the labels of its ends, for a message."""
    source = graph.labels[graph.source[index]]
    target = graph.labels[graph.target[index]]
    return f"({show(source)}, {show(target)})"


def weight_key(graph: Arrays, weight: Hashable | None) -> Hashable | None:
    """Return the attribute that the argument ``weight`` stands for, if the graph has it."""
    if weight is None:
        return None
    check_name("weight", weight, "an edge attribute")
    return find_name("weight", weight, graph.edge_data)


def warn_of_unused_weights(
    graph: Arrays,
    weight: Hashable | None,
    name: str,
    fix: str = "pass weight={} to use it, or weight=None",
) -> None:
    """Warn if there is no "weight", but there are numbers under another usual name for one.

    The warning ends with ``fix``, in which ``{}`` stands for that other name.
    """
    if weight != "weight" or weight_key(graph, weight) is not None:
        return
    for key in like_weight(graph.edge_data):
        values = as_floats(graph.edge_data[key])
        numbers = values[~np.isnan(values)]
        if (numbers != 1).any():
            warn_ambiguous(
                f"{name} has no 'weight', so each edge weighs 1, but it has {show(key)}; "
                f"{fix.format(show(key))}"
            )
            return


def edge_weights(graph: Arrays, weight: Hashable | None = "weight", name: str = "G") -> Floats:
    """Return a finite, non-negative float for each edge; an edge without a weight weighs 1.

    The array may be the graph's own, so do not write to it.
    """
    key = weight_key(graph, weight)
    if key is None or _holds_no_value(graph.edge_data[key]):
        # Only the default name may be absent: another one is more likely a slip of the pen.
        if weight not in (None, "weight") and graph.number_of_edges() > 0:
            raise ValueError(
                f"weight={show(weight)} is an attribute of no edge of {name}; "
                "name one that is, or pass weight=None for equal weights"
            )
        return np.ones(graph.number_of_edges())

    column = filled(graph.edge_data[key], 1.0)
    weights = as_floats(column)
    wrong = first_invalid(weights, low=0.0)
    if wrong is None:
        return weights

    rule = "a weight must be a finite number of at least 0"
    if isinstance(column[wrong], str):
        wrong = _first_text_that_is_no_number(column, default=wrong)
        rule += ". read_csv takes decimal= and thousands="
    error = ValueError if is_real(column[wrong]) else TypeError
    raise error(f"edge {name_edge(graph, wrong)} of {name} has {key}={show(column[wrong])}; {rule}")


def _holds_no_value(column: Column) -> bool:
    return column.dtype.kind == "O" and bool(is_unset(column).all())


def _first_text_that_is_no_number(column: Column, default: int) -> int:
    """Find the cell to blame, since one such cell makes a file's whole column text."""
    for position, value in enumerate(column):
        if isinstance(value, str) and number_in(value) is None:
            return position
    return default
