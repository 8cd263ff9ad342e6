"""Tables of Polars, Arrow and their like, through narwhals."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._util.types import Column
from ._columns import column_from_values
from ._parts import Arrays
from ._table import EdgeTable


def is_table(value: object) -> bool:
    """Whether narwhals reads this as a table in memory."""
    if not hasattr(type(value), "schema"):  # spares the import
        return False
    import narwhals.stable.v2 as nw

    return isinstance(nw.from_native(value, pass_through=True), nw.DataFrame)


class NarwhalsTable:
    """See `Table`."""

    def __init__(self, native: Any) -> None:
        import narwhals.stable.v2 as nw

        self._nw: Any = nw
        self._frame: Any = nw.from_native(native, eager_only=True)
        self.names = self._frame.columns

    def column(self, name: Hashable) -> Column:
        series, nw = self._frame[name], self._nw
        dtype = series.dtype
        if dtype in (nw.Datetime, nw.Duration, nw.Date) or dtype.is_float():
            return np.array(series.to_numpy())
        if dtype.is_integer() or dtype == nw.Boolean:
            if not series.null_count():
                return np.array(series.to_numpy())
            if dtype.is_integer() and (series.abs().max() or 0) < 2**53:
                return np.array(series.cast(nw.Float64).to_numpy())  # as pandas has them
        return column_from_values(series.to_list())

    ends = column

    def row_name(self, position: int) -> object:
        return position

    def first_rows(self) -> list[list[Any]]:
        return [list(row) for row in self._frame.head(6).rows()]

    def reordered(self, columns: Mapping[Hashable, Column]) -> Any:
        """A copy in which each of these columns is taken from the given rows."""
        changed = [self._frame[name][rows] for name, rows in columns.items()]
        return self._frame.with_columns(*changed).to_native()

    def per_node(self, edges: EdgeTable, graph: Arrays, values: Column) -> Any:
        """A table of ``node``, in the type of the ends, and ``value``."""
        nw, backend = self._nw, self._frame.implementation
        ends = [self._frame[end].alias("node") for end in (edges.source, edges.target)]
        if ends[0].dtype == ends[1].dtype and ends[0].dtype.is_temporal():  # zones, nanoseconds
            rows, place = np.arange(len(self._frame))[edges.rows], np.zeros(len(values), np.int64)
            place[graph.target], place[graph.source] = rows + len(self._frame), rows
            nodes = nw.concat([end.to_frame() for end in ends])["node"][place]
        else:
            labels = list(graph.labels)
            if len({isinstance(label, str) for label in labels}) > 1:  # a column has one type
                labels = list(map(str, labels))
            dtype = ends[0].dtype if ends[0].dtype == ends[1].dtype else None
            plain = dtype is not None and (dtype.is_integer() or dtype == nw.String)
            nodes = nw.new_series("node", labels, dtype if plain else None, backend=backend)
        value = nw.new_series("value", np.ascontiguousarray(values), backend=backend)
        return nodes.to_frame().with_columns(value).to_native()
