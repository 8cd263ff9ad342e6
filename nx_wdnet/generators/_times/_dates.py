"""The times of a run, when they are dates or durations."""

import datetime
from typing import Any

import numpy as np

from ..._util.checks import is_real
from ..._util.types import Column, Floats
from ..._util.warn import warn_ambiguous
from ...graph._timeline import Timeline
from ._growth_times import GrowthTimes, all_whole
from ._initial_times import InitialTimes

_DAY = np.timedelta64(1, "D")


def calendar_times(
    steps: Timeline | None,
    *,
    given: Column | None,
    nodes: InitialTimes,
    edges: InitialTimes,
    count: int,
    kind: str,
) -> GrowthTimes:
    """The times of a run on dates or durations. ``steps`` was read from ``given``, or is None."""
    node_values = _initial_dates(nodes, kind=kind)
    edge_values = _initial_dates(edges, kind=kind)
    if steps is None:
        zone = _common_zone([nodes.given, edges.given])
        latest = np.concatenate([node_values, edge_values]).max()
        first = latest + _DAY
        step_values = first + _DAY * np.arange(count)
    else:
        assert given is not None
        zone = _common_zone([given, nodes.given, edges.given])
        step_values = _coarsened(steps.values, sample=given[0])
        first = step_values[0]

    step_values, node_values, edge_values = _in_one_unit([step_values, node_values, edge_values])
    first = first.astype(step_values.dtype)
    is_late = node_values > first
    if is_late.any():
        wanted = f"no later than the first of times, which is {first}"
        raise nodes.refuse(int(is_late.argmax()), wanted)

    of_steps = Timeline(step_values)
    of_nodes = nodes.filled(node_values, default=first - _DAY)
    days = of_steps.elapsed(origin=first)
    births = of_nodes.elapsed(origin=first)
    _check_periods_stay_apart(step_values, days)
    return GrowthTimes(
        of_steps=of_steps,
        of_initial_nodes=of_nodes,
        of_initial_edges=edges.filled(edge_values, default=first - _DAY),
        steps=days,
        births=births,
        is_whole=all_whole(days) and all_whole(births),
        zone=zone,
    )


def _initial_dates(initial: InitialTimes, *, kind: str) -> Column:
    """Read the given times of the initial nodes or edges, which must be dates or durations."""
    if len(initial.given) == 0:
        return np.empty(0, dtype="datetime64[D]" if kind == "dates" else "timedelta64[D]")

    def refuse(index: int) -> ValueError:
        one = "a date" if kind == "dates" else "a duration"
        wanted = f"{one}, as the other times are"
        if is_real(initial.given[index]):
            wanted += f"; {kind} and numbers cannot be mixed"
        return initial.refuse(index, wanted)

    timeline = Timeline.read(initial.given, refuse)
    if timeline.kind != kind:
        raise refuse(0)
    return _coarsened(timeline.values, sample=initial.given[0])


def _coarsened(values: Column, *, sample: Any) -> Column:
    """The times in a coarser unit, if that loses nothing and suits the form that they came in.

    Dates, text and Periods at midnight become whole days, which a graph shows as ``date`` objects.
    Nanoseconds become microseconds, in which no span of dates overflows.
    """
    has_time_of_day = isinstance(sample, datetime.datetime | np.datetime64)
    if values.dtype.kind == "M" and not has_time_of_day:
        unit = "D"
    elif np.datetime_data(values.dtype)[0] == "ns":
        unit = "us"
    else:
        return values
    coarse = values.astype(f"{values.dtype.kind}8[{unit}]")
    return coarse if (coarse == values).all() else values


def _in_one_unit(columns: list[Column]) -> list[Column]:
    """The columns in the finest of their units, which must hold every time and every age."""
    finest = np.result_type(*columns)
    converted = [column.astype(finest, copy=False) for column in columns]
    # NumPy wraps around in silence, so the span is checked against one that is taken in days.
    exact = np.concatenate(converted)
    whole_days = np.concatenate([column.astype(f"{finest.kind}8[D]") for column in columns])
    span = (exact.max() - (exact.min() - _DAY)) / _DAY - 1
    rough_span = (whole_days.max() - whole_days.min()) / _DAY
    if not abs(span - rough_span) <= 1:
        raise ValueError(
            f"the times span {rough_span:.0f} days, which is too long for {finest}; round them to "
            "microseconds"
        )
    return converted


def _check_periods_stay_apart(values: Column, days: Floats) -> None:
    """Refuse two times that differ by too little for floats, since they would be one period."""
    runs_together = (values[1:] != values[:-1]) & (days[1:] <= days[:-1])
    if runs_together.any():
        position = int(runs_together.argmax()) + 1
        raise ValueError(
            f"times has {values[position]} after {values[position - 1]} at position {position}, "
            "which floats would run together as days since the first; round them to a coarser unit"
        )


def _common_zone(columns: list[Column]) -> datetime.tzinfo | None:
    """The first zone that these columns start with. Warns if another column starts without one."""
    samples = [column[0] for column in columns if len(column) > 0]
    zoned = [sample for sample in samples if _zone_of(sample) is not None]
    naive = [sample for sample in samples if _zone_of(sample) is None]
    if not zoned:
        return None
    if naive:
        warn_ambiguous(
            f"some times have a zone, as {zoned[0]} does, and those without, such as {naive[0]}, "
            "are read as UTC; give every time a zone, in times and in initial_graph, or none"
        )
    return _zone_of(zoned[0])


def _zone_of(time: Any) -> datetime.tzinfo | None:
    if isinstance(time, str):
        try:
            time = datetime.datetime.fromisoformat(time.strip())
        except ValueError:  # A year or a month alone has no zone.
            return None
    return getattr(time, "tzinfo", None)
