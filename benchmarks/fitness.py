"""Fits with node fitness: how often their intervals cover, and false notes of fitness"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

import nx_wdnet as wd

from .timing import measure, seconds, table

VARIANCE = 0.5
SPAN = 100  # Of time, in every graph.
EDGES_PER_NEWCOMER = 5
CITING = {"directed": True, "zero_appeal": 2}
SHARES = {"alpha": 0.1, "beta": 0.8, "gamma": 0.1}


@dataclass(frozen=True, kw_only=True)
class Case:
    """The arguments of a generator and of its fit, and the true values of the score."""

    is_citing: bool
    model: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)
    truth: dict[str, float]
    suffix: str = ""
    edges: int = 2000


CASES = {
    "fit_pa, power": Case(
        is_citing=False,
        model=SHARES | {"target_preference": "ins + 2"},
        options={"power": True},
        truth={"delta_in": 2, "power_in": 1},
        suffix="_in",
    ),
    "fit_pa, undirected": Case(
        is_citing=False,
        model={"alpha": 0.4, "beta": 0.6, "preference": "s + 2", "directed": False},
        truth={"delta": 2},
    ),
    "fit_barabasi_albert, power": Case(
        is_citing=True, model=CITING, options={"power": True}, truth={"zero_appeal": 2, "power": 1}
    ),
    "fit_barabasi_albert, aging, affinity": Case(
        is_citing=True,
        model=CITING
        | {"aging": "exp(-0.05 * age)", "attributes": {"a": 0.6, "b": 0.4}, "affinity": 0.3},
        options={"aging": "exponential", "attribute": "attribute"},
        truth={"zero_appeal": 2, "aging": 0.05, "affinity": 0.3},
        edges=1000,
    ),
    "fit_barabasi_albert, short memory": Case(
        is_citing=True,
        model=CITING | {"aging": "exp(-0.3 * age)"},
        options={"aging": "exponential"},
        truth={"zero_appeal": 2, "aging": 0.3},
        edges=4000,
    ),
}


def grow(case: Case, *, edges: int, variance: float, seed: int) -> wd.ArrayGraph:
    """Grow a graph from a ring of 10 nodes."""
    ring = np.arange(10)
    start = wd.ArrayGraph(ring, np.roll(ring, 1), directed=case.model.get("directed", True))
    start.node_data |= {"time": np.zeros(10), "attribute": ["a", "b"] * 5}
    start.edge_data["time"] = np.zeros(10)
    steps = edges // EDGES_PER_NEWCOMER if case.is_citing else edges
    arguments = case.model | {
        "times": np.arange(1, steps + 1) * SPAN / steps,
        "initial_graph": start,
        "seed": seed,
        "create_using": wd.ArrayGraph,
    }
    if variance > 0:
        arguments["fitness"] = stats.gamma(1 / variance, scale=variance)
    if case.is_citing:
        return wd.barabasi_albert_graph(steps + len(ring), EDGES_PER_NEWCOMER, **arguments)
    return wd.pa_graph(steps, **arguments)


def fit_of(case: Case, graph: wd.ArrayGraph, *, periods: int | None = None, **options: Any) -> Any:
    """Fit a graph, perhaps with its times cut to so many periods."""
    time = graph.node_data["time"] if case.is_citing else graph.edge_data["time"]
    if periods is not None:
        time = np.ceil(time * periods / SPAN) * SPAN / periods
    fit = wd.fit_barabasi_albert if case.is_citing else wd.fit_pa
    with warnings.catch_warnings(action="ignore"):
        return fit(graph, time=time, **case.options, **options)


def covered(case: Case, *, edges: int, variance: float, seed: int) -> dict[str, float]:
    """Whether each interval covers on one graph. For the nodes, it is the share that do."""
    graph = grow(case, edges=edges, variance=variance, seed=seed)
    fit = fit_of(case, graph, fitness=True)
    intervals = fit.conf_int()
    results = {}
    for name, value in (case.truth | {f"fitness_variance{case.suffix}": variance}).items():
        low, high = intervals[name]
        results[name] = float(low <= value <= high)
    if variance > 0:
        low, high = fit.fitness_interval()
        is_covered = (low <= graph.node_data["fitness"]) & (graph.node_data["fitness"] <= high)
        hubs = np.argsort(-np.bincount(graph.target), kind="stable")[:10]
        results["all nodes"] = is_covered.mean()
        results["the 10 most drawn"] = is_covered[hubs].mean()
    return results


def coverage_rows(runs: int) -> Iterator[list[str]]:
    for label, case in CASES.items():
        results = Parallel(-1)(
            delayed(covered)(case, edges=case.edges, variance=VARIANCE, seed=seed)
            for seed in range(runs)
        )
        for name in results[0]:
            share = np.mean([result[name] for result in results])
            yield [label, f"{case.edges:,}", name, f"{share:.1%}"]


def is_noted(case: Case, *, variance: float, periods: int | None, seed: int) -> bool:
    """Whether a fit without fitness notes that there is some."""
    graph = grow(case, edges=case.edges, variance=variance, seed=seed)
    return any(topic.startswith("fitness") for topic in fit_of(case, graph, periods=periods).notes)


def note_rows(runs: int) -> Iterator[list[str]]:
    for label, case in CASES.items():
        cells = []
        for variance, periods in ((0, None), (0, 10), (VARIANCE, None)):
            noted = Parallel(-1)(
                delayed(is_noted)(case, variance=variance, periods=periods, seed=seed)
                for seed in range(runs)
            )
            cells.append(f"{np.mean(noted):.0%}")
        yield [label, *cells]


def cost_rows(sizes: list[int]) -> Iterator[list[str]]:
    case = CASES["fit_pa, power"]
    for edges in sizes:
        graph = grow(case, edges=edges, variance=VARIANCE, seed=1)
        cost = measure(lambda graph=graph: fit_of(case, graph, fitness=True))
        yield [f"{edges:,}", seconds(cost.seconds), f"{cost.peak_bytes / 1e6:,.0f} MB"]


def run(*, quick: bool, figure: Path | None) -> str:
    runs = 2 if quick else 200
    covering = [f"{runs} graphs", "edges", "95% interval of", "covers"]
    noting = [
        f"notes of fitness in {runs // 2} graphs",
        "none",
        "none, ten periods",
        "variance 0.5",
    ]
    cost = ["edges, ArrayGraph → fit_pa(power=True, fitness=True)", "time", "peak"]
    return "\n\n".join(
        [
            table(cost, cost_rows([1000] if quick else [25_000, 250_000])),
            table(covering, coverage_rows(runs)),
            table(noting, note_rows(runs // 2)),
        ]
    )
