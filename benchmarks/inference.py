"""Fitting preferential attachment, and ensembles on two cores"""

import time
import warnings
from functools import partial
from pathlib import Path

import nx_wdnet as wd

from .data import citations
from .timing import race, seconds, table

AGING = "(age + 1)**-0.7"


def run(*, quick: bool, figure: Path | None) -> str:
    edges, replicates, rounds = (10**4, 10, 1) if quick else (10**6, 200, 3)
    model = wd.PAModel(alpha=0.3, beta=0.4, gamma=0.3)

    def ensemble(n_jobs: int) -> float:
        start = time.perf_counter()
        grow = partial(model.generate, edges // 10)
        wd.simulate(grow, wd.assortativity_profile, replicates, seed=1, n_jobs=n_jobs)
        return time.perf_counter() - start

    # In this process, so that after the first round joblib's workers are already running.
    # And first: after large arrays, malloc keeps its pages here but not in a worker.
    one, two = map(min, zip(*((ensemble(1), ensemble(2)) for _ in range(rounds)), strict=True))

    generate = partial(model.generate, edges, seed=1, create_using=wd.ArrayGraph)
    wd.fit_pa(model.generate(1000, seed=1))
    costs = race({"fit": partial(wd.fit_pa, generate()), "generate": generate}, rounds)
    fit, once = costs["fit"].seconds, costs["generate"].seconds

    aged = wd.PAModel(alpha=0.3, beta=0.4, gamma=0.3, source_aging=AGING, target_aging=AGING)
    A = aged.generate(edges, seed=1, create_using=wd.ArrayGraph)
    name, G = citations(quick=quick)
    by_age = {"power": True, "aging": "power"}
    fits = {
        "long": partial(wd.fit_pa, A, **by_age),
        "short": partial(
            wd.fit_pa, aged.generate(edges // 10, seed=1, create_using=wd.ArrayGraph), **by_age
        ),
        "cited": partial(wd.fit_barabasi_albert, G, time="year", **by_age),
    }
    with warnings.catch_warnings(action="ignore"):
        long, short, cited = (cost.seconds for cost in race(fits, 1 if quick else 2).values())
        regrown = fits["cited"]().generate
    distances = wd.simulate(
        regrown, partial(wd.structure_distance, wd.as_array_graph(G)), 10, seed=1
    )

    rows = [
        [
            f"power and power-law aging, {edges:,} distinct times, ArrayGraph → PAFit",
            seconds(long),
            f"{long / short:.1f} times the time for a tenth of them",
        ],
        [
            f"the same on {name}, DiGraph → BarabasiAlbertFit",
            seconds(cited),
            f"regrows with an in-degree KS of {distances[:, 0].mean():.3f}, the mean of 10",
        ],
        [
            f"a linear fit of {edges:,} edges, ArrayGraph → PAFit",
            seconds(fit),
            f"{fit / once:.1f} generations of them",
        ],
        [
            f"simulate, {replicates} graphs of {edges // 10:,} edges, 2 workers, model → array",
            seconds(two),
            f"{one / two:.2f} times as fast as 1 worker",
        ],
    ]
    return table(["work", "time", "remark"], rows)
