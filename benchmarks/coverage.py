"""How often the fits' 95% intervals cover the truth"""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

import nx_wdnet as wd

from .timing import table

SPAN = 100  # All of time is this long, and a period is a tenth of it.
EXACT = "exact times"
GROWN = "grown in ten periods"
CUT = "cut to ten periods"

SHARES = {"alpha": 0.3, "beta": 0.4, "gamma": 0.3}
LINEAR = SHARES | {"source_preference": "outs + 1", "target_preference": "ins + 2"}
CITING = {"directed": True, "zero_appeal": 2}
FITNESS = stats.gamma(4, scale=0.25)
NO_SOURCE_AGING = {"aging_out": 0}


@dataclass(frozen=True, kw_only=True)
class Case:
    """The arguments of a generator, those of its fit, and the true parameters."""

    model: dict[str, Any]
    truth: dict[str, float]
    options: dict[str, Any] = field(default_factory=dict)
    by_nodes: bool = False  # It is for barabasi_albert_graph and fit_barabasi_albert.
    times: tuple[str, ...] = (EXACT, GROWN, CUT)
    size: float = 1  # The graph has this share of the usual steps.
    unit: float = 1  # The times are multiplied by this before the fit.


CASES = {
    "fit_pa, linear": Case(model=LINEAR, truth={"alpha": 0.3, "delta_in": 2, "delta_out": 1}),
    "fit_pa, few new nodes": Case(
        model=LINEAR | {"alpha": 0.1, "beta": 0.8, "gamma": 0.1},
        truth={"alpha": 0.1, "delta_in": 2},
    ),
    "fit_pa, sublinear, weighted": Case(
        model=LINEAR | {"source_preference": "outs**0.7 + 1", "weights": stats.gamma(5, scale=0.2)},
        options={"power": True},
        truth={"delta_in": 2, "delta_out": 1, "power_in": 1, "power_out": 0.7},
    ),
    "fit_pa, undirected": Case(
        model={"alpha": 0.6, "beta": 0.4, "preference": "s + 2", "directed": False},
        options={"power": True},
        truth={"power": 1},
    ),
    "fit_pa, exponential aging": Case(
        model=LINEAR | {"target_aging": "exp(-0.02 * age)"},
        options={"aging": "exponential", "fixed": NO_SOURCE_AGING},
        truth={"delta_in": 2, "aging_in": 0.02},
    ),
    "fit_pa, power-law aging": Case(
        model=LINEAR | {"target_aging": "(age + 1)**-0.7"},
        options={"aging": "power", "fixed": NO_SOURCE_AGING},
        truth={"delta_in": 2, "aging_in": 0.7},
    ),
    "fit_pa, shifted power, in another unit": Case(
        model=LINEAR | {"target_aging": "(1 + age / 2)**-1"},
        options={"aging": "shifted_power", "fixed": NO_SOURCE_AGING},
        truth={"aging_in": 1, "aging_scale_in": 2 * 86_400},
        times=(EXACT,),
        unit=86_400,
    ),
    "fit_pa, replies": Case(
        model={"alpha": 0.1, "beta": 0.8, "gamma": 0.1}
        | {"target_preference": "ins + 3", "reciprocal_probs": [[0.3]]},
        options={"reply_within": 0},
        truth={"alpha": 0.1, "delta_in": 3, "reciprocal": 0.3},
    ),
    "fit_pa, replies by chance alone": Case(
        model=LINEAR | {"alpha": 0.1, "beta": 0.8, "gamma": 0.1},
        options={"reply_within": SPAN / 10},
        truth={"reciprocal": 0},
        times=(EXACT,),
    ),
    "fit_pa, fitness": Case(
        model=LINEAR | {"fitness": FITNESS},
        options={"power": True, "fitness": True},
        truth={"power_in": 1, "fitness_variance_in": 0.25},
        times=(GROWN, CUT),
        size=0.5,
    ),
    "fit_barabasi_albert, power": Case(
        model=CITING, options={"power": True}, truth={"zero_appeal": 2, "power": 1}, by_nodes=True
    ),
    "fit_barabasi_albert, aging, affinity": Case(
        model=CITING
        | {"aging": "exp(-0.02 * age)", "attributes": {"a": 0.6, "b": 0.4}, "affinity": 0.3},
        options={"aging": "exponential", "attribute": "attribute"},
        truth={"zero_appeal": 2, "aging": 0.02, "affinity": 0.3},
        by_nodes=True,
    ),
    "fit_barabasi_albert, fitness": Case(
        model=CITING | {"fitness": FITNESS},
        options={"power": True, "fitness": True},
        truth={"power": 1, "fitness_variance": 0.25},
        times=(GROWN, CUT),
        size=0.3,
        by_nodes=True,
    ),
}
BOOTSTRAPPED = (
    "fit_pa, sublinear, weighted",
    "fit_pa, power-law aging",
    "fit_barabasi_albert, aging, affinity",
)
REPLICATES = 40  # Of each bootstrap.
LINKS = 3


def ring(size: int, *, directed: bool) -> wd.ArrayGraph:
    nodes = np.arange(size)
    return wd.ArrayGraph(
        nodes,
        np.roll(nodes, 1),
        directed=directed,
        edge_data={"time": np.zeros(size)},
        node_data={"time": np.zeros(size), "attribute": ["a", "b"] * (size // 2)},
    )


def cut(times: Any) -> Any:
    return np.ceil(times / (SPAN / 10)) * (SPAN / 10)


def fit_case(case: Case, seed: int, *, times: str, steps: int) -> Any:
    """Grow one graph, and fit it as a user would have it: with its rows sorted."""
    steps = int(case.size * steps)
    if case.by_nodes:
        steps //= 2
    exact = np.arange(1, steps + 1) * SPAN / steps
    start = ring(max(2 * (steps // 200), 4), directed=case.model.get("directed", True))
    arguments = case.model | {
        "initial_graph": start,
        "times": cut(exact) if times == GROWN else exact,
        "seed": seed,
        "create_using": wd.ArrayGraph,
    }
    if case.by_nodes:
        A = wd.barabasi_albert_graph(start.number_of_nodes() + steps, LINKS, **arguments)
        time = A.node_data["time"]
    else:
        A = wd.pa_graph(steps, **arguments)
        time = A.edge_data["time"]
    time = case.unit * (cut(time) if times == CUT else time)
    if case.by_nodes:
        return wd.fit_barabasi_albert(A, time=time, **case.options)

    order = np.lexsort((A.source, time))
    data = {"weight": A.edge_data["weight"][order], "time": time[order]}
    rows = wd.ArrayGraph(A.source[order], A.target[order], directed=A.directed, edge_data=data)
    return wd.fit_pa(rows, time="time", **case.options)


def fit_and_bootstrap(case: Case, seed: int, *, steps: int) -> Any:
    with warnings.catch_warnings(action="ignore"):
        fit = fit_case(case, seed, times=CUT, steps=steps)
    return fit.bootstrap(REPLICATES, seed=seed)


def fit_with_hubs(seed: int, *, n: int, m: int) -> Any:
    A = wd.barabasi_albert_graph(n, m, seed, directed=True, create_using=wd.ArrayGraph)
    return wd.fit_barabasi_albert(A, time=np.maximum(np.arange(n) - m, 0), power=True)


def fit_with_hubs_in_periods(seed: int, *, n: int, m: int) -> Any:
    A = wd.barabasi_albert_graph(n, m, seed, directed=True, create_using=wd.ArrayGraph)
    return wd.fit_barabasi_albert(A, time=np.arange(n) * 10 // n)


def outcome(make_fit: Callable[[int], Any], truth: dict[str, float], seed: int) -> list[bool]:
    """Whether each parameter's interval covers, and last whether the fit warned."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = make_fit(seed)
    intervals = fit.conf_int()
    covers = []
    for name, true in truth.items():
        low, high = intervals[name]
        # An estimate on the boundary has no interval, and counts only if it is the truth.
        covers.append(low <= true <= high or fit.params[name] == true)
    return [*covers, len(caught) > 0]


def cells(make_fit: Callable[[int], Any], truth: dict[str, float], runs: int) -> list[str]:
    """For each parameter, the share covered; where fits warn, also that share."""
    outcomes = Parallel(-1)(delayed(outcome)(make_fit, truth, seed) for seed in range(runs))
    *covered, warned = np.mean(outcomes, axis=0)
    suffix = f" ({warned:.0%} warn)" if warned >= 0.05 else ""
    return [f"{share:.1%}{suffix}" for share in covered]


def coverage_rows(steps: int, runs: int) -> Iterator[list[str]]:
    for title, case in CASES.items():
        columns = []
        for times in (EXACT, GROWN, CUT):
            if times in case.times:
                make_fit = partial(fit_case, case, times=times, steps=steps)
                columns.append(cells(make_fit, case.truth, runs))
            else:
                columns.append([""] * len(case.truth))
        for name, *shares in zip(case.truth, *columns, strict=True):
            yield [title, name, *shares]


def bootstrap_rows(steps: int, runs: int) -> Iterator[list[str]]:
    for title in BOOTSTRAPPED:
        case = CASES[title]
        shares = cells(partial(fit_and_bootstrap, case, steps=steps), case.truth, runs)
        for name, share in zip(case.truth, shares, strict=True):
            yield [title, name, share]


def hub_rows(sizes: list[int], runs: int) -> Iterator[list[str]]:
    for m in (3, 10):
        for n in sizes:
            shares = cells(partial(fit_with_hubs, n=n, m=m), {"power": 1, "zero_appeal": 1}, runs)
            shares += cells(partial(fit_with_hubs_in_periods, n=n, m=m), {"zero_appeal": 1}, runs)
            yield [f"{n:,}", str(m), *shares]


def run(*, quick: bool, figure: Path | None) -> str:
    steps, runs = (1000, 5) if quick else (5000, 200)
    sizes = [100] if quick else [100, 1000]
    hubs = [f"{runs} graphs: nodes", "m", "power", "zero_appeal", f"zero_appeal, linear, {CUT}"]
    few = runs // 5
    return "\n\n".join(
        [
            table([f"{runs} graphs", "parameter", EXACT, GROWN, CUT], coverage_rows(steps, runs)),
            table([f"{few} graphs, {CUT}", "parameter", "bootstrap"], bootstrap_rows(steps, few)),
            table(hubs, hub_rows(sizes, runs)),
        ]
    )
