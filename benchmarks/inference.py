"""Fitting preferential attachment, and ensembles on two cores"""

import time
from functools import partial
from pathlib import Path

import nx_wdnet as wd

from .timing import race, seconds, table


def run(quick: bool, figure: Path | None) -> str:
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

    rows = [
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
