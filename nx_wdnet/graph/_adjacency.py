"""A graph's arcs and its adjacency matrix."""

import numpy as np

from .._util.memory import require_memory
from .._util.types import Floats, Indices
from ..convert._parts import Arrays
from ._types import SparseMatrix

_BYTES_PER_NODE = 8
_BYTES_PER_EDGE = 32


def arcs(graph: Arrays, weights: Floats) -> tuple[Indices, Indices, Floats]:
    """Return the source, target and weight of each arc.

    An undirected edge gives an arc in each direction, but a loop gives only one.
    """
    source = graph.source
    target = graph.target
    if graph.directed:
        return source, target, weights
    is_no_loop = source != target
    return (
        np.concatenate([source, target[is_no_loop]]),
        np.concatenate([target, source[is_no_loop]]),
        np.concatenate([weights, weights[is_no_loop]]),
    )


def adjacency(graph: Arrays, weights: Floats) -> SparseMatrix:
    """Return the weighted adjacency matrix in canonical CSR form, with no stored zeros."""
    from scipy import sparse

    num_nodes = graph.number_of_nodes()
    require_memory(_BYTES_PER_NODE * num_nodes + _BYTES_PER_EDGE * len(weights), {"G": graph})
    source, target, arc_weights = arcs(graph, weights)
    # SciPy adds up the entries that have the same row and column, which are the parallel edges.
    matrix = sparse.csr_array((arc_weights, (source, target)), shape=(num_nodes, num_nodes))
    matrix.eliminate_zeros()
    if matrix.nnz > 0 and matrix.data.max() == np.inf:
        raise ValueError("the weights of parallel edges add up to infinity; scale them down")
    return matrix
