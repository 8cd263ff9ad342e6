"""Conversions between arrays and pandas DataFrames."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._util.checks import show
from .._util.types import Column
from ._columns import Wanted, column_from_values, plain_values
from ._matrix import from_dense
from ._parts import Arrays, Parts

_ENDS = ("source", "target")


def series_column(series: Any) -> Column:
    """A copy of a Series' values. Missing ones are NaN among numbers, and else None."""
    dtype = series.dtype
    if isinstance(dtype, np.dtype) and dtype.kind != "O":
        return series.to_numpy(copy=True)
    if dtype.kind in "iuf" and series.hasnans:
        return series.to_numpy(dtype=np.float64, na_value=np.nan)
    values = series.to_numpy(dtype=object, copy=True)
    for position in np.flatnonzero(series.isna().to_numpy()):
        if dtype != np.dtype(object) or not isinstance(values[position], float):
            values[position] = None
    return column_from_values(values.tolist())


def is_matrix(frame: Any) -> bool:
    """Whether a DataFrame is a labelled square matrix rather than a table of edges."""
    return frame.shape[0] == frame.shape[1] and set(frame.index) == set(frame.columns)


def from_pandas(frame: Any, name: str, edge_keys: Wanted = None) -> Parts:
    """A directed graph from an edge table or a labelled square matrix."""
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()][0]
        raise ValueError(f"{name} must have distinct columns, got {show(repeated)} more than once")
    if is_matrix(frame):
        ordered = frame.iloc[:, frame.columns.get_indexer(frame.index)]
        if all(isinstance(dtype, np.dtype) for dtype in ordered.dtypes):
            values = ordered.to_numpy()
        else:
            values = ordered.to_numpy(dtype=object, na_value=np.nan)
        return from_dense(values, name, frame.index.tolist())
    if not all(end in frame.columns for end in _ENDS):
        raise ValueError(
            f"{name} must be an edge table with the columns 'source' and 'target', or a square "
            f"matrix with the same labels on rows and columns; got the columns "
            f"{show(frame.columns.tolist())} and the rows {show(frame.index[:7].tolist())}"
        )
    return _from_edge_table(frame, name, edge_keys)


def _from_edge_table(frame: Any, name: str, edge_keys: Wanted) -> Parts:
    import pandas as pd

    for end in _ENDS:
        if frame[end].hasnans:
            row = frame.index[frame[end].isna().to_numpy()][0]
            raise ValueError(f"row {show(row)} of {name} has no {end}; drop or fill that row")
    source, target = (series_column(frame[end]) for end in _ENDS)
    ends = np.empty(2 * len(frame), dtype=source.dtype if source.dtype == target.dtype else object)
    ends[0::2], ends[1::2] = source, target
    try:
        indices, labels = pd.factorize(ends)  # nodes in order of first appearance, as in NetworkX
    except TypeError as error:
        raise TypeError(f"the nodes of {name} must be hashable: {error}") from None
    keys = [k for k in frame.columns if k not in _ENDS and (edge_keys is None or k in edge_keys)]
    return Parts(
        indices[0::2].astype(np.int32),
        indices[1::2].astype(np.int32),
        plain_values(labels),
        True,
        {key: series_column(frame[key]) for key in keys},
        {},
        {},
    )


def to_series(labels: Sequence[Hashable], values: Column) -> Any:
    """A value for each node."""
    import pandas as pd

    return pd.Series(values, pd.Index(labels, tupleize_cols=False))


def to_pandas(graph: Arrays) -> Any:
    """The edges as a table: labels in ``source`` and ``target``, then the attributes."""
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: run 'pip install pandas'") from error

    for end in _ENDS:
        if end in graph.edge_data:
            raise ValueError(f"the edge attribute {end!r} clashes with that column; rename it")
    source: Column = graph.source.astype(np.int64)
    target: Column = graph.target.astype(np.int64)
    if not isinstance(graph.labels, range):
        labels = column_from_values(graph.labels)
        source, target = labels[source], labels[target]
    columns: dict[Hashable, Column] = {"source": source, "target": target, **graph.edge_data}
    return pd.DataFrame(columns)
