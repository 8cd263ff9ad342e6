"""The adapter for adjacency matrices of NumPy and SciPy."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, check_count
from .._util.types import Column, Floats
from .._util.warn import warn_ambiguous
from ._adapter import Adapter
from ._parts import Arrays, Parts, only_edges
from .tables._columns import column_from_values, is_blank
from .tables._names import Wanted


class MatrixAdapter(Adapter):
    """A square matrix with a row for each source, whose results per node are arrays."""

    kind = "matrix"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        if isinstance(self.G, np.ndarray):
            graph = _from_dense(self.G, self.name)
        else:
            graph = _from_sparse(self.G, self.name)
        if edge_keys is not None and "weight" in edge_keys:
            return graph  # Where the weights are used, NaN is kept, to be refused as a weight.
        return _without_nan(graph, self.name)

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        return values

    def with_entries(self, csr: Any) -> Any:
        """Return a matrix of the same type, and of the same dtype if that can hold the entries."""
        if isinstance(self.G, np.ndarray):
            return cast_if_it_fits(csr.toarray(), self.G.dtype)
        csr.data = cast_if_it_fits(csr.data, self.G.dtype)
        return type(self.G)(csr)


def _from_dense(matrix: Any, name: str) -> Parts:
    """Make an edge of each entry that is neither zero nor masked."""
    size = _check_square(matrix, name)
    matrix = np.asarray(np.ma.filled(matrix, 0))
    check_real_dtype(matrix.dtype, name)
    rows, columns = np.nonzero(matrix)
    return from_entries(rows, columns, values=matrix[rows, columns], labels=range(size))


def _from_sparse(matrix: Any, name: str) -> Parts:
    """Make an edge of each entry that is not zero. Repeated entries add up, as in SciPy."""
    size = _check_square(matrix, name)
    check_real_dtype(matrix.dtype, name, kinds="biuf")
    entries = matrix.tocoo(copy=True)
    if not getattr(matrix, "has_canonical_format", False):
        is_narrow_integer = entries.dtype.kind in "iu" and entries.dtype.itemsize < 8
        if is_narrow_integer:  # The sums could overflow.
            entries.data = entries.data.astype(np.int64)
        entries.sum_duplicates()
    entries.eliminate_zeros()
    return from_entries(entries.row, entries.col, values=entries.data, labels=range(size))


def _check_square(matrix: Any, name: str) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"{name} must be a square adjacency matrix, got shape {matrix.shape}; "
            "for a list of edges use its tolist(), or ArrayGraph(source, target); for a bipartite "
            "network, nx.bipartite.from_biadjacency_matrix"
        )
    return check_count(f"the number of rows of {name}", matrix.shape[0], low=0, high=MAX_INDEX)


def check_real_dtype(dtype: Any, name: str, kinds: str = "biufO") -> None:
    """Refuse a dtype of other ``kinds``: by default booleans, integers, floats and objects pass."""
    if dtype.kind not in kinds:
        raise TypeError(f"{name} must be a matrix of real numbers, got dtype {dtype}")


def from_entries(
    rows: Column, columns: Column, values: Column, labels: Sequence[Hashable]
) -> Parts:
    """Make an edge of each entry, from its row to its column, with its value as the weight."""
    if values.dtype.kind == "b":
        values = values.astype(np.int64)
    elif values.dtype.kind == "O":
        values = column_from_values(values.tolist())
    return Parts(
        source=rows.astype(np.int32),
        target=columns.astype(np.int32),
        labels=labels,
        directed=True,
        edge_data={"weight": values},
        node_data={},
        graph_data={},
    )


def _without_nan(graph: Parts, name: str) -> Parts:
    is_nan = is_blank(graph.edge_data["weight"])
    if not is_nan.any():
        return graph
    first = is_nan.argmax()
    warn_ambiguous(
        f"{is_nan.sum():,} entries of {name} are NaN, such as ({graph.source[first]}, "
        f"{graph.target[first]}), and are read as no edge; set them to 0, or to a weight"
    )
    return only_edges(graph, ~is_nan)


def cast_if_it_fits(entries: Column, dtype: Any) -> Column:
    """Cast the entries if the dtype holds them: exactly, or to its precision if it is a float."""
    with np.errstate(invalid="ignore", over="ignore"):
        cast = entries.astype(dtype)
    fits = ~np.isinf(cast) if dtype.kind == "f" else cast == entries
    if fits.all():
        return cast
    return entries
