"""Read adjacency matrices."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, check_count
from .._util.types import Column
from ._columns import column_from_values
from ._labels import check_labels
from ._parts import Parts


def _check_square(matrix: Any, name: str) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"{name} must be a square adjacency matrix, got shape {matrix.shape}; "
            "for a list of edges use ArrayGraph(source, target)"
        )
    return check_count(f"the number of rows of {name}", matrix.shape[0], 0, MAX_INDEX)


def _from_entries(
    rows: Column, columns: Column, values: Column, labels: Sequence[Hashable]
) -> Parts:
    if values.dtype.kind == "b":
        values = values.astype(np.int64)
    elif values.dtype.kind == "O":
        values = column_from_values(values.tolist())
    ends = rows.astype(np.int32), columns.astype(np.int32)
    return Parts(*ends, check_labels(labels), True, {"weight": values}, {}, {})


def from_dense(matrix: Any, name: str, labels: Sequence[Hashable] | None = None) -> Parts:
    """An edge for each entry that is neither zero nor masked."""
    size = _check_square(matrix, name)
    matrix = np.asarray(np.ma.filled(matrix, 0))
    if matrix.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be a matrix of real numbers, got dtype {matrix.dtype}")
    rows, columns = np.nonzero(matrix)
    return _from_entries(rows, columns, matrix[rows, columns], labels or range(size))


def from_sparse(matrix: Any, name: str) -> Parts:
    """An edge for each entry that is not zero; repeated entries add, as in SciPy."""
    size = _check_square(matrix, name)
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be a matrix of real numbers, got dtype {matrix.dtype}")
    entries = matrix.tocoo(copy=True)
    if not getattr(matrix, "has_canonical_format", False):
        if entries.dtype.kind in "iu" and entries.dtype.itemsize < 8:
            entries.data = entries.data.astype(np.int64)
        entries.sum_duplicates()
    entries.eliminate_zeros()
    return _from_entries(entries.row, entries.col, entries.data, range(size))
