"""Rewiring to four coefficients, beside igraph's plain rewiring"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import nx_wdnet as wd
from nx_wdnet._util.seeds import kernel_seed
from nx_wdnet.nulls.assortativity._arguments import check_bounds
from nx_wdnet.nulls.assortativity._classes import DegreeClasses
from nx_wdnet.nulls.assortativity._steering import Steering
from nx_wdnet.nulls.swaps._metropolis import MetropolisChain
from nx_wdnet.nulls.swaps._wiring import Wiring

from .data import grown
from .timing import Call, race, seconds, table

TARGET = {("out", "out"): 0.06, ("out", "in"): 0.04, ("in", "out"): 0.05, ("in", "in"): 0.07}
SWEEPS = 5  # over which attempts a second are measured


def chain_alone(A: wd.ArrayGraph, *, simple: bool) -> Call:
    """Sweeps towards the target, without the search for a mixing that comes before them."""
    classes = DegreeClasses(A)
    steering = Steering(classes, check_bounds("target", TARGET, classes), tol=0.005)
    chain = MetropolisChain(
        Wiring(A, simple=simple, classes=classes.of_nodes),
        kernel_seed(np.random.default_rng(1)),
        source_features=classes.sources.features,
        target_features=classes.targets.features,
    )
    steering.adjust(chain, sweeps=0, values=chain.coefficients(), on_target=False)
    return lambda: [chain.sweep(classes.num_edges) for _ in range(SWEEPS)]


def run(*, quick: bool, figure: Path | None) -> str:
    def rows() -> Iterator[list[str]]:
        for size in (10**4,) if quick else (10**4, 10**5, 10**6):
            A = grown(size).simplify()
            A = wd.ArrayGraph(A.source, A.target)
            edges, g = A.number_of_edges(), A.to_igraph()
            for simple in (False, True):
                ours = partial(wd.rewire_assortativity, A, TARGET, simple=simple, seed=1)
                result = ours()
                assert result.converged
                rates = {
                    "chain": chain_alone(A, simple=simple),
                    "igraph": partial(g.rewire, SWEEPS * edges),
                }
                costs = race({"ours": ours, **rates}, 1)
                time, peak = costs["ours"]
                yield [
                    f"{edges:,}",
                    f"{len(result.source_classes):,} by {len(result.target_classes):,}",
                    str(simple),
                    str(len(result.trace) - 1),
                    seconds(time),
                    f"{peak / 1e6:,.0f} MB",
                    *(f"{SWEEPS * edges / costs[key].seconds / 1e6:.2f} million" for key in rates),
                ]

    header = ["edges, ArrayGraph → ArrayGraph", "classes", "simple", "sweeps", "whole call", "peak"]
    return table([*header, "attempts a second", "Graph.rewire (simple, in place)"], rows())
