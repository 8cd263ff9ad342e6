"""The degree classes at the two ends of the edges, in whose mixing every coefficient is linear."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._util.types import Column, Floats, Indices
from ...graph._array_graph import ArrayGraph
from ...measures._mixing import PAIRS
from ..swaps._simple import out_and_in_degrees
from ._bounds import NUM_COEFFICIENTS, NUM_FEATURES, source_feature, target_feature


@dataclass(frozen=True, kw_only=True)
class _CellSplit:
    """The two halves of a cell of classes, and its sum of squares across the cut."""

    spread: float
    below: Column
    above: Column


@dataclass(frozen=True, kw_only=True)
class EndClasses:
    """The classes at one end of the edges: each one's share of the edges, and its two features.

    A degree that does not vary has the feature 0 throughout.
    """

    shares: Floats
    features: Floats

    def __len__(self) -> int:
        return len(self.shares)

    def varies(self, feature: int) -> bool:
        return bool(self.features[:, feature].any())

    def merged(self, labels: Column) -> Self:
        """Make one class of those with equal labels, at their mean features."""
        shares: Column = np.bincount(labels, weights=self.shares)
        sums = [np.bincount(labels, weights=self.shares * feature) for feature in self.features.T]
        return type(self)(shares=shares, features=np.column_stack(sums) / shares[:, None])

    def label_by_features(self, used: set[int]) -> Column:
        """Return labels that tell classes apart only by the features in ``used``."""
        is_used = [feature in used for feature in range(NUM_FEATURES)]
        kept = np.where(is_used, self.features, 0.0)
        _, labels = np.unique(kept, axis=0, return_inverse=True)
        return labels.ravel()

    def label_by_cells(self, used: set[int], *, most: int) -> Column:
        """Return at most ``most`` labels, each for a cell of classes with similar features.

        From a single cell, the one with the greatest spread is split until there are that many.
        """
        labels = self.label_by_features(used)
        if labels.max() < most:
            return labels
        points = self.features[:, sorted(used)]
        cells = [self._split(np.arange(len(self)), points)]
        while len(cells) < most:
            spreads = [cell.spread for cell in cells]
            widest = cells.pop(spreads.index(max(spreads)))
            cells.append(self._split(widest.below, points))
            cells.append(self._split(widest.above, points))
        for label, cell in enumerate(cells):
            labels[cell.below] = label
            labels[cell.above] = label
        return labels

    def _split(self, cell: Column, points: Floats) -> _CellSplit:
        """Split a cell's classes at their mean, along the feature that varies most."""
        shares = self.shares[cell]
        centred = points[cell] - shares @ points[cell] / shares.sum()
        sums_of_squares = shares @ np.square(centred)
        is_below = centred[:, sums_of_squares.argmax()] < 0
        has_two_halves = 0 < is_below.sum() < len(cell)
        spread = sums_of_squares.max() if has_two_halves else -math.inf
        return _CellSplit(spread=spread, below=cell[is_below], above=cell[~is_below])


def coefficients_of(mixing: Floats, sources: EndClasses, targets: EndClasses) -> Floats:
    """Return the four coefficients of a mixing, each the sum of ``mixing[i, j] * x[i] * y[j]``."""
    return (sources.features.T @ mixing @ targets.features).ravel()


class DegreeClasses:
    """A graph's classes, in ascending order of (out-degree, in-degree), or of degree.

    A class is among the sources only if edges leave it, and among the targets only if edges enter
    it. So the two sides number their classes differently.

    Attributes
    ----------
    sources, targets : EndClasses
    source_degrees, target_degrees : array
        Each class's two degrees or, if the graph is undirected, its degree.
    of_nodes : pair of arrays
        Each node's class as a source and as a target.
    defined : list of int
        The coefficients for which the degree varies at both ends.
    """

    def __init__(self, graph: ArrayGraph) -> None:
        self.directed = graph.directed
        self.num_edges = graph.number_of_edges()
        if self.num_edges < 2:
            raise ValueError(
                f"G has {self.num_edges} edge(s), so its assortativity is undefined; "
                "it needs at least two"
            )

        # A pair of degrees is coded as one number, in which the out-degree is the higher digit.
        out_degrees, in_degrees = out_and_in_degrees(graph)
        base = in_degrees.max() + 1
        codes, class_of_node = np.unique(out_degrees * base + in_degrees, return_inverse=True)
        degrees = np.column_stack(np.divmod(codes, base))
        if not graph.directed:
            degrees = degrees[:, 0]

        edges_leaving = np.bincount(class_of_node, weights=out_degrees)
        edges_entering = np.bincount(class_of_node, weights=in_degrees)
        is_source = edges_leaving > 0
        is_target = edges_entering > 0
        self.source_degrees: Column = degrees[is_source]
        self.target_degrees: Column = degrees[is_target]
        self.sources = _end_classes(self.source_degrees, edges_leaving[is_source])
        self.targets = _end_classes(self.target_degrees, edges_entering[is_target])
        self.of_nodes = _renumbered(class_of_node, is_source), _renumbered(class_of_node, is_target)
        self.defined: list[int] = [
            k
            for k in range(NUM_COEFFICIENTS)
            if self.sources.varies(source_feature(k)) and self.targets.varies(target_feature(k))
        ]

    def name(self, coefficient: int) -> str:
        """Name a coefficient for a message."""
        if self.directed:
            return f"the {PAIRS[coefficient]} assortativity"
        return "the assortativity"

    def require_defined(self, coefficient: int) -> None:
        """Refuse a coefficient that no rewiring defines."""
        if coefficient in self.defined:
            return
        source_mode, target_mode = PAIRS[coefficient]
        if not self.directed:
            reason = "all nodes with edges have the same degree (the graph is regular)"
        elif self.sources.varies(source_feature(coefficient)):
            reason = f"all targets have the same {target_mode}-degree"
        else:
            reason = f"all sources have the same {source_mode}-degree"
        raise ValueError(f"{self.name(coefficient)} of G is undefined, because {reason}")


def _end_classes(degrees: Column, edge_counts: Column) -> EndClasses:
    """Describe classes, given one or two degrees for each and its number of edges at this end."""
    features = np.zeros((len(degrees), NUM_FEATURES))
    columns = degrees.reshape(len(degrees), -1).T
    for feature, column in enumerate(columns):
        if column.min() < column.max():
            features[:, feature] = _standardised(column, edge_counts)
    return EndClasses(shares=edge_counts / edge_counts.sum(), features=features)


def _standardised(degrees: Column, edge_counts: Floats) -> Floats:
    """Return degrees that vary, scaled to a mean of 0 and a variance of 1 over the edges.

    The graph that a seed gives can depend on how each of these steps rounds.
    """
    shares = edge_counts / edge_counts.max()
    shares /= shares.sum()
    # Starting from the commonest degree loses no digits where nearly all edges have that one.
    centred = degrees / 2 - degrees[shares.argmax()] / 2
    centred /= np.abs(centred).max()
    centred -= shares @ centred
    return centred / math.sqrt(shares @ np.square(centred))


def _renumbered(class_of_node: Column, is_kept: Column) -> Indices:
    """Number the nodes' classes among those kept. For any other class, the number is never read."""
    new_numbers = np.maximum(is_kept.cumsum() - 1, 0)
    return new_numbers[class_of_node].astype(np.int32)
