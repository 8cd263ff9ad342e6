"""The argument ``times``, the ages that a run can meet, and the ``time`` of its nodes and edges."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.checks import as_floats, first_invalid, is_real, show
from .._util.types import Column, Floats
from .._util.warn import warn_ambiguous
from ..graph._array_graph import ArrayGraph
from ..graph._columns import as_sequence, is_blank, object_column, written_like
from ..graph._timeline import LATEST, Timeline
from ..sampling.preference._aging import Ages

_LARGEST_EXACT_INTEGER = 2**53  # Floats hold every integer up to here.
_LATEST_TO_GO_ON_FROM = 2**52  # From here, the default times stay exact for any number of steps.
_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True, kw_only=True)
class GrowthTimes:
    """The timelines of a run's steps and of its initial graph, which are all of one kind.

    Kernels read ``steps`` and ``births``, which are the user's own numbers or, for dates and
    durations, the days since the first step. The result gets its times from the timelines, so that
    no date passes through a float.
    """

    of_steps: Timeline
    of_initial_nodes: Timeline
    of_initial_edges: Timeline
    steps: Floats
    births: Floats  #: Of the initial nodes.
    is_whole: bool  #: Whether all times, as floats, are whole numbers.
    zone: datetime.tzinfo | None = None  #: The zone in which dates are written.

    def ages(self) -> Ages:
        """The range from the least to the greatest age at which a node can be drawn."""
        if len(self.steps) == 0:
            return Ages(least=1.0, most=1.0, whole=True, steps=0)
        first = self.steps[0]
        # A node can first be drawn in the period after its birth, or an initial one at once.
        youngest_initial = first - self.births.max(initial=-np.inf)
        gaps = np.diff(self.steps)
        least = gaps.min(initial=youngest_initial, where=gaps > 0)
        if least == np.inf:  # No node can ever be drawn.
            least = 1
        most = max(least, self.steps[-1] - self.births.min(initial=first))
        return Ages(
            least=float(least), most=float(most), whole=self.is_whole, steps=len(self.steps)
        )

    def node_attribute(self, steps: Column) -> Column:
        """The ``time`` of the initial nodes, and of new ones born at these steps (from 1)."""
        return self._as_attribute(self.of_initial_nodes.followed_by(self.of_steps[steps - 1]))

    def node_attribute_at(self, births: Floats) -> Column:
        """The ``time`` of all nodes, from their births as a kernel records them."""
        if self.of_steps.is_numeric:
            return self._as_attribute(Timeline(births))
        new_births = births[len(self.births) :]
        return self.node_attribute(self.steps.searchsorted(new_births) + 1)

    def edge_attribute(self, steps: Column) -> Column:
        """The ``time`` of the initial edges, and of new ones made at these steps (from 1)."""
        return self._as_attribute(self.of_initial_edges.followed_by(self.of_steps[steps - 1]))

    def _as_attribute(self, timeline: Timeline) -> Column:
        """Whole numbers are written as integers, and dates in the zone that they came in."""
        if timeline.is_numeric and self.is_whole:
            return timeline.values.astype(np.int64)
        if self.zone is not None:
            sample = datetime.datetime(2000, 1, 1, tzinfo=self.zone)
            return object_column(written_like(timeline.values, sample))
        return timeline.values


@dataclass(frozen=True, kw_only=True)
class _InitialTimes:
    """The ``time`` attribute of the initial graph's nodes or of its edges, as the user gave it."""

    graph: ArrayGraph
    of_nodes: bool
    size: int  #: The number of nodes or edges.
    positions: Column  #: Those that have a time.
    given: Column  #: Their times.

    def refuse(self, index: int, wanted: str) -> ValueError:
        """The error for ``given[index]``."""
        owner = "an edge"
        if self.of_nodes:
            owner = f"node {show(self.graph.labels[self.positions[index]])}"
        return ValueError(
            f"{owner} of initial_graph has time={show(self.given[index])}; it must be {wanted}"
        )

    def filled(self, values: Column, default: Any) -> Timeline:
        """A time for every node or edge, from a value for each given time."""
        times = np.full(self.size, default)
        times[self.positions] = values
        return Timeline(times)


def read_times_argument(times: Any, initial: ArrayGraph, *, count: int, unit: str) -> GrowthTimes:
    """Check ``times``, which has a value for each of ``count`` steps or newcomers (``unit``).

    By default the times are 1, 2, 3, ..., or go on from the latest ``time`` in the initial graph,
    by a day at a time if that is a date. An initial node or edge without a ``time`` has the one
    that is a unit before the first step.
    """
    nodes = _find_initial_times(initial, of_nodes=True)
    edges = _find_initial_times(initial, of_nodes=False)
    given = None
    steps = None
    if times is not None:
        given = as_sequence("times", times)
        steps = Timeline.from_argument(given, count=count, per=unit)

    if steps is not None and count > 0:
        kind = steps.kind
    else:
        steps = None
        kind = _kind_of_first(nodes.given if len(nodes.given) else edges.given)
    if kind == "numbers":
        return _numeric_times(steps, nodes=nodes, edges=edges, count=count)
    return _calendar_times(steps, given=given, nodes=nodes, edges=edges, count=count, kind=kind)


def step_times(times: Any, *, count: int, unit: str) -> Floats:
    """The checked times of the steps alone, as floats that tie where the times do."""
    if times is None:
        return np.arange(1.0, count + 1)
    timeline = Timeline.from_argument(times, count=count, per=unit)
    if timeline.is_numeric or count == 0:
        return as_floats(timeline.values)
    return timeline.elapsed()


def _find_initial_times(initial: ArrayGraph, *, of_nodes: bool) -> _InitialTimes:
    if of_nodes:
        size = initial.number_of_nodes()
        column = initial._node_column("time", argument="the attribute")
    else:
        size = initial.number_of_edges()
        column = initial._edge_column("time", argument="the attribute")
    if column is None:
        positions = np.empty(0, dtype=np.intp)
        given = np.empty(0)
    else:
        positions = np.flatnonzero(~is_blank(column))
        given = column[positions]
    return _InitialTimes(
        graph=initial, of_nodes=of_nodes, size=size, positions=positions, given=given
    )


def _kind_of_first(given: Column) -> str:
    """The kind of the first of some times. What is no time counts as a number, to be refused."""
    if len(given) == 0 or is_real(given[0]):
        return "numbers"
    try:
        return Timeline.read(given[:1], refuse=LookupError).kind
    except LookupError:
        return "numbers"


def _numeric_times(
    steps: Timeline | None, *, nodes: _InitialTimes, edges: _InitialTimes, count: int
) -> GrowthTimes:
    """The times of a run on numbers. If ``steps`` is None, they take their default."""
    if steps is None:
        latest = max(_latest_number(nodes.given), _latest_number(edges.given))
        numbers = np.arange(latest + 1, latest + count + 0.5)
        steps_are_whole = _is_whole(numbers[:1])  # The others follow at intervals of 1.
    else:
        numbers = as_floats(steps.values)
        steps_are_whole = _is_whole(numbers)

    first = float(numbers[0]) if count > 0 else 1.0
    of_nodes = _initial_numbers(nodes, first=first, latest=first if count > 0 else LATEST)
    of_edges = _initial_numbers(edges, first=first, latest=LATEST)
    return GrowthTimes(
        of_steps=Timeline(numbers),
        of_initial_nodes=of_nodes,
        of_initial_edges=of_edges,
        steps=numbers,
        births=of_nodes.values,
        is_whole=steps_are_whole and _is_whole(of_nodes.values) and _is_whole(of_edges.values),
    )


def _latest_number(given: Column) -> float:
    """The number that default times go on from, which is at least 0."""
    if len(given) == 0:
        return 0.0
    numbers = as_floats(given)
    return float(numbers.max(initial=0.0, where=np.abs(numbers) <= _LATEST_TO_GO_ON_FROM))


def _initial_numbers(initial: _InitialTimes, *, first: float, latest: float) -> Timeline:
    """Check the numbers of the initial nodes or edges, and fill in those that are missing."""
    numbers = as_floats(initial.given)
    wrong = first_invalid(numbers, low=-LATEST, high=latest)
    if wrong is not None:
        wanted = "a number"
        if initial.of_nodes:
            wanted += f" no later than the first of times, which is {first:g}"
        kind = _kind_of_first(initial.given[wrong:])
        if kind != "numbers":
            wanted += f"; {kind} and numbers cannot be mixed"
        raise initial.refuse(wrong, wanted)
    return initial.filled(numbers, default=first - 1)


def _is_whole(values: Floats) -> bool:
    return bool(((values == np.floor(values)) & (np.abs(values) <= _LARGEST_EXACT_INTEGER)).all())


def _calendar_times(
    steps: Timeline | None,
    *,
    given: Column | None,
    nodes: _InitialTimes,
    edges: _InitialTimes,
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
        is_whole=_is_whole(days) and _is_whole(births),
        zone=zone,
    )


def _initial_dates(initial: _InitialTimes, *, kind: str) -> Column:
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


# TRANSITION: everything below goes.
def check_times(times: Any, count: int, unit: str, initial: ArrayGraph | None = None) -> Floats:
    if initial is None:
        return step_times(times, count=count, unit=unit)
    return read_times_argument(times, initial, count=count, unit=unit).steps


def initial_times(initial: ArrayGraph, times: Floats) -> Floats:
    return read_times_argument(times, initial, count=len(times), unit="newcomer").births


class Clock:
    def __init__(self, times: Any, initial: ArrayGraph, steps: int, unit: str) -> None:
        when = read_times_argument(times, initial, count=steps, unit=unit)
        self.times = when.steps
        self.births = when.births
        self.of_nodes = when.node_attribute_at
        self.of_edges = when.edge_attribute
