"""pandas' tables of edges and of nodes, and its Series."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._util.checks import is_instance, show
from .._util.types import Column
from ._columns import column_from_values, is_blank, object_column, plain_values, whole_again
from ._names import plain_name
from ._parts import Arrays
from ._table import Ends

_ENDS = ("source", "target")
_TIMES = ("time", "timestamp", "date", "year", "step")


def series_column(series: Any) -> Column:
    """A copy of a Series' or an Index's values. Missing ones are NaN among numbers, else None."""
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind != "O":
        return series.to_numpy(copy=True)
    if dtype.kind in "iuf" and series.hasnans:
        floats = series.to_numpy(dtype=np.float64, na_value=np.nan)
        if dtype.kind == "f" or not (np.abs(floats) >= 2**53).any():
            return floats
    values = series.to_numpy(dtype=object, copy=True)
    for position in np.flatnonzero(series.isna()):
        if dtype != np.dtype(object) or not isinstance(values[position], float):
            values[position] = None
    return column_from_values(values.tolist())


def index_labels(index: Any) -> Column:
    """The labels of an Index; those of a MultiIndex are tuples."""
    return object_column(index.tolist()) if index.nlevels > 1 else series_column(index)


def _as_frame(series: Any) -> Any:
    name = series.name
    if name is None or name == "weight":
        return series.to_frame("weight")
    is_weight = series.dtype.kind in "biuf" and plain_name(name) not in _TIMES
    return series.to_frame().assign(weight=series) if is_weight else series.to_frame()


class PandasTable:
    """A DataFrame, with the named levels of its index if the edges' ends are there.

    A Series is a table of its index and its values, which are the weights, unless times.
    """

    def __init__(self, frame: Any, name: str, ends: Ends | None = None) -> None:
        self.given = frame
        self.frame = frame = _as_frame(frame) if frame.ndim == 1 else frame
        if not frame.columns.is_unique:
            repeated = frame.columns[frame.columns.duplicated()][0]
            raise ValueError(
                f"{name} must have distinct columns, got {show(repeated)} more than once"
            )
        self.names = frame.columns.tolist()
        self.levels = []
        if ends is not None and not ends.among(self.names):
            self.levels = [x for x in frame.index.names if x is not None and x not in self.names]
            self.names = [*self.levels, *self.names]

    def series(self, name: Hashable) -> Any:
        """A column, or a level of the index."""
        return self.frame.index.get_level_values(name) if name in self.levels else self.frame[name]

    def column(self, name: Hashable) -> Column:
        return series_column(self.series(name))

    def ends(self, name: Hashable) -> Column:
        series = self.series(name)
        as_it_is = isinstance(series.dtype, np.dtype) or is_instance(
            series.dtype, "pandas", "StringDtype"
        )
        return np.asarray(series) if as_it_is else series_column(series)

    def row_name(self, position: int) -> object:
        return self.frame.index[position]

    def first_rows(self) -> list[list[Any]]:
        head = self.frame.head(6)  # the cells beyond a short title line are read as the index
        rows = zip(head.index.to_frame().to_numpy().tolist(), head.to_numpy().tolist(), strict=True)
        return [index + cells for index, cells in rows]

    def reordered(self, columns: Mapping[Hashable, Column]) -> Any:
        """A copy in which each of these columns is taken from the given rows. Types are kept."""
        result = self.given.copy()
        for name, rows in columns.items():
            values = self.series(name).array.take(rows)
            if name in self.levels:
                levels = [result.index.get_level_values(i) for i in range(result.index.nlevels)]
                position = list(result.index.names).index(name)
                levels[position] = type(levels[position])(values, name=name)
                is_flat = len(levels) == 1
                result.index = levels[0] if is_flat else type(result.index).from_arrays(levels)
            elif result.ndim == 1:
                result = _pandas().Series(values, result.index, result.dtype, result.name)
            else:
                result[name] = _pandas().Series(values, result.index, self.frame[name].dtype)
        return result


def filled_rows(table: Any, name: str) -> tuple[Any, list[Hashable]]:
    """A Series or DataFrame without its wholly empty rows, and the labels of those left."""
    labels = index_labels(table.index)
    empty = is_blank(labels)
    if empty.any():
        cells = table[empty].to_numpy(dtype=object)
        empty[empty] = is_blank(cells.ravel()).reshape(len(cells), -1).all(axis=1)
    if empty.any():
        table, labels = table[~empty], whole_again(labels[~empty], name)
    return table, plain_values(labels)


def series_mapping(series: Any, name: str) -> dict[Hashable, Any]:
    """A per-node argument, from label to value."""
    series, labels = filled_rows(series, name)
    if not series.index.is_unique:
        repeated = series.index[series.index.duplicated()][0]
        raise ValueError(f"{name} has more than one value for node {show(repeated)}")
    return dict(zip(labels, plain_values(series_column(series)), strict=True))


def to_series(labels: Sequence[Hashable], values: Column) -> Any:
    """A value for each node."""
    import pandas as pd

    index = pd.Index(labels, tupleize_cols=False)
    is_cast = index.dtype.kind in "iuf" and not isinstance(labels, range)
    if is_cast and not {int, float}.issuperset(map(type, labels)):  # such as an IntEnum
        index = pd.Index(labels, dtype=object)
    return pd.Series(values, index)


def _pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: run 'pip install pandas'") from error
    return pandas


def to_frame(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
    """A result as a table, indexed by its first column."""
    return _pandas().DataFrame(rows, columns=header).set_index(header[0])


def to_pandas(graph: Arrays) -> Any:
    """The edges as a table: labels in ``source`` and ``target``, then the attributes."""
    pd = _pandas()
    for end in _ENDS:
        if end in graph.edge_data:
            raise ValueError(f"the edge attribute {end!r} clashes with that column; rename it")
    source: Column = graph.source.astype(np.int64)
    target: Column = graph.target.astype(np.int64)
    if not isinstance(graph.labels, range):
        labels = column_from_values(graph.labels)
        source, target = labels[source], labels[target]
    columns: dict[Hashable, Column] = {"source": source, "target": target, **graph.edge_data}
    return pd.DataFrame(columns)
