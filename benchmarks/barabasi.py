"""Barabási-Albert graphs beside four libraries"""

from functools import partial
from pathlib import Path

import igraph as ig
import networkit
import networkx as nx
import rustworkx

import nx_wdnet as wd

from .timing import COMPARISON, comparison, race, table
from .work import warm_up

PEERS = ("networkit", "rustworkx")


def run(*, quick: bool, figure: Path | None) -> str:
    warm_up()
    networkit.setNumberOfThreads(1)
    n, rounds = (10**5, 1) if quick else (2 * 10**6, 2)
    ours = partial(wd.barabasi_albert_graph, m=3, seed=1)
    calls = {
        "ArrayGraph": partial(ours, n, create_using=wd.ArrayGraph),
        "igraph.Graph": partial(ours, n, create_using=ig.Graph),
        "nx.Graph": partial(ours, n // 2),
        "NetworKit": lambda: networkit.generators.BarabasiAlbertGenerator(3, n).generate(),
        "rustworkx": partial(rustworkx.barabasi_albert_graph, n, 3, 1),
        "psumtree": partial(ig.Graph.Barabasi, n, 3, implementation="psumtree"),
        "NetworkX": partial(nx.barabasi_albert_graph, n // 2, 3, 1),
    }
    costs = race(calls, rounds)
    peers = {
        "psumtree": "igraph.Graph",
        "NetworkX": "nx.Graph",
        "NetworKit": "its Graph",
        "rustworkx": "PyGraph",
    }
    pairs = [("igraph.Graph", "psumtree", n), ("nx.Graph", "NetworkX", n // 2)]
    pairs += [("ArrayGraph", peer, n) for peer in ("NetworKit", "rustworkx", "psumtree")]
    rows = [
        comparison(
            f"n = {size:,}, m = 3",
            f"model → {into}",
            costs[into],
            f"{peer}, model → {peers[peer]}",
            costs[peer],
        )
        for into, peer, size in pairs
    ]
    return table(COMPARISON, rows)
