"""Lazy tables of Dask."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .._util.types import Column

#: Gives the named columns of the rows from a start to before a stop.
Rows = Callable[[int, int, Sequence[str]], Mapping[str, Column]]


def _partition(start: int, rows: Rows, size: int, total: int, columns: Sequence[str]) -> Any:
    """Dask passes the ``columns`` that it needs; if they had a default, not when it needs none."""
    import pandas as pd

    stop = min(start + size, total)
    data = rows(start, stop, columns)
    return pd.DataFrame(data, index=pd.RangeIndex(start, stop), copy=False)


def lazy_table(rows: Rows, names: Sequence[str], total: int, size: int) -> Any:
    """A Dask DataFrame of ``total`` rows, indexed by their numbers, in partitions of ``size``."""
    try:
        import dask.dataframe as dd
    except ImportError as error:
        raise ImportError(
            "generate_dask needs Dask: run 'pip install \"dask[dataframe]\"', or install the "
            "package with its extra, 'pip install \".[dask]\"'"
        ) from error
    starts = range(0, total, size)
    return dd.from_map(
        _partition,
        starts,
        args=[rows, size, total],
        meta=_partition(0, rows, 0, 0, names),
        divisions=(*starts, total - 1),
        label="edges",
    )
