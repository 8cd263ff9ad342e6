"""Lay a graph's weights on another wiring, so that each node keeps nearly its strengths."""

import numpy as np

from .._util.progress import Report
from .._util.seeds import kernel_seed
from .._util.types import Floats, Indices, Offsets
from ..graph._array_graph import ArrayGraph
from ._annealing import anneal

_EDGE = [("tail", "i4"), ("head", "i4"), ("index", "i8")]
_HOT, _COLD = 0.3, 0.01  # of the costs below; the error is least about here, on real networks


class Strengths:
    """A graph's out-strengths and then its in-strengths; undirected, a loop counts twice."""

    def __init__(self, graph: ArrayGraph, weights: Floats) -> None:
        self._shift = graph.number_of_nodes() * graph.directed
        self._size = graph.number_of_nodes() + self._shift
        self._unit = float(weights.max(initial=0)) or 1.0
        self._by_weight = np.argsort(weights, kind="stable")
        self._sorted = weights[self._by_weight] / self._unit
        self._goal = self._sums(graph.source, graph.target, weights / self._unit)

    def _sums(self, source: Indices, target: Indices, weights: Floats) -> Floats:
        ends = source, target.astype(np.int64) + self._shift
        return np.add(*(np.bincount(nodes, weights, self._size) for nodes in ends), dtype=float)

    def error(self, source: Indices, target: Indices, weights: Floats) -> float:
        """The sum of the absolute errors of the strengths, over the sum of the strengths."""
        errors = self._sums(source, target, weights / self._unit) - self._goal
        return float(np.abs(errors).sum() / (self._goal.sum() or 1))

    def lay(
        self,
        source: Indices,
        target: Indices,
        sweeps: int,
        rng: np.random.Generator,
        report: Report,
    ) -> Offsets:
        """For each new edge, the original edge whose weight it gets. There are at least two.

        It anneals from a uniform assignment. The cost, ``sum(abs(error) / sqrt(strength))``, is
        between the absolute and the relative error, so neither hubs nor leaves are neglected.
        """
        holders, positive = rng.permutation(len(source)), self._goal[self._goal > 0]
        edges = np.empty(len(source), dtype=_EDGE)
        edges["index"], edges["tail"] = holders, source[holders]
        edges["head"] = target[holders] + self._shift
        strengths = np.empty(self._size, dtype=[("error", "f8"), ("price", "f8")])
        strengths["error"] = self._sums(source[holders], target[holders], self._sorted) - self._goal
        strengths["price"] = np.maximum(self._goal, positive.min()) ** -0.5
        # The heaviest weights settle first, and the edges of an ordinary node last.
        heavy = np.sqrt(self._sorted.mean())
        light = np.sqrt(np.median(positive)) * len(positive) / len(source)
        temperatures = np.geomspace(_HOT * heavy, _COLD * min(heavy, light), sweeps)
        anneal(edges, self._sorted, strengths, temperatures, kernel_seed(rng), report)
        order = np.empty(len(source), dtype=np.int64)
        order[edges["index"]] = self._by_weight
        return order
