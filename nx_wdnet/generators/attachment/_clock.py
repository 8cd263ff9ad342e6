"""The times of a run: the ages that it can meet, and the ``time`` of its nodes and edges."""

from typing import Any

import numpy as np

from ..._util.types import Column, Floats, Indices
from ...graph._array_graph import ArrayGraph
from .._times import check_times, initial_times
from ..preference._aging import Ages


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
            return Ages(1, 1, True, 0)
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
