"""Tables of Polars, Arrow and their like, through narwhals."""

import sys
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._util.checks import is_instance
from .._util.types import Column
from ._parts import Arrays
from .tables._columns import EXACT_INTEGER_LIMIT, column_from_values
from .tables._edges import EdgeTable
from .tables._protocol import N_FIRST_ROWS


def is_table(value: object) -> bool:
    """Tell whether narwhals reads this as a table in memory."""
    if not hasattr(type(value), "schema"):  # This spares other values the import.
        return False
    import narwhals.stable.v2 as nw

    return isinstance(nw.from_native(_whole(value), pass_through=True), nw.DataFrame)


def _whole(value: Any) -> Any:
    """Make a table of one of Arrow's batches, which narwhals does not read. Others pass."""
    if is_instance(value, "pyarrow", "RecordBatch"):
        return sys.modules["pyarrow"].Table.from_batches([value])
    return value


class NarwhalsTable:
    """A `ForeignTable` of any library that narwhals reads."""

    def __init__(self, native: Any) -> None:
        import narwhals.stable.v2 as nw

        self._nw: Any = nw
        self._frame: Any = nw.from_native(_whole(native), eager_only=True)
        self.names = self._frame.columns

    def column(self, name: Hashable) -> Column:
        nw = self._nw
        series = self._frame[name]
        dtype = series.dtype
        if dtype in (nw.Int128, nw.UInt128, nw.Unknown):  # NumPy has no such types.
            return column_from_values(series.to_list())
        if dtype in (nw.Datetime, nw.Duration, nw.Date) or dtype.is_float():
            return np.array(series.to_numpy())
        if (dtype.is_integer() or dtype == nw.Boolean) and series.null_count() == 0:
            return np.array(series.to_numpy())
        if dtype.is_integer():
            # Integers with gaps become floats, as they do in pandas, unless that would round them.
            largest = series.abs().max() or 0
            if largest < EXACT_INTEGER_LIMIT:
                return np.array(series.cast(nw.Float64).to_numpy())
        return column_from_values(series.to_list())

    def end_column(self, name: Hashable) -> Column:
        return self.column(name)

    def row_name(self, position: int) -> object:
        return position

    def first_rows(self) -> list[list[Any]]:
        return [list(row) for row in self._frame.head(N_FIRST_ROWS).rows()]

    def reordered(self, columns: Mapping[Hashable, Column]) -> Any:
        changed = [self._frame[name][rows] for name, rows in columns.items()]
        return self._frame.with_columns(*changed).to_native()

    def per_node(self, edges: EdgeTable, graph: Arrays, values: Column) -> Any:
        """Return a table of ``node``, in the type of the ends, and ``value``."""
        source_dtype = self._frame[edges.source].dtype
        target_dtype = self._frame[edges.target].dtype
        if source_dtype != target_dtype:
            nodes = self._nodes_from_labels(graph, dtype=None)
        elif source_dtype.is_temporal():
            nodes = self._nodes_from_cells(edges, graph)
        elif source_dtype.is_integer() or source_dtype == self._nw.String:
            nodes = self._nodes_from_labels(graph, dtype=source_dtype)
        else:
            nodes = self._nodes_from_labels(graph, dtype=None)
        value = self._new_series("value", np.ascontiguousarray(values), dtype=None)
        return nodes.to_frame().with_columns(value).to_native()

    def _nodes_from_cells(self, edges: EdgeTable, graph: Arrays) -> Any:
        """Take each node from a cell that holds it, which keeps a time's zone and nanoseconds."""
        sources = self._frame[edges.source].alias("node").to_frame()
        targets = self._frame[edges.target].alias("node").to_frame()
        cells = self._nw.concat([sources, targets])["node"]
        n_rows = len(self._frame)
        edge_rows = np.arange(n_rows)[edges.rows]
        cell_of_node = np.zeros(graph.number_of_nodes(), dtype=np.int64)
        cell_of_node[graph.target] = n_rows + edge_rows
        cell_of_node[graph.source] = edge_rows
        return cells[cell_of_node]

    def _nodes_from_labels(self, graph: Arrays, dtype: Any) -> Any:
        labels = list(graph.labels)
        is_text = [isinstance(label, str) for label in labels]
        if any(is_text) and not all(is_text):  # A column has one type.
            labels = list(map(str, labels))
        return self._new_series("node", labels, dtype=dtype)

    def _new_series(self, name: str, values: Any, dtype: Any) -> Any:
        return self._nw.new_series(name, values, dtype=dtype, backend=self._frame.implementation)
