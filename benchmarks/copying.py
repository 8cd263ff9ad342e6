"""Copying: how often its intervals cover, and how its cost grows with size and with hubs"""

import time
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

import nx_wdnet as wd

from .timing import measure, seconds, table

# These are close to the estimates for the citations of the US Supreme Court.
COPYING = {"references": 0.34, "citers": 0.26, "selectivity": 0.47}
TRUE = {"zero_appeal": 0.86, "power": 0.69, "aging": 1.22, **COPYING}
AGING = {"zero_appeal": 0.86, "power": 0.69, "aging": "(age + 1)**-1.22"}
VARIANCE = 0.5  # Of fitness, in the graphs that have it.
PERIODS = 100


def grown(n: int, m: Any, *, seed: int, **options: Any) -> wd.ArrayGraph:
    """A graph of the model, with its rows sorted so that they do not tell the order of links."""
    graph = wd.barabasi_albert_graph(
        n, m, seed, directed=True, copying=COPYING, create_using=wd.ArrayGraph, **options
    )
    rows = np.lexsort((graph.target, graph.source))
    return wd.ArrayGraph(
        graph.source[rows], graph.target[rows], num_nodes=n, node_data=dict(graph.node_data)
    )


def errors_of_fit(*, has_fitness: bool, seed: int) -> dict[str, tuple[float, bool]]:
    """Each error in standard errors, and whether the interval covers, on a graph of 600 nodes."""
    true = dict(TRUE)
    options: dict[str, Any] = {"times": np.arange(598) // 6, **AGING}
    if has_fitness:
        true["fitness_variance"] = VARIANCE
        options["fitness"] = stats.gamma(1 / VARIANCE, scale=VARIANCE)
    graph = grown(600, stats.randint(1, 11), seed=seed, **options)
    with warnings.catch_warnings(action="ignore"):
        fit = wd.fit_barabasi_albert(
            graph,
            time="time",
            power=True,
            aging="power",
            copying=True,
            fitness=has_fitness,
            seed=seed,
        )
    results = {}
    for name, (low, high) in fit.conf_int().items():
        error = (fit.params[name] - true[name]) / fit.stderr[name]
        results[name] = (error, low <= true[name] <= high)
    return results


def coverage(graphs: int, *, has_fitness: bool) -> str:
    results = Parallel(-1)(
        delayed(errors_of_fit)(has_fitness=has_fitness, seed=seed) for seed in range(graphs)
    )
    errors = [[error for error, _ in result.values()] for result in results]
    covered = [[covers for _, covers in result.values()] for result in results]
    rows = [
        ["95% intervals that cover", *(f"{share:.1%}" for share in np.mean(covered, axis=0))],
        ["mean error, in standard errors", *(f"{mean:+.2f}" for mean in np.nanmean(errors, 0))],
    ]
    title = f"{graphs} graphs with sorted rows" + (" and fitness" if has_fitness else "")
    return table([title, *results[0]], rows)


def growth(sizes: tuple[int, ...]) -> Iterator[list[str]]:
    for title, options in (("linear, no aging", {}), ("sublinear, power-law aging", AGING)):
        for n in sizes:
            grow = partial(
                wd.barabasi_albert_graph, n, 5, 1, directed=True, create_using=wd.ArrayGraph
            )
            cost = measure(partial(grow, copying=COPYING, **options))
            plain = measure(partial(grow, **options))
            peak = f"{cost.peak_bytes / 1e6:,.0f} MB"
            yield [title, f"{n:,}", seconds(cost.seconds), peak, seconds(plain.seconds)]


def fitting(n: int) -> Iterator[list[str]]:
    """Fit three kinds of graph, each at a size and at ten times that."""
    for title, has_hubs, is_tied, size in (
        ("aging, so no large hubs", False, False, n),
        (f"hubs, {PERIODS} periods", True, True, n),
        ("hubs, no tied times", True, False, n // 4),
    ):
        for nodes in (size, 10 * size):
            times = np.arange(nodes - 6)
            if is_tied:
                times = times * PERIODS // nodes
            graph = grown(nodes, 5, seed=1, times=times, **({} if has_hubs else AGING))
            options: dict[str, Any] = {"power": True, "aging": None if has_hubs else "power"}
            start = time.process_time()
            wd.fit_barabasi_albert(graph, time="time", copying=True, seed=1, **options)
            took = time.process_time() - start
            yield [title, f"{nodes:,}", f"{graph.degree('in').max():,.0f}", seconds(took)]


def run(*, quick: bool, figure: Path | None) -> str:
    warnings.simplefilter("ignore", RuntimeWarning)
    sizes = (1000, 10_000) if quick else (100_000, 1_000_000)
    tables = [
        coverage(3 if quick else 200, has_fitness=False),
        coverage(2 if quick else 200, has_fitness=True),
        table(
            ["5 links each, model → ArrayGraph", "nodes", "time", "peak", "without copying"],
            growth(sizes),
        ),
        table(
            ["5 links each, ArrayGraph → fit", "nodes", "largest in-degree", "CPU time"],
            fitting(100 if quick else 2000),
        ),
    ]
    return "\n\n".join(tables)
