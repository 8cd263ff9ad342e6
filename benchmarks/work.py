"""The work of Yuan, Wang, Yan and Zhang (2023), section 4."""

from functools import partial
from typing import Any

import igraph as ig
from scipy import stats

import nx_wdnet as wd

from .timing import Call

POWERS = (0.5, 1, 2)
GAMMA = stats.gamma(5, scale=0.2)


def unweighted(steps: int, k: float, **options: Any) -> Call:
    options = {"target_preference": (0, 0, 1, k, 0.1), "create_using": wd.ArrayGraph, **options}
    return partial(wd.pa_graph, steps, seed=1, **options)


def weighted(steps: int, k: float, **options: Any) -> Call:
    thirds = dict.fromkeys(["alpha", "beta", "gamma"], 1 / 3)
    source = (1, k, 0, 0, 0.1)
    return unweighted(steps, k, **thirds, weights=GAMMA, source_preference=source, **options)


def psumtree(steps: int, k: float, start: ig.Graph | None = None) -> Call:
    start = ig.Graph([(0, 1)], directed=True) if start is None else start
    options = {"directed": True, "zero_appeal": 0.1, "implementation": "psumtree"}
    n = start.vcount() + steps
    return partial(ig.Graph.Barabasi, n, 1, power=k, start_from=start, **options)


def warm_up() -> None:
    """Do every import before anything is timed."""
    for create_using in (None, ig.Graph):
        weighted(10, 1, create_using=create_using)()
        wd.barabasi_albert_graph(10, 2, create_using=create_using)
