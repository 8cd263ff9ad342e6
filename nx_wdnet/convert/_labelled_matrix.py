"""The adapter for a DataFrame that is an adjacency matrix with labelled rows and columns."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from .._util.checks import is_real, show
from .._util.types import Column, Floats
from .._util.warn import warn_ambiguous
from ._matrix import MatrixAdapter, cast_if_it_fits, check_real_dtype, from_entries
from ._pandas import filled_rows, index_labels, to_series
from ._parts import Arrays, Parts
from .tables._columns import is_blank, plain_values
from .tables._ends import EndColumns
from .tables._labels import as_text, check_labels
from .tables._names import Wanted

_MARGIN_LABELS = ("all", "total")
_NO_ROW = -1


@dataclass(kw_only=True, eq=False)
class LabelledMatrixAdapter(MatrixAdapter):
    """The caller's DataFrame ``G``, whose results per node are Series."""

    G: Any
    name: str
    frame: Any  # This is G tidied, with a row for each source and a column for each target.
    labels: list[Hashable]  # Those of the rows come first, then those that only a column has.
    column_nodes: Column
    transposed: bool

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        """Make an edge of each cell that is neither empty nor zero."""
        order = np.argsort(self.column_nodes)
        cells = _cells_of(self.frame.iloc[:, order])
        check_real_dtype(cells.dtype, self.name)

        is_edge = ~is_blank(cells.ravel()).reshape(cells.shape)
        is_edge[is_edge] = cells[is_edge] != 0
        source, columns = np.nonzero(is_edge)
        target = self.column_nodes[order][columns]
        values = cells[source, columns]
        if values.dtype.kind == "O":
            self._check_real(source, target, values)
        self._warn_of_margins(target)
        return from_entries(source, target, values=values, labels=check_labels(self.labels))

    def _check_real(self, source: Column, target: Column, values: Column) -> None:
        for edge, value in enumerate(values):
            if not is_real(value):
                ends = (self.labels[source[edge]], self.labels[target[edge]])
                raise TypeError(
                    f"{self.name} must be a matrix of real numbers, got {show(value)} for the edge "
                    f"{show(ends)}; read_csv takes decimal=, thousands= and na_values="
                )

    def _warn_of_margins(self, target: Column) -> None:
        last = len(self.frame) - 1
        if last > 0 and _spelling(self.labels[last]) in _MARGIN_LABELS and last in target:
            warn_ambiguous(
                f"the last row and column of {self.name}, {show(self.labels[last])}, are read as a "
                "node; drop them if they are margins"
            )

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        """Return a Series, on the caller's own index if that lists just the nodes."""
        series = to_series(self.labels, values)
        has_row_per_node = len(self.frame.index) == len(self.labels)
        if has_row_per_node and len(self.G) in self.frame.shape:
            series.index = self.frame.index
        return series

    def with_entries(self, csr: Any) -> Any:
        """Return these entries in the caller's order and types."""
        frame = self.frame
        cells = csr.toarray()[: len(frame), self.column_nodes]
        has_empty_cells = frame.isna().to_numpy().any()
        if has_empty_cells and not (frame == 0).any(axis=None):
            # The caller writes "no edge" as an empty cell, and gets it back so.
            cells = np.where(cells == 0, np.nan, cells)
        result = frame._constructor(cells, index=frame.index, columns=frame.columns)

        dtypes = set(frame.dtypes)
        if len(dtypes) == 1:
            dtype = dtypes.pop()
            if _can_hold(dtype, cells):
                result = result.astype(dtype)
        return result.T if self.transposed else result


def _cells_of(frame: Any) -> Column:
    if all(isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        return frame.to_numpy()
    return frame.to_numpy(dtype=object, na_value=np.nan)


def _can_hold(dtype: Any, cells: Column) -> bool:
    """Tell whether a dtype of NumPy or pandas can hold these numbers."""
    if not isinstance(dtype, np.dtype):
        # pandas' nullable and sparse dtypes wrap one of NumPy's, and hold missing values besides.
        cells = cells[~np.isnan(cells)]
        if hasattr(dtype, "numpy_dtype"):
            dtype = dtype.numpy_dtype
        elif hasattr(dtype, "subtype"):
            dtype = dtype.subtype
    return isinstance(dtype, np.dtype) and cast_if_it_fits(cells, dtype).dtype == dtype


def as_labelled_matrix(G: Any, name: str, ends: EndColumns) -> LabelledMatrixAdapter | None:
    """Return the adapter for a pandas object that is a matrix, and None for any other.

    It is one if its rows and columns have the same labels, or if it is a pivot: its two axes are
    named as the ends of edges are.
    """
    if G.ndim != 2:
        return None
    frame = _without_constant_levels(G)
    source_axis = _name_of_source_axis(frame, ends)
    is_pivot = source_axis is not None
    if not is_pivot and (not ends.are_default or _has_more_rows_than_columns(frame)):
        return None

    transposed = is_pivot and source_axis == frame.columns.name
    if transposed and ends.are_default:
        # This may be a pivot by target, or a matrix that was turned round on purpose.
        transposed = False
        warn_ambiguous(
            f"the rows of {name} are read as sources, though they are named "
            f"{show(frame.index.name)}; say which axis is which by "
            "as_array_graph(..., source=, target=)"
        )
    if transposed:
        frame = frame.T

    frame, labels = filled_rows(frame, name)
    frame, columns = _filled_columns(frame, n_rows=len(labels))
    column_nodes = _rows_of_columns(columns, labels)
    if not is_pivot and sorted(column_nodes) != list(range(len(labels))):
        _refuse_if_nearly_square(name, ends, labels=labels, columns=columns, rows=column_nodes)
        return None

    # In a pivot, a node that is never a source has a column and no row.
    for position, label in enumerate(columns):
        if column_nodes[position] == _NO_ROW:
            column_nodes[position] = len(labels)
            labels.append(label)
    return LabelledMatrixAdapter(
        G=G,
        name=name,
        frame=frame,
        labels=labels,
        column_nodes=np.array(column_nodes, dtype=np.int64),
        transposed=transposed,
    )


def _without_constant_levels(frame: Any) -> Any:
    """Drop the outer levels of the columns that ``unstack``, or a pivot of all values, leaves."""
    while frame.columns.nlevels > frame.index.nlevels and len(frame.columns.unique(0)) == 1:
        frame = frame.droplevel(0, axis=1)
    return frame


def _name_of_source_axis(frame: Any, ends: EndColumns) -> Hashable | None:
    """Return the name of the axis of the sources, or None unless the axes are named as the ends."""
    axes = [frame.index.name, frame.columns.name]
    if None in axes or axes[0] == axes[1]:
        return None
    pairs = ends.among(axes)
    if not pairs:
        return None
    source_axis, _ = pairs[0]
    return source_axis


def _has_more_rows_than_columns(frame: Any) -> bool:
    """Tell this from the first labels alone, so that a long table of edges costs little."""
    width = frame.shape[1]
    if len(frame) <= width:
        return False
    if frame.index.nlevels > 1:
        return True
    first_labels = index_labels(frame.index[: width + 1])
    return not is_blank(first_labels).any()  # Empty rows do not count.


def _filled_columns(frame: Any, n_rows: int) -> tuple[Any, list[Hashable]]:
    """Drop the column that a separator at the end of each line leaves; return the labels too."""
    columns = plain_values(index_labels(frame.columns))
    if len(columns) <= n_rows:
        return frame, columns
    is_kept = [
        not str(column).startswith("Unnamed: ") or frame[column].notna().any()
        for column in frame.columns
    ]
    return frame.loc[:, is_kept], list(compress(columns, is_kept))


def _rows_of_columns(columns: list[Hashable], labels: list[Hashable]) -> list[int]:
    """Return the row that has the label of each column, or `_NO_ROW`.

    A file's header is text while its first column may be numbers, so labels also match by their
    spelling, provided that the spellings tell the rows apart.
    """
    row_of_label = {label: row for row, label in enumerate(labels)}
    row_of_spelling = {_spelling(label): row for row, label in enumerate(labels)}
    are_spellings_distinct = len(row_of_spelling) == len(labels)
    rows = []
    for column in columns:
        if column in row_of_label:
            rows.append(row_of_label[column])
        elif are_spellings_distinct:
            rows.append(row_of_spelling.get(_spelling(column), _NO_ROW))
        else:
            rows.append(_NO_ROW)
    return rows


def _refuse_if_nearly_square(
    name: str, ends: EndColumns, *, labels: list[Hashable], columns: list[Hashable], rows: list[int]
) -> None:
    """Raise if most columns have a row and none holds ends: then a matrix was meant."""
    matched_rows = set(rows) - {_NO_ROW}
    if len(matched_rows) <= len(columns) / 2 or ends.among(columns):
        return
    without_column = [label for row, label in enumerate(labels) if row not in matched_rows]
    without_row = [column for column, row in zip(columns, rows, strict=True) if row == _NO_ROW]
    raise ValueError(
        f"{name} must be a square matrix with the same labels on rows and columns, but "
        f"has no column for {show(without_column)} and no row for {show(without_row)}"
    )


def _spelling(label: Hashable) -> str:
    return str(as_text(label)).casefold()
