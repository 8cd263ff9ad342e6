"""The argument ``times`` of the generators, read together with the times of the initial graph."""

from typing import Any

import numpy as np

from ..._util.checks import as_floats
from ..._util.types import Floats
from ...graph._array_graph import ArrayGraph
from ...graph._columns import as_sequence
from ...graph._timeline import Timeline
from ._dates import calendar_times
from ._growth_times import GrowthTimes
from ._initial_times import find_initial_times, kind_of_first
from ._numbers import numeric_times

__all__ = ["GrowthTimes", "read_times_argument", "step_times"]


def read_times_argument(times: Any, initial: ArrayGraph, *, count: int, unit: str) -> GrowthTimes:
    """Check ``times``, which has a value for each of ``count`` steps or newcomers (``unit``).

    By default the times are 1, 2, 3, ..., or go on from the latest ``time`` in the initial graph,
    by a day at a time if that is a date. An initial node or edge without a ``time`` has the one
    that is a unit before the first step.
    """
    nodes = find_initial_times(initial, of_nodes=True)
    edges = find_initial_times(initial, of_nodes=False)
    given = None
    steps = None
    if times is not None:
        given = as_sequence("times", times)
        steps = Timeline.from_argument(given, count=count, per=unit)

    if steps is not None and count > 0:
        kind = steps.kind
    else:
        steps = None
        kind = kind_of_first(nodes.given if len(nodes.given) else edges.given)
    if kind == "numbers":
        return numeric_times(steps, nodes=nodes, edges=edges, count=count)
    return calendar_times(steps, given=given, nodes=nodes, edges=edges, count=count, kind=kind)


def step_times(times: Any, *, count: int, unit: str) -> Floats:
    """The checked times of the steps alone, as floats that tie where the times do."""
    if times is None:
        return np.arange(1.0, count + 1)
    timeline = Timeline.from_argument(times, count=count, per=unit)
    if timeline.is_numeric or count == 0:
        return as_floats(timeline.values)
    return timeline.elapsed()
