"""The attributed random walk: speed, and its fit beside three other models"""

import math
import random
import runpy
import time
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
from joblib import Parallel, delayed

import nx_wdnet as wd
from nx_wdnet.measures._structure import Structure, distances, structure_of

from .data import citations
from .timing import COMPARISON, comparison, measure, race, seconds, table

PLAIN = Path(__file__).parents[1] / "tests" / "support" / "plain_walk.py"
KEYS = ("in_degree_ks", "clustering_ks", "clustering_wre")
Model = Callable[..., wd.ArrayGraph]


def dms(links: np.ndarray, appeal: float, seed: int) -> wd.ArrayGraph:
    """With the same out-degree schedule as the walk."""
    rounded = np.floor(links + np.random.default_rng(seed).random(len(links)))
    options = {"directed": True, "zero_appeal": appeal, "create_using": wd.ArrayGraph}
    return wd.barabasi_albert_graph(len(links) + 31, rounded, seed, **options)


def holme_kim(n: int, m: int, p: float, seed: int) -> wd.ArrayGraph:
    ends = np.array(list(nx.powerlaw_cluster_graph(n, m, p, seed).edges))
    return wd.ArrayGraph(ends.max(axis=1), ends.min(axis=1))


def forest_fire(n: int, forward: float, backward: float, seed: int) -> wd.ArrayGraph:
    ig.set_random_number_generator(random.Random(seed))
    return wd.as_array_graph(ig.Graph.Forest_Fire(n, forward, backward, directed=True))


def is_sparse_fire(forward: float, backward: float) -> bool:
    """A fiercer fire gives nearly complete graphs, which would take minutes each."""
    return all(forest_fire(n, forward, backward, 0).number_of_edges() < 10 * n for n in (500, 5000))


def _structure(model: Model, setting: tuple[float, ...], seed: int) -> Structure:
    return structure_of(model(*setting, seed=seed))


def _norm(observed: Structure, generated: Structure) -> float:
    return math.hypot(*np.nan_to_num(list(distances(observed, generated).values()), nan=1))


def best_setting(
    observed: Structure, model: Model, axes: list[np.ndarray], worth_trying: Callable[..., bool]
) -> tuple[float, ...]:
    """The best of a grid, and then of a finer grid around it (whole numbers stay as they are)."""
    for _ in range(2):
        grid = [point for point in product(*(a.tolist() for a in axes)) if worth_trying(*point)]
        found = Parallel(2)(delayed(_structure)(model, setting, 0) for setting in grid)
        best = grid[int(np.argmin([_norm(observed, structure) for structure in found]))]
        for i, (axis, value) in enumerate(zip(axes, best, strict=True)):
            at = axis.tolist().index(value)
            near = np.linspace(axis[max(at - 1, 0)], axis[min(at + 1, len(axis) - 1)], 5)
            axes[i] = np.array([value]) if axis.dtype.kind == "i" else np.union1d(near, value)
    return best


def speed(n: int, quick: bool) -> str:
    options = {"p_jump": 0.45, "p_out": 0.95, "seed": 1}
    ours = partial(wd.arw_graph, p_link=0.05, **options, create_using=wd.ArrayGraph)
    plain = runpy.run_path(str(PLAIN))["plain_arw"]
    path = [(i + 1, i) for i in range(7)]
    theirs = partial(plain, path, [0] * n, [7] * (n - 8), 0.05, 0.05, **options)
    ours(10, 1)
    costs = race({"ours": partial(ours, n, 7), "plain": theirs}, 2)
    work, peer = f"{n:,} nodes, 7 links each", "plain Python, model → list of edges"
    row = comparison(work, "model → ArrayGraph", costs["ours"], peer, costs["plain"])
    size = 39_000 if quick else 3_900_000
    cost = measure(partial(ours, size, 16.5 / 3.9))
    note = (
        f"{size:,} nodes and {size * 16.5 / 3.9:,.0f} edges, into an ArrayGraph, take "
        f"{seconds(cost.seconds)} and "
        f"{cost.peak_bytes / 1e6:,.0f} MB. Both runs have p_link 0.05, p_jump 0.45 and p_out 0.95."
    )
    text = table(COMPARISON, [row])
    print(note, end="\n\n")
    return f"{text}\n\n{note}"


def run(quick: bool, figure: Path | None) -> str:
    warnings.filterwarnings("ignore", ".*(gave up|cut short)")
    name, G = citations(quick)
    observed, n = structure_of(wd.as_array_graph(G)), len(G)
    timings = speed(n, quick)

    models: dict[str, tuple[Model, str]] = {}
    for out_degrees in ("mean", "observed"):
        start = time.perf_counter()
        fit = wd.fit_arw(G, time="year", out_degrees=out_degrees, seed=1, n_jobs=2)
        setting = ", ".join(f"{key} {value:.3f}" for key, value in fit.params.items())
        models[f"ARW, {out_degrees} out-degrees"] = (
            partial(fit.generate, create_using=wd.ArrayGraph),
            f"{setting}; fitted in {time.perf_counter() - start:.0f} s",
        )
        if out_degrees == "mean":
            links = fit._schedule.draw(np.random.default_rng(1))[1]
    rivals = {
        "Dorogovtsev-Mendes-Samukhin": (
            partial(dms, links),
            {"zero_appeal": np.geomspace(0.5, 64, 8)},
        ),
        "Holme-Kim": (
            partial(holme_kim, n),
            {"m": np.array([3, 5, 7, 9]), "p": np.linspace(0, 1, 4)},
        ),
        "Forest Fire": (
            partial(forest_fire, n),
            {"fw_prob": np.linspace(0.1, 0.8, 8), "bw_factor": np.linspace(0, 1, 6)},
        ),
    }
    for title, (model, axes) in rivals.items():
        worth_trying = is_sparse_fire if title == "Forest Fire" else lambda *_: True
        best = best_setting(observed, model, list(axes.values()), worth_trying)
        setting = ", ".join(f"{key} {value:.3g}" for key, value in zip(axes, best, strict=True))
        models[title] = partial(model, *best), setting

    rows, samples = [], {name: observed}
    for title, (model, setting) in models.items():
        fresh = [_structure(model, (), seed) for seed in range(1, 6)]
        means = [np.mean([distances(observed, s)[key] for s in fresh]) for key in KEYS]
        rows.append([title, setting, *(f"{value:.3f}" for value in (*means, math.hypot(*means)))])
        samples[title] = fresh[0]
    if figure:
        draw(samples, figure)
    return f"{timings}\n\n{table([f'model of {name}', 'parameters', *KEYS, 'norm'], rows)}"


def draw(samples: dict[str, Structure], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 4), layout="constrained")
    degree, clustering, joint = figure.subplots(1, 3)
    for i, (title, structure) in enumerate(samples.items()):
        style = {"color": "k", "lw": 2.5} if i == 0 else {"color": f"C{i - 1}", "lw": 1.3}
        degree.ecdf(structure.in_degrees + 1, complementary=True, label=title, **style)
        clustering.ecdf(structure.clustering, **style)
        counts, means = structure.by_degree()
        joint.plot(np.flatnonzero(counts >= 10), means[counts >= 10], **style)
    degree.set(xscale="log", yscale="log", xlabel="in-degree + 1", ylabel="share of nodes above")
    clustering.set(xlabel="clustering", ylabel="share of nodes at or below", xlim=(-0.01, 0.55))
    joint.set(xscale="log", xlabel="in-degree", ylabel="mean clustering")
    joint.tick_params(axis="x", which="minor", labelbottom=False)
    figure.legend(loc="outside upper center", ncols=3)
    figure.savefig(path, dpi=90)
