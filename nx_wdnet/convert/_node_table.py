"""The argument ``nodes``: labels, or a table of nodes with their attributes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._util.checks import is_instance, show
from .._util.types import Column
from ._columns import as_sequence, is_blank, plain_values, whole_again
from ._labels import check_labels, positions_among
from ._names import find_name
from ._narwhals import NarwhalsTable, is_table
from ._pandas import PandasTable, filled_rows, series_mapping
from ._table import Table

_LABEL_COLUMNS = ("node", "id", "name", "label")


def read_nodes(
    nodes: Any, known: Sequence[Hashable]
) -> tuple[Sequence[Hashable], dict[Hashable, Column]]:
    """The labels and the attributes. ``known`` are the labels that the graph has already."""
    if is_instance(nodes, "pandas", "Series") and not _is_numbered(nodes):
        nodes = nodes.to_frame("value" if nodes.name is None else nodes.name)
    if is_table(nodes):
        return _by_column(NarwhalsTable(nodes), known, has_index=False)
    if not is_instance(nodes, "pandas", "DataFrame"):
        given = list(nodes) if isinstance(nodes, Mapping) else nodes
        return _checked(plain_values(as_sequence("nodes", given))), {}
    if _is_numbered(nodes):
        return _by_column(PandasTable(nodes, "nodes"), known, has_index=True)
    frame, labels = filled_rows(nodes, "nodes")
    table = PandasTable(frame, "nodes")
    return _checked(labels), {key: table.column(key) for key in table.names}


def _is_numbered(table: Any) -> bool:
    """Whether the index may only count the rows."""
    index = table.index
    return (
        index.name is None
        and index.dtype.kind == "i"
        and index.equals(type(index)(range(len(index))))
    )


def _by_column(
    table: Table, known: Sequence[Hashable], *, has_index: bool
) -> tuple[Sequence[Hashable], dict[Hashable, Column]]:
    """The labels are in a column that has all the known ones, or else they are the row numbers."""
    data = {key: table.column(key) for key in table.names}
    usual = [find_name("nodes", name, table.names) for name in _LABEL_COLUMNS]
    candidates = [key for key in usual if key is not None] + list(table.names[: not has_index])
    filled = ~np.logical_and.reduce([is_blank(column) for column in data.values()])
    found = {}
    for key in candidates:
        column = data[key] if filled.all() else whole_again(data[key][filled], "nodes")
        found[key] = plain_values(column)
    covering = [key for key in found if (positions_among(known, found[key]) >= 0).all()]
    if not covering and (has_index or not found):
        return range(len(table.first_rows()) if not data else len(filled)), data
    key = (covering or candidates)[0]
    return _checked(found[key]), {k: column[filled] for k, column in data.items() if k != key}


def _checked(labels: list[Hashable]) -> Sequence[Hashable]:
    for label in labels:
        if isinstance(label, float) and label != label:
            raise ValueError(f"nodes must have a label in every row, got {show(label)}")
    return check_labels(labels, "nodes")


def table_mapping(argument: Any, name: str) -> dict[Hashable, Any] | None:
    """From node to value, for a Series, a DataFrame of one column, or a table of node and value."""
    if is_instance(argument, "pandas", "DataFrame") and argument.shape[1] == 1:
        argument = argument.iloc[:, 0]
    if is_instance(argument, "pandas", "Series"):
        return series_mapping(argument, name)
    if not is_table(argument):
        return None
    labels, data = _by_column(NarwhalsTable(argument), (), has_index=False)
    if len(data) != 1:
        raise ValueError(f"{name} must have two columns, node and value, got {show(argument)}")
    return dict(zip(labels, plain_values(*data.values()), strict=True))
