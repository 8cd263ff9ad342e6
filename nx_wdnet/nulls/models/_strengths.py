"""Find another wiring for a graph's weights, in which each node has nearly its strengths."""

import numpy as np

from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Floats, Indices, Offsets
from ...graph._array_graph import ArrayGraph
from ._annealing import Annealer
from ._mutual import find_mirrors
from ._random_wiring import RandomWiring

# These are the structs of the kernel.
_EDGE = np.dtype([("tail", "i4"), ("head", "i4"), ("index", "i8")])
_STRENGTH = np.dtype([("error", "f8"), ("price", "f8")])

# The first and the last temperature are these shares of a typical cost. On real networks, the error
# is least at about these values.
_HOT = 0.3
_COLD = 0.01


class StrengthGoal:
    """The strengths of a graph, as the goal for other graphs with its list of weights.

    They are one vector: the out-strengths and then the in-strengths, or the plain strengths of an
    undirected graph, where a loop counts twice. Their unit is the greatest weight, so that no sum
    overflows.
    """

    def __init__(self, graph: ArrayGraph, weights: Floats) -> None:
        self.weights = weights
        num_nodes = graph.number_of_nodes()
        self._in_offset = num_nodes if graph.directed else 0
        self._size = self._in_offset + num_nodes
        self._unit = float(weights.max(initial=0)) or 1.0
        self._edges_by_weight = np.argsort(weights, kind="stable")
        self._ascending_weights = weights[self._edges_by_weight] / self._unit
        self._goal = self._strengths(graph.source, graph.target, weights / self._unit)

    def _strengths(self, source: Indices, target: Indices, weights: Floats) -> Floats:
        heads = target.astype(np.int64) + self._in_offset
        leaving = np.bincount(source, weights=weights, minlength=self._size)
        arriving = np.bincount(heads, weights=weights, minlength=self._size)
        return np.add(leaving, arriving, dtype=float)

    def error(self, source: Indices, target: Indices, weights: Floats) -> float:
        """Return the sum of the absolute errors of the strengths, over the sum of the goal."""
        errors = self._strengths(source, target, weights / self._unit) - self._goal
        total = self._goal.sum() or 1
        return float(np.abs(errors).sum() / total)

    def anneal(
        self, wiring: RandomWiring, *, sweeps: int, rng: np.random.Generator, report: Report
    ) -> tuple[Indices, Indices, Offsets]:
        """Return the sources and targets of new edges, and the original edge of each one's weight.

        It starts from the start of the wiring, with a uniform assignment of two or more weights.
        The wiring must move too: a random one rarely joins two strong nodes, as a heavy edge does.
        The cost, ``sum(abs(error) / sqrt(strength))``, is between the absolute and the relative
        error, so neither hubs nor leaves are neglected.
        """
        source = wiring.start.source
        target = wiring.start.target
        num_edges = len(source)
        holders = rng.permutation(num_edges)  # Edge holders[k] starts with the weight of rank k.
        edges = np.empty(num_edges, dtype=_EDGE)
        edges["index"] = holders
        edges["tail"] = source[holders]
        edges["head"] = target[holders] + self._in_offset

        start = self._strengths(source[holders], target[holders], self._ascending_weights)
        positive = self._goal[self._goal > 0]
        strengths = np.empty(self._size, dtype=_STRENGTH)
        strengths["error"] = start - self._goal
        # A strength of 0 would have an infinite price, so it gets that of the least other one.
        strengths["price"] = np.maximum(self._goal, positive.min()) ** -0.5

        # The heaviest weights settle first, and the edges of an ordinary node last. One such edge
        # weighs about strength / degree, so misplacing it costs about sqrt(strength) / degree.
        heavy_cost = np.sqrt(self._ascending_weights.mean())
        light_cost = np.sqrt(np.median(positive)) * len(positive) / num_edges
        temperatures = np.geomspace(_HOT * heavy_cost, _COLD * min(heavy_cost, light_cost), sweeps)

        annealer = Annealer(
            edges=edges,
            weights=self._ascending_weights,
            strengths=strengths,
            in_offset=self._in_offset,
            simple=wiring.simple,
            groups=None if wiring.groups is None else np.resize(wiring.groups, self._size),
            mirrors=find_mirrors(wiring.start) if wiring.reciprocity else None,
        )
        annealer.anneal(temperatures=temperatures, seed=kernel_seed(rng), report=report)
        ranks = np.argsort(edges["index"])
        new_source = edges["tail"][ranks]
        new_target = edges["head"][ranks] - self._in_offset
        return new_source, new_target, self._edges_by_weight[ranks]
