"""Times of nodes and edges: numbers, dates, periods or ISO text."""

import datetime
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._util.checks import as_floats, is_instance, is_real
from ..._util.types import Column
from ..._util.warn import warn_ambiguous
from ._columns import plain_values

TIME_TYPES = "a number, a datetime, a Period or an ISO date"

_FRACTION = re.compile(r"[.,]\d{6}(\d+)")
_NANOSECOND_YEARS = np.array(["1678", "2262"], dtype="datetime64[us]")


def _instant(value: Any) -> tuple[Any, int, bool]:
    """A time in UTC to the microsecond, or None; its nanoseconds; and whether it had a zone."""
    nanoseconds = 0
    if isinstance(value, str):
        value = value.strip()
        finer = (
            match[1].rstrip("0") if len(value) > 20 and (match := _FRACTION.search(value)) else ""
        )
        if len(finer) > 3:
            return None, 0, False
        nanoseconds = int(finer.ljust(3, "0"))
        try:
            value = datetime.datetime.fromisoformat(value)
        except ValueError:
            is_year_or_month = len(value) in (4, 7) and value.replace("-", "", 1).isdecimal()
            return _instant(f"{value}-01-01"[:10]) if is_year_or_month else (None, 0, False)
    elif is_instance(value, "pandas", "Period"):
        value = value.start_time
    if not isinstance(value, datetime.date | np.datetime64) or value != value:
        return None, 0, False
    if isinstance(value, np.datetime64):
        coarse = value.astype("datetime64[us]")
        nanoseconds, rest = divmod(value - coarse, np.timedelta64(1, "ns"))
        return None if rest else coarse, int(nanoseconds), False
    nanoseconds = getattr(value, "nanosecond", nanoseconds)
    if isinstance(value, datetime.datetime) and value.tzinfo is not None:
        return value.astimezone(datetime.UTC).replace(tzinfo=None), nanoseconds, True
    return value, nanoseconds, False


def _datetimes(values: list[Any]) -> Column:
    """NaT for what is no time, or cannot be held exactly beside the others."""
    instants, nanoseconds, zoned = zip(*map(_instant, values), strict=True)
    times = np.array(instants, dtype="datetime64[us]")
    if any(nanoseconds):
        times[(times < _NANOSECOND_YEARS[0]) | (times >= _NANOSECOND_YEARS[1])] = "NaT"
        times = times + np.array(nanoseconds, dtype="timedelta64[ns]")
    if any(zoned) and not all(zoned) and not np.isnat(times).any():
        warn_ambiguous(
            f"some times have a zone, as {values[zoned.index(True)]} does, and those without, such "
            f"as {values[zoned.index(False)]}, are read as UTC; give every time a zone, or none"
        )
    return times


def with_durations(column: Column) -> Column:
    """As timedelta64, if it starts with a duration object; NaT for an entry that is none."""
    kinds = datetime.timedelta | np.timedelta64
    if column.dtype.kind != "O" or len(column) == 0 or not isinstance(column[0], kinds):
        return column
    exact = (x.asm8 if is_instance(x, "pandas", "Timedelta") else x for x in column.tolist())
    return np.array([np.timedelta64(x if isinstance(x, kinds) else "NaT") for x in exact])


def read_times(column: Column, refuse: Callable[[int], Exception]) -> Column:
    """Numbers or datetime64 values. ``refuse(position)`` makes the error for a bad entry."""
    column = with_durations(column)
    if column.dtype.kind in "iu" or len(column) == 0:
        return column
    if column.dtype.kind in "mM":
        times = column
    elif is_real(column[0]):
        times = as_floats(column)
    else:
        times = _datetimes(column.tolist())
    valid = np.isfinite(times)
    if not valid.all():
        raise refuse(int(valid.argmin()))
    return times.view(np.int64) if times.dtype.kind == "m" else times


def written_like(times: Column, sample: Any) -> list[Any]:
    """Times that `read_times` gave, in the type of one that it read: text, a Period, a zone."""
    if times.dtype.kind != "M":
        return plain_values(times)
    if isinstance(sample, str):
        return _as_text(times, sample.strip())
    if is_instance(sample, "pandas", "Period"):
        return [type(sample)(time, freq=sample.freq) for time in times]
    if type(sample) is datetime.date and _are_whole(times, "D"):
        return times.astype("datetime64[D]").tolist()
    values = plain_values(times.astype(np.promote_types(times.dtype, "datetime64[s]")))
    if (zone := getattr(sample, "tzinfo", None)) is None:
        return values
    return [value.replace(tzinfo=datetime.UTC).astimezone(zone) for value in values]


def _are_whole(times: Column, unit: str) -> bool:
    return bool((times.astype(f"datetime64[{unit}]") == times).all())


def _as_text(times: Column, sample: str) -> list[str]:
    """With the sample's zone and, if that loses nothing, its precision."""
    zone = datetime.datetime.fromisoformat(sample).tzinfo if len(sample) > 10 else None
    if zone is not None:
        times = times + np.timedelta64(zone.utcoffset(None) or datetime.timedelta(0))
    suffix = "" if zone is None else datetime.time(tzinfo=zone).isoformat()[8:]
    lengths = {"Y": 4, "M": 7, "D": 10, "m": 16, "s": 19}
    units = [k for k, n in lengths.items() if n >= min(len(sample), 19) and _are_whole(times, k)]
    unit: Any = units[0] if units else None
    gap = " " if sample[10:11] == " " else "T"
    return [x.replace("T", gap) + suffix for x in np.datetime_as_string(times, unit).tolist()]
