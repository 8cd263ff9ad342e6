"""Map a function through joblib, under whatever backend the caller has configured."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs

from .._util.progress import Report
from .._util.scipy_pickles import keep_normal_parameters
from .._util.threads import check_jobs

T = TypeVar("T")


def parallel_map(
    function: Callable[[Any], T],
    tasks: Iterable[Any],
    n_jobs: int | None,
    report: Report,
    *,
    prefer: str | None = None,
) -> list[T]:
    """The results in the order of the tasks."""
    keep_normal_parameters()
    options: dict[str, Any] = {"n_jobs": check_jobs(n_jobs)}
    if prefer:  # joblib would then forget the n_jobs of a parallel_config
        options = {"n_jobs": effective_n_jobs(options["n_jobs"]), "prefer": prefer}
    try:
        parallel = Parallel(**options, return_as="generator" if report else "list")
    except ValueError:  # this backend gives its results only all at once
        parallel = Parallel(**options)
    results = []
    for result in parallel(delayed(function)(task) for task in tasks):
        results.append(result)
        if report:
            report(len(results))
    return results
