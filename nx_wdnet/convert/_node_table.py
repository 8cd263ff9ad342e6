"""The argument ``nodes``: labels, or a table of nodes with their attributes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import is_instance, show
from .._util.types import Column
from .._util.warn import warn_ambiguous
from ._columns import as_sequence, is_blank, plain_values, whole_again
from ._labels import check_labels, is_category, positions_among
from ._names import spellings
from ._narwhals import NarwhalsTable, is_table
from ._pandas import PandasTable, filled_rows, series_column, series_mapping
from ._table import Table

_ID_COLUMNS, _NAME_COLUMNS = ("node", "id", "node_id"), ("name", "label")

Nodes: TypeAlias = tuple[Sequence[Hashable], dict[Hashable, Column]]


def read_nodes(nodes: Any, known: Sequence[Hashable], name: str = "nodes") -> Nodes:
    """The labels and the attributes. ``known`` are the labels that the graph has already."""
    if is_instance(nodes, "pandas", "Series"):
        labels = plain_values(series_column(nodes))
        if not (_is_numbered(nodes) and _covers(labels, known)):
            nodes = nodes.to_frame("value" if nodes.name is None else nodes.name)
    if is_table(nodes):
        return _by_column(NarwhalsTable(nodes), known, name, None)
    if not is_instance(nodes, "pandas", "DataFrame"):
        given = list(nodes) if isinstance(nodes, Mapping) else nodes
        return _checked(plain_values(as_sequence(name, given)), name), {}
    if _is_numbered(nodes):
        return _by_column(PandasTable(nodes, name), known, name, nodes.index.tolist())
    frame, labels = filled_rows(nodes, name)
    table = PandasTable(frame, name)
    return _checked(labels, name), {key: table.column(key) for key in table.names}


def _is_numbered(table: Any) -> bool:
    """Whether the index may only be the numbers that the rows have, or had before sorting."""
    return table.index.name is None and table.index.dtype.kind == "i"


def _covers(labels: Sequence[Hashable], known: Sequence[Hashable]) -> bool:
    return all(map(is_category, labels)) and bool((positions_among(known, labels) >= 0).all())


def _by_column(
    table: Table, known: Sequence[Hashable], name: str, index: list[Hashable] | None
) -> Nodes:
    """The labels are in a column with a usual name, or in the first, or else in the index."""
    data = {key: table.column(key) for key in table.names}
    if not data:
        return _checked(index or [], name), {}
    filled = ~np.logical_and.reduce([is_blank(column) for column in data.values()])

    def labels_in(key: Hashable) -> list[Hashable]:
        return plain_values(data[key] if filled.all() else whole_again(data[key][filled], name))

    ids, names = (
        [key for usual in group for key in spellings(usual, table.names)]
        for group in (_ID_COLUMNS, _NAME_COLUMNS)
    )
    covering = [key for key in (*ids, *names, table.names[0]) if _covers(labels_in(key), known)]
    key = [*covering, *ids, table.names[0]][0]
    labels = labels_in(key)
    if index is not None and key not in ids:
        if not covering or len(set(labels)) < len(labels):
            return _checked(index, name), data
        if key not in names and labels != index and _covers(index, known):
            warn_ambiguous(
                f"the labels of {name} are taken from its column {show(key)}, but could be its "
                "index; make the right one the index, and give the index a name"
            )
    return _checked(labels, name), {k: column[filled] for k, column in data.items() if k != key}


def _checked(labels: list[Hashable], name: str) -> Sequence[Hashable]:
    for label in labels:
        if isinstance(label, float) and label != label:
            raise ValueError(f"{name} must have a label in every row, got {show(label)}")
    return check_labels(labels, name)


def table_mapping(
    argument: Any, name: str, nodes: Sequence[Hashable]
) -> dict[Hashable, Any] | None:
    """From node to value, for a Series, or a table of nodes that has one other column."""
    is_frame = is_instance(argument, "pandas", "DataFrame")
    if is_frame and argument.shape[1] == 1:
        argument = argument.iloc[:, 0]
    if is_instance(argument, "pandas", "Series"):
        mapping = series_mapping(argument, name)
        if _is_numbered(argument) and 0 in mapping and len(mapping) == len(nodes):
            for node in [node for node in nodes if node not in mapping][: 0 not in nodes]:
                raise ValueError(
                    f"{name} has no value for node {show(node)}, and one for 0, which is no node; "
                    "a Series is matched by its index, so set_index to the column of the nodes"
                )
        return mapping
    if not (is_frame or is_table(argument)):
        return None
    if len(argument.columns) != 2:
        raise ValueError(f"{name} must have two columns, node and value, got {show(argument)}")
    labels, data = read_nodes(argument, (), name)
    if len(data) != 1:
        raise ValueError(f"{name} must be one column by node, got the columns {show(list(data))}")
    return dict(zip(labels, plain_values(*data.values()), strict=True))
