"""The argument ``times``, and the births of an initial graph's nodes."""

from typing import Any

import numpy as np

from .._util.checks import as_floats, first_invalid, show
from .._util.types import Column, Floats
from ..convert._columns import as_sequence, is_blank
from ..convert._names import find_name
from ..graph._array_graph import ArrayGraph

_LATEST = 1e290  # so that no age overflows


def check_times(times: Any, count: int, unit: str, initial: ArrayGraph | None = None) -> Floats:
    """One time for each of ``count`` steps or newcomers (``unit``).

    By default they are 1, 2, 3, ..., or go on from the latest ``time`` in the initial graph.
    """
    if times is None:
        latest = 0.0
        for data in (initial.node_data, initial.edge_data) if initial else ():
            column = data.get(find_name("the attribute", "time", data), np.zeros(0))
            numbers = as_floats(column)
            latest = numbers.max(initial=latest, where=np.abs(numbers) <= 2**52)
        return np.arange(latest + 1, latest + count + 0.5)
    given = as_sequence("times", times)
    if len(given) != count:
        raise ValueError(f"times must have one value per {unit} ({count}), got {len(given)}")
    numbers = as_floats(given)
    if (wrong := first_invalid(numbers, -_LATEST, _LATEST)) is not None:
        raise ValueError(
            f"times must be finite numbers, got {show(given[wrong])} at position {wrong}; give "
            "dates as numbers, such as days since the first"
        )
    if given.dtype.kind in "iu" and np.abs(numbers).max(initial=0) > 2**53:
        raise ValueError(
            f"times has integers up to {show(given.max())}, which floats would run together; "
            "count them from the first, or in a coarser unit"
        )
    if (falls := numbers[1:] < numbers[:-1]).any():
        at = int(falls.argmax()) + 1
        raise ValueError(
            f"times must never fall, got {show(given[at])} after {show(given[at - 1])} at "
            f"position {at}"
        )
    return numbers


def initial_times(initial: ArrayGraph, times: Floats, *, of_edges: bool = False) -> Floats:
    """The ``time`` of each initial node (or edge), or else one unit before the first time."""
    first = float(times[0]) if len(times) else 1.0
    data = initial.edge_data if of_edges else initial.node_data
    size = initial.number_of_edges() if of_edges else initial.number_of_nodes()
    column: Column | None = data.get(find_name("the attribute", "time", data))
    if column is None:
        return np.full(size, first - 1)
    numbers = np.where(is_blank(column), first - 1, as_floats(column))
    latest = first if len(times) and not of_edges else _LATEST
    if (wrong := first_invalid(numbers, -_LATEST, latest)) is not None:
        who = "an edge" if of_edges else f"node {show(initial.labels[wrong])}"
        raise ValueError(
            f"{who} of initial_graph has time={show(column[wrong])}; it must be a number"
            + f" no later than the first of times, which is {first:g}" * (not of_edges)
        )
    return numbers
