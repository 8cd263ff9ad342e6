"""The nine models of Shah, Kumar and Sundaram (2019), fitted to one network"""

import runpy
import time
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import nx_wdnet as wd

from .data import citations
from .timing import COMPARISON, comparison, measure, race, seconds, table

PLAIN = Path(__file__).parents[1] / "tests" / "support" / "plain_walk.py"
KEYS = ("in_degree_ks", "clustering_ks", "clustering_wre")
MODELS = (
    *("arw", "dms", "kim_altmann", "relay_linking", "holme_kim", "san"),
    *("herrera_zufiria", "saramaki_kaski", "forest_fire"),
)


def speed(n: int, *, quick: bool) -> str:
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


def run(*, quick: bool, figure: Path | None) -> str:
    warnings.filterwarnings("ignore", ".*gave up")
    name, G = citations(quick=quick)
    timings = speed(len(G), quick=quick)
    fits: dict[str, wd.StructureFit] = {}
    took: dict[str, float] = {}

    def rows() -> Iterator[list[str]]:
        for model, out_degrees in [*((model, "mean") for model in MODELS), ("arw", "observed")]:
            title = model if out_degrees == "mean" else f"{model}, observed out-degrees"
            start = time.perf_counter()
            options = {"time": "year", "out_degrees": out_degrees, "seed": 1, "n_jobs": 2}
            fit = fits[title] = wd.fit_structure(G, model, **options)
            took[title] = time.perf_counter() - start
            setting = ", ".join(f"{key} {value:.3g}" for key, value in fit.params.items())
            figures = (f"{value:.3f}" for value in (*fit.distances.values(), fit.distance))
            yield [title, setting, *figures, f"{took[title]:.0f} s"]

    text = table([f"model of {name}", "parameters", *KEYS, "norm", "fitted in"], rows())
    total = sum(took[model] for model in MODELS)
    note = f"The nine fits, DiGraph → StructureFit, take {total:.0f} s on two threads."
    print(note, end="\n\n")
    if figure:
        draw(name, G, {model: fits[model] for model in MODELS}, figure)
    return f"{timings}\n\n{text}\n\n{note}"


def draw(name: str, G: nx.DiGraph, fits: dict[str, wd.StructureFit], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 7), layout="constrained")
    top, bottom = figure.subfigures(2, height_ratios=[4, 5])
    ranked = sorted(fits, key=lambda model: fits[model].distance)
    for ax, key in zip(top.subplots(1, 4, sharey=True), [*KEYS, "norm"], strict=True):
        values = [fits[model].distances.get(key, fits[model].distance) for model in ranked]
        bars = ax.barh(ranked, values, color=[f"C{MODELS.index(model)}" for model in ranked])
        ax.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
        ax.set(xlabel=key, xlim=(0, 1.2 * max(values)), ylim=(len(ranked) - 0.5, -0.5))

    degree, joint = bottom.subplots(1, 2)
    graphs = {
        model: fit.generate(seed=1, create_using=wd.ArrayGraph) for model, fit in fits.items()
    }
    for i, (title, A) in enumerate({**graphs, name: wd.as_array_graph(G)}.items()):
        style = {"color": "k", "lw": 2.5} if title == name else {"color": f"C{i}", "lw": 1.2}
        degrees = A.degree("in")
        degree.ecdf(degrees + 1, complementary=True, label=title, **style)
        counts = np.bincount(degrees)
        sums = np.bincount(degrees, wd.weighted_clustering(A, kind="in"))
        shown = np.flatnonzero((counts >= 10) & (np.arange(len(counts)) >= 2))
        joint.plot(shown, sums[shown] / counts[shown], **style)
    degree.set(xscale="log", yscale="log", xlabel="in-degree + 1", ylabel="share of nodes above")
    joint.set(xscale="log", xlabel="in-degree", ylabel="mean clustering")
    joint.tick_params(axis="x", which="minor", labelbottom=False)
    bottom.legend(loc="outside right center")
    figure.savefig(path, dpi=90)
