"""Grow graphs from a fitted preferential attachment model, in the way that its data grew."""

from dataclasses import dataclass

import numpy as np

from ..._util.types import Floats, Seed
from ...generators.attachment._pa import PAModel
from ...generators.attachment._process import SideFitness
from ...graph._array_graph import ArrayGraph
from ...graph._timeline import Timeline


@dataclass(frozen=True, kw_only=True)
class PAGrowth:
    """A model, with what it cannot hold itself."""

    model: PAModel
    fitness: tuple[SideFitness | None, ...]  # Of the sources and the targets, or of all nodes.
    is_coarse: bool  # Tied steps followed each other. Otherwise they saw the same scores.

    @property
    def has_aging(self) -> bool:
        """Whether any score depends on age."""
        return any((self.model.source_aging, self.model.target_aging, self.model.aging))

    def by_steps(
        self,
        start: ArrayGraph,
        steps: int,
        *,
        seed: Seed,
        clock: Floats | None = None,
        progress: bool = False,
    ) -> ArrayGraph:
        """Grow a graph by so many steps, at the times of ``clock`` if there is one."""
        if any(side is not None for side in self.fitness):
            return self.model._generate_with_fitness(
                steps,
                self.fitness,
                initial_graph=start,
                times=clock,
                seed=seed,
                create_using=ArrayGraph,
                progress=progress,
            )
        return self.model.generate(
            steps,
            initial_graph=start,
            times=clock,
            seed=seed,
            create_using=ArrayGraph,
            progress=progress,
        )

    def in_time(
        self,
        start: ArrayGraph,
        *,
        start_times: Timeline,
        step_times: Timeline,
        seed: Seed,
        progress: bool = False,
    ) -> ArrayGraph:
        """Grow a graph whose edges have ``start_times``. `times_of_edges` then labels it."""
        has_ties = (step_times.values[1:] == step_times.values[:-1]).any()
        freezes_scores = has_ties and not self.is_coarse

        # The generator is faster without times, so it gets them only if they matter.
        clock = None
        if len(step_times) > 0 and (freezes_scores or self.has_aging):
            exact_start, exact_steps = self.exact_times(start_times, step_times)
            clock = exact_steps.values
            start = start._replace(node_data={"time": exact_start.first_of_each_node(start).values})
        grown = self.by_steps(start, len(step_times), seed=seed, clock=clock, progress=progress)
        grown.edge_data.pop("time", None)
        return grown

    def exact_times(self, start_times: Timeline, step_times: Timeline) -> tuple[Timeline, Timeline]:
        """The elapsed times at which a graph grows. Coarse ones are spread through each period."""
        elapsed = start_times.followed_by(step_times).elapsed()
        clock = elapsed[len(start_times) :]
        if self.is_coarse:
            clock = Timeline(clock).spread()
        return Timeline(np.minimum(elapsed[: len(start_times)], clock[0])), Timeline(clock)


def times_of_edges(grown: ArrayGraph, *, start_times: Timeline, step_times: Timeline) -> Timeline:
    """The time of each edge of a grown graph. A reply has that of its step."""
    step_of_new_edges = grown.edge_data["step"][len(start_times) :] - 1  # Steps count from 1.
    return start_times.followed_by(step_times[step_of_new_edges])
