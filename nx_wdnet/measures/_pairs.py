"""A graph as its linked pairs of nodes, and the sums over them that clustering needs."""

from enum import Enum, auto

import numpy as np

from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ._linking import link_pairs
from ._strengths import positive_edges
from ._triangles import add_triangles, add_wedges, column_sums


class FactorForm(Enum):
    """How a matrix M enters a product."""

    PLAIN = auto()  # M
    TRANSPOSED = auto()  # M'
    SUM = auto()  # M + M'
    MEAN = auto()  # (M + M') / 2


_PLAIN = FactorForm.PLAIN
_TRANSPOSED = FactorForm.TRANSPOSED
_SUM = FactorForm.SUM
_MEAN = FactorForm.MEAN

_Product = tuple[FactorForm, FactorForm, FactorForm]

#: Each kind of triangle is the mean diagonal of one or two products XYZ, as in the table of
#: `weighted_clustering`.
KINDS: dict[str, list[_Product]] = {
    "total": [(_SUM, _MEAN, _SUM)],
    "in": [(_TRANSPOSED, _MEAN, _PLAIN)],
    "out": [(_PLAIN, _MEAN, _TRANSPOSED)],
    "middle": [(_TRANSPOSED, _PLAIN, _TRANSPOSED), (_PLAIN, _TRANSPOSED, _PLAIN)],
    "cycle": [(_PLAIN, _PLAIN, _PLAIN), (_TRANSPOSED, _TRANSPOSED, _TRANSPOSED)],
}


def _factors(*terms: tuple[FactorForm, Column]) -> tuple[list[Column], float]:
    """Put each matrix in its form. Return the factors, and a number to multiply their product by.

    Keeping that number apart lets a matrix of links stay in bytes.
    """
    factors = []
    scale = 1.0
    symmetrised: dict[int, Column] = {}  # M + M' by the identity of M, which may come thrice
    for form, matrix in terms:
        is_symmetric = matrix.shape[1] == 1
        if is_symmetric:
            factors.append(matrix)
            if form is _SUM:
                scale *= 2
        elif form is _PLAIN:
            factors.append(matrix)
        elif form is _TRANSPOSED:
            factors.append(matrix[:, ::-1])
        else:
            if id(matrix) not in symmetrised:
                symmetrised[id(matrix)] = (matrix[:, 0] + matrix[:, 1])[:, np.newaxis]
            factors.append(symmetrised[id(matrix)])
            if form is _MEAN:
                scale /= 2
    return factors, scale


class Pairs:
    """The pairs of distinct nodes that have an edge between them, in either direction.

    Edges of weight 0 are dropped, unless ``keep_zeros``. A matrix on the pairs is an array with a
    row for each: its entry forwards and then backwards, or one for both in an undirected graph.

    Attributes
    ----------
    offsets, heads
        The pairs in CSR form, each listed at one of its two nodes.
    links
        The matrix with 1 where there is an edge.
    weights
        The matrix of weights, with parallel edges summed. For a simple graph without weights it
        is ``links`` itself.
    """

    def __init__(
        self, graph: ArrayGraph, weights: Floats | None = None, *, keep_zeros: bool = False
    ) -> None:
        self.size = graph.number_of_nodes()
        self.directed = graph.directed
        if keep_zeros:
            source, target = graph.source, graph.target
        else:
            source, target, weights = positive_edges(graph, weights)
        self.offsets, self.heads, self.links, self.weights = link_pairs(
            source, target, weights, size=self.size, directed=self.directed
        )

    def ends(self) -> tuple[Indices, Indices]:
        """Return the two nodes of each pair, forwards."""
        tails = np.arange(self.size, dtype=np.int32).repeat(np.diff(self.offsets))
        return tails, self.heads

    def in_degrees(self) -> Column:
        """Count the other nodes that link to each node."""
        return column_sums(self.offsets, self.heads, self.links).astype(np.int64)

    def _products(self, kind: str, first: Column, others: Column) -> list[_Product]:
        """Return those of the kind's products that need to be computed."""
        if self.directed and first is not others:
            return KINDS[kind]
        # The products are then equal, or each other's transposes, and so have the same diagonal.
        return KINDS[kind][:1]

    def closed(self, kind: str, first: Column, others: Column) -> Floats:
        """Sum each node's triangles: X comes from ``first``, and Y and Z from ``others``."""
        products = self._products(kind, first, others)
        total = np.zeros(self.size)
        for x_form, y_form, z_form in products:
            (X, Y, Z), scale = _factors((x_form, first), (y_form, others), (z_form, others))
            add_triangles(total, self.offsets, self.heads, X=X, Y=Y, Z=Z)
        total *= scale / len(products)  # The products of one kind have the same scale.
        return total

    def possible(self, kind: str, first: Column) -> Floats:
        """Return what ``closed(kind, first, links)`` would be if all neighbours were linked.

        It is a sum of terms that are not negative, so it is 0 exactly when the degrees say so.
        """
        products = self._products(kind, first, self.links)
        total = np.zeros(self.size)
        for x_form, _, z_form in products:
            (X, Z), scale = _factors((x_form, first), (z_form, self.links))
            add_wedges(total, self.offsets, self.heads, X=X, Z=Z)
        total *= scale / len(products)
        return total
