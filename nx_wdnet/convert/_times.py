"""Times of nodes and edges: numbers, dates or ISO text."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np

from .._util.checks import as_floats, is_real
from .._util.types import Column

TIME_TYPES = "a number, a datetime or an ISO date"


def _instant(value: Any) -> Any:
    """A datetime in UTC without a zone, or None."""
    if isinstance(value, str):
        try:
            value = datetime.datetime.fromisoformat(value)
        except ValueError:
            is_year_or_month = len(value) in (4, 7) and value.replace("-", "", 1).isdecimal()
            return _instant(f"{value}-01-01"[:10]) if is_year_or_month else None
    if isinstance(value, datetime.datetime) and value == value and value.tzinfo is not None:
        value = value.astimezone(datetime.UTC).replace(tzinfo=None)
    return value if isinstance(value, datetime.date | np.datetime64) and value == value else None


def read_times(column: Column, refuse: Callable[[int], Exception]) -> Column:
    """Numbers or datetime64 values. ``refuse(position)`` makes the error for a bad entry."""
    if column.dtype.kind in "iu" or len(column) == 0:
        return column
    if column.dtype.kind in "mM":
        times = (
            column
            if column.dtype.kind == "M"
            else np.where(np.isnat(column), np.nan, column.view("i8"))
        )
    elif is_real(column[0]):
        times = as_floats(column)
    else:
        times = np.array([_instant(value) for value in column.tolist()], dtype="datetime64[us]")
    valid = np.isfinite(times)
    if not valid.all():
        raise refuse(int(valid.argmin()))
    return times
