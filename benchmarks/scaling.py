"""Time against steps: Figures 3 and 4 of Yuan, Wang, Yan and Zhang (2023)"""

from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

import igraph as ig
import numpy as np

import nx_wdnet as wd

from .timing import Call, race, seconds, table
from .work import GAMMA, POWERS, psumtree, unweighted, warm_up, weighted

PSUMTREE = "psumtree, igraph.Graph"
LINES = ("bag, arrays", "tree, arrays", "linear, arrays", "bag, igraph.Graph", PSUMTREE)
MOST_LINEAR_STEPS = 10**4
Curves = dict[tuple[str, float], dict[str, list[tuple[int, float]]]]


def erdos_renyi(nodes: int, edges: int, *, with_weights: bool) -> wd.ArrayGraph:
    rng = np.random.default_rng(1)
    source, offset = np.divmod(rng.choice(nodes * (nodes - 1), edges, replace=False), nodes - 1)
    data = {"weight": GAMMA.rvs(edges, random_state=rng)} if with_weights else None
    return wd.ArrayGraph(source, (source + offset + 1) % nodes, num_nodes=nodes, edge_data=data)


def contestants(
    work: Callable[..., Call],
    steps: int,
    k: float,
    *,
    start: wd.ArrayGraph | None,
    peer_start: ig.Graph | None,
) -> dict[str, Call]:
    """The calls for one point of one panel. igraph has no weighted growth to compare with."""
    calls = {}
    for line in LINES[:-1]:
        method, into = line.split(", ")
        too_slow = method == "linear" and steps > MOST_LINEAR_STEPS
        if not too_slow and (into == "arrays" or work is unweighted):
            kind = wd.ArrayGraph if into == "arrays" else ig.Graph
            calls[line] = work(steps, k, method=method, create_using=kind, initial_graph=start)
    if work is unweighted:
        calls[PSUMTREE] = psumtree(steps, k, peer_start)
    return calls


def run(*, quick: bool, figure: Path | None) -> str:
    warm_up()
    sizes = [10**3, 10**4] if quick else [10**e for e in range(3, 8)]
    curves: Curves = {}

    def rows() -> Iterator[list[str]]:
        for work, large_start in product((weighted, unweighted), (False, True)):
            start = peer_start = None
            if large_start:
                start = erdos_renyi(10**4, 10**4 if quick else 10**6, with_weights=work is weighted)
                peer_start = start.to_igraph()
            title = f"{work.__name__}, {'Erdős-Rényi' if large_start else 'default'} start"
            for k, steps in product(POWERS, sizes):
                calls = contestants(work, steps, k, start=start, peer_start=peer_start)
                costs = race(calls, 1 if quick or steps == sizes[-1] else 2)
                for line, cost in costs.items():
                    panel = curves.setdefault((title, k), {})
                    panel.setdefault(line, []).append((steps, cost.seconds))
                if steps == sizes[-1]:
                    times = [seconds(costs[x].seconds) if x in costs else "" for x in shown]
                    yield [title, str(k), *times]

    shown = [line for line in LINES if not line.startswith("linear")]
    text = table([f"{sizes[-1]:,} steps; a column is a method and its output", "k", *shown], rows())
    if figure:
        draw(curves, figure)
    return text


def draw(curves: Curves, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 11), layout="constrained")
    axes = figure.subplots(4, 3, sharex=True, sharey=True)
    for ax, ((title, k), lines) in zip(axes.flat, curves.items(), strict=True):
        for line, points in lines.items():
            style = "o-" if line.endswith("arrays") else "s--"
            color = f"C{LINES.index(line)}"
            ax.loglog(*zip(*points, strict=True), style, color=color, label=line, markersize=4)
        ax.set_title(f"{title}, k = {k}", fontsize=10)
        ax.grid(alpha=0.3)
    figure.supxlabel("steps")
    figure.supylabel("seconds")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    figure.savefig(path, dpi=90)
