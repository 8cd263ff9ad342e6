"""Search the parameters of the random walk model. Every graph has a seed fixed in advance."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from ..._util.progress import progress_bar
from ..._util.seeds import spawn_seeds
from ..._util.types import Column, Floats
from ...generators.walks._arw import walk
from ...graph._array_graph import ArrayGraph
from ...measures._structure import Structure, distances, structure_of
from .._parallel import parallel_map
from ._schedule import Schedule

_LEAST_LINK, _MOST_JUMP = 0.015, 0.95  # beyond these, walks get long and graphs barely change
_ASSORTATIVITY_WEIGHT = 3  # or noise in the other distances would drown it
_STARTS, _ROUNDS, _FINAL_GRAPHS = 2, 3, 10


def probabilities(point: Floats) -> tuple[float, float, float, float]:
    """(p_same, p_diff, p_jump, p_out) for a point in the unit cube of 3 or 4 dimensions."""
    link, jump, out, *rest = np.clip(point, 0, 1).tolist()
    share = rest[0] if rest else 0.5  # p_same / (p_same + p_diff)
    scale = _LEAST_LINK ** (1 - link) / max(share, 1 - share)
    return min(scale * share, 1), min(scale * (1 - share), 1), _MOST_JUMP * jump, out


@dataclass
class _Problem:
    schedule: Schedule
    observed: Structure
    abandoned: bool = False

    def check(self, _: int = 0) -> None:
        """Ctrl-C reaches only the main thread, so this is what ends the work of the others."""
        if self.abandoned:
            raise CancelledError


def _mean_distances(problem: _Problem, point: Floats, seeds: Sequence[int]) -> dict[str, float]:
    """The mean of each distance over one graph per seed. An undefined one counts as 1."""
    schedule, observed, rows = problem.schedule, problem.observed, []
    for rng in map(np.random.default_rng, seeds):
        problem.check()
        codes, means = schedule.draw(rng)
        source, target, _ = walk(
            schedule.start, codes, means, probabilities(point), rng, problem.check
        )
        graph = ArrayGraph._trusted(source, target, range(len(codes)), True)
        rows.append(distances(observed, structure_of(graph, codes if schedule.values else None)))
    return {key: float(np.nan_to_num([row[key] for row in rows], nan=1).mean()) for key in rows[0]}


def _loss(problem: _Problem, point: Floats, seeds: Sequence[int]) -> float:
    parts = _mean_distances(problem, point, seeds)
    if "assortativity_error" in parts:
        parts["assortativity_error"] *= _ASSORTATIVITY_WEIGHT
    return math.hypot(*parts.values())


def _refine(
    loss: Callable[..., float], size: float, calls: int, task: tuple[Floats, Sequence[int]]
) -> Floats:
    """Nelder-Mead on common random numbers, from a simplex that points into the cube."""
    point, seeds = task
    simplex = np.vstack([point, point + size * np.diag(np.where(point > 0.5, -1, 1))])
    options = {"initial_simplex": simplex, "maxfev": calls, "xatol": 1e-3}
    bounds = [(0, 1)] * len(point)
    return optimize.minimize(loss, point, (seeds,), "Nelder-Mead", bounds=bounds, options=options).x


def search(
    schedule: Schedule,
    observed: Structure,
    rng: np.random.Generator,
    n_jobs: int | None,
    progress: bool,
) -> tuple[Floats, dict[str, float]]:
    """The best point, and its distances on seeds that had no part in choosing it."""
    dimensions = 4 if schedule.values else 3
    # A small graph is noisy and cheap, so it gets more trials, and more seeds for each.
    repeats = int(np.clip(50_000 // (schedule.out_degree.sum() + 1), 1, 5))
    points = qmc.Sobol(dimensions, rng=spawn_seeds(rng, 1)[0]).random_base2(dimensions + 2)
    problem = _Problem(schedule, observed)
    loss = partial(_loss, problem)
    calls, deciders = (7 if repeats == 1 else 14) * dimensions, 4 * repeats
    total = len(points) + _STARTS * _ROUNDS * (calls + deciders) + _FINAL_GRAPHS
    with progress_bar(progress, total, "trial") as report:
        done = 0

        def run(function: Callable[..., object], tasks: Sequence[object], cost: int) -> Column:
            nonlocal done
            before, done = done, done + cost * len(tasks)
            step = report and (lambda count: report(before + cost * count))
            try:
                return np.array(parallel_map(function, tasks, n_jobs, step, prefer="threads"))
            except BaseException:
                problem.abandoned = True
                raise

        losses = run(partial(loss, seeds=spawn_seeds(rng, 1)), list(points), 1)
        best = points[np.argsort(losses)[:_STARTS]]
        # Noise shrinks a simplex too soon, so each round starts a smaller one on new seeds.
        found = []
        for size in np.geomspace(0.2, 0.05, _ROUNDS):
            tasks = [(point, spawn_seeds(rng, repeats)) for point in best]
            best = run(partial(_refine, loss, size, calls), tasks, calls)
            found += list(best)
        losses = run(partial(loss, seeds=spawn_seeds(rng, deciders)), found, deciders)
        point = found[int(losses.argmin())]
        seeds = [[seed] for seed in spawn_seeds(rng, _FINAL_GRAPHS)]
        fresh = run(partial(_mean_distances, problem, point), seeds, 1)
    return point, {key: float(np.mean([row[key] for row in fresh])) for key in fresh[0]}
