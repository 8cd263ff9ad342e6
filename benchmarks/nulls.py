"""Null models beside igraph's rewire and netneurotools' annealing"""

import io
import time
from collections.abc import Iterator
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path

import numpy as np
from netneurotools.networks import strength_preserving_rand_sa_dir
from scipy import stats

import nx_wdnet as wd

from .data import edge_table, grown
from .timing import COMPARISON, comparison, race, seconds, table

PEERS = ("netneurotools",)
SWEEPS = 10


def simple_graph(edges: int) -> wd.ArrayGraph:
    A = grown(edges * 101 // 100).simplify()
    weights = {"weight": A.edge_data["weight"][:edges]}
    return wd.ArrayGraph(A.source[:edges], A.target[:edges], edge_data=weights)


def generate(G: object, seed: int = 1, **options: object) -> object:
    return wd.NullModel(G, **options).generate(seed=seed)


def swap_rows(edges: int, rounds: int) -> Iterator[list[str]]:
    A = simple_graph(edges)
    for directed in (True, False):
        g = wd.ArrayGraph(A.source, A.target, directed=directed).simplify(weight=None).to_igraph()
        calls = {
            "ours": partial(generate, g, sweeps=SWEEPS),
            "igraph": partial(g.rewire, SWEEPS * g.ecount()),
        }
        ours, theirs = race(calls, rounds).values()
        kind = "directed" if directed else "undirected"
        work = f"keep='degrees', {g.ecount():,} {kind} edges, {SWEEPS} attempts each"
        yield comparison(
            work, "igraph.Graph → igraph.Graph", ours, "Graph.rewire, in place", theirs
        )


def strength_rows(*, quick: bool) -> Iterator[list[str]]:
    """The error depends on the wiring that is drawn, on a small graph above all."""
    for name, seeds in (("ukfaculty", range(1 if quick else 5)), ("usairports", range(1))):
        name, edges = edge_table(name, quick=quick)
        W = wd.as_array_graph(edges).simplify().to_scipy().toarray()
        error = wd.NullModel(W, keep="strengths").strength_error
        theirs = partial(strength_preserving_rand_sa_dir, W, niter=10 if quick else 10_000)
        for who in ("ours", "netneurotools"):
            rows = []
            for seed in seeds:
                start = time.perf_counter()
                with redirect_stderr(io.StringIO()):  # its progress bar
                    B = (
                        generate(W, seed, keep="strengths")
                        if who == "ours"
                        else theirs(seed=seed)[0]
                    )
                spent = time.perf_counter() - start
                ranks = [stats.spearmanr(W.sum(axis), B.sum(axis)).statistic for axis in (0, 1)]
                rows.append([spent, error(B), min(ranks)])
            spent, *quality = np.mean(rows, axis=0)
            work = name + f", mean of {len(seeds)} seeds" * (len(seeds) > 1)
            yield [work, who, seconds(spent), *(f"{x:.4f}" for x in quality)]


def scaling_rows(sizes: tuple[int, ...]) -> Iterator[list[str]]:
    times = []
    for size in sizes:
        A, start = simple_graph(size), time.perf_counter()
        error = generate(A, keep="strengths").graph_data["strength_error"]
        times.append(time.perf_counter() - start)
        yield [f"{size:,}", seconds(times[-1]), f"{times[-1] / times[0]:.1f}", f"{error:.4f}"]


def forgetting_rows(*, quick: bool) -> Iterator[list[str]]:
    """Replicates that have forgotten G share as much with it after ten times as many sweeps."""
    for name in ("usairports", "messages"):
        name, edges = edge_table(name, quick=quick)
        A = wd.as_array_graph(edges)
        for kind, G in (("as it is", A), ("simplified", A.simplify(weight=None))):
            observed = G.to_scipy(weight=None)

            def measure(H: wd.ArrayGraph, observed: object = observed) -> list[float]:
                shared = H.to_scipy(weight=None).minimum(observed).sum() / H.number_of_edges()
                return [shared, wd.average_weighted_clustering(H, weight=None)]

            default = wd.NullModel(G).sweeps
            for sweeps in (1, default, 10 * default):
                rows = wd.simulate(wd.NullModel(G, sweeps=sweeps).generate, measure, 20, seed=1)
                cells = [f"{np.mean(x):.4f} ± {stats.sem(x):.4f}" for x in rows.T]
                yield [f"{name}, {kind}", f"{sweeps}{' (default)' * (sweeps == default)}", *cells]


def run(*, quick: bool, figure: Path | None) -> str:
    strengths = ["keep='strengths', matrix → matrix", "by", "time", "error", "lower Spearman"]
    scaling = [
        "keep='strengths', edges, ArrayGraph → ArrayGraph",
        "time",
        "times the first",
        "error",
    ]
    forgetting = ["mean of 20 replicates", "sweeps", "share of G's edges", "clustering"]
    return "\n\n".join(
        [
            table(COMPARISON, swap_rows(*((10**4, 1) if quick else (10**6, 3)))),
            table(strengths, strength_rows(quick=quick)),
            table(scaling, scaling_rows((10**3, 10**4) if quick else (10**5, 10**6))),
            table(forgetting, forgetting_rows(quick=quick)),
        ]
    )
