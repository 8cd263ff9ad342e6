"""Observed times, which may be dates: as numbers, carried on, and spread within their periods."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._util.checks import check_real, show
from ..._util.types import Column, Floats, Offsets
from ...convert._columns import as_sequence
from ...convert._times import TIME_TYPES, read_times, with_durations
from ...graph._array_graph import ArrayGraph

_DAY = np.timedelta64(1, "D")


def exact_times(column: Column, refuse: Callable[[int], Exception]) -> Column:
    """`read_times`, in a type in which differences can be taken; durations stay durations."""
    column = with_durations(column)
    times = read_times(column, refuse)
    if column.dtype.kind == "m":
        return column
    if times.dtype.kind == "M":
        return times.astype(np.promote_types(times.dtype, "datetime64[D]"), copy=False)
    if times.dtype.kind in "iu":
        return times.astype(np.int64 if times.dtype != np.uint64 else np.uint64, copy=False)
    for wrong in np.flatnonzero(np.abs(times) > 1e290)[:1].tolist():
        raise refuse(wrong)
    return times


def kind_of(times: Any) -> str:
    """Times of one kind can be compared."""
    return {"M": "dates", "m": "durations"}.get(times.dtype.kind, "numbers")


def elapsed(times: Column, origin: Any) -> Floats:
    """Since an origin that is no later, in the times' own unit or, for dates, in days."""
    if times.dtype.kind in "mM":
        return (times - origin) / _DAY
    if times.dtype.kind in "iu" and np.asarray(origin).dtype == times.dtype:
        return (times - origin).view(np.uint64).astype(np.float64)
    return times.astype(np.float64) - float(origin)


def periods(times: Column) -> tuple[Offsets, Floats]:
    """For ascending times, the number of each one's period, and the `elapsed` of each period."""
    is_first = np.append(True, times[1:] != times[:-1])
    return is_first.cumsum() - 1, elapsed(times[is_first], times[0])


def check_span(name: str, span: Any, times: Column) -> float:
    """A length of time, in the unit of `elapsed`."""
    if isinstance(span, datetime.timedelta | np.timedelta64):
        if times.dtype.kind not in "mM":
            raise TypeError(f"{name} must be a number, as the times are, got {show(span)}")
        span = span / (_DAY if isinstance(span, np.timedelta64) else datetime.timedelta(1))
    return check_real(name, span, 0)


def first_times(graph: ArrayGraph, times: Column) -> Column:
    """The earliest of the ``times`` of each node's edges; of all edges, if it has none."""
    order = np.argsort(times, kind="stable")
    first = np.full(graph.number_of_nodes(), len(order))
    for ends in (graph.source, graph.target):
        np.minimum.at(first, ends[order], np.arange(len(order)))
    return times[order][first % len(order)]


def latest_tenth(times: Column) -> int:
    """Where the last tenth of ascending times starts, in whole periods after the first."""
    start = int(times.searchsorted(times[len(times) * 9 // 10]))
    return start or int(times.searchsorted(times[0], side="right")) % len(times)


def carried_on(times: Column, count: int) -> Column:
    """The next times, at the pace of the `latest_tenth`, which is repeated as often as needed."""
    start = latest_tenth(times)
    if start and times.dtype.kind == "M":
        for lead in (0 * _DAY, _DAY):  # on one day of the month, or on its last
            months = (times + lead).astype("datetime64[M]")
            within = times - months
            if (within == within[0]).all() and within[0] < 28 * _DAY:
                return carried_on(months.view(np.int64), count).view(months.dtype) + within[0]
    unit = _DAY if times.dtype.kind in "mM" else 1
    shift = times[-1] - times[start - 1] if start else unit
    rounds, place = np.divmod(np.arange(count), len(times) - start)
    return np.maximum.accumulate(times[start + place] + shift * (rounds + 1))


def check_later(times: Any, count: int, last: Any) -> Column:
    """The argument ``times`` of a forecast: of the kind of ``last``, and no earlier."""
    given = as_sequence("times", times)
    if len(given) != count:
        raise ValueError(f"times must have one value per step ({count}), got {len(given)}")
    if count == 0:
        return np.array([last])[:0]

    def refuse(at: int) -> Exception:
        return ValueError(f"times has {show(given[at])} at position {at}; it must be {TIME_TYPES}")

    later = exact_times(given, refuse)
    if kind_of(later) != kind_of(last):
        raise TypeError(f"times must be {kind_of(last)}, as G's are, got {show(given[0])}")
    earlier = np.append(last, later[:-1])
    for at in np.flatnonzero(later < earlier)[:1].tolist():
        raise ValueError(
            f"times must go on from G's and never fall, got {later[at]} after {earlier[at]}"
        )
    return later


def spread(times: Floats) -> Floats:
    """Ascending times, with those that tie spaced evenly around their own."""
    period, _ = periods(times)
    sizes = np.bincount(period)
    starts = sizes.cumsum() - sizes
    gaps = np.diff(times[starts])
    widths = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)) if len(gaps) else [1.0]
    places = (np.arange(len(times)) - starts[period] + 0.5) / sizes[period] - 0.5
    return np.maximum.accumulate(times + places * np.take(widths, period))
