"""Take out of the replicates the shift that comes from fitting a model to G's own noise.

A model that keeps degrees on average takes G's degrees, chance and all, for its means, and adds
chance once more. Its graphs so have more uneven degrees than G, and more clustering for instance,
even if G came from such a model. A model fitted to a replicate drifts from that by about as much.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._util.seeds import as_generator
from ..._util.types import Floats, Seed
from ...graph._array_graph import ArrayGraph
from ._layout import Layout
from ._simulate import simulate
from ._summary import moments

_MOST_REFITS = 25  # The drift then has an error of a fifth of the replicates' deviation.

_Generations = tuple[ArrayGraph, ArrayGraph]
_Measure = Callable[[ArrayGraph], dict[str, Any]]


def _two_generations(fit: Any, *, seed: Seed, create_using: Any) -> _Generations:
    rng = as_generator(seed)
    first = fit.generate(seed=rng, create_using=create_using)
    second = fit._refitted(first).generate(seed=rng, create_using=create_using)
    return first, second


def _change(graphs: Any, *, measure: _Measure, layout: Layout) -> Floats:
    first, second = (layout.flatten(measure(graph)) for graph in graphs)
    with np.errstate(invalid="ignore"):
        return second - first


def measure_drift(
    fit: Any,
    *,
    measure: _Measure,
    layout: Layout,
    replicates: int,
    seed: Seed,
    n_jobs: int | None,
    progress: bool,
) -> Floats:
    """The mean change of each statistic, from a replicate to a graph of the model fitted to it."""
    changes = simulate(
        partial(_two_generations, fit),
        partial(_change, measure=measure, layout=layout),
        min(replicates, _MOST_REFITS),
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
    )
    drift, _ = moments(changes)
    return np.nan_to_num(drift)


def without_drift(rows: Floats, *, drift: Floats, observed: Floats) -> Floats:
    """Shift the replicates' rows back."""
    # A replicate that ties with G stays tied. Otherwise the least shift would make a common value,
    # such as a count of 0, look extreme.
    return np.where(rows == observed, rows, rows - drift)
