"""Run a kernel on several threads."""

import sys
import threading
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from ._pulse import Pulse
from .checks import check_count
from .progress import Report

T = TypeVar("T")

_MAX_JOBS = 1024
_SECONDS_PER_WAIT = 0.1


def check_jobs(n_jobs: int | None) -> int | None:
    """Check a number of workers as joblib takes it: None, a count, or -1 for every core."""
    if n_jobs is None:
        return None
    n_jobs = check_count("n_jobs", n_jobs, low=-_MAX_JOBS, high=_MAX_JOBS)
    if n_jobs == 0:
        raise ValueError("n_jobs must be positive, or -1 for every core, got 0")
    return n_jobs


def configured_jobs(n_jobs: int | None) -> int | None:
    """Return the checked argument, or else that of a ``joblib.parallel_config``."""
    # Importing joblib costs more than many a call, and before that nothing can be configured.
    if n_jobs is not None or "joblib" not in sys.modules:
        return check_jobs(n_jobs)
    from joblib.parallel import get_active_backend

    _, configured = get_active_backend()
    return configured


def thread_count(n_jobs: int | None) -> int:
    """Return the number of threads to run on this machine.

    joblib's backend is not asked for it, since that counts processes or the workers of a cluster.
    """
    wanted = configured_jobs(n_jobs)
    if wanted is None or wanted == 1:
        return 1
    from joblib import cpu_count
    from joblib.parallel import get_active_backend

    if n_jobs is None:
        backend, _ = get_active_backend()
        if backend.default_n_jobs != 1:  # The number is a cluster's default, and not the user's.
            return 1
    if wanted > 0:
        return min(wanted, cpu_count())
    return max(cpu_count() + 1 + wanted, 1)  # -1 means every core, -2 all but one, and so on.


def _wait_for(futures: Collection[Future[Any]]) -> None:
    """Wait until all are done, or raise the first error.

    On Windows before Python 3.14, Ctrl-C cannot end a wait, so it is answered between short ones.
    """
    while futures:
        done, futures = wait(futures, timeout=_SECONDS_PER_WAIT, return_when=FIRST_EXCEPTION)
        for future in done:
            future.result()


def interruptibly(function: Callable[..., T], *args: Any, **kwargs: Any) -> T:
    """Make a library's long, GIL-free call on another thread, so that this one answers Ctrl-C."""
    pool = ThreadPoolExecutor(max_workers=1)
    try:
        future = pool.submit(function, *args, **kwargs)
        _wait_for([future])
        return future.result()
    finally:
        pool.shutdown(wait=False)


class _AbandonedError(Exception):
    """Ends a thread's kernel once the caller no longer waits for it."""


def run_threads(
    work: Callable[[int, int, Pulse], object], n_jobs: int | None, report: Report = None
) -> None:
    """Call ``work(part, parts, pulse)`` for each part. Ctrl-C or an error stops them all."""
    parts = thread_count(n_jobs)
    if parts == 1:
        work(0, 1, Pulse(report))
        return
    abandoned = threading.Event()
    done = [0] * parts

    def run(part: int) -> None:
        def beat(count: int) -> None:
            if abandoned.is_set():
                raise _AbandonedError
            done[part] = count
            if report is not None and part == 0:
                report(sum(done))

        work(part, parts, Pulse(beat))

    with ThreadPoolExecutor(max_workers=parts) as pool:
        try:
            _wait_for([pool.submit(run, part) for part in range(parts)])
        finally:
            abandoned.set()
