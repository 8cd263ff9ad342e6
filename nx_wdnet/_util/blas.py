"""Hold linear algebra to one thread: how it splits a sum decides the last bits."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

_lock = threading.Lock()
_limit = ExitStack()
_holders = 0


@lru_cache(maxsize=1)
def _blas_controller(num_modules: int) -> Any:
    """Find the loaded BLAS libraries.

    That is slow, so the result is cached until the number of imported modules changes.
    """
    # SciPy has a BLAS of its own, which a task might load too late for it to be limited.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread within the block.

    The limit is the whole process's, so it lasts until the last thread leaves such a block.
    """
    global _holders
    with _lock:
        if _holders == 0:
            controller = _blas_controller(num_modules=len(sys.modules))
            _limit.enter_context(controller.limit(limits=1, user_api="blas"))
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if _holders == 0:
                _limit.close()
