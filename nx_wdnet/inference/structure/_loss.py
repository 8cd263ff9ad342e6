"""The loss that the search minimises: how far a model's graphs are from the observed one."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass

import numpy as np

from ..._util.memory import TooLargeError
from ..._util.types import Floats
from ...graph._array_graph import ArrayGraph
from ...measures._structure import Structure, distances, structure_of
from ._growing import Recipe
from ._models import FOREST_FIRE, Model
from ._template import Template

Distances = dict[str, float]

_ASSORTATIVITY_WEIGHT = 3  # Otherwise the noise in the other distances would drown it.
# A fire that makes over this many times the observed edges counts as the worst fit.
_MOST_EDGES_RATIO = 4


def mean_distances(observed: Structure, generated: Iterable[Structure]) -> Distances:
    """Each distance, averaged over the generated graphs. An undefined one counts as 1."""
    rows = [distances(observed, structure) for structure in generated]
    means = {}
    for name in rows[0]:
        values = np.nan_to_num([row[name] for row in rows], nan=1)
        means[name] = float(values.mean())
    return means


def loss_of(parts: Distances) -> float:
    """The Euclidean norm of the distances, with assortativity weighted up."""
    weighted = dict(parts)
    if "assortativity_error" in weighted:
        weighted["assortativity_error"] *= _ASSORTATIVITY_WEIGHT
    return math.hypot(*weighted.values())


def distances_if_true(graphs: list[Structure]) -> list[Distances]:
    """The distances that a true model would have, on several observed graphs.

    Each of the model's graphs is taken as the observed one in turn, and compared with the others.
    """
    return [mean_distances(graph, graphs[:i] + graphs[i + 1 :]) for i, graph in enumerate(graphs)]


@dataclass(kw_only=True)
class Objective:
    """The loss of one model on one observed graph, at the points of the unit cube."""

    model: Model
    template: Template
    observed: Structure
    is_abandoned: bool = False

    def parameters(self, point: Floats) -> dict[str, float]:
        """The model's parameters at a point."""
        return self.model.parameters(point, size=len(self.template.codes))

    def stop_if_abandoned(self, _done: int = 0) -> None:
        """Ctrl-C reaches only the main thread, so this is what ends the work of the others."""
        if self.is_abandoned:
            raise CancelledError

    def grow(self, point: Floats, seed: int) -> Structure:
        """The structure of one graph of the model."""
        self.stop_if_abandoned()
        template = self.template
        rng = np.random.default_rng(seed)
        codes, mean_links = template.draw(rng)
        recipe = Recipe(
            start=template.start,
            codes=codes,
            mean_links=mean_links,
            rng=rng,
            report=self.stop_if_abandoned,
            most_edges=float(_MOST_EDGES_RATIO * (template.out_degree.sum() + len(codes))),
        )
        try:
            grown = self.model.grow(self.parameters(point), recipe)
        except TooLargeError:
            if self.model is not FOREST_FIRE:
                raise
            # Every distance from this structure is undefined, and so counts as 1.
            return Structure(
                in_degrees=np.empty(0, dtype=np.int64),
                clustering=np.empty(0),
                assortativity=math.nan if template.values else None,
            )
        graph = ArrayGraph._wrap(
            source=grown.source, target=grown.target, labels=range(len(codes)), directed=True
        )
        return structure_of(graph, codes if template.values else None)

    def distances(self, point: Floats, seeds: Sequence[int]) -> Distances:
        """Of the distances that the model is fitted by, the means over these seeds' graphs."""
        graphs = (self.grow(point, seed) for seed in seeds)
        return self.model.fitted_part(mean_distances(self.observed, graphs))
