"""Lazy tables of Dask."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .._util.types import Column

#: A function that gives the named columns of the rows from a start to before a stop.
Rows = Callable[[int, int, Sequence[str]], Mapping[str, Column]]


def lazy_table(rows: Rows, names: Sequence[str], total: int, size: int) -> Any:
    """Make a Dask DataFrame of ``total`` numbered rows, in partitions of ``size`` rows."""
    try:
        import dask.dataframe as dd
    except ImportError as error:
        raise ImportError(
            "generate_dask needs Dask: run 'pip install \"dask[dataframe]\"', or install the "
            "package with its extra, 'pip install \".[dask]\"'"
        ) from error
    starts = range(0, total, size)
    empty_partition = _partition(start=0, rows=rows, size=0, total=0, columns=names)
    return dd.from_map(
        _partition,
        starts,
        args=[rows, size, total],
        meta=empty_partition,
        divisions=(*starts, total - 1),
        label="edges",
    )


def _partition(start: int, rows: Rows, size: int, total: int, columns: Sequence[str]) -> Any:
    """Compute one partition, with the ``columns`` that Dask says it needs.

    That argument must have no default: with one, Dask leaves it out when it needs no column.
    """
    import pandas as pd

    stop = min(start + size, total)
    data = rows(start, stop, columns)
    return pd.DataFrame(data, index=pd.RangeIndex(start, stop), copy=False)
