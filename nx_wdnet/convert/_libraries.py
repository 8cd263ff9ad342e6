"""One class for each library, which reads a caller's graph and answers in its type."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util._pages import ManyObjects
from .._util.checks import is_instance, show
from .._util.types import Column, Floats
from ._columns import plain_values
from ._edge_list import edge_list_like, from_edge_list
from ._igraph import from_igraph
from ._labelled_matrix import LabelledMatrix, as_matrix
from ._matrix import from_dense, from_sparse, in_dtype
from ._names import Wanted
from ._narwhals import NarwhalsTable, is_table
from ._pandas import PandasTable, to_series
from ._parts import Arrays, Parts
from ._table import EdgeTable, Ends


class Foreign:
    """The argument ``name``, a graph of another library."""

    kind = ""  # "networkx", "igraph", "matrix", "table" or "list"

    def __init__(self, G: Any, name: str) -> None:
        self.G, self.name = G, name

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        """The graph as arrays. Attributes that are not wanted may be skipped."""
        raise NotImplementedError

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        """One value per node."""
        with ManyObjects(len(values)):
            return dict(zip(graph.labels, plain_values(values), strict=True))


class NetworkX(Foreign):
    kind = "networkx"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        from ._networkx import from_networkx

        return from_networkx(self.G, edge_keys, node_keys)


class IGraph(Foreign):
    kind = "igraph"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        return from_igraph(self.G, edge_keys, node_keys)

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        with ManyObjects(len(values)):
            return plain_values(values)


class EdgeList(Foreign):
    kind = "list"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        return from_edge_list(self.G, self.name, edge_keys)

    def like(self, old: Arrays, new: Arrays, moved: tuple[Hashable, Column] | None) -> Any:
        """A copy with the ends of ``new``, and with its values of the attribute that moved."""
        return edge_list_like(self.G, new, moved[0] if moved else None)


class Matrix(Foreign):
    """A NumPy or SciPy matrix."""

    kind = "matrix"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        read = from_dense if isinstance(self.G, np.ndarray) else from_sparse
        return read(self.G, self.name, keep_nan=edge_keys is not None and "weight" in edge_keys)

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        return values

    def with_entries(self, csr: Any) -> Any:
        """A matrix of the same type, and of the same dtype if that can hold the entries."""
        if isinstance(self.G, np.ndarray):
            return in_dtype(csr.toarray(), self.G.dtype)
        csr.data = in_dtype(csr.data, self.G.dtype)
        return type(self.G)(csr)


class PandasMatrix(Matrix):
    def __init__(self, matrix: LabelledMatrix, name: str) -> None:
        super().__init__(matrix.given, name)
        self._matrix = matrix

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        return self._matrix.parts(self.name)

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        return self._matrix.per_node(values)

    def with_entries(self, csr: Any) -> Any:
        return self._matrix.like(csr.toarray())


class Tabular(Foreign):
    """A table of edges."""

    kind = "table"

    def __init__(self, G: Any, table: PandasTable | NarwhalsTable, name: str, ends: Ends) -> None:
        super().__init__(G, name)
        self._table, self.edges = table, EdgeTable(table, name, ends)

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        return self.edges.parts(edge_keys)

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        if isinstance(self._table, NarwhalsTable):
            return self._table.per_node(self.edges, graph, values)
        return to_series(graph.labels, values)

    def like(self, old: Arrays, new: Arrays, moved: tuple[Hashable, Column] | None) -> Any:
        """A copy with the targets of ``new``, which are those of ``old`` in another order.

        ``moved`` is another column, and the order of the edges from which it is taken.
        """
        rows: Column = np.arange(len(self.G))
        edge_rows = rows[self.edges.rows].copy()
        row_with_target = np.zeros(old.number_of_nodes(), dtype=np.int64)
        row_with_target[old.target] = edge_rows
        rows[edge_rows] = row_with_target[new.target]
        columns = {self.edges.target: rows}
        if moved:
            columns[moved[0]] = np.arange(len(self.G))
            columns[moved[0]][edge_rows] = edge_rows[moved[1]]
        return self._table.reordered(columns)


def foreign(G: Any, name: str, ends: Ends = Ends()) -> Foreign:  # noqa: B008
    """The argument ``name``, in the class of its library."""
    if is_instance(G, "networkx", "Graph"):
        return NetworkX(G, name)
    if is_instance(G, "igraph", "Graph"):
        return IGraph(G, name)
    is_series = is_instance(G, "pandas", "Series") and G.index.nlevels > 1
    if is_series or is_instance(G, "pandas", "DataFrame"):
        table = PandasTable(G, name, ends)
        matrix = as_matrix(G, name, ends)
        return Tabular(G, table, name, ends) if matrix is None else PandasMatrix(matrix, name)
    is_sparse = any(is_instance(G, "scipy.sparse", kind) for kind in ("sparray", "spmatrix"))
    if is_sparse or isinstance(G, np.ndarray):
        return Matrix(G, name)
    if isinstance(G, list | tuple):
        return EdgeList(G, name)
    if is_instance(G, "dask.dataframe", "DataFrame"):
        raise TypeError(
            f"{name} is a lazy Dask frame, and a graph must be in memory. If it fits, pass "
            f"{name}.compute(); if not, reduce it in Dask, as "
            f"{name}.groupby('target').weight.sum() does for the in-strengths"
        )
    if is_table(G):
        return Tabular(G, NarwhalsTable(G), name, ends)
    raise TypeError(
        f"{name} must be a NetworkX graph, an igraph.Graph, an ArrayGraph, a square NumPy or SciPy "
        f"matrix, a table of pandas, Polars or Arrow, or a list of edges, got {show(G)}"
        + "; collect a lazy table first"
        * hasattr(type(G), "collect")
    )
