"""Read pandas' tables and Series, and make them."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._util.checks import is_instance, show
from .._util.types import Column
from ._parts import Arrays
from .tables._columns import (
    EXACT_INTEGER_LIMIT,
    column_from_values,
    is_blank,
    object_column,
    plain_values,
    restore_integers,
)
from .tables._ends import EndColumns
from .tables._names import plain_name
from .tables._protocol import N_FIRST_ROWS

_TIME_NAMES = ("time", "timestamp", "date", "year", "step")


class PandasTable:
    """A DataFrame as a `ForeignTable`, with its index's named levels if the ends are there.

    A Series is a table of its index and its values.
    """

    def __init__(self, given: Any, name: str, ends: EndColumns | None = None) -> None:
        frame = _series_as_frame(given) if given.ndim == 1 else given
        if not frame.columns.is_unique:
            repeated = frame.columns[frame.columns.duplicated()][0]
            raise ValueError(
                f"{name} must have distinct columns, got {show(repeated)} more than once"
            )
        columns = frame.columns.tolist()
        levels = []
        if ends is not None and not ends.among(columns):
            levels = [key for key in frame.index.names if key is not None and key not in columns]
        self._given = given
        self._frame = frame
        self._levels = levels
        self.names = [*levels, *columns]

    def _series(self, name: Hashable) -> Any:
        """Return a column, or a level of the index."""
        if name in self._levels:
            return self._frame.index.get_level_values(name)
        return self._frame[name]

    def column(self, name: Hashable) -> Column:
        return series_column(self._series(name))

    def end_column(self, name: Hashable) -> Column:
        series = self._series(name)
        if isinstance(series.dtype, np.dtype) or is_instance(series.dtype, "pandas", "StringDtype"):
            return np.asarray(series)
        return series_column(series)

    def row_name(self, position: int) -> object:
        return self._frame.index[position]

    def first_rows(self) -> list[list[Any]]:
        # Under a short title line, pandas reads the first cells of each row as the index.
        head = self._frame.head(N_FIRST_ROWS)
        index_rows = head.index.to_frame().to_numpy().tolist()
        cell_rows = head.to_numpy().tolist()
        return [index + cells for index, cells in zip(index_rows, cell_rows, strict=True)]

    def reordered(self, columns: Mapping[Hashable, Column]) -> Any:
        pd = _import_pandas()
        result = self._given.copy()
        for name, rows in columns.items():
            values = self._series(name).array.take(rows)
            if name in self._levels:
                result.index = _with_level(result.index, name, values)
            elif result.ndim == 1:
                result = pd.Series(values, index=result.index, dtype=result.dtype, name=result.name)
            else:
                result[name] = pd.Series(values, index=result.index, dtype=self._frame[name].dtype)
        return result


def in_native_byte_order(table: Any) -> Any:
    """Convert the columns that a FITS or netCDF file left big-endian, which pandas cannot index."""
    if table.ndim == 1:
        return table.astype(table.dtype.newbyteorder()) if _is_swapped(table.dtype) else table
    dtypes = zip(table.columns, table.dtypes.tolist(), strict=True)
    native = {name: dtype.newbyteorder() for name, dtype in dtypes if _is_swapped(dtype)}
    return table.astype(native) if native else table


def _is_swapped(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and not dtype.isnative


def _series_as_frame(series: Any) -> Any:
    """Make a table of a Series. Its numbers are the weights, unless its name says times."""
    if series.name is None or series.name == "weight":
        return series.to_frame("weight")
    if series.dtype.kind in "biuf" and plain_name(series.name) not in _TIME_NAMES:
        return series.to_frame().assign(weight=series)
    return series.to_frame()


def _with_level(index: Any, name: Hashable, values: Any) -> Any:
    """Return a copy of an index with other values in the level ``name``."""
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    position = list(index.names).index(name)
    level_class = type(levels[position])
    levels[position] = level_class(values, name=name)
    if len(levels) == 1:
        return levels[0]
    return type(index).from_arrays(levels)


def series_column(series: Any) -> Column:
    """Copy the values of a Series or an Index. Missing ones are NaN among numbers, else None."""
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind != "O":
        return np.array(series, dtype=dtype.newbyteorder("="))
    if dtype.kind in "iuf" and series.hasnans:
        floats = series.to_numpy(dtype=np.float64, na_value=np.nan)
        if dtype.kind == "f" or not (np.abs(floats) >= EXACT_INTEGER_LIMIT).any():
            return floats

    values = series.to_numpy(dtype=object, copy=True)
    holds_objects = dtype == np.dtype(object)
    for position in np.flatnonzero(series.isna()):
        # A NaN among objects is the caller's own value, and is kept.
        if not (holds_objects and isinstance(values[position], float)):
            values[position] = None
    return column_from_values(values.tolist())


def index_labels(index: Any) -> Column:
    """Return the labels of an Index; those of a MultiIndex are tuples."""
    if index.nlevels > 1:
        return object_column(index.tolist())
    return series_column(index)


def filled_rows(table: Any, name: str) -> tuple[Any, list[Hashable]]:
    """Return a Series or DataFrame without its wholly empty rows, and the labels of those left."""
    table = in_native_byte_order(table)
    labels = index_labels(table.index)
    is_empty = is_blank(labels)
    if is_empty.any():
        # A row without a label is empty only if all its cells are blank too.
        cells = table[is_empty].to_numpy(dtype=object)
        is_blank_cell = is_blank(cells.ravel()).reshape(len(cells), -1)
        is_empty[is_empty] = is_blank_cell.all(axis=1)
    if is_empty.any():
        table = table[~is_empty]
        labels = restore_integers(labels[~is_empty], name)
    return table, plain_values(labels)


def series_mapping(series: Any, name: str) -> dict[Hashable, Any]:
    """Read a per-node argument as a dict from label to value."""
    series, labels = filled_rows(series, name)
    if not series.index.is_unique:
        repeated = series.index[series.index.duplicated()][0]
        raise ValueError(f"{name} has more than one value for node {show(repeated)}")
    values = plain_values(series_column(series))
    return dict(zip(labels, values, strict=True))


def to_series(labels: Sequence[Hashable], values: Column) -> Any:
    """Make a Series with a value for each node."""
    pd = _import_pandas()
    index = pd.Index(labels, tupleize_cols=False)
    if index.dtype.kind in "iuf" and not isinstance(labels, range):
        # pandas turns such labels as the members of an IntEnum into plain numbers.
        are_plain_numbers = {int, float}.issuperset(map(type, labels))
        if not are_plain_numbers:
            index = pd.Index(labels, dtype=object)
    return pd.Series(values, index=index)


def to_frame(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
    """Make a table of a result, indexed by its first column."""
    pd = _import_pandas()
    return pd.DataFrame(rows, columns=header).set_index(header[0])


def to_pandas(graph: Arrays) -> Any:
    """Make a table of the edges: labels in ``source`` and ``target``, then the attributes."""
    pd = _import_pandas()
    for end in ("source", "target"):
        if end in graph.edge_data:
            raise ValueError(f"the edge attribute {end!r} clashes with that column; rename it")
    source: Column = graph.source.astype(np.int64)
    target: Column = graph.target.astype(np.int64)
    if not isinstance(graph.labels, range):
        labels = column_from_values(graph.labels)
        source = labels[source]
        target = labels[target]
    columns: dict[Hashable, Column] = {"source": source, "target": target, **graph.edge_data}
    return pd.DataFrame(columns)


def _import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: run 'pip install pandas'") from error
    return pandas
