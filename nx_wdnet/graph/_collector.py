"""Pause the cyclic garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Spare the collector from scanning millions of new containers, none of them garbage."""
    was_running = gc.isenabled()
    if was_running:  # or else this could undo another thread's resuming it
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
