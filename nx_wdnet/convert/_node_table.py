"""The argument ``nodes``: labels, or a table of nodes with their attributes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import is_instance, show
from .._util.types import Column
from .._util.warn import warn_ambiguous
from ._narwhals import NarwhalsTable, is_table
from ._pandas import PandasTable, filled_rows, series_column, series_mapping
from .tables._columns import as_sequence, is_blank, plain_values, restore_integers
from .tables._labels import check_labels, is_category, positions_among
from .tables._names import spellings
from .tables._protocol import ForeignTable

# A column of the first kind is taken for the labels even if some nodes are missing from it.
_ID_COLUMNS = ("node", "id", "node_id")
_NAME_COLUMNS = ("name", "label")

#: The labels of the nodes, and their attributes.
Nodes: TypeAlias = tuple[Sequence[Hashable], dict[Hashable, Column]]


def read_nodes(nodes: Any, known: Sequence[Hashable], name: str = "nodes") -> Nodes:
    """Return the labels and the attributes. ``known`` are the labels that the graph has already."""
    if is_instance(nodes, "pandas", "Series"):
        values = plain_values(series_column(nodes))
        values_are_labels = _has_row_numbers(nodes) and _covers(values, known)
        if not values_are_labels:
            nodes = nodes.to_frame("value" if nodes.name is None else nodes.name)
    if is_table(nodes):
        return _read_table(NarwhalsTable(nodes), known, name, index=None)
    if not is_instance(nodes, "pandas", "DataFrame"):
        if isinstance(nodes, Mapping):
            nodes = list(nodes)
        labels = plain_values(as_sequence(name, nodes))
        return _checked(labels, name), {}
    if _has_row_numbers(nodes):
        return _read_table(PandasTable(nodes, name), known, name, index=nodes.index.tolist())

    frame, labels = filled_rows(nodes, name)
    table = PandasTable(frame, name)
    return _checked(labels, name), {key: table.column(key) for key in table.names}


def _has_row_numbers(table: Any) -> bool:
    """Tell whether the index may only be the numbers that the rows have, or had before sorting."""
    return table.index.name is None and table.index.dtype.kind == "i"


def _covers(labels: Sequence[Hashable], known: Sequence[Hashable]) -> bool:
    """Tell whether these can all be labels, and include every known one."""
    if not all(map(is_category, labels)):
        return False
    return bool((positions_among(known, labels) >= 0).all())


def _read_table(
    table: ForeignTable, known: Sequence[Hashable], name: str, index: list[Hashable] | None
) -> Nodes:
    """Find the labels in a column with a usual name, or in the first, or else in the index."""
    columns = {key: table.column(key) for key in table.names}
    if not columns:
        return _checked(index or [], name), {}
    is_empty_row = np.logical_and.reduce([is_blank(column) for column in columns.values()])
    is_filled = ~is_empty_row

    def labels_in(key: Hashable) -> list[Hashable]:
        if is_filled.all():
            return plain_values(columns[key])
        return plain_values(restore_integers(columns[key][is_filled], name))

    id_columns = _columns_called(_ID_COLUMNS, table)
    name_columns = _columns_called(_NAME_COLUMNS, table)
    candidates = [*id_columns, *name_columns, table.names[0]]
    covering = [key for key in candidates if _covers(labels_in(key), known)]
    if covering:
        chosen = covering[0]
    elif id_columns:
        chosen = id_columns[0]
    else:
        chosen = table.names[0]
    labels = labels_in(chosen)

    if index is not None and chosen not in id_columns:
        if not covering or len(set(labels)) < len(labels):
            return _checked(index, name), columns
        if chosen not in name_columns and labels != index and _covers(index, known):
            warn_ambiguous(
                f"the labels of {name} are taken from its column {show(chosen)}, but could be its "
                "index; make the right one the index, and give the index a name"
            )
    attributes = {key: column[is_filled] for key, column in columns.items() if key != chosen}
    return _checked(labels, name), attributes


def _columns_called(usual_names: Sequence[str], table: ForeignTable) -> list[Hashable]:
    return [key for usual in usual_names for key in spellings(usual, table.names)]


def _checked(labels: list[Hashable], name: str) -> Sequence[Hashable]:
    for label in labels:
        if isinstance(label, float) and label != label:
            raise ValueError(f"{name} must have a label in every row, got {show(label)}")
    return check_labels(labels, name)


def table_mapping(
    argument: Any, name: str, nodes: Sequence[Hashable]
) -> dict[Hashable, Any] | None:
    """Map node to value, for a Series or a table of nodes with one other column; else None."""
    is_frame = is_instance(argument, "pandas", "DataFrame")
    if is_frame and argument.shape[1] == 1:
        return _series_by_node(argument.iloc[:, 0], name, nodes)
    if is_instance(argument, "pandas", "Series"):
        return _series_by_node(argument, name, nodes)
    if not is_frame and not is_table(argument):
        return None

    if len(argument.columns) != 2:
        raise ValueError(f"{name} must have two columns, node and value, got {show(argument)}")
    labels, attributes = read_nodes(argument, known=(), name=name)
    if len(attributes) != 1:
        raise ValueError(
            f"{name} must be one column by node, got the columns {show(list(attributes))}"
        )
    (values,) = attributes.values()
    return dict(zip(labels, plain_values(values), strict=True))


def _series_by_node(series: Any, name: str, nodes: Sequence[Hashable]) -> dict[Hashable, Any]:
    """Map node to value, and refuse a Series whose index numbers its rows and not the nodes."""
    mapping = series_mapping(series, name)
    has_row_per_node = _has_row_numbers(series) and len(mapping) == len(nodes)
    if has_row_per_node and 0 in mapping and 0 not in nodes:
        # The counts are equal and one key is no node, so some node has no key.
        node = next(node for node in nodes if node not in mapping)
        raise ValueError(
            f"{name} has no value for node {show(node)}, and one for 0, which is no node; "
            "a Series is matched by its index, so set_index to the column of the nodes"
        )
    return mapping
