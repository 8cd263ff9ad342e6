"""Attribute columns: one array per attribute, with None in an object array for "not set"."""

import sys
from collections.abc import Hashable, ItemsView, Mapping, Sequence
from typing import Any

import numpy as np

from ..._util.alignment import aligned
from ..._util.checks import is_instance, show
from ..._util.types import Column
from ._boxing import boxed, unboxed

#: From this size on, a float cannot tell neighbouring integers apart.
EXACT_INTEGER_LIMIT = 2**53

_DTYPES: dict[type, type] = {bool: np.bool_, int: np.int64, float: np.float64}
_UNITS_BELOW_MICROSECOND = ("ns", "ps", "fs", "as")
_NETWORKX_VIEWS = "networkx.classes.reportviews"


def object_column(values: Sequence[Any]) -> Column:
    """Return an array of the values as they are, even if they are tuples or lists."""
    return np.fromiter(values, dtype=object, count=len(values))


def column_from_values(values: Sequence[Any]) -> Column:
    """Return a numeric array if the values are numbers of one type, else an array of objects."""
    column = unboxed(values)
    if column is not None:
        return column
    types = set(map(type, values))
    if not types:
        return np.empty(0)
    if len(types) > 1:
        return object_column(values)
    kind = types.pop()
    is_numeric = (
        kind in _DTYPES or issubclass(kind, np.floating | np.bool_) or is_numpy_integer(kind)
    )
    if not is_numeric:
        return object_column(values)
    try:
        return np.fromiter(values, dtype=_DTYPES.get(kind, kind), count=len(values))
    except OverflowError:  # An integer needs more than 64 bits.
        return object_column(values)


def is_numpy_integer(kind: type) -> bool:
    """Tell whether this is one of NumPy's integer types, among which NumPy counts a duration."""
    return issubclass(kind, np.integer) and not issubclass(kind, np.timedelta64)


def is_pair_view(values: object) -> bool:
    """Tell whether it lists (key, value) pairs, as ``G.nodes(data=...)`` and ``G.degree`` do."""
    return (
        isinstance(values, ItemsView)
        or is_instance(values, _NETWORKX_VIEWS, "NodeDataView")
        or is_instance(values, _NETWORKX_VIEWS, "DiDegreeView")
    )


def as_sequence(name: str, values: Any) -> Column:
    """Make a one-dimensional array from a user's array, Series or other ordered collection."""
    if np.ma.isMaskedArray(values) and values.ndim == 1:
        return column_from_values(values.tolist())  # A masked entry becomes None.
    if hasattr(values, "__array__") and np.ndim(values) > 0:
        array = aligned(np.asarray(values))
        if array.ndim > 1:
            return object_column(array.tolist())
        return array
    if is_pair_view(values):
        raise TypeError(
            f"{name} must be a sequence of values, not of (key, value) pairs, got {show(values)}"
        )
    if isinstance(values, str | bytes | Mapping | set | frozenset) or not np.iterable(values):
        raise TypeError(f"{name} must be a sequence or an array, got {show(values)}")
    return column_from_values(list(values))


def check_columns(name: str, data: Any, length: int, unit: str) -> dict[Hashable, Column]:
    """Make arrays of a user's mapping from attribute names to ``length`` values each."""
    if data is None:
        return {}
    if not hasattr(data, "items"):
        raise TypeError(f"{name} must map attribute names to sequences, got {show(data)}")
    columns = {}
    for key, values in data.items():
        if type(values) is not np.ndarray or values.ndim != 1:
            values = as_sequence(f"{name}[{key!r}]", values)
        if len(values) != length:
            raise ValueError(
                f"{name}[{key!r}] must have one value per {unit} ({length}), got {len(values)}"
            )
        columns[key] = aligned(values)
    return columns


def plain_values(column: Column) -> list[Any]:
    """Return the column as Python's own objects, never NumPy scalars."""
    values = boxed(aligned(column))
    if values is not None:
        return values
    if column.dtype.kind in "mM":
        return _plain_times(column)
    if column.dtype == np.longdouble:
        column = column.astype(np.float64)
    objects: list[Any] = column.tolist()
    if column.dtype.kind == "O":
        types = set(map(type, objects))
        if any(issubclass(kind, np.generic) for kind in types):
            return [_plain_value(value) for value in objects]
    return objects


def _plain_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        return plain_values(np.array([value]))[0]
    return value


def _plain_times(column: Column) -> list[Any]:
    """Return Python's dates and durations, or pandas' or NumPy's where Python's fall short."""
    unit, _ = np.datetime_data(column.dtype)
    rounded = column
    if unit in _UNITS_BELOW_MICROSECOND:  # tolist would turn these into integers.
        rounded = column.astype(f"{column.dtype.kind}8[us]")
    values = rounded.tolist()

    lost_precision = (rounded != column) & ~np.isnat(column)
    for i in np.flatnonzero(lost_precision).tolist():
        values[i] = _precise_time(column[i], unit)

    # tolist also gives an integer for a year beyond 9999, and for a duration in months.
    if int in set(map(type, values)):
        for i, value in enumerate(values):
            if type(value) is int:
                values[i] = column[i]
    return values


def _precise_time(time: Any, unit: str) -> Any:
    """Return pandas' object for a time in nanoseconds if pandas is loaded, or else NumPy's."""
    pandas = sys.modules.get("pandas")
    if pandas is None or unit != "ns":
        return time
    if isinstance(time, np.datetime64):
        return pandas.Timestamp(time)
    return pandas.Timedelta(time)


def is_missing(value: Any) -> bool:
    """Tell whether this is None, NaN, NaT or pandas' NA."""
    if value is None or type(value).__name__ == "NAType":
        return True
    is_scalar = isinstance(value, Hashable) and not isinstance(value, tuple)
    return is_scalar and bool(value != value)


def is_blank(column: Column) -> Column:
    """Mark the cells that are missing, or hold nothing but spaces."""
    if column.dtype.kind not in "OU":
        return column != column  # Only NaN and NaT differ from themselves.
    blank = (
        not cell.strip() if isinstance(cell, str) else is_missing(cell) for cell in column.tolist()
    )
    return np.fromiter(blank, dtype=bool, count=len(column))


def restore_integers(column: Column, name: str) -> Column:
    """Return as integers the labels that became floats because their column had an empty cell."""
    if column.dtype.kind != "f":
        return column
    is_whole = np.isfinite(column) & (column == np.floor(column))
    if not is_whole.all():
        return column
    largest = np.abs(column).max(initial=0)
    if largest >= EXACT_INTEGER_LIMIT:
        raise ValueError(
            f"{name} has empty rows, so its labels were read as floats, in which those as large as "
            f"{largest:.0f} run together; read them with dtype='Int64' or dtype=str"
        )
    return column.astype(np.int64)


def is_unset(column: Column) -> Column:
    """Mark the entries that hold no value."""
    if column.dtype.kind != "O":
        return np.zeros(len(column), dtype=bool)
    unset = (value is None for value in column.tolist())
    return np.fromiter(unset, dtype=bool, count=len(column))


def filled(column: Column, default: object) -> Column:
    """Return the column with ``default`` wherever it holds no value."""
    if column.dtype.kind != "O":
        return column
    return column_from_values([default if value is None else value for value in column.tolist()])


def padded(column: Column, length: int) -> Column:
    """Return a copy of the column, lengthened with entries that hold no value."""
    if length == len(column):
        return column.copy()
    longer = np.empty(length, dtype=object)
    longer[: len(column)] = object_column(plain_values(column))
    return longer
