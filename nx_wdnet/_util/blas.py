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
def _libraries(modules: int) -> Any:
    """Finding them is slow, so it is done again only when more modules have been imported."""
    import scipy.linalg  # noqa: F401  (it has a BLAS of its own, which a task might load too late)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is the whole process's, so it lasts until the last thread leaves such a block."""
    global _holders
    with _lock:
        if _holders == 0:
            _limit.enter_context(_libraries(len(sys.modules)).limit(limits=1, user_api="blas"))
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if _holders == 0:
                _limit.close()
