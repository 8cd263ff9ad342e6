"""The adapters for tables of edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.types import Column, Floats
from ._adapter import Adapter
from ._narwhals import NarwhalsTable
from ._pandas import to_series
from ._parts import Arrays, Parts
from .tables._edges import EdgeTable
from .tables._ends import EndColumns
from .tables._names import Wanted
from .tables._protocol import ForeignTable


class TableAdapter(Adapter):
    """A table with a row for each edge."""

    kind = "table"

    def __init__(self, G: Any, name: str, *, table: ForeignTable, ends: EndColumns) -> None:
        super().__init__(G, name)
        self._table = table
        self.edges = EdgeTable(table, name, ends)

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        return self.edges.parts(edge_keys)

    def like(self, old: Arrays, new: Arrays, moved: tuple[Hashable, Column] | None) -> Any:
        """Return a copy with the targets of ``new``, which are those of ``old`` in another order.

        ``moved`` is another column, and the order of the edges from which it is taken. Cells are
        copied from other rows of their own column, so that every column keeps its type.
        """
        all_rows = np.arange(len(self.G))
        edge_rows = all_rows[self.edges.rows]

        # Any row that had a node as its target can supply that node's label.
        row_with_target = np.zeros(old.number_of_nodes(), dtype=np.int64)
        row_with_target[old.target] = edge_rows
        target_rows = all_rows.copy()
        target_rows[edge_rows] = row_with_target[new.target]
        rows_of_column: dict[Hashable, Column] = {self.edges.target: target_rows}

        if moved is not None:
            key, order = moved
            moved_rows = all_rows.copy()
            moved_rows[edge_rows] = edge_rows[order]
            rows_of_column[key] = moved_rows
        return self._table.reordered(rows_of_column)


class PandasAdapter(TableAdapter):
    """A table of edges in pandas, whose results per node are Series."""

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        return to_series(graph.labels, values)


class NarwhalsAdapter(TableAdapter):
    """A table of edges in Polars or Arrow, whose results per node are tables of that library."""

    _table: NarwhalsTable

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        return self._table.per_node(self.edges, graph, values)
