"""Search the parameters of a model. Every graph has a seed that is fixed in advance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from ..._util.progress import Report, progress_bar
from ..._util.seeds import spawn_seeds
from ..._util.types import Floats
from .._parallel import parallel_map
from ._loss import Distances, Objective, distances_if_true, loss_of, mean_distances
from ._ranges import profile_ranges
from ._tolerance import Tolerance, misfits

_STARTS = 2  # The best points of the grid that are refined.
_ROUNDS = 3  # Of Nelder-Mead, from each start.
_FIRST_SIMPLEX = 0.2
_LAST_SIMPLEX = 0.05
_FINAL_GRAPHS = 10
_PROFILE_ROUNDS_PER_ROUND = 2

# A small graph is noisy and cheap, so a trial has as many seeds as give about this many edges.
_EDGES_PER_TRIAL = 50_000
_MOST_SEEDS_PER_TRIAL = 5
_CALLS_PER_DIMENSION = 7  # Of one round of Nelder-Mead; a small graph gets twice as many.
_DECIDING_SEEDS_RATIO = 4  # The final choice has this many times the seeds of a trial.


class Trial(NamedTuple):
    """A point of the unit cube, and the noisy distances of its graphs."""

    point: Floats
    distances: Distances


@dataclass(frozen=True, kw_only=True)
class SearchResult:
    """The best parameters, their distances on seeds that had no part in the choice, and ranges."""

    params: dict[str, float]
    distances: dict[str, float]
    ranges: dict[str, tuple[float, float]]
    misfits: Sequence[str] = ()  # The distances in which the model is plainly wrong.


@dataclass(frozen=True, kw_only=True)
class _Budget:
    """How many trials each stage of the search gets."""

    dimensions: int
    seeds: int  # Of one trial.
    calls: int  # Of one round of Nelder-Mead.
    deciding_seeds: int
    profile_rounds: int

    @property
    def log2_grid_size(self) -> int:
        return self.dimensions + 2

    @property
    def total(self) -> int:
        refining = _STARTS * _ROUNDS * (self.calls + self.deciding_seeds)
        profiling = self.profile_rounds * 2 * self.dimensions
        return 2**self.log2_grid_size + refining + _FINAL_GRAPHS + profiling


def _budget(objective: Objective) -> _Budget:
    template = objective.template
    dimensions = objective.model.dimensions(has_attribute=bool(template.values))
    edges = template.out_degree.sum() + 1
    seeds = int(np.clip(_EDGES_PER_TRIAL // edges, 1, _MOST_SEEDS_PER_TRIAL))
    calls = _CALLS_PER_DIMENSION * dimensions
    if seeds > 1:
        calls *= 2
    return _Budget(
        dimensions=dimensions,
        seeds=seeds,
        calls=calls,
        deciding_seeds=_DECIDING_SEEDS_RATIO * seeds,
        profile_rounds=_PROFILE_ROUNDS_PER_ROUND * _ROUNDS,
    )


def _nelder_mead(
    task: tuple[Floats, Sequence[int]], *, objective: Objective, simplex_size: float, calls: int
) -> tuple[Floats, list[Trial]]:
    """Refine a point on common random numbers. It returns the best point, and every trial."""
    start, seeds = task
    trials = []

    def recorded_loss(point: Floats) -> float:
        distances = objective.distances(point, seeds)
        trials.append(Trial(point=point.copy(), distances=distances))
        return loss_of(distances)

    inwards = np.where(start > 0.5, -1, 1)
    simplex = np.vstack([start, start + simplex_size * np.diag(inwards)])
    optimum = optimize.minimize(
        recorded_loss,
        start,
        method="Nelder-Mead",
        bounds=[(0, 1)] * len(start),
        options={"initial_simplex": simplex, "maxfev": calls, "xatol": 1e-3},
    )
    return optimum.x, trials


class _Search:
    """The stages of a search, which share their trials, their workers and a progress bar."""

    def __init__(
        self, objective: Objective, budget: _Budget, *, n_jobs: int | None, report: Report
    ) -> None:
        self.objective = objective
        self.budget = budget
        self.trials: list[Trial] = []
        self._n_jobs = n_jobs
        self._report = report
        self._done = 0

    def map(self, function: Callable[..., Any], tasks: Sequence[object], *, cost: int) -> list[Any]:
        """Run tasks on the workers. Each moves the progress bar by ``cost``."""
        before = self._done
        self._done += cost * len(tasks)

        def report_tasks(count: int) -> None:
            if self._report:
                self._report(before + cost * count)

        report = report_tasks if self._report else None
        try:
            return parallel_map(
                function, tasks, n_jobs=self._n_jobs, report=report, prefer="threads"
            )
        except BaseException:
            self.objective.is_abandoned = True
            raise

    def try_grid(self, rng: np.random.Generator) -> list[Floats]:
        """The best few points of a Sobol grid."""
        sobol = qmc.Sobol(self.budget.dimensions, rng=spawn_seeds(rng, 1)[0])
        points = sobol.random_base2(self.budget.log2_grid_size)
        measure = partial(self.objective.distances, seeds=spawn_seeds(rng, 1))
        distances = self.map(measure, list(points), cost=1)
        self.trials += map(Trial, points, distances)
        losses = [loss_of(parts) for parts in distances]
        return list(points[np.argsort(losses)[:_STARTS]])

    def refine(self, starts: list[Floats], rng: np.random.Generator) -> Floats:
        """The best point that rounds of Nelder-Mead reach from the starts."""
        budget = self.budget
        finalists = []
        # Noise shrinks a simplex too soon, so each round starts a smaller one on new seeds.
        for size in np.geomspace(_FIRST_SIMPLEX, _LAST_SIMPLEX, _ROUNDS):
            tasks = [(start, spawn_seeds(rng, budget.seeds)) for start in starts]
            refine = partial(
                _nelder_mead, objective=self.objective, simplex_size=size, calls=budget.calls
            )
            starts = []
            for point, trials in self.map(refine, tasks, cost=budget.calls):
                starts.append(point)
                self.trials += trials
            finalists += starts

        # The rounds had different seeds, so their points are compared again on the same ones.
        measure = partial(self.objective.distances, seeds=spawn_seeds(rng, budget.deciding_seeds))
        distances = self.map(measure, finalists, cost=budget.deciding_seeds)
        losses = [loss_of(parts) for parts in distances]
        return finalists[int(np.argmin(losses))]

    def ranges(
        self, best: Floats, tolerance: Tolerance, rng: np.random.Generator
    ) -> dict[str, tuple[float, float]]:
        """The values that fit about as well as ``best``."""
        seeds_per_point = (self.budget.seeds + 1) // 2

        def loss_of_task(task: tuple[Floats, Sequence[int]]) -> float:
            return tolerance.profile_loss(self.objective.distances(*task))

        def losses_at(points: Floats) -> Floats:
            tasks = [(point, spawn_seeds(rng, seeds_per_point)) for point in points]
            return np.array(self.map(loss_of_task, tasks, cost=1))

        return profile_ranges(
            losses_at,
            self.objective.parameters,
            best=best,
            points=np.array([trial.point for trial in self.trials]),
            losses=np.array([tolerance.profile_loss(trial.distances) for trial in self.trials]),
            tolerance=tolerance.of_loss,
            rounds=self.budget.profile_rounds,
            rng=rng,
        )


def search(
    objective: Objective, *, rng: np.random.Generator, n_jobs: int | None, progress: bool
) -> SearchResult:
    """Minimise the loss from a grid, and then find how far each parameter could move."""
    budget = _budget(objective)
    with progress_bar(progress=progress, total=budget.total, unit="trial") as report:
        stages = _Search(objective, budget, n_jobs=n_jobs, report=report)
        starts = stages.try_grid(rng)
        best = stages.refine(starts, rng)
        fresh_seeds = spawn_seeds(rng, _FINAL_GRAPHS)
        graphs = stages.map(partial(objective.grow, best), fresh_seeds, cost=1)
        distances = mean_distances(objective.observed, graphs)
        if_true = distances_if_true(graphs)
        tolerance = Tolerance(
            at_estimate=objective.model.fitted_part(distances),
            if_true=[objective.model.fitted_part(parts) for parts in if_true],
        )
        # The ranges have their own generator, so they take nothing from the caller's.
        ranges = stages.ranges(best, tolerance, rng=np.random.default_rng(fresh_seeds))
    return SearchResult(
        params=objective.parameters(best),
        distances=distances,
        ranges=ranges,
        misfits=misfits(distances, if_true=if_true),
    )
