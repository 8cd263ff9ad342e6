"""The NetworkX backend beside NetworkX, conversion included"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from nx_wdnet.backend import _interface
from nx_wdnet.backend._info import FUNCTIONS
from nx_wdnet.backend._policy import FEWEST_LINKS

from .data import citations
from .timing import race, seconds, table

GENERATORS = {
    "barabasi_albert_graph": {"m": 3, "seed": 1},
    "powerlaw_cluster_graph": {"m": 3, "p": 0.5, "seed": 1},
    "scale_free_graph": {"seed": 1},
}
OPTIONS: dict[str, dict[str, Any]] = GENERATORS | {
    "numeric_assortativity_coefficient": {"attribute": "year"},
    "attribute_assortativity_coefficient": {"attribute": "year"},
    "eigenvector_centrality": {"max_iter": 10**4},
    "katz_centrality": {"alpha": 0.004},
    "hits": {"max_iter": 10**4},
}
# The nodes of a Barabási-Albert graph with m = 4, for those that are not timed on the citations.
GROWN = {
    **dict.fromkeys(["betweenness_centrality", "edge_betweenness_centrality"], 2000),
    **dict.fromkeys(["eigenvector_centrality", "katz_centrality"], 10**5),
}


def times(name: str, first: object, rounds: int) -> tuple[float, float]:
    call = partial(getattr(nx, name), first, **OPTIONS.get(name, {}))
    costs = race({b: partial(call, backend=b) for b in ("wdnet", "networkx")}, rounds)
    return costs["wdnet"].seconds, costs["networkx"].seconds


def smallest_graphs(name: str) -> Iterator[nx.Graph]:
    """Graphs of several shapes that should_run only just accepts, and a larger dense one."""
    size, per_node = FEWEST_LINKS[name]
    for G in (
        nx.circulant_graph(size // max(per_node, 2), range(1, max(per_node // 2, 1) + 1)),
        nx.barabasi_albert_graph(size // 6 + 4, 3, 1),
        nx.complete_graph(int(size**0.5) + 2),
        nx.complete_graph(200),
        nx.gnm_random_graph(size // per_node, size, 1, directed=name != "triangles"),
    ):
        G.add_edges_from(("one more", node) for node in range(per_node + 1))
        nx.set_node_attributes(G, {node: i % 5 for i, node in enumerate(G)}, "year")
        assert _interface.should_run(name, (), {"G": G, **OPTIONS.get(name, {})}) is True
        yield G


def run(*, quick: bool, figure: Path | None) -> str:
    title, cited = citations(quick=quick)
    oldest = sorted(cited, key=lambda node: cited.nodes[node]["year"])[: len(cited) // 3]
    part = cited.subgraph(oldest).copy()
    for backend in ("wdnet", "networkx"):  # imports
        nx.pagerank(part, backend=backend)
        nx.degree_pearson_correlation_coefficient(part, backend=backend)
        nx.hits(part, backend=backend)

    def rows() -> Iterator[list[str]]:
        for name in FUNCTIONS:
            if name in GENERATORS:
                size = 10**4 if quick else 200_000
                work, first, small = f"{size:,} nodes → NetworkX graph", size, []
            else:
                kind, first = title, part if name.endswith("centrality") else cited
                if name in GROWN:
                    size = GROWN[name] // (20 if quick else 1)
                    kind, first = "Barabási-Albert", nx.barabasi_albert_graph(size, 4, 1)
                first = first.to_undirected() if name == "triangles" else first
                out = "float" if name.endswith(("ent", "ivity")) or "average" in name else "dict"
                work = f"{kind}, {len(first):,} nodes, {type(first).__name__} → {out}"
                small = [times(name, G, 1 if quick else 2) for G in smallest_graphs(name)]
            ours, theirs = times(name, first, 1 if quick else 2)
            least = f"{min(b / a for a, b in small):.1f}" if small else ""
            yield [name, work, seconds(ours), seconds(theirs), f"{theirs / ours:.1f}", least]

    header = [
        "function",
        "in → out",
        "backend",
        "NetworkX",
        "times faster",
        "at should_run's threshold",
    ]
    measured = list(rows())
    if figure:
        draw(measured, figure)
    return table(header, measured)


def draw(rows: list[list[str]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5.5), layout="constrained")
    ax = figure.subplots()
    ax.bar_label(ax.barh([row[0] for row in rows], [float(row[4]) for row in rows]), padding=2)
    limits = 1, 1.4 * max(float(row[4]) for row in rows)
    ax.set(xscale="log", xlim=limits, xlabel="times faster than NetworkX, conversion included")
    ax.invert_yaxis()
    figure.savefig(path, dpi=90)
