"""Progress bars."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias

from .checks import check_flag

#: Told how many units are done so far; None when no bar is shown.
Report: TypeAlias = Callable[[int], object] | None

_LARGEST_SHOWN_IN_FULL = 9999  # A larger total is written as in "12.3k".


def progress_bar(progress: object, total: int | None, unit: str) -> AbstractContextManager[Report]:
    """Show a bar for the length of the block if the user's ``progress`` is true."""
    if check_flag("progress", progress):
        return _bar(total, unit)
    return nullcontext()


@contextmanager
def _bar(total: int | None, unit: str) -> Iterator[Report]:
    from tqdm.auto import tqdm

    is_large = total is not None and total > _LARGEST_SHOWN_IN_FULL
    with tqdm(total=total, unit=unit, unit_scale=is_large) as bar:
        yield lambda done: bar.update(done - bar.n)
