"""Matrices with an entry for each pair of nodes, computed a few rows at a time."""

from collections.abc import Callable, Iterator

from ..._util.types import Floats

_BLOCK_ENTRIES = 2**15  # A few blocks of this size fit in a processor's cache.
_MOST_KEPT_ENTRIES = 2**22  # This bounds a kept matrix to 32 MiB.


def row_blocks(num_rows: int, num_columns: int) -> Iterator[slice]:
    """Split the rows of a matrix into blocks of about equal size."""
    height = max(_BLOCK_ENTRIES // max(num_columns, 1), 1)
    for start in range(0, num_rows, height):
        yield slice(start, start + height)


class BlockMatrix:
    """Iterates over slices of rows and their entries, which the reader must not change.

    A small matrix is computed once and kept. A large one is computed again on every pass.
    """

    def __init__(self, compute: Callable[[slice], Floats], *, shape: tuple[int, int]) -> None:
        self.shape = shape
        self._compute = compute
        self._kept: dict[int, Floats] = {}

    def block(self, rows: slice) -> Floats:
        """Return the entries of one of the `row_blocks`."""
        if rows.start in self._kept:
            return self._kept[rows.start]
        entries = self._compute(rows)
        if self.shape[0] * self.shape[1] <= _MOST_KEPT_ENTRIES:
            self._kept[rows.start] = entries
        return entries

    def __iter__(self) -> Iterator[tuple[slice, Floats]]:
        for rows in row_blocks(*self.shape):
            yield rows, self.block(rows)
