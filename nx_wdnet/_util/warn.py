"""Warnings that point at the user's own line."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

# A cached property of ours is called through functools.
_SKIPPED_MODULES = ("nx_wdnet.", "functools")

# The filters of the warnings module belong to the whole process, and this to one thread.
_IS_SILENCED = ContextVar("is_silenced", default=False)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop this package's warnings in a block, for work on graphs that are not the user's."""
    token = _IS_SILENCED.set(True)
    try:
        yield
    finally:
        _IS_SILENCED.reset(token)


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """Issue a warning from the nearest caller outside this package."""
    if _IS_SILENCED.get():
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_SKIPPED_MODULES):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def warn_ambiguous(message: str) -> None:
    """Issue a UserWarning in the same way, for input that can be read in two ways."""
    warn(message, UserWarning)
