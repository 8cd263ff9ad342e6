"""Ensembles of generated graphs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, overload

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, check_flag, show
from ..._util.memory import require_memory
from ..._util.progress import progress_bar
from ..._util.seeds import as_generator, spawn_seeds
from ..._util.types import Column, Seed
from ...graph._array_graph import ArrayGraph
from .._parallel import parallel_map
from ._layout import as_mapping

_BYTES_PER_REPLICATE = 200  # For its seed, its task and its result.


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


class _Row(NamedTuple):
    """The statistic of one replicate. It has keys only if it was a dict."""

    keys: list[Any]
    values: Column


def _as_row(value: Any, *, needs_keys: bool) -> _Row:
    if needs_keys:
        mapping = as_mapping(value)
        if mapping is None:
            raise TypeError(f"as_dict=True, so statistic must return a mapping, got {show(value)}")
        value = mapping
    if isinstance(value, dict):
        row = _Row(keys=list(value), values=np.array(list(value.values())))
    else:
        row = _Row(keys=[], values=np.array(value))
    if row.values.dtype.kind not in "biufc":
        raise TypeError(f"statistic must return numbers, got {show(value)}")
    return row


@dataclass(frozen=True, kw_only=True)
class _Replicate:
    """What a worker does with the number and the seed of a replicate."""

    generate: Callable[..., Any]
    statistic: Callable[[ArrayGraph], Any]
    needs_keys: bool

    def __call__(self, task: tuple[int, int]) -> _Row:
        index, seed = task
        try:
            graph = self.generate(seed=seed, create_using=ArrayGraph)
            return _as_row(apply_statistic(self.statistic, graph), needs_keys=self.needs_keys)
        except Exception as error:
            distinct_notes = dict.fromkeys(getattr(error, "__notes__", ()))
            message = "\n".join([str(error), *distinct_notes])
            raise RuntimeError(
                f"replicate {index}, with seed={seed}, raised {type(error).__name__}: {message}"
            ) from error


def _stack(rows: list[_Row]) -> Column:
    """One array of all the replicates, with any keys in the order of the first."""
    names = rows[0].keys
    ordered = []
    for keys, values in rows:
        if set(keys) != set(names):
            raise ValueError(
                f"statistic must always return the same keys, got {show(names)} and {show(keys)}"
            )
        if keys != names:
            values = values[[keys.index(name) for name in names]]
        ordered.append(values)
    shapes = {values.shape for values in ordered}
    if len(shapes) > 1:
        raise ValueError(f"statistic must always return one shape, got {show(sorted(shapes))}")
    return np.array(ordered)


@overload
def simulate(
    generate: Callable[..., Any],
    statistic: Callable[[ArrayGraph], Any],
    replicates: int,
    *,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    as_dict: Literal[False] = False,
) -> Column: ...


@overload
def simulate(
    generate: Callable[..., Any],
    statistic: Callable[[ArrayGraph], Any],
    replicates: int,
    *,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    as_dict: Literal[True],
) -> dict[Any, Column]: ...


def simulate(
    generate: Callable[..., Any],
    statistic: Callable[[ArrayGraph], Any],
    replicates: int,
    *,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    as_dict: bool = False,
) -> Column | dict[Any, Column]:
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
    as_dict : bool
        Whether to keep the keys of a statistic that returns a mapping or a Series.

    Returns
    -------
    ndarray or dict
        A row per replicate; one-dimensional if the statistic is a number. With ``as_dict``, such
        an array for each key, which ``pandas.DataFrame`` takes as it is.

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
    >>> wd.simulate(generate, wd.assortativity_profile, 20, as_dict=True)["out", "in"].shape
    (20,)
    """
    for name, function in (("generate", generate), ("statistic", statistic)):
        if not callable(function):
            raise TypeError(f"{name} must be callable, got {show(function)}")
    replicates = check_count("replicates", replicates, 1, MAX_INDEX)
    as_dict = check_flag("as_dict", as_dict)
    require_memory(_BYTES_PER_REPLICATE * replicates, {"replicates": replicates})
    seeds = spawn_seeds(as_generator(seed), replicates)
    replicate = _Replicate(generate=generate, statistic=statistic, needs_keys=as_dict)
    with progress_bar(progress=progress, total=replicates, unit="graph") as report:
        rows = parallel_map(replicate, enumerate(seeds), n_jobs=n_jobs, report=report)
    table = _stack(rows)
    if as_dict:
        return {key: table[:, column] for column, key in enumerate(rows[0].keys)}
    return table
