"""Map a function through joblib, under whatever backend the caller has configured."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from joblib import Parallel, delayed

from .._util.blas import one_blas_thread
from .._util.progress import Report
from .._util.scipy_pickles import keep_normal_parameters
from .._util.threads import configured_jobs

T = TypeVar("T")


def parallel_map(
    function: Callable[[Any], T],
    tasks: Iterable[Any],
    *,
    n_jobs: int | None,
    report: Report,
    prefer: str | None = None,
) -> list[T]:
    """The results in the order of the tasks, and the same to the last bit for any workers."""
    keep_normal_parameters()
    # Given a preference, joblib would forget the n_jobs of a parallel_config.
    n_jobs = configured_jobs(n_jobs)
    return_as = "generator" if report else "list"
    try:
        parallel = Parallel(n_jobs=n_jobs, prefer=prefer, return_as=return_as)
    except ValueError:
        # This backend gives its results only all at once.
        parallel = Parallel(n_jobs=n_jobs, prefer=prefer)

    results = []
    with one_blas_thread():
        for result in parallel(delayed(_run_task)(function, task) for task in tasks):
            results.append(result)
            if report:
                report(len(results))
    return results


def _run_task(function: Callable[[Any], T], task: Any) -> T:
    # A worker process has its own BLAS, whose sums would depend on its number of threads.
    with one_blas_thread():
        return function(task)
