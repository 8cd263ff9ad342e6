"""Preferential attachment beside igraph's psumtree"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import igraph as ig
import numpy as np

import nx_wdnet as wd

from .timing import COMPARISON, Cost, comparison, race, seconds, table
from .work import POWERS, psumtree, unweighted, warm_up, weighted


def run(quick: bool, figure: Path | None) -> str:
    warm_up()
    steps, rounds = (10**5, 1) if quick else (10**7, 3)
    costs: dict[float, dict[str, Cost]] = {}

    def against_igraph() -> Iterator[list[str]]:
        for k in POWERS:
            barabasi = {"power": k, "zero_appeal": 0.1, "directed": True, "create_using": ig.Graph}
            ours = {
                "arrays": unweighted(steps, k),
                "arrays, tree": unweighted(steps, k, method="tree"),
                "igraph.Graph, by barabasi_albert_graph": partial(
                    wd.barabasi_albert_graph, steps + 2, 1, 1, **barabasi
                ),
                "igraph.Graph, with 7 attributes": unweighted(steps, k, create_using=ig.Graph),
            }
            for name in list(ours)[2 + {0.5: 2, 1: 1, 2: 0}[k] :]:  # the suite "scaling" has more
                del ours[name]
            others = {
                "psumtree": psumtree(steps, k),
                "weighted": weighted(steps, k),
                # abs() hides the tuple's form, so the expression is really interpreted.
                "expression": unweighted(steps, k, target_preference=f"abs(ins)**{k} + 0.1"),
            }
            costs[k] = race(ours | others, rounds)
            for name in ours:
                work = f"{steps:,} steps, k = {k}, into {name}"
                yield comparison(work, costs[k][name], "psumtree", costs[k]["psumtree"])

    def against_ourselves() -> Iterator[list[str]]:
        for name, base in (("weighted", "arrays"), ("expression", "arrays, tree")):
            for k in POWERS:
                time, other = costs[k][name].seconds, costs[k][base].seconds
                relative = f"{time / other:.2f} times the row '{base}'"
                yield [f"{name}, k = {k}", seconds(time), relative]
        sizes = race({"base": unweighted(steps, 1), "large": unweighted(10 * steps, 1)}, 2)
        base_time, (time, peak) = sizes["base"].seconds, sizes["large"]
        yield [
            f"{10 * steps:,} steps, k = 1",
            seconds(time),
            f"{time / base_time / 10:.2f} times the time per step at {steps:,}; "
            f"peak {peak / steps / 10:.0f} bytes a step",
        ]
        small = partial(wd.PAModel().generate, 100, create_using=wd.ArrayGraph)
        seeds: dict[str, object] = {"an int": 1, "a Generator": np.random.default_rng(1)}
        calls = {name: partial(small, seed=seed) for name, seed in seeds.items()}
        for name, cost in race(calls, 3 * rounds).items():
            yield ["100 steps from a PAModel", seconds(cost.seconds), f"the seed is {name}"]

    first = table(COMPARISON, against_igraph())
    return f"{first}\n\n{table(['work, into arrays', 'time', 'remark'], against_ourselves())}"
