"""Progress bars."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias

from .checks import check_flag

#: Told how many units are done so far; None when no bar is shown.
Report: TypeAlias = Callable[[int], object] | None


def progress_bar(progress: bool, total: int | None, unit: str) -> AbstractContextManager[Report]:
    """Show a bar for the length of the block if ``progress`` is true."""
    return _bar(total, unit) if check_flag("progress", progress) else nullcontext()


@contextmanager
def _bar(total: int | None, unit: str) -> Iterator[Report]:
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=unit, unit_scale=(total or 0) > 9999) as bar:
        yield lambda done: bar.update(done - bar.n)
