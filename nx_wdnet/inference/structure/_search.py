"""Search the parameters of a model. Every graph has a seed fixed in advance."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from ..._util.memory import TooLargeError
from ..._util.progress import progress_bar
from ..._util.seeds import spawn_seeds
from ..._util.types import Floats
from ...graph._array_graph import ArrayGraph
from ...measures._structure import Structure, distances, structure_of
from .._parallel import parallel_map
from ._models import MODELS, Draw, Model
from ._ranges import profile_ranges
from ._schedule import Schedule

_ASSORTATIVITY_WEIGHT = 3  # or noise in the other distances would drown it
_STARTS, _ROUNDS, _FINAL_GRAPHS = 2, 3, 10
_PROFILE_EFFORT = 2  # rounds of profiling for each round of the search
_TOLERANCE = 3  # standard deviations of the loss; 2 misses high link probabilities too often
_MOST_EDGES = 4  # of a fire, over the observed ones; a fiercer one counts as the worst fit


@dataclass
class _Problem:
    model: Model
    schedule: Schedule
    observed: Structure
    abandoned: bool = False

    def check(self, _: int = 0) -> None:
        """Ctrl-C reaches only the main thread, so this is what ends the work of the others."""
        if self.abandoned:
            raise CancelledError


def _grow(problem: _Problem, point: Floats, seed: int) -> Structure:
    problem.check()
    schedule, rng = problem.schedule, np.random.default_rng(seed)
    codes, means = schedule.draw(rng)
    most_edges = _MOST_EDGES * (schedule.out_degree.sum() + len(codes))
    draw = Draw(schedule.start, codes, means, rng, problem.check, float(most_edges))
    try:
        source, target, _ = problem.model.grow(problem.model.parameters(point, len(codes)), draw)
    except TooLargeError:
        if problem.model is not MODELS["forest_fire"]:
            raise
        return Structure(np.empty(0, np.int64), np.empty(0), math.nan if schedule.values else None)
    graph = ArrayGraph._trusted(source, target, range(len(codes)), True)
    return structure_of(graph, codes if schedule.values else None)


def _mean_distances(observed: Structure, generated: Iterable[Structure]) -> dict[str, float]:
    """An undefined distance counts as 1."""
    rows = [distances(observed, structure) for structure in generated]
    return {key: float(np.nan_to_num([row[key] for row in rows], nan=1).mean()) for key in rows[0]}


def _loss(observed: Structure, generated: Iterable[Structure]) -> float:
    parts = _mean_distances(observed, generated)
    if "assortativity_error" in parts:
        parts["assortativity_error"] *= _ASSORTATIVITY_WEIGHT
    return math.hypot(*parts.values())


def _loss_at(problem: _Problem, point: Floats, seeds: Sequence[int]) -> float:
    return _loss(problem.observed, (_grow(problem, point, seed) for seed in seeds))


def _noise(graphs: list[Structure]) -> float:
    """The standard deviation of the loss, as each of a model's graphs plays the observed one."""
    losses = [_loss(graph, graphs[:i] + graphs[i + 1 :]) for i, graph in enumerate(graphs)]
    return float(np.std(losses, ddof=1))


def _refine(
    loss: Callable[..., float], size: float, calls: int, task: tuple[Floats, Sequence[int]]
) -> tuple[Floats, list[tuple[Floats, float]]]:
    """Nelder-Mead on common random numbers, from a simplex that points into the cube.

    It returns the best point, and every point that it tried with its loss.
    """
    point, seeds = task
    trials = []

    def recorded(point: Floats) -> float:
        trials.append((point.copy(), loss(point, seeds)))
        return trials[-1][1]

    simplex = np.vstack([point, point + size * np.diag(np.where(point > 0.5, -1, 1))])
    options = {"initial_simplex": simplex, "maxfev": calls, "xatol": 1e-3}
    bounds = [(0, 1)] * len(point)
    found = optimize.minimize(recorded, point, (), "Nelder-Mead", bounds=bounds, options=options)
    return found.x, trials


def search(
    model: Model,
    schedule: Schedule,
    observed: Structure,
    rng: np.random.Generator,
    n_jobs: int | None,
    progress: bool,
) -> tuple[dict[str, float], dict[str, float], dict[str, tuple[float, float]]]:
    """The best parameters, their distances on seeds that had no part in the choice, and ranges."""
    dimensions = model.dimensions(bool(schedule.values))
    parameters = partial(model.parameters, size=len(schedule.codes))
    # A small graph is noisy and cheap, so it gets more trials, and more seeds for each.
    repeats = int(np.clip(50_000 // (schedule.out_degree.sum() + 1), 1, 5))
    points = qmc.Sobol(dimensions, rng=spawn_seeds(rng, 1)[0]).random_base2(dimensions + 2)
    problem = _Problem(model, schedule, observed)
    loss = partial(_loss_at, problem)
    calls, deciders = (7 if repeats == 1 else 14) * dimensions, 4 * repeats
    total = len(points) + _STARTS * _ROUNDS * (calls + deciders) + _FINAL_GRAPHS
    total += _PROFILE_EFFORT * _ROUNDS * 2 * dimensions
    with progress_bar(progress, total, "trial") as report:
        done = 0

        def run(function: Callable[..., Any], tasks: Sequence[object], cost: int) -> list[Any]:
            nonlocal done
            before, done = done, done + cost * len(tasks)
            step = report and (lambda count: report(before + cost * count))
            try:
                return parallel_map(function, tasks, n_jobs, step, prefer="threads")
            except BaseException:
                problem.abandoned = True
                raise

        losses = run(partial(loss, seeds=spawn_seeds(rng, 1)), list(points), 1)
        best = list(points[np.argsort(losses)[:_STARTS]])
        trials = list(zip(points, losses, strict=True))
        # Noise shrinks a simplex too soon, so each round starts a smaller one on new seeds.
        found = []
        for size in np.geomspace(0.2, 0.05, _ROUNDS):
            tasks = [(point, spawn_seeds(rng, repeats)) for point in best]
            refined = run(partial(_refine, loss, size, calls), tasks, calls)
            best = [point for point, _ in refined]
            found += best
            trials += [trial for _, tried in refined for trial in tried]
        losses = run(partial(loss, seeds=spawn_seeds(rng, deciders)), found, deciders)
        point = found[int(np.argmin(losses))]
        seeds = spawn_seeds(rng, _FINAL_GRAPHS)
        fresh = run(partial(_grow, problem, point), seeds, 1)

        own = np.random.default_rng(seeds)  # the ranges take nothing from the caller's generator

        def losses_at(points: Floats) -> Floats:
            tasks = [(point, spawn_seeds(own, (repeats + 1) // 2)) for point in points]
            return np.array(run(lambda task: loss(*task), tasks, 1))

        known = np.array([point for point, _ in trials]), np.array([value for _, value in trials])
        tolerance, rounds = _TOLERANCE * _noise(fresh), _PROFILE_EFFORT * _ROUNDS
        ranges = profile_ranges(losses_at, parameters, point, known, tolerance, rounds, own)
    return parameters(point), _mean_distances(observed, fresh), ranges
