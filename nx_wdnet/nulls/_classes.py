"""The degree classes at the two ends of the edges, in which every coefficient is linear."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ..measures._mixing import PAIRS

#: Coefficient k is that of ``PAIRS[k]``: the mean over the edges of the product of the source's
#: feature ``k // 2`` and the target's feature ``k % 2``. An undirected graph has only k = 0.
Bounds: TypeAlias = dict[int, tuple[float, float]]


def _standardised(degrees: Column, counts: Floats) -> Floats | None:
    """The degrees with weighted mean 0 and variance 1; None if they do not vary.

    The graph that a seed gives can depend on how this rounds.
    """
    if len(degrees) == 0 or degrees.min() == degrees.max():
        return None
    shares = counts / counts.max()
    shares /= shares.sum()
    centred = degrees / 2 - degrees[shares.argmax()] / 2
    centred /= np.abs(centred).max()
    centred -= shares @ centred
    return centred / math.sqrt(shares @ np.square(centred))


@dataclass(frozen=True)
class Ends:
    """Classes of edge ends: each one's share of the edges, and its two standardised degrees.

    A degree that does not vary has the feature 0 throughout.
    """

    shares: Floats
    features: Floats

    def __len__(self) -> int:
        return len(self.shares)

    def merged(self, labels: Column) -> "Ends":
        """The classes with equal labels as one, at their mean features."""
        shares: Column = np.bincount(labels, self.shares)
        sums = [np.bincount(labels, self.shares * feature) for feature in self.features.T]
        return Ends(shares, np.column_stack(sums) / shares[:, None])

    def by_features(self, used: set[int]) -> Column:
        """Labels that tell classes apart only by the features in ``used``."""
        kept = self.features * [0 in used, 1 in used]
        return np.unique(kept, axis=0, return_inverse=True)[1].ravel()

    def by_cells(self, used: set[int], most: int) -> Column:
        """At most ``most`` labels, by splitting the cell with the greatest spread at its mean."""
        labels = self.by_features(used)
        if labels.max() < most:
            return labels
        points = self.features[:, sorted(used)]

        def best_split(cell: Column) -> tuple[float, Column, Column]:
            shares = self.shares[cell]
            centred = points[cell] - shares @ points[cell] / shares.sum()
            spread = shares @ np.square(centred)
            low = centred[:, spread.argmax()] < 0
            return (spread.max() if 0 < low.sum() < len(low) else -1), cell[low], cell[~low]

        cells = [best_split(np.arange(len(self)))]
        while len(cells) < most:
            _, low, high = cells.pop(max(range(len(cells)), key=lambda i: cells[i][0]))
            cells += [best_split(low), best_split(high)]
        for label, (_, low, high) in enumerate(cells):
            labels[low] = labels[high] = label
        return labels


def features_used(bounds: Bounds | set[int]) -> tuple[set[int], set[int]]:
    """The features of sources, and of targets, that these coefficients read."""
    return {k // 2 for k in bounds}, {k % 2 for k in bounds}


class DegreeClasses:
    """A graph's classes, in ascending order of (out-degree, in-degree), or of degree.

    ``of_nodes[0]`` and ``of_nodes[1]`` give each node's class as a source and as a target.
    """

    def __init__(self, graph: ArrayGraph) -> None:
        self.directed = graph.directed
        self.num_edges = graph.number_of_edges()
        if self.num_edges < 2:
            raise ValueError(
                f"G has {self.num_edges} edge(s), so its assortativity is undefined; "
                "it needs at least two"
            )
        size = graph.number_of_nodes()
        outs, ins = (np.bincount(ends, minlength=size) for ends in (graph.source, graph.target))
        if not graph.directed:
            outs = ins = outs + ins
        codes, of_nodes = np.unique(outs * (ins.max() + 1) + ins, return_inverse=True)
        degrees = np.column_stack(np.divmod(codes, ins.max() + 1))

        self.of_nodes: list[Indices] = []
        self.degrees: list[Column] = []
        sides = []
        for counts in (np.bincount(of_nodes, outs), np.bincount(of_nodes, ins)):
            present = counts > 0
            features = np.zeros((present.sum(), 2))
            for k in range(1 + graph.directed):
                feature = _standardised(degrees[present, k], counts[present].astype(float))
                features[:, k] = 0 if feature is None else feature
            sides.append(Ends(counts[present] / counts.sum(), features))
            self.of_nodes.append(np.maximum(present.cumsum() - 1, 0)[of_nodes].astype(np.int32))
            self.degrees.append(degrees[present] if graph.directed else degrees[present, 0])
        self.sources, self.targets = sides
        varies = [[feature.any() for feature in ends.features.T] for ends in sides]
        self.defined: list[int] = [k for k in range(4) if varies[0][k // 2] and varies[1][k % 2]]

    def name(self, k: int) -> str:
        """Coefficient k, for a message."""
        return f"the {PAIRS[k]} assortativity" if self.directed else "the assortativity"

    def require_defined(self, k: int) -> None:
        """Refuse a coefficient that no rewiring defines."""
        if k in self.defined:
            return
        reason = "all nodes with edges have the same degree (the graph is regular)"
        if self.directed:
            side = int(self.sources.features[:, k // 2].any())
            reason = f"all {('sources', 'targets')[side]} have the same {PAIRS[k][side]}-degree"
        raise ValueError(f"{self.name(k)} of G is undefined, because {reason}")
