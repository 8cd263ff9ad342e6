"""Measures beside igraph and NetworkX"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
from scipy import stats

import nx_wdnet as wd

from .data import citations, grown
from .timing import COMPARISON, Call, comparison, duel, measure, race, seconds, table

TO_LIST = "igraph.Graph → list"
SHAPES = {"no cycle": 0, "a large strong component": 0.8}


def run(*, quick: bool, figure: Path | None) -> str:
    scale, rounds = (100, 1) if quick else (1, 4)
    graphs = {shape: grown(2 * 10**6 // scale, beta) for shape, beta in SHAPES.items()}
    name, cited = citations(quick=quick)

    def checked(work: str, path: str, ours: Call, peer: str, theirs: Call) -> list[str]:
        np.testing.assert_allclose(ours(), theirs(), rtol=1e-7, atol=1e-10)
        return duel(work, path, ours, peer, theirs, rounds=rounds)

    def of_igraph() -> Iterator[list[str]]:
        for shape, A in graphs.items():
            g = A.to_igraph()
            work = f"weighted PageRank, {g.ecount():,} edges, {shape}"
            theirs = partial(g.pagerank, weights="weight")
            yield checked(work, TO_LIST, partial(wd.weighted_pagerank, g), "pagerank", theirs)
        h = ig.Graph.from_networkx(cited)
        work = f"unweighted PageRank of {name}"
        yield checked(work, TO_LIST, partial(wd.weighted_pagerank, h), "pagerank", h.pagerank)

        size = f"{g.ecount():,} edges"
        ours = partial(wd.weighted_degree_centrality, g)
        theirs = partial(g.strength, mode="out", weights="weight")
        yield checked(f"out-strength, {size}", TO_LIST, ours, "strength", theirs)
        ours, theirs = partial(wd.weighted_assortativity, g, weight=None), g.assortativity_degree
        work, path = f"unweighted degree assortativity, {size}", "igraph.Graph → float"
        yield checked(work, path, ours, "assortativity_degree", theirs)

        u = g.as_undirected("each").simplify(combine_edges="sum")
        for kind, weight in (("weighted", "weight"), ("unweighted", None)):
            ours = partial(wd.weighted_clustering, u, weight=weight)
            theirs = partial(u.transitivity_local_undirected, mode="zero", weights=weight)
            work = f"{kind} clustering, {u.ecount():,} undirected edges"
            yield checked(work, TO_LIST, ours, "transitivity_local_undirected", theirs)

        s = grown(40_000 // scale, beta=0.9).to_igraph().simplify(combine_edges="sum")
        ours = partial(wd.weighted_closeness_centrality, s, distance=True)
        theirs = partial(s.harmonic_centrality, mode="out", weights="weight", normalized=False)
        np.testing.assert_allclose(ours(), theirs())
        work = f"weighted harmonic closeness, {s.vcount():,} nodes"
        yield duel(work, TO_LIST, ours, "harmonic_centrality", theirs, rounds=1)

        b = wd.barabasi_albert_graph(
            400 if quick else 4000, 4, weights=stats.gamma(5), seed=1, create_using=ig.Graph
        )
        ours = partial(wd.weighted_betweenness_centrality, b, distance=True)
        calls = {"one thread": ours, "two threads": partial(ours, n_jobs=2)}
        costs = race(calls | {"theirs": partial(b.betweenness, weights="weight")}, rounds)
        np.testing.assert_allclose(ours(n_jobs=2), b.betweenness(weights="weight"))
        for threads in calls:
            work = f"weighted betweenness, {b.vcount():,} nodes, {b.ecount():,} edges, {threads}"
            yield comparison(
                work, TO_LIST, costs[threads], "betweenness, the same", costs["theirs"]
            )

        for method in ("arithmetic", "max"):
            ours = partial(wd.weighted_transitivity, u, method=method)
            costs = race({"ours": ours, "theirs": u.transitivity_undirected}, rounds)
            work = f"weighted transitivity, {method}, {u.ecount():,} undirected edges"
            peer = "transitivity_undirected, which has no weights"
            yield comparison(work, "igraph.Graph → float", costs["ours"], peer, costs["theirs"])

        work, path = f"weighted adjacency, {size}", "igraph.Graph → CSR"
        theirs = partial(g.get_adjacency_sparse, "weight")
        yield duel(work, path, partial(_matrix, g), "get_adjacency_sparse", theirs, rounds=1)

    def of_networkx() -> Iterator[list[str]]:
        M = grown(10**6 // scale).to_networkx()
        work, path = f"weighted PageRank, {M.size():,} edges", "MultiDiGraph → dict"
        theirs = partial(nx.pagerank, M, tol=1e-10 / len(M), max_iter=1000)
        yield duel(work, path, partial(wd.weighted_pagerank, M), "nx.pagerank", theirs, rounds=1)

        G = grown(50_000 // scale).to_networkx(create_using=nx.DiGraph)
        ours = partial(wd.weighted_clustering, G, method="fagiolo")
        theirs = partial(nx.clustering, G, weight="weight")
        work = f"weighted clustering, {G.size():,} edges"
        yield duel(work, "DiGraph → dict", ours, "nx.clustering", theirs, rounds=1)

        G = grown(300_000 // scale).to_networkx(create_using=nx.DiGraph)
        work, theirs = f"weighted adjacency, {G.size():,} edges", nx.to_scipy_sparse_array
        calls = partial(_matrix, G), "to_scipy_sparse_array", partial(theirs, G)
        yield duel(work, "DiGraph → CSR", *calls, rounds=rounds)

    def of_arrays() -> Iterator[list[str]]:
        for shape, A in graphs.items():
            theirs = partial(A.to_igraph().pagerank, weights="weight")
            costs = race({"ours": partial(wd.weighted_pagerank, A), "theirs": theirs}, rounds)
            work = f"weighted PageRank, {A.number_of_edges():,} edges, {shape}"
            peer = f"pagerank, {TO_LIST}"
            yield comparison(work, "ArrayGraph → array", costs["ours"], peer, costs["theirs"])

    tables = [table(COMPARISON, rows()) for rows in (of_igraph, of_networkx, of_arrays)]
    A = grown(9 * 10**6 // scale)
    spokes = np.arange(1, 10**6 // scale + 1)
    with_hub = wd.ArrayGraph(np.append(A.source, spokes), np.append(A.target, 0 * spokes))
    cost = measure(partial(wd.weighted_clustering, with_hub))
    note = (
        f"Unweighted clustering of {with_hub.number_of_edges():,} directed edges with a hub of "
        f"{len(spokes):,} neighbours, ArrayGraph → array, takes {seconds(cost.seconds)} and "
        f"{cost.peak_bytes / 1e6:,.0f} MB."
    )
    print(note)
    return "\n\n".join([*tables, note])


def _matrix(G: object) -> object:
    return wd.as_array_graph(G).to_scipy()
