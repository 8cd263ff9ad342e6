"""A graph as its linked pairs of nodes, and the sums over them that clustering needs."""

import numpy as np

from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ._strengths import positive
from ._triangles import Blend, add_triangles, add_wedges, closed_value, column_sums, link_pairs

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


def _factors(forms: str, matrices: tuple[Column, ...]) -> tuple[list[Column], float]:
    """The factors of a product, short of a number by which to multiply it."""
    factors, scale = [], 1.0
    sums: dict[int, Column] = {}
    for form, matrix in zip(forms, matrices, strict=True):
        if matrix.shape[1] == 1:
            factors.append(matrix)
            scale *= 2 if form == "+" else 1
        elif form in "><":
            factors.append(matrix if form == ">" else matrix[:, ::-1])
        else:
            if id(matrix) not in sums:
                sums[id(matrix)] = (matrix[:, 0] + matrix[:, 1])[:, None]
            factors.append(sums[id(matrix)])
            scale /= 2 if form == "~" else 1
    return factors, scale


class Pairs:
    """Loops are dropped, and so are edges of weight 0 unless ``keep_zeros``.

    A matrix on the pairs is an array with a row each: (forwards, backwards), or one entry for both
    if the graph is undirected. ``links`` is the matrix with 1 where there is an edge. ``weights``
    has parallel edges summed; for a simple graph without weights it is ``links`` itself.
    """

    def __init__(
        self, graph: ArrayGraph, weights: Floats | None = None, *, keep_zeros: bool = False
    ) -> None:
        self._size, self._directed = graph.number_of_nodes(), graph.directed
        edges = (graph.source, graph.target, weights) if keep_zeros else positive(graph, weights)
        self._offsets, self._heads, self.links, self.weights = link_pairs(
            *edges, self._size, graph.directed
        )

    def ends(self) -> tuple[Indices, Indices]:
        """The two nodes of each pair, forwards."""
        return np.arange(self._size, dtype=np.int32).repeat(np.diff(self._offsets)), self._heads

    def closed_value(self, matrix: Floats, blend: Blend) -> float:
        """The total value of the paths i -> j -> k that have an edge i -> k."""
        return closed_value(self._offsets, self._heads, matrix, blend)

    def in_degrees(self) -> Column:
        """The number of other nodes that link to each node."""
        return column_sums(self._offsets, self._heads, self.links).astype(np.int64)

    def _products(self, kind: str, first: Column, others: Column) -> tuple[str, ...]:
        return KINDS[kind][: 2 if self._directed and first is not others else 1]

    def closed(self, kind: str, first: Column, others: Column) -> Floats:
        """Each node's triangles: X comes from ``first``, and Y and Z from ``others``."""
        products, total = self._products(kind, first, others), np.zeros(self._size)
        for forms in products:
            factors, scale = _factors(forms, (first, others, others))
            add_triangles(total, self._offsets, self._heads, *factors)
        total *= scale / len(products)
        return total

    def possible(self, kind: str, first: Column) -> Floats:
        """What ``closed(kind, first, links)`` would be if all neighbours were linked both ways.

        It is a sum of terms that are not negative, so it is 0 exactly when the degrees say so.
        """
        products, total = self._products(kind, first, self.links), np.zeros(self._size)
        for forms in products:
            factors, scale = _factors(forms[::2], (first, self.links))
            add_wedges(total, self._offsets, self._heads, *factors)
        total *= scale / len(products)
        return total
