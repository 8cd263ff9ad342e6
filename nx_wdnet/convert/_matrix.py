"""Read adjacency matrices."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, check_count
from .._util.types import Column
from .._util.warn import warn_ambiguous
from ._columns import column_from_values, is_blank
from ._parts import Parts, only_edges


def _check_square(matrix: Any, name: str) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"{name} must be a square adjacency matrix, got shape {matrix.shape}; "
            "for a list of edges use its tolist(), or ArrayGraph(source, target)"
        )
    return check_count(f"the number of rows of {name}", matrix.shape[0], 0, MAX_INDEX)


def from_entries(
    rows: Column, columns: Column, values: Column, labels: Sequence[Hashable]
) -> Parts:
    """An edge for each entry."""
    if values.dtype.kind == "b":
        values = values.astype(np.int64)
    elif values.dtype.kind == "O":
        values = column_from_values(values.tolist())
    ends = rows.astype(np.int32), columns.astype(np.int32)
    return Parts(*ends, labels, True, {"weight": values}, {}, {})


def _without_nan(graph: Parts, name: str) -> Parts:
    empty = is_blank(graph.edge_data["weight"])
    if not empty.any():
        return graph
    first = empty.argmax()
    warn_ambiguous(
        f"{empty.sum():,} entries of {name} are NaN, such as ({graph.source[first]}, "
        f"{graph.target[first]}), and are read as no edge; set them to 0, or to a weight"
    )
    return only_edges(graph, ~empty)


def from_dense(matrix: Any, name: str, *, keep_nan: bool) -> Parts:
    """An edge for each entry that is neither zero nor masked.

    Where the weights are used, NaN is kept, to be refused as a weight.
    """
    size = _check_square(matrix, name)
    matrix = np.asarray(np.ma.filled(matrix, 0))
    if matrix.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be a matrix of real numbers, got dtype {matrix.dtype}")
    rows, columns = np.nonzero(matrix)
    graph = from_entries(rows, columns, matrix[rows, columns], range(size))
    return graph if keep_nan else _without_nan(graph, name)


def from_sparse(matrix: Any, name: str, *, keep_nan: bool) -> Parts:
    """The same; repeated entries add, as in SciPy."""
    size = _check_square(matrix, name)
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be a matrix of real numbers, got dtype {matrix.dtype}")
    entries = matrix.tocoo(copy=True)
    if not getattr(matrix, "has_canonical_format", False):
        if entries.dtype.kind in "iu" and entries.dtype.itemsize < 8:
            entries.data = entries.data.astype(np.int64)
        entries.sum_duplicates()
    entries.eliminate_zeros()
    graph = from_entries(entries.row, entries.col, entries.data, range(size))
    return graph if keep_nan else _without_nan(graph, name)


def in_dtype(entries: Column, dtype: Any) -> Column:
    """The entries in a dtype, if it holds them: exactly, or to its precision if it is a float."""
    with np.errstate(invalid="ignore", over="ignore"):
        cast = entries.astype(dtype)
    return cast if (~np.isinf(cast) if dtype.kind == "f" else cast == entries).all() else entries


def __getattr__(name: str) -> Any:  # TRANSITION
    if name != "MatrixAdapter":
        raise AttributeError(name)
    from ._libraries import Matrix

    return Matrix
