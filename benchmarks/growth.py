"""Preferential attachment beside igraph's psumtree"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np

import nx_wdnet as wd

from .timing import COMPARISON, Cost, comparison, race, seconds, table
from .work import POWERS, psumtree, unweighted, warm_up, weighted


def run(*, quick: bool, figure: Path | None) -> str:
    warm_up()
    steps, rounds = (10**5, 1) if quick else (10**7, 3)
    costs: dict[float, dict[str, Cost]] = {}

    middle = 4 * steps // 10
    fewer = race({"bag": unweighted(middle, 1), "psumtree": psumtree(middle, 1)}, rounds)

    def own_types() -> Iterator[list[str]]:
        for k in POWERS:
            barabasi = {"power": k, "zero_appeal": 0.1, "directed": True, "create_using": ig.Graph}
            few = {"edge_attrs": ["weight", "scenario"], "node_attrs": False}
            ours = {
                "barabasi_albert_graph": partial(
                    wd.barabasi_albert_graph, steps + 2, 1, 1, **barabasi
                ),
                "pa_graph, weight and scenario": unweighted(steps, k, create_using=ig.Graph, **few),
                "pa_graph, all 7 attributes": unweighted(steps, k, create_using=ig.Graph),
            }
            ours_and_peer = {**ours, "psumtree": psumtree(steps, k), "bag": unweighted(steps, k)}
            others = {
                "tree": unweighted(steps, k, method="tree"),
                "weighted": weighted(steps, k),
                # abs() hides the tuple's form, so the expression is really interpreted.
                "expression": unweighted(steps, k, target_preference=f"abs(ins)**{k} + 0.1"),
            }
            costs[k] = race(ours_and_peer, rounds) | race(others, min(rounds, 2))
            for name in ours:
                yield row(f"{steps:,} steps, k = {k}, {name}", "igraph.Graph", costs[k], name)
        for size in (10**3, 10**4, 10**5):
            calls = {"ours": unweighted(size, 1, create_using=ig.Graph)}
            small = race({**calls, "psumtree": psumtree(size, 1)}, 3 * rounds)
            work = f"{size:,} steps, k = 1, pa_graph, all 7 attributes"
            yield row(work, "igraph.Graph", small, "ours")
        ours_nx = unweighted(steps // 10, 1, create_using=nx.MultiDiGraph)
        theirs = partial(_by_networkx, unweighted(steps // 10, 1)())
        both = race({"ours": ours_nx, "theirs": theirs}, 1)
        yield comparison(
            f"{steps // 10:,} steps, k = 1, pa_graph, all 7 attributes",
            "model → MultiDiGraph",
            both["ours"],
            "add_edges_from, the grown arrays → MultiDiGraph",
            both["theirs"],
        )

    def arrays() -> Iterator[list[str]]:
        for method, k in product(("bag", "tree"), POWERS):
            yield row(f"{steps:,} steps, k = {k}, {method}", "ArrayGraph", costs[k], method)
        yield row(f"{middle:,} steps, k = 1, bag", "ArrayGraph", fewer, "bag")

    tables = [table(COMPARISON, own_types()), table(COMPARISON, arrays())]
    tables.append(
        table(
            ["work, model → ArrayGraph", "time", "remark"],
            against_ourselves(costs, steps=steps, rounds=rounds),
        )
    )
    return "\n\n".join(tables)


def against_ourselves(
    costs: dict[float, dict[str, Cost]], *, steps: int, rounds: int
) -> Iterator[list[str]]:
    for name, base in (("weighted", "bag"), ("expression", "tree")):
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


def row(work: str, into: str, costs: dict[str, Cost], ours: str) -> list[str]:
    peer = "psumtree, model → igraph.Graph"
    return comparison(work, f"model → {into}", costs[ours], peer, costs["psumtree"])


def _by_networkx(A: wd.ArrayGraph) -> nx.MultiDiGraph:
    def rows(data: dict[Any, Any]) -> Iterator[dict[Any, Any]]:
        columns = zip(*(column.tolist() for column in data.values()), strict=True)
        return (dict(zip(data, values, strict=True)) for values in columns)

    G = nx.MultiDiGraph()
    G.add_nodes_from(enumerate(rows(A.node_data)))
    G.add_edges_from(zip(A.source.tolist(), A.target.tolist(), rows(A.edge_data), strict=True))
    return G
