"""The times of nodes, edges or steps, which may be numbers, dates or durations."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._util.checks import check_real, show
from .._util.memory import require_memory
from .._util.types import Column, Floats, Offsets
from ._array_graph import ArrayGraph
from ._columns import TIME_TYPES, as_sequence, column_from_values, read_times, with_durations
from ._digit_dates import warn_of_digit_dates
from ._spans import days_in_text

__all__ = ["LATEST", "TIME_TYPES", "Periods", "Timeline", "kind_of"]

#: No number that is a time is larger than this, so that no age overflows.
LATEST = 1e290

_DAY = np.timedelta64(1, "D")
_DAYS_IN_EVERY_MONTH = 28
_BYTES_PER_TIME = 100  # This allows for the step that a forecast takes at each.
_UNEVEN_MONTHS = 31 / _DAYS_IN_EVERY_MONTH
_LARGEST_EXACT_INTEGER = 2**53  # Floats hold every integer up to here.


def kind_of(times: Any) -> str:
    """Whether an array or one of its entries is of "numbers", "dates" or "durations"."""
    if times.dtype.kind == "M":
        return "dates"
    if times.dtype.kind == "m":
        return "durations"
    return "numbers"


@dataclass(frozen=True, kw_only=True)
class Periods:
    """The stretches of equal times in an ascending timeline, numbered from 0."""

    index: Offsets  # The period of each time.
    elapsed: Floats  # For each period, the time since the first.

    def __len__(self) -> int:
        return len(self.elapsed)


@dataclass(frozen=True, slots=True, eq=False)
class Timeline:
    """Times of one kind, held exactly: as 64-bit numbers, datetime64 or timedelta64.

    Models work with elapsed time, which is a float in the timeline's unit. That is the day for
    dates and durations, and the user's own unit for numbers. The constructor checks nothing;
    `read` and `from_argument` take what a user gave.
    """

    values: Column

    @classmethod
    def read(cls, column: Column, refuse: Callable[[int], Exception]) -> Self:
        """Read a column in any order. ``refuse(position)`` makes the error for a bad entry."""
        column = with_durations(column)
        times = read_times(column, refuse)
        if column.dtype.kind == "m":
            return cls(column)
        if times.dtype.kind == "M":
            # Months and years have no fixed length, so their differences are taken in days.
            days_or_finer = np.promote_types(times.dtype, "datetime64[D]")
            return cls(times.astype(days_or_finer, copy=False))
        warn_of_digit_dates(times)
        if times.dtype == np.uint64:
            return cls(times)
        if times.dtype.kind in "iu":
            return cls(times.astype(np.int64, copy=False))
        is_too_large = np.abs(times) > LATEST
        if is_too_large.any():
            raise refuse(int(is_too_large.argmax()))
        return cls(times)

    @classmethod
    def from_argument(cls, times: Any, *, count: int, per: str) -> Self:
        """Read a generator's ``times``, which has a value for each of ``count`` steps or newcomers.

        ``per`` is the word for one of those. The times must never fall.
        """
        given = _one_value_each(times, count=count, per=per)
        if count == 0 and given.dtype.kind not in "mM":
            return cls(np.empty(0))

        def refuse(position: int) -> Exception:
            return ValueError(
                f"times must be finite numbers, got {show(given[position])} at position "
                f"{position}; they may also be all dates, or all durations"
            )

        timeline = cls.read(given, refuse)
        values = timeline.values
        if values.dtype.kind in "iu":
            largest = max(int(values.max()), -int(values.min()))
            if largest > _LARGEST_EXACT_INTEGER:
                raise ValueError(
                    f"times has integers up to {show(given.max())}, which floats would run "
                    "together; count them from the first, or in a coarser unit"
                )
        falls = values[1:] < values[:-1]
        if falls.any():
            position = int(falls.argmax()) + 1
            raise ValueError(
                f"times must never fall, got {show(given[position])} after "
                f"{show(given[position - 1])} at position {position}"
            )
        return timeline

    def read_later(self, times: Any, *, count: int) -> "Timeline":
        """Read a forecast's ``times``, which must go on from these, the times of its G."""
        given = _one_value_each(times, count=count, per="step")
        if count == 0:
            return self[:0]

        def refuse(position: int) -> Exception:
            return ValueError(
                f"times has {show(given[position])} at position {position}; it must be {TIME_TYPES}"
            )

        later = Timeline.read(given, refuse)
        if later.kind != self.kind:
            raise TypeError(f"times must be {self.kind}, as G's are, got {show(given[0])}")
        previous = np.append(self.values.max(), later.values[:-1])
        falls = later.values < previous
        if falls.any():
            position = int(falls.argmax())
            raise ValueError(
                f"times must go on from G's and never fall, got {later.values[position]} after "
                f"{previous[position]}"
            )
        return later

    def read_span(self, name: str, span: Any) -> float:
        """Read an argument that is a length of time, and give it in the timeline's unit.

        It is a number in that unit or, unless the times are numbers, a timedelta or text like "2h".
        """
        if isinstance(span, str | datetime.timedelta | np.timedelta64) and self.is_numeric:
            raise TypeError(f"{name} must be a number, as the times are, got {show(span)}")
        if isinstance(span, str):
            span = days_in_text(name, span)
        elif isinstance(span, np.timedelta64):
            span = span / _DAY
        elif isinstance(span, datetime.timedelta):
            span = span / datetime.timedelta(days=1)
        return check_real(name, span, low=0)

    def read_until(self, until: Any) -> Any:
        """Read a forecast's ``until``, which must not be before the last of these, G's times."""

        def refuse(position: int) -> Exception:
            return ValueError(f"until must be {TIME_TYPES}, got {show(until)}")

        end = Timeline.read(column_from_values([until]), refuse)
        if end.kind != self.kind:
            raise TypeError(
                f"until must be like G's times, which are {self.kind}, got {show(until)}"
            )
        latest = self.values.max()
        if end.values[0] < latest:
            raise ValueError(f"until must not be before G's last time, {latest}, got {show(until)}")
        return end.values[0]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, positions: slice | Column) -> "Timeline":
        return Timeline(self.values[positions])

    def followed_by(self, other: "Timeline") -> "Timeline":
        """These times and then the others, which must be of the same kind."""
        return Timeline(np.concatenate([self.values, other.values]))

    @property
    def kind(self) -> str:
        """One of "numbers", "dates" and "durations". Only times of one kind can be compared."""
        return kind_of(self.values)

    @property
    def is_numeric(self) -> bool:
        """Whether the times are numbers."""
        return self.values.dtype.kind not in "mM"

    @property
    def unit(self) -> Any:
        """The length of time that an elapsed time of 1 stands for."""
        return 1 if self.is_numeric else _DAY

    @property
    def unit_name(self) -> str:
        """What a table calls that unit."""
        return "the given unit" if self.is_numeric else "days"

    def elapsed(self, origin: Any = None) -> Floats:
        """The time since ``origin``, in the timeline's unit. By default it is since the earliest.

        For integers, the origin must be no later than any of them.
        """
        times = self.values
        if origin is None:
            origin = times.min()
        if not self.is_numeric:
            return (times - origin) / _DAY
        if times.dtype.kind in "iu" and np.asarray(origin).dtype == times.dtype:
            # Integers are subtracted before they are rounded to floats. A difference that
            # overflows a signed integer is still right when it is read as an unsigned one.
            return (times - origin).view(np.uint64).astype(np.float64)
        return times.astype(np.float64) - float(origin)

    def at(self, elapsed: Floats, origin: Any = None) -> "Timeline":
        """The times at which so much has elapsed, which is the inverse of `elapsed`.

        They have this timeline's type where that can hold them. Otherwise numbers become floats,
        and dates and durations are rounded to the microsecond or to their own finer resolution.
        """
        if origin is None:
            origin = self.values.min()
        if self.is_numeric:
            times = origin + elapsed
            is_whole = (elapsed == np.floor(elapsed)) & (np.abs(elapsed) <= _LARGEST_EXACT_INTEGER)
            if self.values.dtype.kind in "iu" and is_whole.all():
                times = origin + elapsed.astype(np.int64).astype(self.values.dtype)
            return Timeline(times)
        resolution: Any = np.datetime_data(self.values.dtype)
        tick = np.minimum(np.timedelta64(1, resolution), np.timedelta64(1, "us"))
        ticks = np.rint(elapsed * (_DAY / tick)).astype(np.int64)
        times = origin + ticks * tick
        in_own_type = times.astype(self.values.dtype)
        return Timeline(in_own_type if (in_own_type == times).all() else times)

    def periods(self) -> Periods:
        """Group ascending times into periods of equal times."""
        times = self.values
        starts_period = np.ones(len(times), dtype=bool)
        starts_period[1:] = times[1:] != times[:-1]
        return Periods(
            index=starts_period.cumsum() - 1,
            elapsed=self[starts_period].elapsed(origin=times[0]),
        )

    def spread(self) -> Floats:
        """Space ascending numbers that tie evenly around their own, as if they had been rounded.

        The periods do not overlap, and a time that ties with no other stays as it is.
        """
        times = self.values
        period = self.periods().index
        sizes = np.bincount(period)
        starts = sizes.cumsum() - sizes
        gaps = np.diff(times[starts])
        if len(gaps) > 0:
            # A period is as wide as the smaller gap beside it.
            widths = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
        else:
            widths = np.ones(1)
        rank_in_period = np.arange(len(times)) - starts[period]
        offsets = (rank_in_period + 0.5) / sizes[period] - 0.5
        return np.maximum.accumulate(times + offsets * widths[period])

    def in_calendar_years(self) -> "Timeline":
        """Each date as the first day of its year. Other kinds of times stay as they are."""
        if self.kind != "dates":
            return self
        return Timeline(self.values.astype("datetime64[Y]").astype("datetime64[D]"))

    def first_of_each_node(self, graph: ArrayGraph) -> "Timeline":
        """Take these as the times of a graph's edges, and give the earliest at each node.

        A node without edges gets the earliest time of all.
        """
        edges = len(self)
        order = np.argsort(self.values, kind="stable")
        ranks = np.arange(edges)
        first_rank = np.full(graph.number_of_nodes(), edges)
        np.minimum.at(first_rank, graph.source[order], ranks)
        np.minimum.at(first_rank, graph.target[order], ranks)
        first_rank[first_rank == edges] = 0
        return self[order[first_rank]]

    def start_of_last_tenth(self) -> int:
        """Where the last tenth of ascending times starts, in whole periods after the first.

        It is 0 only if all times are equal.
        """
        times = self.values
        start = int(times.searchsorted(times[len(times) * 9 // 10]))
        if start > 0:
            return start
        second_period = int(times.searchsorted(times[0], side="right"))
        return second_period if second_period < len(times) else 0

    def carried_on(self, count: int) -> "Timeline":
        """The next ``count`` of ascending times: their last tenth, repeated as often as needed."""
        times = self.values
        start = self.start_of_last_tenth()
        if start > 0 and self.kind == "dates":
            monthly = self._carried_on_by_months(count)
            if monthly is not None:
                return monthly
        shift = times[-1] - times[start - 1] if start > 0 else self.unit
        repeat, place = np.divmod(np.arange(count), len(times) - start)
        later = times[start + place] + shift * (repeat + 1)
        # Rounding could put a float just before the one that it follows.
        return Timeline(np.maximum.accumulate(later))

    def carried_until(self, end: Any) -> "Timeline":
        """Those of the times that `carried_on` gives which are no later than ``end``."""
        start = self.start_of_last_tenth()
        elapsed = self.elapsed()
        cycle = float(elapsed[-1] - elapsed[start - 1]) if start > 0 else 1.0
        ahead = float(Timeline(np.array([end])).elapsed(origin=self.values[-1])[0])
        enough = (_UNEVEN_MONTHS * ahead / cycle + 1) * (len(self) - start)
        require_memory(_BYTES_PER_TIME * enough, {"until": end})
        later = self.carried_on(math.ceil(enough))
        return later[later.values <= end]

    def _carried_on_by_months(self, count: int) -> "Timeline | None":
        """Keep dates to one day of the month, or to its last day, if they all fall on it."""
        for days_ahead in (0, 1):  # The last day of a month is one day before the next month.
            months = (self.values + days_ahead * _DAY).astype("datetime64[M]")
            into_month = self.values - months
            is_regular = (into_month == into_month[0]).all()
            if is_regular and into_month[0] < _DAYS_IN_EVERY_MONTH * _DAY:
                later_months = Timeline(months.view(np.int64)).carried_on(count)
                return Timeline(later_months.values.view(months.dtype) + into_month[0])
        return None


def _one_value_each(times: Any, *, count: int, per: str) -> Column:
    given = as_sequence("times", times)
    if len(given) != count:
        raise ValueError(f"times must have one value per {per} ({count}), got {len(given)}")
    return given
