"""Copying: how often its intervals cover, and how its cost grows with size and with hubs"""

import time
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import nx_wdnet as wd

from .timing import measure, seconds, table

# These are close to the estimates for the citations of the US Supreme Court.
COPYING = {"references": 0.34, "citers": 0.26, "selectivity": 0.47}
TRUE = {"zero_appeal": 0.86, "power": 0.69, "aging": 1.22, **COPYING}
AGING = {"zero_appeal": 0.86, "power": 0.69, "aging": "(age + 1)**-1.22"}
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


def coverage(graphs: int) -> str:
    """Fit graphs of 600 nodes, whose newcomers have 1 to 10 links."""
    errors = []
    covered = []
    for seed in range(graphs):
        times = np.arange(598) // 6
        graph = grown(600, stats.randint(1, 11), seed=seed, times=times, **AGING)
        fit = wd.fit_barabasi_albert(
            graph, time="time", power=True, aging="power", copying=True, seed=seed
        )
        intervals = fit.conf_int()
        errors.append([(fit.params[name] - TRUE[name]) / fit.stderr[name] for name in TRUE])
        covered.append([intervals[name][0] <= TRUE[name] <= intervals[name][1] for name in TRUE])
    rows = [
        ["95% intervals that cover", *(f"{share:.0%}" for share in np.mean(covered, axis=0))],
        ["mean error, in standard errors", *(f"{mean:+.2f}" for mean in np.nanmean(errors, 0))],
    ]
    return table([f"{graphs} graphs with sorted rows", *TRUE], rows)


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
        coverage(3 if quick else 200),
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
