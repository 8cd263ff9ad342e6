"""Rewiring to four coefficients, beside igraph's plain rewiring"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import nx_wdnet as wd
from nx_wdnet.graph._merge import merge_parallel_edges

from .data import grown
from .timing import race, seconds, table

TARGET = {("out", "out"): 0.06, ("out", "in"): 0.04, ("in", "out"): 0.05, ("in", "in"): 0.07}


def run(quick: bool, figure: Path | None) -> str:
    def rows() -> Iterator[list[str]]:
        for size in (10**4,) if quick else (10**4, 10**5, 10**6):
            A = merge_parallel_edges(grown(size))
            A = wd.ArrayGraph(*(ends[A.source != A.target] for ends in (A.source, A.target)))
            edges, g = A.number_of_edges(), A.to_igraph()
            for simple in (False, True):
                ours = partial(wd.rewire_assortativity, A, TARGET, simple=simple, seed=1)
                result = ours()
                assert result.converged
                sweeps = len(result.trace) - 1
                costs = race({"ours": ours, "igraph": partial(g.rewire, edges)}, 1)
                time, peak = costs["ours"]
                rate, peer_rate = sweeps * edges / time, edges / costs["igraph"].seconds
                yield [
                    f"{edges:,}",
                    f"{len(result.source_classes):,} by {len(result.target_classes):,}",
                    str(simple),
                    str(sweeps),
                    seconds(time),
                    f"{peak / 1e6:,.0f} MB",
                    f"{rate / 1e6:.2f} million",
                    f"{peer_rate / 1e6:.2f} million",
                ]

    header = ["edges", "classes", "simple", "sweeps", "whole call", "peak"]
    return table([*header, "attempts a second, set-up included", "Graph.rewire (simple)"], rows())
