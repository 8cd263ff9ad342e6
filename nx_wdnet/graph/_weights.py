"""Read and check the weights of a graph's edges."""

from collections.abc import Collection, Hashable

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Column, Floats
from .._util.warn import warn_ambiguous
from ..convert._parts import Arrays
from ..convert.tables._columns import filled, is_unset
from ..convert.tables._labels import number_in
from ..convert.tables._names import check_name, find_name, plain_name, weight_candidates

# Whole numbers that all lie in one of these are years, or seconds since 1970 of 1990 to 2040.
_TIME_RANGES = ((1700, 2100), (6.3e8, 2.2e9))
_FEWEST_TO_TELL = 10  # Fewer weights could look like times or row numbers by chance.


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
    *,
    in_use: Collection[Hashable] = (),
) -> None:
    """Warn if there is no "weight", but another attribute has numbers that could be one.

    The warning ends with ``fix``, in which ``{}`` stands for that other name. The attributes
    ``in_use`` have another role in the call.
    """
    if weight != "weight" or weight_key(graph, weight) is not None:
        return
    other_roles = {plain_name(key) for key in in_use}
    candidates = [
        show(key)
        for key in weight_candidates(graph.edge_data)
        if plain_name(key) not in other_roles and _could_be_weights(graph.edge_data[key])
    ]
    if candidates:
        warn_ambiguous(
            f"{name} has no 'weight', so each edge weighs 1, but it has "
            f"{' and '.join(candidates)}; {fix.format(candidates[0])}"
        )


def _could_be_weights(column: Column) -> bool:
    """Whether a column has numbers other than 1, which are no years, clock times or row numbers."""
    if column.dtype.kind not in "iufO":
        return False
    values = as_floats(column)
    numbers = values[~np.isnan(values)]
    if (numbers == 1).all():
        return False
    if len(numbers) < _FEWEST_TO_TELL or (numbers != np.floor(numbers)).any():
        return True
    is_time = any(low <= numbers.min() and numbers.max() <= high for low, high in _TIME_RANGES)
    is_row_number = (np.diff(numbers) == 1).all()
    return not (is_time or is_row_number)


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
