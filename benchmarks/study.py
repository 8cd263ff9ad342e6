"""A simulation study of many small graphs, beside igraph"""

import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import igraph as ig
import numpy as np

import nx_wdnet as wd

from .data import grown
from .timing import Call, race, seconds, table
from .work import psumtree, unweighted, warm_up

NODES = 1000
LINKS = 3
MOST_STDERRS = 5  # between the means of the two studies


def largest_degree(A: wd.ArrayGraph) -> int:
    return A.degree().max()


def mean_clustering(A: wd.ArrayGraph) -> float:
    return wd.weighted_clustering(A).mean()


# Each statistic is here for an ArrayGraph and for an igraph.Graph.
STATISTICS = {
    "largest degree": (largest_degree, ig.Graph.maxdegree),
    "degree assortativity": (wd.weighted_assortativity, ig.Graph.assortativity_degree),
    "mean clustering": (
        mean_clustering,
        partial(ig.Graph.transitivity_avglocal_undirected, mode="zero"),
    ),
}


def igraph_loop(statistic: Callable[[ig.Graph], float], replicates: int) -> np.ndarray:
    """The study in igraph. It starts from our star and has no appeal, so the law is ours."""
    random.seed(1)  # igraph draws from Python's generator.
    star = ig.Graph.Star(LINKS + 1)
    grow = partial(ig.Graph.Barabasi, NODES, LINKS, outpref=True, zero_appeal=0, start_from=star)
    return np.array([statistic(grow()) for _ in range(replicates)])


def study_rows(replicates: int, rounds: int) -> Iterator[list[str]]:
    generate = partial(wd.barabasi_albert_graph, NODES, LINKS)
    sample = generate(seed=1, create_using=wd.ArrayGraph)
    for name, (of_arrays, of_igraph) in STATISTICS.items():
        np.testing.assert_allclose(of_arrays(sample), of_igraph(sample.to_igraph()))
        calls = {
            "ours": partial(wd.simulate, generate, of_arrays, replicates, seed=1),
            "theirs": partial(igraph_loop, of_igraph, replicates),
        }
        ours, theirs = (cost.seconds for cost in race(calls, rounds).values())
        our_values, their_values = (call() for call in calls.values())
        stderr = np.sqrt((our_values.var() + their_values.var()) / replicates)
        assert abs(our_values.mean() - their_values.mean()) < MOST_STDERRS * stderr
        means = f"{our_values.mean():.4g} and {their_values.mean():.4g}"
        yield [name, seconds(ours), seconds(theirs), f"{theirs / ours:.2f}", means]


def small_calls() -> Iterator[tuple[str, str, Call, str, Call]]:
    """Give the work, what goes in and comes out on both sides, our call, the peer and its call."""
    to_igraph = "model → igraph.Graph"
    for nodes in (100, NODES):
        ours = partial(wd.barabasi_albert_graph, nodes, LINKS, seed=1, create_using=ig.Graph)
        theirs = partial(ig.Graph.Barabasi, nodes, LINKS)
        yield f"barabasi_albert_graph({nodes}, {LINKS})", to_igraph, ours, "Barabasi", theirs

    ours = unweighted(NODES, 1, create_using=ig.Graph)
    work = f"pa_graph({NODES}), with all attributes"
    yield work, to_igraph, ours, "psumtree, with none", psumtree(NODES, 1)

    for edges in (LINKS * NODES, 10**5):
        g = grown(edges - 1).to_igraph()
        ours = partial(wd.weighted_assortativity, g, weight=None)
        np.testing.assert_allclose(ours(), g.assortativity_degree())
        work = f"unweighted assortativity, {g.ecount():,} directed edges"
        yield work, "igraph.Graph → float", ours, "assortativity_degree", g.assortativity_degree


def call_rows(rounds: int) -> Iterator[list[str]]:
    for work, path, our_call, peer, their_call in small_calls():
        costs = race({"ours": our_call, "theirs": their_call}, rounds)
        ours, theirs = (cost.seconds for cost in costs.values())
        yield [work, path, seconds(ours), peer, seconds(theirs), f"{theirs / ours:.2f}"]


def run(*, quick: bool, figure: Path | None) -> str:
    warm_up()
    replicates, rounds = (50, 1) if quick else (1000, 3)
    study = [f"statistic of {replicates:,} graphs of {NODES:,} nodes, m = {LINKS}", "simulate"]
    study += ["igraph loop", "times faster", "means"]
    calls = ["one call", "in → out", "ours", "peer", "time", "times faster"]
    tables = [
        table(study, study_rows(replicates, rounds)),
        table(calls, call_rows(2 * rounds)),
    ]
    return "\n\n".join(tables)
