"""The nine models of Shah, Kumar and Sundaram (2019), and copying, fitted to one network"""

import runpy
import time
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import stats

import nx_wdnet as wd

from .data import citations
from .timing import COMPARISON, comparison, measure, race, seconds, table

PLAIN = Path(__file__).parents[1] / "tests" / "support" / "plain_walk.py"
KEYS = ("in_degree_ks", "clustering_ks", "clustering_wre")
MODELS = (
    *("arw", "dms", "kim_altmann", "relay_linking", "holme_kim", "san"),
    *("herrera_zufiria", "saramaki_kaski", "forest_fire"),
)

GRAPHS = 3  # A row of the second table is the mean over so many regrown graphs.


def speed(n: int, *, quick: bool) -> str:
    options = {"p_jump": 0.45, "p_out": 0.95, "seed": 1}
    ours = partial(wd.arw_graph, p_link=0.05, **options, create_using=wd.ArrayGraph)
    plain = runpy.run_path(str(PLAIN))["plain_arw"]
    path = [(i + 1, i) for i in range(7)]
    theirs = partial(plain, path, [0] * n, [7] * (n - 8), p_same=0.05, p_diff=0.05, **options)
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


def citation_ages(graph: nx.DiGraph, years: np.ndarray) -> np.ndarray:
    """The age of each cited node, for nodes that count from 0. Negative ages are left out."""
    source, target = np.array(graph.edges).T
    ages = years[source] - years[target]
    return ages[ages >= 0]


def regrown_row(title: str, G: nx.DiGraph, graphs: list[nx.DiGraph]) -> list[str]:
    """Compare graphs with G. The nodes of all count from 0 in order of time."""
    years = np.sort([year for _, year in G.nodes(data="year")])
    observed_ages = citation_ages(G, years)
    rows = []
    for graph in graphs:
        by_name = wd.structure_distance(G, graph)
        distances = [by_name[name] for name in KEYS]
        ages = citation_ages(graph, years)
        age_ks = stats.ks_2samp(observed_ages, ages, method="asymp").statistic
        clustering = np.mean(list(wd.weighted_clustering(nx.Graph(graph), weight=None).values()))
        rows.append([*distances, np.linalg.norm(distances), age_ks, clustering, ages.mean()])
    *figures, mean_age = np.mean(rows, axis=0)
    return [title, *(f"{value:.3f}" for value in figures), f"{mean_age:.1f}"]


def beside_copying(name: str, G: nx.DiGraph, fits: dict[str, wd.StructureFit]) -> str:
    """Regrow every model, with two that are fitted by likelihood and not to the distances."""
    options = {"time": "year", "power": True, "aging": "power", "seed": 1}
    with warnings.catch_warnings(action="ignore"):
        plain = wd.fit_barabasi_albert(G, **options)
        start = time.perf_counter()
        copying = wd.fit_barabasi_albert(G, copying=True, **options)
        took = time.perf_counter() - start
    models = {"copying": copying, "the same without copying": plain, **fits}
    by_year = sorted(G, key=lambda node: G.nodes[node]["year"])
    observed = nx.relabel_nodes(G, {node: rank for rank, node in enumerate(by_year)})

    def rows() -> Iterator[list[str]]:
        yield regrown_row("observed", observed, [observed])
        for title, fit in models.items():
            graphs = [fit.generate(seed=seed) for seed in range(GRAPHS)]
            yield regrown_row(title, observed, graphs)

    header = [f"regrown {name}", *KEYS, "norm", "age_ks", "mean clustering", "mean age"]
    text = table(header, rows())
    setting = ", ".join(f"{key} {value:.3g}" for key, value in copying.params.items())
    note = (
        f"Each row is the mean of {GRAPHS} graphs. age_ks is the Kolmogorov-Smirnov distance "
        "between the ages of citations, and clustering is local, ignoring direction. The fit with "
        f"copying, DiGraph → BarabasiAlbertFit, takes {took:.0f} s on one thread and has {setting}."
    )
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
    return f"{timings}\n\n{text}\n\n{note}\n\n{beside_copying(name, G, fits)}"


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
