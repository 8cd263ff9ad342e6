"""Write a graph as a table or list like the caller's, though it has other edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.types import Column
from ._edge_table import PandasAdapter, TableAdapter
from ._parts import Arrays
from .tables._columns import plain_values


def edge_list_like(given: Any, graph: Arrays) -> Any:
    """Return pairs, or triples that end in a weight, or else in a dict of attributes."""
    labels = graph.labels
    columns = {key: plain_values(column) for key, column in graph.edge_data.items()}
    has_dicts = any(isinstance(edge[-1], dict) for edge in given)
    has_bare_weights = list(columns) == ["weight"] and not has_dicts
    edge_type = list if given and isinstance(given[0], list) else tuple

    edges = []
    ends = zip(graph.source.tolist(), graph.target.tolist(), strict=True)
    for position, (source, target) in enumerate(ends):
        edge: list[Any] = [labels[source], labels[target]]
        values = {key: column[position] for key, column in columns.items()}
        if has_bare_weights:
            edge.append(values["weight"])
        elif values:
            edge.append({key: value for key, value in values.items() if value is not None})
        edges.append(edge_type(edge))
    return edges if isinstance(given, list) else tuple(edges)


def table_like(
    origin: TableAdapter,
    *,
    source_edges: Column,
    target_edges: Column,
    copied: list[Hashable],
    written: dict[Hashable, Column],
) -> Any:
    """Return a table whose row i joins the source of one old edge to the target of another.

    Cells are taken from the caller's own columns, which so keep their types. The columns in
    ``copied`` go with the sources, and those in ``written`` are new or get new values.
    """
    edge_rows = np.arange(len(origin.G))[origin.edges.rows]
    source_rows = edge_rows[source_edges]
    target_rows = edge_rows[target_edges]
    build = _pandas_table if isinstance(origin, PandasAdapter) else _narwhals_table
    return build(origin, source_rows, target_rows, copied=copied, written=written)


def _pandas_table(
    origin: Any,
    source_rows: Column,
    target_rows: Column,
    *,
    copied: list[Hashable],
    written: dict[Hashable, Column],
) -> Any:
    source, target = origin.edges.source, origin.edges.target
    levels = origin._table._levels
    frame = origin._table._frame
    if levels:
        frame = frame.reset_index(levels)
    names = [name for name in frame.columns if name in (source, target, *copied, *written)]
    result = frame[names].take(source_rows)
    result[target] = frame[target].array.take(target_rows)
    for name, values in written.items():
        result[name] = values

    if levels:
        result = result.set_index([name for name in levels if name in names])
    elif not copied:  # The rows are new, so the caller's row labels say nothing of them.
        result = result.reset_index(drop=True)
    if origin.G.ndim == 1:
        return _like_series(result, name=origin.G.name)
    return result


def _like_series(frame: Any, *, name: Hashable) -> Any:
    """Give the weights the name of the caller's Series, and return one if they stand alone."""
    if frame.shape[1] == 0:
        frame = frame.assign(weight=1)
    if frame.shape[1] == 1:
        return frame.iloc[:, 0].rename(name)
    if name in (None, "weight") or "weight" not in frame:
        return frame
    # The Series was read under its own name, and once more as the weights.
    return frame.drop(columns=name).rename(columns={"weight": name})


def _narwhals_table(
    origin: Any,
    source_rows: Column,
    target_rows: Column,
    *,
    copied: list[Hashable],
    written: dict[Hashable, Column],
) -> Any:
    source, target = origin.edges.source, origin.edges.target
    table = origin._table
    frame = table._frame
    names = [name for name in frame.columns if name in (source, target, *copied, *written)]
    changed = [table._new_series(name, values, dtype=None) for name, values in written.items()]
    changed.append(frame[target][target_rows])
    return frame.select(names)[source_rows].with_columns(*changed).to_native()
