"""Notice numbers such as 20100131, which are dates written without their separators."""

import numpy as np

from .._util.types import Column
from .._util.warn import warn_ambiguous

_EARLIEST_YEAR = 1700
_LATEST_YEAR = 2100

# The fields that may follow the year, in order. Each takes two digits, and has this range.
_FIELDS = (("%m", 1, 12), ("%d", 1, 31), ("%H", 0, 23), ("%M", 0, 59), ("%S", 0, 59))
_FIELD_SIZE = 100


def warn_of_digit_dates(times: Column) -> None:
    """Warn if every one of these numbers reads as a date, so that their differences are no ages."""
    date_format = _format_of(times)
    if date_format is not None:
        warn_ambiguous(
            f"times such as {int(times[0])} look like dates, but are taken as plain numbers, so "
            "ages and spans are wrong; convert them with pd.to_datetime(times.astype(int)"
            f".astype(str), format={date_format!r}), or subtract the first if they are numbers"
        )


def _format_of(times: Column) -> str | None:
    if len(times) == 0:
        return None
    for count in range(1, len(_FIELDS) + 1):
        one_year = _FIELD_SIZE**count
        if _EARLIEST_YEAR * one_year <= times[0] < _LATEST_YEAR * one_year:
            break
    else:
        return None
    if times.min() < _EARLIEST_YEAR * one_year or times.max() >= _LATEST_YEAR * one_year:
        return None
    digits = times.astype(np.int64)
    # Numbers that differ only in their last field have the right differences.
    if (digits != times).any() or np.ptp(digits // _FIELD_SIZE) == 0:
        return None

    for _, low, high in reversed(_FIELDS[:count]):
        digits, field = np.divmod(digits, _FIELD_SIZE)
        if field.min() < low or field.max() > high:
            return None
    return "%Y" + "".join(code for code, _, _ in _FIELDS[:count])
