"""The nodes' fitness as a fit stores it, gives it to the user, and passes it to a generator."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...._util.checks import check_choice
from ...._util.state import Record, State
from ...._util.types import Floats, Offsets
from ....graph._caller import CallerGraph
from ....graph._node_answers import NodeAnswers
from ...estimation._result import normal_quantile
from ...history._log import EdgeLog
from ._posterior import Posterior


def fitness_law(variance: float) -> Any:
    """The Gamma law of mean 1, or None if the variance is 0 or not identified."""
    if not variance > 0:
        return None
    from scipy import stats  # It is slow to import, and few fits need it.

    return stats.gamma(1 / variance, scale=variance)


@dataclass(frozen=True, kw_only=True)
class NodeFitness(Record):
    """The posterior of each side of a fit, "in" and perhaps "out", and the nodes that it is of."""

    sides: dict[str, Posterior]
    directed: bool
    node_in_graph: Offsets  # For each node of the log, its position in G.
    answers: NodeAnswers

    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {"answers": NodeAnswers}

    @classmethod
    def of(
        cls, caller: CallerGraph, log: EdgeLog, sides: Mapping[str, Posterior | None]
    ) -> "NodeFitness | None":
        """Keep the sides that have a posterior. Without any there is nothing to keep."""
        kept = {mode: side for mode, side in sides.items() if side is not None}
        if not kept:
            return None
        return cls(
            sides=kept,
            directed=log.directed,
            node_in_graph=log.node_in_graph,
            answers=NodeAnswers.of(caller),
        )

    def side(self, mode: str) -> Posterior:
        """The posterior for the argument ``mode``. An undirected graph has one for every mode."""
        if not self.directed:
            check_choice("mode", mode, ("in", "out", "all"))
            return self.sides["in"]
        check_choice("mode", mode, ("in", "out"))
        if mode not in self.sides:
            (fitted,) = self.sides
            raise ValueError(f"this fit has a fitness only for mode={fitted!r}, got {mode!r}")
        return self.sides[mode]

    def per_node(self, values: Floats) -> Any:
        """Answer with values in the order of the log. A node that is not in the log gets NaN."""
        return self.answers.per_node(self._in_graph_order(values))

    def draw(self, mode: str, *, labels: Sequence[Hashable], rng: np.random.Generator) -> Floats:
        """Draw a fitness for each label: from its posterior, or from the law if it has none."""
        side = self.side(mode)
        drawn = self._in_graph_order(side.draw(rng))
        by_label = dict(zip(self.answers.labels, drawn.tolist(), strict=True))
        fitness = np.array([by_label.get(label, np.nan) for label in labels], dtype=float)
        is_unseen = np.isnan(fitness)
        if side.variance > 0:
            unseen = np.count_nonzero(is_unseen)
            fitness[is_unseen] = rng.gamma(1 / side.variance, side.variance, size=unseen)
        else:
            fitness[is_unseen] = 1
        return fitness

    def _in_graph_order(self, values: Floats) -> Floats:
        ordered = np.full(len(self.answers.labels), np.nan)
        ordered[self.node_in_graph] = values
        return ordered

    def _state(self) -> State:
        sides = {mode: side._state() for mode, side in self.sides.items()}
        return super()._state() | {"sides": sides}

    def _restore(self, state: State) -> None:
        sides = {mode: Posterior(**side) for mode, side in state["sides"].items()}
        super()._restore(state | {"sides": sides})


class HasFitness:
    """The methods of a fit that may have been made with ``fitness=True``."""

    _fitness: NodeFitness | None

    def fitness(self, mode: str = "in") -> Any:
        """Each node's estimated fitness, which is the mean of its posterior.

        The estimates average 1, and that of a node with little history stays near 1.

        Parameters
        ----------
        mode : {"in", "out"}
            The fitness as a target or as a source. An undirected graph has only one.

        Returns
        -------
        per-node values
            In the way of the library of the fitted graph.
        """
        nodes = self._node_fitness()
        return nodes.per_node(nodes.side(mode).mean)

    def fitness_interval(self, mode: str = "in", level: float = 0.95) -> tuple[Any, Any]:
        """An interval for each node's fitness, which allows for the errors of the parameters.

        The share ``level`` of all nodes have their fitness in their interval. Like the estimates,
        the intervals lean towards 1, so they miss more often for the very fittest and least fit.

        Parameters
        ----------
        mode : {"in", "out"}
            As in `fitness`.
        level : float

        Returns
        -------
        low, high : per-node values
        """
        nodes = self._node_fitness()
        normal_quantile(level)  # This checks the argument.
        low, high = nodes.side(mode).interval(float(level))
        return nodes.per_node(low), nodes.per_node(high)

    def _node_fitness(self) -> NodeFitness:
        if self._fitness is None:
            raise ValueError("this fit has no fitness; fit again with fitness=True")
        return self._fitness
