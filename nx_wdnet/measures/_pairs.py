"""A graph as its linked pairs of nodes, and the sums over them that clustering needs."""

import numpy as np
from scipy import sparse

from .._util.types import Floats
from ..graph._array_graph import ArrayGraph
from ._triangles import product_diagonal

# Each kind of triangle is the mean diagonal of one or two products XYZ. A factor is a matrix as it
# is (">"), transposed ("<"), the sum of the two ("+") or their mean ("~"). The products of a kind
# are each other's transposes when X, Y and Z come from one matrix.
KINDS = {
    "total": ("+~+",),
    "in": ("<~>",),
    "out": (">~<",),
    "middle": ("<><", "><>"),
    "cycle": (">>>", "<<<"),
}


def _factor(values: Floats, form: str) -> Floats:
    if form == ">":
        return values
    if form == "<":
        return np.ascontiguousarray(values[:, ::-1])
    both = values[:, 0] + values[:, 1]
    return (both if form == "+" else both / 2).repeat(2).reshape(-1, 2)


class Pairs:
    """Loops are dropped. A matrix on the pairs is an array with a row (forwards, backwards) each.

    ``weights`` is such a matrix, with parallel edges summed. A pair may have weight 0 both ways.
    """

    def __init__(self, graph: ArrayGraph, weights: Floats) -> None:
        self._size = size = graph.number_of_nodes()
        proper = graph.source != graph.target
        u, v, weights = graph.source[proper], graph.target[proper], weights[proper]
        degree = np.bincount(u, minlength=size) + np.bincount(v, minlength=size)
        rank = degree * size + np.arange(size)
        forwards = rank[u] < rank[v]
        # As real and imaginary parts, the two directions are summed by one pass of SciPy's.
        both = weights * (np.where(forwards, 1, 1j) if graph.directed else 1 + 1j)
        ends = np.where(forwards, u, v), np.where(forwards, v, u)
        matrix = sparse.csr_array((both, ends), shape=(size, size))
        self._offsets = matrix.indptr.astype(np.int64)
        self._heads = matrix.indices.astype(np.int32, copy=False)
        self._tails = np.arange(size, dtype=np.int32).repeat(np.diff(self._offsets))
        self.weights: Floats = np.ascontiguousarray(matrix.data).view(np.float64).reshape(-1, 2)

    def links(self) -> Floats:
        """The matrix with 1 where there is weight."""
        return (self.weights != 0).astype(np.float64)

    def row_sums(self, values: Floats) -> Floats:
        """The sum of each node's row of a matrix."""
        return self._at_ends(values[:, 0], values[:, 1])

    def _at_ends(self, at_tail: Floats, at_head: Floats) -> Floats:
        sums = np.bincount(self._tails, at_tail, self._size).astype(np.float64, copy=False)
        return sums + np.bincount(self._heads, at_head, self._size)

    def closed(self, kind: str, first: Floats, others: Floats) -> Floats:
        """Each node's triangles: X comes from ``first``, and Y and Z from ``others``."""
        products = KINDS[kind][: 1 if first is others else 2]
        total = np.zeros(self._size)
        for x, y, z in map(tuple, products):
            factors = _factor(first, x), _factor(others, y), _factor(others, z)
            total += product_diagonal(self._offsets, self._heads, *factors)
        return total / len(products)

    def possible(self, kind: str, first: Floats, links: Floats) -> Floats:
        """What `closed` would be if all of each node's neighbours were linked both ways.

        It is a sum of terms that are not negative, so it is 0 exactly when the degrees say so.
        """
        products = KINDS[kind][: 1 if first is links else 2]
        total = np.zeros(self._size)
        for x, _, z in map(tuple, products):
            X, Z = _factor(first, x), _factor(links, z)
            arriving = self._at_ends(Z[:, 1], Z[:, 0])
            total += self._at_ends(
                X[:, 0] * (arriving[self._tails] - Z[:, 1]),
                X[:, 1] * (arriving[self._heads] - Z[:, 0]),
            )
        return total / len(products)
