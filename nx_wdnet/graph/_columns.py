"""The helpers for attribute columns, names, labels and times that the layers above may use.

They are written in ``convert/``, which needs them too, and which only this layer imports.
"""

from ..convert._edge_list import is_edge_list
from ..convert.tables._columns import (
    as_sequence,
    column_from_values,
    filled,
    is_blank,
    is_pair_view,
    is_unset,
    object_column,
    plain_values,
)
from ..convert.tables._labels import compact_labels, encode, is_category, positions_among
from ..convert.tables._names import find_name
from ..convert.tables._times import TIME_TYPES, read_times, with_durations, written_like

__all__ = [
    "TIME_TYPES",
    "as_sequence",
    "column_from_values",
    "compact_labels",
    "encode",
    "filled",
    "find_name",
    "is_blank",
    "is_category",
    "is_edge_list",
    "is_pair_view",
    "is_unset",
    "object_column",
    "plain_values",
    "positions_among",
    "read_times",
    "with_durations",
    "written_like",
]
