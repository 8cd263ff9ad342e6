"""Ensembles of generated graphs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import as_generator, spawn_seeds
from ..._util.types import Column, Seed
from ...graph._array_graph import ArrayGraph
from .._parallel import parallel_map


def apply_statistic(statistic: Callable[[ArrayGraph], Any], graph: ArrayGraph) -> Any:
    """Its value, or its error with advice on the commonest mistake."""
    try:
        return statistic(graph)
    except (AttributeError, NotImplementedError) as error:
        error.add_note(
            "a statistic is given an ArrayGraph; call its to_networkx() or to_igraph() before "
            "using those libraries"
        )
        raise


@dataclass(frozen=True)
class _Replicate:
    generate: Callable[..., Any]
    statistic: Callable[[ArrayGraph], Any]

    def __call__(self, task: tuple[int, int]) -> tuple[list[Any], Column]:
        """The statistic's keys, if it is a dict, and its values."""
        index, seed = task
        try:
            value = apply_statistic(
                self.statistic, self.generate(seed=seed, create_using=ArrayGraph)
            )
            row = np.array(list(value.values()) if isinstance(value, dict) else value)
            if row.dtype.kind not in "biufc":
                raise TypeError(f"statistic must return numbers, got {show(value)}")
        except Exception as error:
            message = "\n".join([str(error), *dict.fromkeys(getattr(error, "__notes__", ()))])
            raise RuntimeError(
                f"replicate {index}, with seed={seed}, raised {type(error).__name__}: {message}"
            ) from error
        return list(value) if isinstance(value, dict) else [], row


def simulate(
    generate: Callable[..., Any],
    statistic: Callable[[ArrayGraph], Any],
    replicates: int,
    *,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Column:
    """A statistic of many generated graphs, of which only the statistic is kept.

    Row i is ``statistic(generate(seed=seeds[i], create_using=ArrayGraph))``. The seeds are ints
    spawned from ``seed``, so the result is the same for any ``n_jobs`` and any joblib backend.
    Under ``joblib.parallel_config("dask")`` the replicates run on a Dask cluster.

    Parameters
    ----------
    generate : callable
        Such as the ``generate`` of a fit, or ``functools.partial(model.generate, steps)``.
    statistic : callable
        From an `ArrayGraph` to a number, an array of a fixed shape or a dict of numbers. A dict's
        columns are in the order of the first replicate's keys.
    replicates : int
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    n_jobs : int, optional
        The number of workers, as in joblib.
    progress : bool

    Returns
    -------
    ndarray
        A row per replicate; one-dimensional if the statistic is a number.

    Raises
    ------
    RuntimeError
        If a replicate fails. The message has its seed and the original error.

    References
    ----------
    Y. Yuan, T. Wang, J. Yan and P. Zhang (2023). Generating general preferential attachment
    networks with R package wdnet, section 5.

    Examples
    --------
    >>> from functools import partial
    >>> generate = partial(wd.pa_graph, 500, alpha=0.3, beta=0.4, gamma=0.3)
    >>> wd.simulate(generate, wd.assortativity_profile, 20, seed=1).shape
    (20, 4)
    """
    for name, function in (("generate", generate), ("statistic", statistic)):
        if not callable(function):
            raise TypeError(f"{name} must be callable, got {show(function)}")
    replicates = check_count("replicates", replicates, 1, MAX_INDEX)
    require_memory(200 * replicates, {"replicates": replicates})
    tasks = enumerate(spawn_seeds(as_generator(seed), replicates))
    with progress_bar(progress, replicates, "graph") as report:
        results = parallel_map(_Replicate(generate, statistic), tasks, n_jobs, report)
    names, rows = results[0][0], []
    for keys, row in results:
        if set(keys) != set(names):
            raise ValueError(
                f"statistic must always return the same keys, got {show(names)} and {show(keys)}"
            )
        rows.append(row if keys == names else row[[keys.index(name) for name in names]])
    if len(shapes := {row.shape for row in rows}) > 1:
        raise ValueError(f"statistic must always return one shape, got {show(sorted(shapes))}")
    return np.array(rows)
