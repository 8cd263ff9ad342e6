"""Attribute columns: one array per attribute, with None in an object array for "not set"."""

import sys
from collections.abc import Hashable, ItemsView, Mapping, Sequence
from typing import Any

import numpy as np

from ..._util.alignment import aligned
from ..._util.checks import is_instance, show
from ..._util.types import Column
from .._boxing import boxed, unboxed

_DTYPES: dict[type, type] = {bool: np.bool_, int: np.int64, float: np.float64}


def object_column(values: Sequence[Any]) -> Column:
    """The values as they are, even if they are tuples or lists."""
    return np.fromiter(values, dtype=object, count=len(values))


def column_from_values(values: Sequence[Any]) -> Column:
    """A numeric array if the values are numbers of one type, else an array of the objects."""
    if (column := unboxed(values)) is not None:
        return column
    types = set(map(type, values))
    if len(types) == 1:
        (kind,) = types
        if kind in _DTYPES or issubclass(kind, np.floating | np.bool_) or is_numpy_integer(kind):
            try:
                return np.fromiter(values, dtype=_DTYPES.get(kind, kind), count=len(values))
            except OverflowError:
                pass
    return object_column(values) if types else np.empty(0)


def is_numpy_integer(kind: type) -> bool:
    """NumPy counts a duration among its integers; this does not."""
    return issubclass(kind, np.integer) and not issubclass(kind, np.timedelta64)


def is_pair_view(values: object) -> bool:
    """Whether it lists (key, value) pairs, as ``G.nodes(data=...)`` and ``G.degree`` do."""
    views = "networkx.classes.reportviews"
    return (
        isinstance(values, ItemsView)
        or is_instance(values, views, "NodeDataView")
        or is_instance(values, views, "DiDegreeView")
    )


def as_sequence(name: str, values: Any) -> Column:
    """A one-dimensional array from a user's array, Series or other ordered collection."""
    if np.ma.isMaskedArray(values) and values.ndim == 1:
        return column_from_values(values.tolist())
    if hasattr(values, "__array__") and np.ndim(values) > 0:
        array = aligned(np.asarray(values))
        return array if array.ndim == 1 else object_column(array.tolist())
    if is_pair_view(values):
        raise TypeError(
            f"{name} must be a sequence of values, not of (key, value) pairs, got {show(values)}"
        )
    if isinstance(values, str | bytes | Mapping | set | frozenset) or not np.iterable(values):
        raise TypeError(f"{name} must be a sequence or an array, got {show(values)}")
    return column_from_values(list(values))


def check_columns(name: str, data: Any, length: int, unit: str) -> dict[Hashable, Column]:
    """A user's mapping from attribute names to ``length`` values each, as arrays."""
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
    """The column as Python's own objects, never NumPy scalars."""
    if (values := boxed(aligned(column))) is not None:
        return values
    if column.dtype.kind in "mM":
        return _plain_times(column)
    if column.dtype == np.longdouble:
        column = column.astype(np.float64)
    values = column.tolist()
    if column.dtype.kind == "O" and any(issubclass(t, np.generic) for t in set(map(type, values))):
        return [plain_values(np.array([v]))[0] if isinstance(v, np.generic) else v for v in values]
    return values


def _plain_times(column: Column) -> list[Any]:
    """Python's dates and durations, or pandas' or NumPy's for those that Python's cannot hold."""
    unit = np.datetime_data(column.dtype)[0]
    is_fine = unit in ("ns", "ps", "fs", "as")  # these would become ints
    coarse = column.astype(f"{column.dtype.kind}8[us]") if is_fine else column
    values = coarse.tolist()
    for i in np.flatnonzero((coarse != column) & ~np.isnat(column)).tolist():
        pandas = sys.modules.get("pandas") if unit == "ns" else None
        finer = pandas and (pandas.Timestamp if column.dtype.kind == "M" else pandas.Timedelta)
        values[i] = finer(column[i]) if finer else column[i]
    if int in set(map(type, values)):  # a year beyond 9999, or a duration in months
        return [column[i] if type(value) is int else value for i, value in enumerate(values)]
    return values


def is_missing(value: Any) -> bool:
    """Whether this is None, NaN, NaT or pandas' NA."""
    if value is None or type(value).__name__ == "NAType":
        return True
    return isinstance(value, Hashable) and not isinstance(value, tuple) and bool(value != value)


def is_blank(column: Column) -> Column:
    """A mask of the cells that are missing, or hold nothing but spaces."""
    if column.dtype.kind not in "OU":
        return column != column
    cells = (not v.strip() if isinstance(v, str) else is_missing(v) for v in column.tolist())
    return np.fromiter(cells, dtype=bool, count=len(column))


def restore_integers(column: Column, name: str) -> Column:
    """Labels that became floats only because their column had an empty cell, as integers."""
    if column.dtype.kind != "f" or not (np.isfinite(column) & (column == np.floor(column))).all():
        return column
    if np.abs(column).max(initial=0) >= 2**53:
        raise ValueError(
            f"{name} has empty rows, so its labels were read as floats, in which those as large as "
            f"{np.abs(column).max():.0f} run together; read them with dtype='Int64' or dtype=str"
        )
    return column.astype(np.int64)


def is_unset(column: Column) -> Column:
    """A mask of the entries that hold no value."""
    if column.dtype.kind != "O":
        return np.zeros(len(column), dtype=bool)
    return np.fromiter((v is None for v in column.tolist()), dtype=bool, count=len(column))


def filled(column: Column, default: object) -> Column:
    """The column with ``default`` wherever it holds no value."""
    if column.dtype.kind != "O":
        return column
    return column_from_values([default if v is None else v for v in column.tolist()])


def padded(column: Column, length: int) -> Column:
    """A copy of the column, lengthened with entries that hold no value."""
    if length == len(column):
        return column.copy()
    longer = np.empty(length, dtype=object)
    longer[: len(column)] = object_column(plain_values(column))
    return longer
