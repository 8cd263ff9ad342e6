"""A DataFrame as an adjacency matrix with labelled rows and columns."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._util.checks import is_real, show
from .._util.types import Column
from .._util.warn import warn_ambiguous
from ._columns import is_blank, plain_values
from ._labels import as_text, check_labels
from ._matrix import from_entries, in_dtype
from ._pandas import filled_rows, index_labels, to_series
from ._parts import Parts
from ._table import Ends


class LabelledMatrix(NamedTuple):
    """``frame`` has a row for each source and a column for each target."""

    given: Any
    frame: Any
    labels: list[Hashable]  # those of the rows, and then of the columns that no row has
    heads: Column  # the node of each column
    transposed: bool

    def parts(self, name: str) -> Parts:
        """An edge for each cell that is neither empty nor zero."""
        order = np.argsort(self.heads)
        ordered = self.frame.iloc[:, order]
        if all(isinstance(dtype, np.dtype) for dtype in ordered.dtypes):
            cells = ordered.to_numpy()
        else:
            cells = ordered.to_numpy(dtype=object, na_value=np.nan)
        if cells.dtype.kind not in "biufO":
            raise TypeError(f"{name} must be a matrix of real numbers, got dtype {cells.dtype}")
        filled = ~is_blank(cells.ravel()).reshape(cells.shape)
        filled[filled] = cells[filled] != 0
        rows, columns = np.nonzero(filled)
        heads, values = self.heads[order][columns], cells[rows, columns]
        for i, value in enumerate(values) if values.dtype.kind == "O" else ():
            if not is_real(value):
                edge = show((self.labels[rows[i]], self.labels[heads[i]]))
                raise TypeError(
                    f"{name} must be a matrix of real numbers, got {show(value)} for the edge "
                    f"{edge}; read_csv takes decimal=, thousands= and na_values="
                )
        last = len(self.frame) - 1
        if last > 0 and _spelling(self.labels[last]) in ("all", "total") and last in heads:
            warn_ambiguous(
                f"the last row and column of {name}, {show(self.labels[last])}, are read as a "
                "node; drop them if they are margins"
            )
        return from_entries(rows, heads, values, check_labels(self.labels))

    def per_node(self, values: Column) -> Any:
        """A Series on the caller's own kind of index."""
        series, index = to_series(self.labels, values), self.frame.index
        if len(index) == len(self.labels) and len(self.given) in self.frame.shape:
            series.index = index
        return series

    def like(self, matrix: Column) -> Any:
        """These entries, in the caller's order and types. Empty cells stand for 0 if they did."""
        cells, given = matrix[: len(self.frame)][:, self.heads], self.frame
        was_empty = given.isna().to_numpy().any() and not (given == 0).any(axis=None)
        cells = np.where(cells == 0, np.nan, cells) if was_empty else cells
        result = given._constructor(cells, index=given.index, columns=given.columns)
        dtypes = set(given.dtypes)
        common = dtypes.pop() if len(dtypes) == 1 else None
        if common is not None:
            numbers = getattr(common, "numpy_dtype", getattr(common, "subtype", common))
            known = cells[~np.isnan(cells)] if not isinstance(common, np.dtype) else cells
            if isinstance(numbers, np.dtype) and in_dtype(known, numbers).dtype == numbers:
                result = result.astype(common)
        return result.T if self.transposed else result


def as_matrix(given: Any, name: str, ends: Ends) -> LabelledMatrix | None:
    """None unless rows and columns have the same labels, or their axes are named as the ends."""
    if given.ndim != 2:
        return None
    frame = given
    while frame.columns.nlevels > frame.index.nlevels and len(frame.columns.unique(0)) == 1:
        frame = frame.droplevel(0, axis=1)  # as from unstack, or a pivot of all values
    axes = [frame.index.name, frame.columns.name]
    named = ends.among(axes) if None not in axes and axes[0] != axes[1] else []
    transposed = bool(named) and named[0][0] == axes[1]
    if transposed and ends == Ends():  # a pivot by target, or one turned round on purpose
        transposed = False
        warn_ambiguous(
            f"the rows of {name} are read as sources, though they are named {show(axes[0])}; say "
            "which axis is which by as_array_graph(..., source=, target=)"
        )
    if not named and (ends != Ends() or _is_too_long(frame)):
        return None
    frame, labels = filled_rows(frame.T if transposed else frame, name)
    columns = plain_values(index_labels(frame.columns))
    if len(columns) > len(labels):  # what a separator at the end of each line leaves
        real = [not str(c).startswith("Unnamed: ") or frame[c].notna().any() for c in frame.columns]
        frame, columns = frame.loc[:, real], [c for c, r in zip(columns, real, strict=True) if r]
    heads = _positions(columns, labels)
    if not named and sorted(heads) != list(range(len(labels))):
        matched = set(heads) - {-1}
        if 2 * len(matched) > len(heads) and not ends.among(columns):
            odd = [label for i, label in enumerate(labels) if i not in matched]
            raise ValueError(
                f"{name} must be a square matrix with the same labels on rows and columns, but "
                f"has no column for {show(odd)} and no row for "
                f"{show([c for c, head in zip(columns, heads, strict=True) if head < 0])}"
            )
        return None
    for i in [i for i, head in enumerate(heads) if head < 0]:
        heads[i] = len(labels)
        labels.append(columns[i])
    return LabelledMatrix(given, frame, labels, np.array(heads, dtype=np.int64), transposed)


def _is_too_long(frame: Any) -> bool:
    """Whether it has more filled rows than columns, which is quick to see in a table of edges."""
    width = frame.shape[1]
    if len(frame) <= width:
        return False
    return frame.index.nlevels > 1 or not is_blank(index_labels(frame.index[: width + 1])).any()


def _positions(columns: list[Hashable], labels: list[Hashable]) -> list[int]:
    """The row of each column, or -1. A file's header is text, while its first column may not be."""
    exact = {label: i for i, label in enumerate(labels)}
    loose = {_spelling(label): i for i, label in enumerate(labels)}
    if len(loose) < len(labels) or all(column in exact for column in columns):
        loose = {}
    return [exact.get(column, loose.get(_spelling(column), -1)) for column in columns]


def _spelling(label: Hashable) -> str:
    return str(as_text(label)).casefold()
