"""Aging beside R's igraph; growth, measures and rewiring beside graph-tool"""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import nx_wdnet as wd

from .data import grown
from .timing import Call, race, seconds, table
from .work import warm_up

SCRIPTS = Path(__file__).parent / "outside"
HEADER = ("work", "in → out", "ours", "peer, in → out", "time", "times faster", "check")
BINS = 300  # the default of sample_pa_age
SWEEPS = 10  # the default of random_rewire
MOST_STDERRS = 5  # between two shares that should agree


@dataclass(frozen=True, kw_only=True)
class Peer:
    """A library in an environment of its own, whose interpreter an environment variable names."""

    name: str
    variable: str
    flag: str  # keeps our environment's settings from the interpreter
    script: str

    def output(self, *arguments: object) -> str:
        command = [os.environ[self.variable], self.flag, SCRIPTS / self.script, *arguments]
        finished = subprocess.run(
            [str(word) for word in command], stdout=subprocess.PIPE, text=True, check=True
        )
        return finished.stdout.strip()

    def why_absent(self) -> str | None:
        if not os.environ.get(self.variable):
            return f"{self.variable} is not set"
        try:
            self.output()
        except (OSError, subprocess.CalledProcessError):
            return f"{self.variable} names no program that can load it"
        return None


R_IGRAPH = Peer(
    name="R's igraph", variable="NX_WDNET_RSCRIPT", flag="--vanilla", script="with_igraph.R"
)
GRAPH_TOOL = Peer(
    name="graph-tool", variable="NX_WDNET_GRAPH_TOOL", flag="-I", script="with_graph_tool.py"
)


class Timed(NamedTuple):
    seconds: float
    result: Any


def by_us(call: Call, rounds: int) -> Timed:
    cost = race({"ours": call}, rounds)["ours"]
    return Timed(cost.seconds, call())


def by_r(nodes: int, exponent: float, rounds: int) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges"
        spent = R_IGRAPH.output(path, rounds, nodes, exponent, BINS)
        return Timed(float(spent), np.fromfile(path, dtype=np.int32).reshape(-1, 2))


def by_graph_tool(job: str, A: wd.ArrayGraph | None, rounds: int, **options: Any) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        if A is not None:
            arrays = {
                "edges": edges_of(A),
                "num_nodes": A.number_of_nodes(),
                "directed": A.directed,
            }
            if "weight" in A.edge_data:
                arrays["weights"] = A.edge_data["weight"]
            np.savez(Path(folder) / "graph.npz", **arrays)
        spent = GRAPH_TOOL.output(folder, job, rounds, json.dumps(options))
        return Timed(float(spent), np.load(Path(folder) / "result.npy"))


def row(*, work: str, path: str, ours: Timed, peer: str, theirs: Timed, check: str) -> list[str]:
    ratio = f"{theirs.seconds / ours.seconds:.2f}"
    return [work, path, seconds(ours.seconds), peer, seconds(theirs.seconds), ratio, check]


def edges_of(A: wd.ArrayGraph) -> np.ndarray:
    return np.column_stack([A.source, A.target]).astype(np.int64)


def agreeing_shares(what: str, ours: np.ndarray, theirs: np.ndarray) -> str:
    """Check that two arrays of flags have the same share of true ones, within chance."""
    stderr = np.sqrt(ours.var() / len(ours) + theirs.var() / len(theirs))
    text = f"{what}: {ours.mean():.4f} and {theirs.mean():.4f}"
    assert abs(ours.mean() - theirs.mean()) <= MOST_STDERRS * stderr, text
    return text


def is_never_target(edges: np.ndarray, nodes: int) -> np.ndarray:
    return np.bincount(edges[:, 1], minlength=nodes) == 0


def with_aging(nodes: int, exponent: float) -> Call:
    """The model of sample_pa_age, in which an age is counted in bins, but is not rounded."""
    bin_width = nodes // BINS + 1
    aging = f"(age / {bin_width} + 1)**{exponent}"
    options = {"directed": True, "seed": 1, "create_using": wd.ArrayGraph}
    return partial(wd.barabasi_albert_graph, nodes, 1, aging=aging, **options)


def aging_rows(scale: int, rounds: int) -> Iterator[list[str]]:
    # The bins change the law, so the two sides must agree only where age has no effect.
    for nodes, exponent in ((10**5 // scale, 0), (5 * 10**5 // scale, -1)):
        ours = by_us(with_aging(nodes, exponent), rounds)
        theirs = by_r(nodes, exponent, rounds)
        flags = [is_never_target(edges, nodes) for edges in (edges_of(ours.result), theirs.result)]
        if exponent == 0:
            check = agreeing_shares("nodes never linked to", *flags)
        else:
            shares = " and ".join(f"{flag.mean():.4f}" for flag in flags)
            check = f"none, as the laws differ; nodes never linked to: {shares}"
        yield row(
            work=f"{nodes:,} nodes, m = 1, age to the power {exponent}",
            path="model → ArrayGraph, exact ages",
            ours=ours,
            peer=f"sample_pa_age, model → its graph, ages in {BINS} bins",
            theirs=theirs,
            check=check,
        )


def growth_rows(scale: int, rounds: int) -> Iterator[list[str]]:
    # In graph-tool 2.98, twice the nodes take four times as long, so the ratio depends on the size.
    small, large, m = 10**4 // scale, 10**5 // scale, 3
    models = ((small, False, 1), (large, False, 1), (large, True, 1), (large, True, 0.5))
    for nodes, directed, power in models:
        grow = partial(wd.barabasi_albert_graph, nodes, m, power=power, directed=directed, seed=1)
        ours = by_us(partial(grow, create_using=wd.ArrayGraph), rounds)
        theirs = by_graph_tool(
            "price_network", None, rounds, N=nodes, m=m, gamma=power, directed=directed
        )
        kind = "directed" if directed else "undirected"
        yield row(
            work=f"{kind} growth, {nodes:,} nodes, m = {m}, power {power}",
            path="model → ArrayGraph",
            ours=ours,
            peer="price_network, model → its Graph",
            theirs=theirs,
            check=agreeing_shares(
                "nodes never linked to",
                is_never_target(edges_of(ours.result), nodes),
                is_never_target(theirs.result, nodes),
            ),
        )


def measure_row(
    work: str, function: Any, A: wd.ArrayGraph, job: str, rounds: int, **options: Any
) -> list[str]:
    """Time a measure of each node, and check that both sides give the same values."""
    ours = by_us(partial(function, A), rounds)
    theirs = by_graph_tool(job, A, rounds, **options)
    np.testing.assert_allclose(ours.result, theirs.result, rtol=1e-7, atol=1e-10)
    gap = np.abs(ours.result - theirs.result).max() / ours.result.max()
    out = "maps of nodes and edges" if job == "betweenness" else "property map"
    return row(
        work=f"{work}, {A.number_of_nodes():,} nodes, {A.number_of_edges():,} edges",
        path="ArrayGraph → array",
        ours=ours,
        peer=f"{job}, its Graph → {out}",
        theirs=theirs,
        check=f"values differ by {gap:.1g} of the largest",
    )


def undirected(nodes: int, weights: Any = None) -> wd.ArrayGraph:
    """A simple graph with hubs and triangles."""
    return wd.barabasi_albert_graph(
        nodes, 4, p_triangle=0.5, weights=weights, seed=1, create_using=wd.ArrayGraph
    )


def measure_rows(scale: int, rounds: int) -> Iterator[list[str]]:
    for shape, beta in (("no cycle", 0), ("a large strong component", 0.8)):
        A = grown(10**6 // scale, beta)
        work = f"weighted PageRank, {shape}"
        yield measure_row(work, wd.weighted_pagerank, A, "pagerank", rounds, epsilon=1e-10)

    betweenness = partial(wd.weighted_betweenness_centrality, distance=True)
    for kind, weights in (("unweighted", None), ("weighted", stats.gamma(5))):
        A = undirected(max(2000 // scale, 200), weights)
        yield measure_row(f"{kind} betweenness", betweenness, A, "betweenness", rounds, norm=False)

    A = undirected(250_000 // scale)
    yield measure_row(
        "unweighted clustering", wd.weighted_clustering, A, "local_clustering", rounds
    )


def rewired(A: wd.ArrayGraph) -> wd.ArrayGraph:
    return wd.NullModel(A, sweeps=SWEEPS).generate(seed=1)


def is_still_linked(before: np.ndarray, after: np.ndarray, nodes: int) -> np.ndarray:
    """Check that a rewired graph is simple and has its degrees, and flag the edges that it kept."""
    assert np.array_equal(np.bincount(before.ravel()), np.bincount(after.ravel()))
    assert (after[:, 0] != after[:, 1]).all()
    old, new = (edges.min(axis=1) * nodes + edges.max(axis=1) for edges in (before, after))
    assert len(np.unique(new)) == len(new)
    return np.isin(old, new)


def rewiring_row(scale: int, rounds: int) -> list[str]:
    A = undirected(50_000 // scale)
    ours = by_us(partial(rewired, A), rounds)
    theirs = by_graph_tool("random_rewire", A, rounds, n_iter=SWEEPS)
    kept = agreeing_shares(
        "edges kept",
        is_still_linked(edges_of(A), edges_of(ours.result), A.number_of_nodes()),
        is_still_linked(edges_of(A), theirs.result, A.number_of_nodes()),
    )
    return row(
        work=f"rewiring, {A.number_of_edges():,} undirected edges, {SWEEPS} attempts an edge",
        path="ArrayGraph → NullModel → ArrayGraph",
        ours=ours,
        peer="random_rewire, its Graph in place",
        theirs=theirs,
        check=f"simple, with the same degrees; {kept}",
    )


def graph_tool_rows(scale: int, rounds: int) -> Iterator[list[str]]:
    yield from growth_rows(scale, rounds)
    yield from measure_rows(scale, rounds)
    yield rewiring_row(scale, rounds)


def run(*, quick: bool, figure: Path | None) -> str:
    warm_up()
    scale, rounds = (50, 1) if quick else (1, 2)
    parts = []
    for peer, rows in ((R_IGRAPH, aging_rows), (GRAPH_TOOL, graph_tool_rows)):
        reason = peer.why_absent()
        if reason is None:
            parts.append(table(HEADER, rows(scale, rounds)))
            note = f"The peer is {peer.name} {peer.output()}."
        else:
            note = f"Skipped {peer.name}, since {reason}; see docs/benchmarks.md."
        print(note, end="\n\n")
        parts.append(note)
    return "\n\n".join(parts)
