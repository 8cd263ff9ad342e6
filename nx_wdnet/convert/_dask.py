"""Lazy tables of Dask."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._util.types import Column

#: A function that gives the named columns of the rows from a start to before a stop.
Rows = Callable[[int, int, Sequence[str]], Mapping[str, Column]]


@dataclass(frozen=True, kw_only=True)
class _Cuts:
    """Where ``total`` rows are cut into partitions of ``size`` rows.

    A single row that is left over joins the partition before it. A round number of steps leaves
    one, and Dask would give it a file of its own and look no further for the table's ``tail``.
    """

    total: int
    size: int

    def starts(self) -> range:
        if self.total > self.size and self.total % self.size == 1:
            return range(0, self.total - 1, self.size)
        return range(0, self.total, self.size)

    def stop(self, start: int) -> int:
        """Return the end of the partition that begins at ``start``."""
        if start == self.starts()[-1]:
            return self.total
        return start + self.size


def lazy_table(rows: Rows, names: Sequence[str], total: int, size: int) -> Any:
    """Make a Dask DataFrame of ``total`` numbered rows, in partitions of ``size`` rows."""
    try:
        import dask.dataframe as dd
    except ImportError as error:
        raise ImportError(
            "a graph in partitions needs Dask: run 'pip install \"dask[dataframe]\"', or install "
            "the package with its extra, 'pip install \".[dask]\"'"
        ) from error
    try:
        from ._dask_length import from_counted_map as from_map
    except ImportError:
        # A Dask that has moved its expressions gives the same table, and counts by computing it.
        from_map = dd.from_map

    cuts = _Cuts(total=total, size=size)
    return from_map(
        _partition,
        cuts.starts(),
        args=[rows, cuts],
        meta=_table(rows, start=0, stop=0, columns=names),
        divisions=(*cuts.starts(), total - 1),
        label="edges",
    )


def _partition(start: int, rows: Rows, cuts: _Cuts, columns: Sequence[str]) -> Any:
    """Compute one partition, with the ``columns`` that Dask says it needs.

    That argument must have no default: with one, Dask leaves it out when it needs no column.
    """
    return _table(rows, start=start, stop=cuts.stop(start), columns=columns)


def _table(rows: Rows, *, start: int, stop: int, columns: Sequence[str]) -> Any:
    import pandas as pd

    data = rows(start, stop, columns)
    return pd.DataFrame(data, index=pd.RangeIndex(start, stop), copy=False)
