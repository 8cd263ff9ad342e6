"""Conversions between ArrayGraph and adjacency matrices."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, check_count
from .._util.memory import require_memory
from .._util.types import Column, Floats, Indices
from ._array_graph import ArrayGraph
from ._columns import column_from_values
from ._weights import edge_weights


def _check_square(matrix: Any, name: str) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"{name} must be a square adjacency matrix, got shape {matrix.shape}; "
            "for a list of edges use ArrayGraph(source, target)"
        )
    return check_count(f"the number of rows of {name}", matrix.shape[0], 0, MAX_INDEX)


def _from_entries(
    rows: Column, columns: Column, values: Column, labels: Sequence[Hashable]
) -> ArrayGraph:
    if values.dtype.kind == "b":
        values = values.astype(np.int64)
    elif values.dtype.kind == "O":
        values = column_from_values(values.tolist())
    return ArrayGraph(rows, columns, labels=labels, edge_data={"weight": values})


def from_dense(matrix: Any, name: str, labels: Sequence[Hashable] | None = None) -> ArrayGraph:
    """An edge for each entry that is neither zero nor masked."""
    size = _check_square(matrix, name)
    matrix = np.asarray(np.ma.filled(matrix, 0))
    if matrix.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be a matrix of real numbers, got dtype {matrix.dtype}")
    rows, columns = np.nonzero(matrix)
    return _from_entries(rows, columns, matrix[rows, columns], labels or range(size))


def from_sparse(matrix: Any, name: str) -> ArrayGraph:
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


def arcs(graph: ArrayGraph, weights: Floats) -> tuple[Indices, Indices, Floats]:
    """Source, target and weight of each arc: an undirected edge runs both ways, a loop once."""
    source, target = graph.source, graph.target
    if graph.directed:
        return source, target, weights
    proper = source != target
    return (
        np.concatenate([source, target[proper]]),
        np.concatenate([target, source[proper]]),
        np.concatenate([weights, weights[proper]]),
    )


def adjacency(graph: ArrayGraph, weights: Floats) -> Any:
    """The weighted adjacency matrix in canonical CSR form, with no stored zeros."""
    from scipy import sparse

    size = graph.number_of_nodes()
    require_memory(8 * size + 32 * len(weights), {"G": graph})
    source, target, weights = arcs(graph, weights)
    matrix = sparse.csr_array((weights, (source, target)), shape=(size, size))
    matrix.eliminate_zeros()
    if matrix.nnz and matrix.data.max() == np.inf:
        raise ValueError("the weights of parallel edges add up to infinity; scale them down")
    return matrix


def to_scipy(graph: ArrayGraph, weight: Hashable | None) -> Any:
    """See `ArrayGraph.to_scipy`."""
    return adjacency(graph, edge_weights(graph, weight, "the graph"))
