"""Aging, triangles and fires beside igraph and NetworkX"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import igraph as ig
import networkx as nx

import nx_wdnet as wd

from .timing import COMPARISON, comparison, measure, race, seconds, table
from .work import psumtree, unweighted, warm_up

AGINGS = ("exp(-0.001 * age)", "(age + 1)**-0.5", "(age + 1)**-1.3")
TO_ARRAYS = "model → ArrayGraph"


def run(*, quick: bool, figure: Path | None) -> str:
    warm_up()
    steps, rounds = (10**5, 1) if quick else (10**7, 2)
    n, options, notes = steps // 10, {"seed": 1, "create_using": wd.ArrayGraph}, []

    def rows() -> Iterator[list[str]]:
        calls = {
            f"{a} {size}": unweighted(size, 1, target_aging=a)
            for a, size in product(AGINGS, (n, steps))
        }
        costs = race(calls | {"peer": psumtree(steps, 1)}, rounds)
        for aging in AGINGS:
            small, large = costs[f"{aging} {n}"], costs[f"{aging} {steps}"]
            notes.append(f"{large.seconds / small.seconds / 10:.2f}")
            peer = "psumtree without aging, model → igraph.Graph"
            work = f"{steps:,} steps, k = 1, `{aging}`"
            yield comparison(work, TO_ARRAYS, large, peer, costs["peer"])

        ours = race({"": partial(wd.barabasi_albert_graph, n, 3, p_triangle=0.5, **options)}, 3)[""]
        theirs = measure(partial(nx.powerlaw_cluster_graph, n, 3, 0.5, 1))
        work, peer = f"Holme-Kim, {n:,} nodes, m = 3, p = 0.5", "NetworkX, model → nx.Graph"
        yield comparison(work, TO_ARRAYS, ours, peer, theirs)

        fires = {
            "ours": partial(wd.forest_fire_graph, n, p_forward=0.3, backward_ratio=0.8, **options),
            "theirs": partial(ig.Graph.Forest_Fire, n, 0.3, 0.8, directed=True),
        }
        costs = race(fires, rounds)
        work, peer = f"Forest Fire, {n:,} nodes, p = 0.3, ratio 0.8", "igraph, model → igraph.Graph"
        yield comparison(work, TO_ARRAYS, costs["ours"], peer, costs["theirs"])

    text = table(COMPARISON, rows())
    longest = measure(unweighted(10 * steps, 1, target_aging=AGINGS[0], edge_attrs=False))
    note = (
        f"With these agings, a step takes {', '.join(notes)} times as long at {steps:,} steps as "
        f"at {n:,}. {10 * steps:,} steps of the first, without edge attributes, take "
        f"{seconds(longest.seconds)} and {longest.peak_bytes / 1e9:.1f} GB."
    )
    print(note)
    return f"{text}\n\n{note}"
