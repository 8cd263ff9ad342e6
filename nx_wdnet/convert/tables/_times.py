"""Read and write the times of nodes and edges: numbers, dates, periods or ISO text."""

import datetime
import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import as_floats, is_instance, is_real
from ..._util.types import Column
from ..._util.warn import warn_ambiguous
from ._columns import plain_values

TIME_TYPES = "a number, a datetime, a Period or an ISO date (pd.to_datetime reads other dates)"

#: A time in UTC to the microsecond, the nanoseconds beyond that, and whether it had a zone.
#: It is a plain tuple because one is made for every edge.
_Instant: TypeAlias = tuple[Any, int, bool]
_NO_TIME: _Instant = (None, 0, False)

# The length of ISO text that ends with each of NumPy's units, from the coarsest to the finest.
_ISO_LENGTH = {
    "Y": len("2000"),
    "M": len("2000-01"),
    "D": len("2000-01-01"),
    "m": len("2000-01-01T00:00"),
    "s": len("2000-01-01T00:00:00"),
}
_DATE_LENGTH = _ISO_LENGTH["D"]
_SHORTEST_WITH_NANOSECONDS = len("20000101T0000.0000001")
_DIGITS_BELOW_MICROSECOND = re.compile(r"[.,]\d{6}(\d+)")
_NANOSECOND_DIGITS = 3

# A count of nanoseconds in 64 bits reaches from the first of these years to before the second.
_NANOSECONDS_BEGIN = np.datetime64("1678", "us")
_NANOSECONDS_END = np.datetime64("2262", "us")


def read_times(column: Column, refuse: Callable[[int], Exception]) -> Column:
    """Return numbers or datetime64 values. ``refuse(position)`` makes the error for a bad entry."""
    column = with_durations(column)
    if column.dtype.kind in "iu" or len(column) == 0:
        return column
    if column.dtype.kind in "mM":
        times = column
    elif is_real(column[0]):
        times = as_floats(column)
    else:
        times = _as_datetimes(column.tolist())
    is_valid = np.isfinite(times)
    if not is_valid.all():
        raise refuse(int(is_valid.argmin()))
    if times.dtype.kind == "m":  # A duration counts as a number, in its own unit.
        return times.view(np.int64)
    return times


def with_durations(column: Column) -> Column:
    """Convert a column that starts with a duration object to timedelta64; leave others be."""
    if column.dtype.kind != "O" or len(column) == 0:
        return column
    if not isinstance(column[0], datetime.timedelta | np.timedelta64):
        return column
    return np.array([_as_duration(value) for value in column.tolist()])


def _as_duration(value: Any) -> Any:
    if is_instance(value, "pandas", "Timedelta"):
        return value.asm8  # NumPy's own conversion would drop the nanoseconds.
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return np.timedelta64(value)
    return np.timedelta64("NaT")


def _as_datetimes(values: list[Any]) -> Column:
    """Convert to datetime64, with NaT for what is no time or cannot be held beside the others."""
    instants, nanoseconds, has_zone = zip(*map(_instant, values), strict=True)
    times = np.array(instants, dtype="datetime64[us]")
    if any(nanoseconds):
        is_out_of_range = (times < _NANOSECONDS_BEGIN) | (times >= _NANOSECONDS_END)
        times[is_out_of_range] = "NaT"
        times = times + np.array(nanoseconds, dtype="timedelta64[ns]")
    if any(has_zone) and not all(has_zone) and not np.isnat(times).any():
        with_zone = values[has_zone.index(True)]
        without_zone = values[has_zone.index(False)]
        warn_ambiguous(
            f"some times have a zone, as {with_zone} does, and those without, such "
            f"as {without_zone}, are read as UTC; give every time a zone, or none"
        )
    return times


def _instant(value: Any) -> _Instant:
    """Read one time of any type."""
    if isinstance(value, str):
        return _instant_of_text(value.strip())
    if is_instance(value, "pandas", "Period"):
        value = value.start_time
    if not isinstance(value, (datetime.date, np.datetime64)):
        return _NO_TIME
    if value != value:  # It is NaT.
        return _NO_TIME
    if isinstance(value, np.datetime64):
        rounded = value.astype("datetime64[us]")
        nanoseconds, remainder = divmod(value - rounded, np.timedelta64(1, "ns"))
        if remainder:
            return _NO_TIME
        return rounded, int(nanoseconds), False
    return _in_utc(value, nanoseconds=getattr(value, "nanosecond", 0))


def _instant_of_text(text: str) -> _Instant:
    # Python's parser drops the digits below a microsecond, so they are read here.
    nanoseconds = 0
    if len(text) >= _SHORTEST_WITH_NANOSECONDS:
        match = _DIGITS_BELOW_MICROSECOND.search(text)
        if match:
            digits = match[1].rstrip("0")
            if len(digits) > _NANOSECOND_DIGITS:
                return _NO_TIME
            nanoseconds = int(digits.ljust(_NANOSECOND_DIGITS, "0"))
    try:
        time = datetime.datetime.fromisoformat(text)
    except ValueError:
        if not _is_year_or_month(text):
            return _NO_TIME
        first_day = f"{text}-01-01"[:_DATE_LENGTH]
        return _instant_of_text(first_day)
    return _in_utc(time, nanoseconds=nanoseconds)


def _is_year_or_month(text: str) -> bool:
    has_right_length = len(text) in (_ISO_LENGTH["Y"], _ISO_LENGTH["M"])
    return has_right_length and text.replace("-", "", 1).isdecimal()


def _in_utc(time: datetime.date, nanoseconds: int) -> _Instant:
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        return time.astimezone(datetime.UTC).replace(tzinfo=None), nanoseconds, True
    return time, nanoseconds, False


def written_like(times: Column, sample: Any) -> list[Any]:
    """Write times that `read_times` gave in the type of one that it read, and in its zone."""
    if times.dtype.kind != "M":
        return plain_values(times)
    if isinstance(sample, str):
        return _as_iso_text(times, sample.strip())
    if is_instance(sample, "pandas", "Period"):
        return [type(sample)(time, freq=sample.freq) for time in times]
    if type(sample) is datetime.date and _are_whole(times, "D"):
        return times.astype("datetime64[D]").tolist()

    # With a unit of days or more, the values would be dates, which have no time of day.
    seconds_or_finer = np.promote_types(times.dtype, "datetime64[s]")
    values = plain_values(times.astype(seconds_or_finer))
    zone = getattr(sample, "tzinfo", None)
    if zone is None:
        return values
    return [value.replace(tzinfo=datetime.UTC).astimezone(zone) for value in values]


def _are_whole(times: Column, unit: str) -> bool:
    return bool((times.astype(f"datetime64[{unit}]") == times).all())


def _as_iso_text(times: Column, sample: str) -> list[str]:
    """Write the times with the sample's zone and, if that loses nothing, its precision."""
    zone = None
    if len(sample) > _DATE_LENGTH:
        zone = datetime.datetime.fromisoformat(sample).tzinfo
    suffix = ""
    if zone is not None:
        offset = zone.utcoffset(None) or datetime.timedelta(0)
        times = times + np.timedelta64(offset)
        suffix = datetime.time(tzinfo=zone).isoformat().removeprefix("00:00:00")

    texts = np.datetime_as_string(times, unit=_text_unit(times, sample)).tolist()
    separator = " " if sample[_DATE_LENGTH:].startswith(" ") else "T"
    return [text.replace("T", separator) + suffix for text in texts]


def _text_unit(times: Column, sample: str) -> Any:
    """Return the coarsest unit that is as fine as the sample and exact; None for the times' own."""
    shortest = min(len(sample), _ISO_LENGTH["s"])
    for unit, length in _ISO_LENGTH.items():
        if length >= shortest and _are_whole(times, unit):
            return unit
    return None
