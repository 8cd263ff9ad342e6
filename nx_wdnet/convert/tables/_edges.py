"""Read the rows of a table as edges, and warn of what could be read in another way."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.checks import show
from ..._util.types import Column, Indices
from ..._util.warn import warn_ambiguous
from .._parts import Parts
from ._columns import is_blank, object_column, plain_values, restore_integers
from ._ends import EndColumns
from ._header import missing_ends_error
from ._labels import factorize, numbers_as_text
from ._names import Wanted, names_to_read, plain_name, spellings
from ._protocol import ForeignTable

_END_WORDS = ("source", "target")
_TOTAL = re.compile(r"\s*(grand |sub)?(total|sum|all)s?\b", re.IGNORECASE)


@dataclass(kw_only=True)
class _CodedEnds:
    """The ends of a table's edges, as numbers."""

    rows: Column | slice  # These rows are edges; the others are wholly empty.
    codes: Column  # Sources and targets alternate.
    labels: list[Hashable]  # They are in order of first appearance.


class EdgeTable:
    """The argument ``name``, whose columns ``source`` and ``target`` hold the ends of its edges."""

    def __init__(self, table: ForeignTable, name: str, ends: EndColumns) -> None:
        self._table = table
        self._name = name
        pairs = ends.among(table.names)
        if not pairs:
            raise missing_ends_error(table, name, ends)
        self.source, self.target = pairs[0]
        if self.source == self.target:
            raise ValueError(f"source and target must differ, got {show(self.source)} for both")
        # A column that is called "source" leaves no doubt, whatever other columns there are.
        self._other_pair = None
        if len(pairs) > 1 and plain_name(self.source) != "source":
            self._other_pair = pairs[1]

    @property
    def rows(self) -> Column | slice:
        """The rows that are edges."""
        return self._coded.rows

    def parts(self, edge_keys: Wanted) -> Parts:
        """Read a directed graph, whose nodes are in order of first appearance, as in NetworkX."""
        coded = self._coded
        if self._other_pair is not None:
            warn_ambiguous(
                f"{self._name} has the columns {show((self.source, self.target))}, which are read "
                f"as the ends of its edges, and also {show(self._other_pair)}; choose by "
                "as_array_graph(..., source=, target=)"
            )
        attributes = [key for key in self._table.names if key not in (self.source, self.target)]
        edge_data = {
            key: self._table.column(key)[coded.rows] for key in names_to_read(edge_keys, attributes)
        }
        source = coded.codes[0::2].astype(np.int32)
        target = coded.codes[1::2].astype(np.int32)
        self._warn_of_repeated_header(source, target, coded.labels)
        return Parts(
            source=source,
            target=target,
            labels=coded.labels,
            directed=True,
            edge_data=edge_data,
            node_data={},
            graph_data={},
            order="appearance",
        )

    def warn_if_undirected(self) -> None:
        """Warn if a column "Type", in which Gephi writes each edge's direction, says undirected."""
        names = list(self._table.names)
        for key in spellings("type", names):
            # A row may begin with the cells of an index, so the position counts from its end.
            position = names.index(key) - len(names)
            cells = [plain_name(str(row[position])) for row in self._table.first_rows()]
            if "undirected" in cells:
                warn_ambiguous(
                    f"{self._name} is read as directed, though its column {show(key)} says "
                    "'Undirected'; say which by as_array_graph(..., directed=)"
                )

    @cached_property
    def _coded(self) -> _CodedEnds:
        source = self._table.end_column(self.source)
        target = self._table.end_column(self.target)
        codes, distinct = self._factorize(source, target)

        rows: Column | slice = slice(None)
        has_blank_end = distinct.dtype.kind in "OU" and is_blank(distinct).any()
        has_missing_end = codes.min(initial=0) < 0
        if has_blank_end or has_missing_end:
            rows = self._filled_rows(codes.reshape(-1, 2), is_blank(distinct))
            if len(rows) < len(source):
                # The empty rows have made pandas read whole numbers as floats.
                source = restore_integers(source[rows], self._name)
                target = restore_integers(target[rows], self._name)
            codes, distinct = self._factorize(source, target)

        labels = plain_values(distinct)
        if distinct.dtype.kind == "O":  # Only such a column can mix numbers and text.
            codes, labels = numbers_as_text(codes, labels)
        return _CodedEnds(rows=rows, codes=codes, labels=labels)

    def _factorize(self, source: Column, target: Column) -> tuple[Column, Column]:
        """Number the labels as they appear, row by row. Returns the codes and the labels."""
        if source.dtype != target.dtype:
            source = _as_objects(source)
            target = _as_objects(target)
        alternating = np.empty(2 * len(source), dtype=source.dtype)
        alternating[0::2] = source
        alternating[1::2] = target
        try:
            return factorize(alternating)
        except TypeError as error:
            raise TypeError(f"the nodes of {self._name} must be hashable: {error}") from None

    def _filled_rows(self, code_pairs: Column, is_blank_label: Column) -> Column:
        """Return the rows that are not wholly empty, each of which must have both ends."""
        # A missing end has the code -1, which picks the entry that is appended here.
        is_blank_end = np.append(is_blank_label, [True])[code_pairs]
        is_empty = np.asarray(is_blank_end.all(axis=1))
        if is_empty.any():
            for key in self._table.names:
                is_empty[is_empty] = is_blank(self._table.column(key)[is_empty])
        is_edge = ~is_empty

        missing_ends = np.argwhere((code_pairs < 0) & is_edge[:, None])
        if len(missing_ends) > 0:
            row, end = missing_ends[0].tolist()
            raise self._missing_end_error(row, end)

        blank_ends = np.argwhere(is_blank_end & is_edge[:, None])
        if len(blank_ends) > 0:
            row, end = blank_ends[0].tolist()
            warn_ambiguous(
                f"row {show(self._table.row_name(row))} of {self._name} has a blank "
                f"{_END_WORDS[end]}, which is read as a node; drop or fill such rows"
            )
        return np.flatnonzero(is_edge)

    def _missing_end_error(self, row: int, end: int) -> ValueError:
        message = (
            f"row {show(self._table.row_name(row))} of {self._name} has no {_END_WORDS[end]}; drop "
            "that row if it holds totals or units, or else fill it"
        )
        other_end = self._table.column((self.target, self.source)[end])[row]
        if isinstance(other_end, str) and not _TOTAL.match(other_end):
            message += (
                ". read_csv takes a node called NA for a missing one, unless keep_default_na=False"
            )
        last_column = self._table.column(self._table.names[-1])
        if is_blank(last_column).all():
            message += (
                ". read_csv shifts the columns of lines that end in a separator, unless "
                "index_col=False"
            )
        return ValueError(message)

    def _warn_of_repeated_header(
        self, source: Indices, target: Indices, labels: list[Hashable]
    ) -> None:
        """Warn if the ends of an edge are the names of their own columns."""
        has_text_labels = len(labels) > 0 and isinstance(labels[0], str)
        if not has_text_labels or not isinstance(self.source, str) or self.source not in labels:
            return
        edges = np.flatnonzero(source == labels.index(self.source))
        if len(edges) > 0 and labels[target[edges[0]]] == self.target:
            warn_ambiguous(
                f"{self._name} has an edge from {show(self.source)} to {show(self.target)}; if "
                "that is a header, as in files joined end to end, drop that row"
            )


def _as_objects(column: Column) -> Column:
    if column.dtype.kind == "O":
        return column
    return object_column(plain_values(column))
