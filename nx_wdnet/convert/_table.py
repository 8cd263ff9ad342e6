"""Tables of edges, whichever library holds them."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._util.checks import show
from .._util.types import Column, Indices
from .._util.warn import warn_ambiguous
from ._columns import is_blank, object_column, plain_values, whole_again
from ._labels import factorize, numbers_as_text
from ._names import Wanted, find_name, pick, plain_name, spellings
from ._parts import Parts
from .tables._ends import EndColumns

Ends = EndColumns  # TRANSITION

_END_NAMES = (("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"))
_SEPARATORS = ";\t|, "


class Table(Protocol):
    """What is asked of a library's table."""

    @property
    def names(self) -> Sequence[Hashable]: ...
    def column(self, name: Hashable) -> Column:
        """A copy of a column. Missing values are NaN or NaT in typed columns, and else None."""

    def ends(self, name: Hashable) -> Column:
        """A column to read only, in which a missing value is anything that `factorize` skips."""

    def row_name(self, position: int) -> object: ...
    def first_rows(self) -> list[list[Any]]: ...


def has_header(names: Sequence[Any]) -> bool:
    """Whether these include the usual names of the two ends."""
    plain = {plain_name(name) for name in names if isinstance(name, str)}
    return any(plain.issuperset(pair) for pair in _END_NAMES)


class EdgeTable:
    """The argument ``name``, with the columns of its ends found."""

    def __init__(self, table: Table, name: str, ends: Ends) -> None:
        self._table, self._name = table, name
        pairs = ends.among(table.names)
        if not pairs:
            raise _no_ends(table, name, ends)
        self.source, self.target = pairs[0]
        if self.source == self.target:
            raise ValueError(f"source and target must differ, got {show(self.source)} for both")
        self._rival = pairs[1] if pairs[1:] and plain_name(self.source) != "source" else None

    @cached_property
    def _coded(self) -> tuple[Column | slice, Indices, list[Hashable]]:
        """The rows that are edges, their ends by turns, and the labels by first appearance."""
        ends = [self._table.ends(end) for end in (self.source, self.target)]
        indices, labels = self._factorize(ends)
        rows: Column | slice = slice(None)
        blank = labels.dtype.kind in "OU" and is_blank(labels).any()
        if blank or indices.min(initial=0) < 0:
            rows = self._filled_rows(indices.reshape(-1, 2), is_blank(labels))
            kept = [column[rows] for column in ends]
            if len(rows) < len(ends[0]):  # and so pandas has read whole numbers as floats
                kept = [whole_again(column, self._name) for column in kept]
            indices, labels = self._factorize(kept)
        return rows, *numbers_as_text(indices, plain_values(labels), labels.dtype.kind == "O")

    def _factorize(self, ends: list[Column]) -> tuple[Indices, Column]:
        if ends[0].dtype != ends[1].dtype:
            ends = [x if x.dtype.kind == "O" else object_column(plain_values(x)) for x in ends]
        by_turns = np.empty(2 * len(ends[0]), ends[0].dtype)
        by_turns[0::2], by_turns[1::2] = ends
        try:
            return factorize(by_turns)
        except TypeError as error:
            raise TypeError(f"the nodes of {self._name} must be hashable: {error}") from None

    def _filled_rows(self, pairs: Column, blank_labels: Column) -> Column:
        """The rows that are not wholly empty, each of which must have both ends."""
        blank = np.append(blank_labels, True)[pairs]
        empty: Any = blank.all(axis=1)
        for key in self._table.names if empty.any() else ():
            empty[empty] = is_blank(self._table.column(key)[empty])
        for row, end in np.argwhere((pairs < 0) & ~empty[:, None])[:1].tolist():
            shifted = is_blank(self._table.column(self._table.names[-1])).all()
            raise ValueError(
                f"row {show(self._table.row_name(row))} of {self._name} has no "
                f"{Ends._fields[end]}; drop or fill that row. read_csv takes a node called NA for "
                "a missing one, unless keep_default_na=False"
                + "; and it shifts the columns of lines that end in a separator, unless "
                "index_col=False" * bool(shifted)
            )
        for row, end in np.argwhere(blank & ~empty[:, None])[:1].tolist():
            warn_ambiguous(
                f"row {show(self._table.row_name(row))} of {self._name} has a blank "
                f"{Ends._fields[end]}, which is read as a node; drop or fill such rows"
            )
        return np.flatnonzero(~empty)

    def warn_if_undirected(self) -> None:
        """Gephi writes the direction of each edge in a column "Type"."""
        for key in spellings("type", self._table.names):
            at = list(self._table.names).index(key) - len(self._table.names)
            if any(plain_name(str(row[at])) == "undirected" for row in self._table.first_rows()):
                warn_ambiguous(
                    f"{self._name} is read as directed, though its column {show(key)} says "
                    "'Undirected'; say which by as_array_graph(..., directed=)"
                )

    @property
    def rows(self) -> Column | slice:
        """Which rows are edges."""
        return self._coded[0]

    def parts(self, edge_keys: Wanted) -> Parts:
        """A directed graph, whose nodes are in order of first appearance, as in NetworkX."""
        rows, indices, labels = self._coded
        if self._rival:
            warn_ambiguous(
                f"{self._name} has the columns {show((self.source, self.target))}, which are read "
                f"as the ends of its edges, and also {show(self._rival)}; choose by "
                "as_array_graph(..., source=, target=)"
            )
        others = [key for key in self._table.names if key not in (self.source, self.target)]
        data = {key: self._table.column(key)[rows] for key in pick(edge_keys, others)}
        source, target = indices[0::2].astype(np.int32), indices[1::2].astype(np.int32)
        for edge in np.flatnonzero(source == _position(labels, self.source))[:1]:
            if labels[target[edge]] == self.target:
                warn_ambiguous(
                    f"{self._name} has an edge from {show(self.source)} to {show(self.target)}; if "
                    "that is a header, as in files joined end to end, drop that row"
                )
        return Parts(source, target, labels, True, data, {}, {}, order="appearance")


def _position(labels: list[Hashable], label: Hashable) -> int:
    has_text = bool(labels) and isinstance(labels[0], str) and isinstance(label, str)
    return labels.index(label) if has_text and label in labels else -1


def _no_ends(table: Table, name: str, ends: Ends) -> Exception:
    names = list(table.names)
    for argument, given in ends._asdict().items():
        if given is not None and find_name(argument, given, names) is None:
            return ValueError(
                f"{argument}={show(given)} is no column of {name}, which has {show(names)}"
            )
    rows, first = table.first_rows(), str(names[0]) if names else ""
    joined = [separator for separator in _SEPARATORS if separator in first and len(names) == 1]
    header = [i for i, row in enumerate(rows) if has_header(row) or _is_joined_header(row)]
    if header:
        cause = (
            f"its header seems to be a title line, with the real one {header[0] + 1} line(s) "
            "below; skip the title, as by read_csv(..., skiprows=)"
        )
    elif joined:
        cause = (
            f"its single column has the separator {joined[0]!r} in it; read the file with that "
            f"one, as by read_csv(..., sep={joined[0]!r})"
        )
    elif len(names) == 1 and first.startswith("sep="):
        cause = "its header is a spreadsheet's line that names the separator; skip it"
    else:
        cause = (
            "name other columns by as_array_graph(..., source=, target=). A matrix needs its row "
            "labels in the index, as by read_csv(..., index_col=0), and a file without a header "
            "needs read_csv(..., names=)"
        )
    return ValueError(
        f"{name} must be an edge table with the columns 'source' and 'target' (or from and to, or "
        "src and dst), or a square matrix with the same labels on rows and columns; got the "
        f"columns {show(names)}: {cause}"
    )


def _is_joined_header(row: list[Any]) -> bool:
    return any(has_header(str(cell).split(mark)) for cell in row for mark in _SEPARATORS)
