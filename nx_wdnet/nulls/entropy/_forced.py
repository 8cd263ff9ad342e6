"""Find the pairs that the degrees force to be joined, or to be apart.

A node joined to none or to all is the plain case, but a star or a core with a periphery also has
such pairs. Their probabilities are exactly 0 or 1, which no finite multipliers give.

Take each class of nodes once as a sender and once as a receiver. Draw an arc from a sender to a
receiver if an edge could be added between them, and an arc back if one could be removed. Changes
that keep all degrees are the cycles of these arcs. So a pair is free exactly if its two ends are in
one strongly connected component. With the components numbered so that arcs only lead upwards, a
sender is joined to every receiver of a lower level, and to none of a higher one.
"""

from collections.abc import Iterator

import numpy as np

from ..._util.types import Column, Offsets
from ...graph._types import SparseMatrix


class _Changes:
    """The arcs, which are too many to store. Senders are the first vertices, then receivers."""

    def __init__(self, edge_counts: SparseMatrix, sizes: Offsets) -> None:
        self._sizes = sizes
        self._counts_by_side = edge_counts.tocsr(), edge_counts.T.tocsr()

    def neighbours(self, vertex: int, *, backwards: bool) -> Column:
        """Mark the heads of a vertex's arcs, or with ``backwards`` the tails of those to it."""
        num_classes = len(self._sizes)
        side, own_class = divmod(vertex, num_classes)
        counts = self._counts_by_side[side]
        entries = slice(counts.indptr[own_class], counts.indptr[own_class + 1])
        edges = np.zeros(num_classes, dtype=np.int64)
        edges[counts.indices[entries]] = counts.data[entries]

        is_neighbour = np.zeros((2, num_classes), dtype=bool)
        is_sender = side == 0
        if is_sender == backwards:
            is_neighbour[1 - side] = edges > 0
        else:
            pairs = self._sizes[own_class] * self._sizes
            pairs[own_class] -= self._sizes[own_class]
            is_neighbour[1 - side] = edges < pairs
        return is_neighbour.ravel()

    def search(self, root: int, *, is_new: Column, backwards: bool) -> Iterator[int]:
        """Yield the new vertices in reach of the root, as a depth-first search finishes them."""
        is_new[root] = False
        path = [root]
        while path:
            is_next = self.neighbours(path[-1], backwards=backwards) & is_new
            vertex = int(is_next.argmax())
            if is_next[vertex]:
                is_new[vertex] = False
                path.append(vertex)
            else:
                yield path.pop()


def levels(edge_counts: SparseMatrix, sizes: Offsets) -> tuple[Offsets, Offsets]:
    """Return each class's level as a sender and as a receiver, by Kosaraju's algorithm.

    ``edge_counts`` has the number of edges from each class to each, and ``sizes`` their nodes.
    """
    changes = _Changes(edge_counts, sizes)
    num_vertices = 2 * len(sizes)
    finished: list[int] = []
    is_new = np.ones(num_vertices, dtype=bool)
    for root in range(num_vertices):
        if is_new[root]:
            finished.extend(changes.search(root, is_new=is_new, backwards=False))

    level_of = np.zeros(num_vertices, dtype=np.int64)
    is_new[:] = True
    for level, root in enumerate(reversed(finished)):
        if is_new[root]:
            component = list(changes.search(root, is_new=is_new, backwards=True))
            level_of[component] = level
    return level_of[: len(sizes)], level_of[len(sizes) :]
