"""Measures beside igraph and NetworkX"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import nx_wdnet as wd

from .data import citations, grown
from .timing import COMPARISON, Call, comparison, measure, race, seconds, table


def run(quick: bool, figure: Path | None) -> str:
    scale, rounds = (100, 1) if quick else (1, 2)
    notes = []

    def row(work: str, ours: Call, peer: str, theirs: Call, rounds: int = rounds) -> list[str]:
        costs = race({"ours": ours, "theirs": theirs}, rounds)
        return comparison(work, costs["ours"], peer, costs["theirs"])

    def rows() -> Iterator[list[str]]:
        gaps = []
        for shape, beta in (("no cycle", 0), ("a large strong component", 0.8)):
            A = grown(2 * 10**6 // scale, beta)
            g = A.to_igraph()
            ours, theirs = partial(wd.weighted_pagerank, A), partial(g.pagerank, weights="weight")
            gaps.append(abs(ours() - theirs()).sum())
            yield row(
                f"PageRank from arrays, {g.ecount():,} edges, {shape}", ours, "PRPACK", theirs
            )
        notes.append(f"The two PageRanks differ by at most {max(gaps):.1g} in total.")

        theirs = partial(g.get_adjacency_sparse, "weight")
        work = f"igraph.Graph to a matrix, {g.ecount():,} edges"
        yield row(work, partial(_matrix, g), "get_adjacency_sparse", theirs)

        G = grown(300_000 // scale).to_networkx(create_using=nx.DiGraph)
        theirs = partial(nx.to_scipy_sparse_array, G)
        work = f"nx.DiGraph to a matrix, {G.size():,} edges"
        yield row(work, partial(_matrix, G), "to_scipy_sparse_array", theirs)

        g = grown(40_000 // scale, beta=0.9).to_igraph().simplify(combine_edges="sum")
        ours = partial(wd.weighted_closeness_centrality, g, distance=True, n_jobs=2)
        theirs = partial(g.harmonic_centrality, mode="out", weights="weight", normalized=False)
        np.testing.assert_allclose(ours(), theirs())
        yield row(f"harmonic closeness, {g.vcount():,} nodes, 2 threads", ours, "igraph", theirs)

        name, G = citations(quick)
        ours = partial(wd.weighted_clustering, G, method="fagiolo")
        ours()
        theirs = partial(nx.clustering, G, weight="weight")
        yield row(f"weighted clustering of {name}, from NetworkX", ours, "NetworkX", theirs, 1)

    text = table(COMPARISON, rows())
    A = grown(9 * 10**6 // scale)
    spokes = np.arange(1, 10**6 // scale + 1)
    with_hub = wd.ArrayGraph(np.append(A.source, spokes), np.append(A.target, 0 * spokes))
    cost = measure(partial(wd.weighted_clustering, with_hub))
    notes.append(
        f"Clustering on {with_hub.number_of_edges():,} edges with a hub of {len(spokes):,} "
        f"neighbours takes {seconds(cost.seconds)} and {cost.peak_bytes / 1e6:,.0f} MB."
    )
    print(*notes, sep="\n")
    return "\n".join([text, "", *notes])


def _matrix(G: object) -> object:
    return wd.as_array_graph(G).to_scipy()
