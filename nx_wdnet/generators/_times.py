"""The argument ``times``, the ages that a run can meet, and the ``time`` of its nodes and edges."""

from typing import Any

import numpy as np

from .._util.checks import as_floats, first_invalid, show
from .._util.types import Column, Floats, Indices
from ..convert._columns import as_sequence, is_blank
from ..convert._names import find_name
from ..graph._array_graph import ArrayGraph
from ..sampling.preference._aging import Ages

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


class Clock:
    """``times`` has one time for each of ``steps`` steps or newcomers (``unit``)."""

    def __init__(self, times: Any, initial: ArrayGraph, steps: int, unit: str) -> None:
        self.times = check_times(times, steps, unit, initial)
        self.births = initial_times(initial, self.times)
        self._edge_times = initial_times(initial, self.times, of_edges=True)
        given = self.births, self._edge_times, *([] if times is None else [self.times])
        self._whole = all(_is_whole(values) for values in (*given, self.times[:1]))
        self._is_default = times is None

    def ages(self) -> Ages:
        """From the least to the greatest age at which a node can be drawn."""
        if not len(self.times):
            return Ages(1.0, 1.0, True, 0)
        gaps = np.ones(1) if self._is_default else np.diff(self.times)
        first, last = self.times[0], self.times[-1]
        least = gaps.min(initial=first - self.births.max(initial=-np.inf), where=gaps > 0)
        least, most = least if least < np.inf else 1, last - self.births.min(initial=first)
        return Ages(float(least), float(max(least, most)), self._whole, len(self.times))

    def of_nodes(self, births: Floats) -> Column:
        """The attribute, as integers if all times are whole."""
        return births.astype(np.int64) if self._whole else births

    def of_edges(self, steps: Indices) -> Column:
        """The same, for the initial edges and then the new ones, whose steps count from 1."""
        return self.of_nodes(np.append(self._edge_times, self.times[steps - 1]))


def _is_whole(values: Floats) -> bool:
    return bool(((values == np.floor(values)) & (np.abs(values) <= 2**53)).all())
