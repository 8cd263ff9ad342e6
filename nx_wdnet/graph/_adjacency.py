"""A graph's arcs and its adjacency matrix."""

from typing import Any

import numpy as np

from .._util.memory import require_memory
from .._util.types import Floats, Indices
from ..convert._parts import Arrays


def arcs(graph: Arrays, weights: Floats) -> tuple[Indices, Indices, Floats]:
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


def adjacency(graph: Arrays, weights: Floats) -> Any:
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
