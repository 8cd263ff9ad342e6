"""How often the fits' 95% intervals cover the truth"""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

import nx_wdnet as wd

from .timing import table

SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
LINEAR = {"source_preference": "outs + 1", "target_preference": "ins + 2"}
DELTAS = {"delta_in": 2, "delta_out": 1}
CITING = {"directed": True, "zero_appeal": 2}
TIMES = ("exact", "grown in ten periods", "cut to ten periods")

# The arguments of the generator, those of the fit, and the truth. All of time is 100 units long.
KINDS: dict[str, tuple[dict[str, Any], dict[str, Any], dict[str, float]]] = {
    "fit_pa, linear": (SHARES | LINEAR, {}, DELTAS),
    "fit_pa, power, weighted": (
        SHARES | LINEAR | {"source_preference": "outs**0.7 + 1", "weights": stats.gamma(5, 0, 0.2)},
        {"power": True},
        DELTAS | {"power_in": 1, "power_out": 0.7},
    ),
    "fit_pa, undirected": (
        {"alpha": 0.6, "beta": 0.4, "preference": "s + 2", "directed": False},
        {"power": True},
        {"power": 1},
    ),
    "fit_pa, exponential aging": (
        SHARES | LINEAR | {"target_aging": "exp(-0.02 * age)"},
        {"aging": "exponential", "fixed": {"aging_out": 0}},
        {"delta_in": 2, "aging_in": 0.02},
    ),
    "fit_pa, power-law aging": (
        SHARES | LINEAR | {"target_aging": "(age + 1)**-0.7"},
        {"aging": "power", "fixed": {"aging_out": 0}},
        {"delta_in": 2, "aging_in": 0.7},
    ),
    "fit_pa, replies": (
        SHARES | LINEAR | {"reciprocal_probs": [[0.3]]},
        {"reply_within": 0},
        DELTAS | {"reciprocal": 0.3},
    ),
    "fit_barabasi_albert, power": (CITING, {"power": True}, {"zero_appeal": 2, "power": 1}),
    "fit_barabasi_albert, aging, affinity": (
        CITING | {"aging": "exp(-0.02 * age)", "attributes": {"a": 0.6, "b": 0.4}, "affinity": 0.3},
        {"aging": "exponential", "attribute": "attribute"},
        {"zero_appeal": 2, "aging": 0.02, "affinity": 0.3},
    ),
}


def z_scores(kind: str, times: str, steps: int, seed: int) -> list[float]:
    """Each estimate's error on one graph, in its own standard errors."""
    model, options, truth = KINDS[kind]
    exact = np.arange(1, steps + 1) * 100 / steps
    common = {"seed": seed, "create_using": wd.ArrayGraph}
    common["times"] = np.ceil(exact / 10) * 10 if times == TIMES[1] else exact
    ring = np.arange(steps // 100)
    start = wd.ArrayGraph(ring, np.roll(ring, 1), directed=model.get("directed", True))
    start.node_data |= {"time": np.zeros(steps // 100), "attribute": ["a", "b"] * (steps // 200)}
    start.edge_data["time"] = np.zeros(start.number_of_edges())
    if is_citing := "barabasi" in kind:
        A = wd.barabasi_albert_graph(steps * 101 // 100, 3, initial_graph=start, **model, **common)
    else:
        A = wd.pa_graph(steps, initial_graph=start, **model, **common)
    time = (A.node_data if is_citing else A.edge_data)["time"]
    time = np.ceil(time / 10) * 10 if times == TIMES[2] else time
    with warnings.catch_warnings(action="ignore"):
        fit = (wd.fit_barabasi_albert if is_citing else wd.fit_pa)(A, time=time, **options)
    return [(fit.params[name] - value) / fit.stderr[name] for name, value in truth.items()]


def coverage_rows(steps: int, runs: int) -> Iterator[list[str]]:
    for kind, (*_, truth) in KINDS.items():
        columns = []
        for times in TIMES:
            z = Parallel(-1)(delayed(z_scores)(kind, times, steps, seed) for seed in range(runs))
            columns.append([f"{np.mean(abs(column) < 1.96):.1%}" for column in np.transpose(z)])
        for name, *cells in zip(truth, *columns, strict=True):
            yield [kind, name, *cells]


def small_fit(n: int, m: int, seed: int) -> list[float]:
    A = wd.barabasi_albert_graph(n, m, seed, directed=True, create_using=wd.ArrayGraph)
    with warnings.catch_warnings(action="ignore"):
        fit = wd.fit_barabasi_albert(A, time=np.maximum(np.arange(n) - m, 0), power=True)
    return [fit.params["power"], fit.params["zero_appeal"], fit.stderr["power"]]


def bias_rows(sizes: list[int], runs: int) -> Iterator[list[str]]:
    for m in (1, 3, 10):
        for n in sizes:
            fits = Parallel(-1)(delayed(small_fit)(n, m, seed) for seed in range(runs))
            power, appeal, error = np.transpose(fits)
            cells = [f"{np.nanmedian(power):.3f}", f"{np.nanmedian(appeal):.2f}"]
            yield [f"{n:,}", str(m), *cells, f"{np.mean(abs(power - 1) < 1.96 * error):.0%}"]


def run(*, quick: bool, figure: Path | None) -> str:
    steps, runs = (1000, 4) if quick else (10_000, 300)
    header = [f"{runs} graphs of {steps:,} steps", "parameter", *TIMES]
    small = ["nodes", "m", "median power (true: 1)", "median zero_appeal (1)", "power covered"]
    sizes = [100] if quick else [100, 1000, 10_000]
    return "\n\n".join(
        [table(header, coverage_rows(steps, runs)), table(small, bias_rows(sizes, runs // 3))]
    )
