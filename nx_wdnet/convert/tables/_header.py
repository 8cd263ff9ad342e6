"""Explain why a table has no columns for the ends: most often its file was read wrongly."""

from collections.abc import Hashable
from typing import Any

from ..._util.checks import show
from ._ends import EndColumns, has_usual_ends
from ._names import find_name
from ._protocol import ForeignTable

_SEPARATORS = ";\t|, "


def missing_ends_error(table: ForeignTable, name: str, ends: EndColumns) -> ValueError:
    """Make the error for the argument ``name``, in which the ends were not found."""
    names = list(table.names)
    for argument, given in (("source", ends.source), ("target", ends.target)):
        if given is not None and find_name(argument, given, names) is None:
            return ValueError(
                f"{argument}={show(given)} is no column of {name}, which has {show(names)}"
            )
    cause = _likely_cause(names, table.first_rows())
    return ValueError(
        f"{name} must be an edge table with the columns 'source' and 'target' (or from and to, or "
        "src and dst), or a square matrix with the same labels on rows and columns; got the "
        f"columns {show(names)}: {cause}"
    )


def _likely_cause(names: list[Hashable], first_rows: list[list[Any]]) -> str:
    for lines_below, row in enumerate(first_rows, start=1):
        if _is_header(row):
            return (
                f"its header seems to be a title line, with the real one {lines_below} line(s) "
                "below; skip the title, as by read_csv(..., skiprows=)"
            )
    if len(names) == 1:
        header = str(names[0])
        for separator in _SEPARATORS:
            if separator in header:
                return (
                    f"its single column has the separator {separator!r} in it; read the file with "
                    f"that one, as by read_csv(..., sep={separator!r})"
                )
        if header.startswith("sep="):
            return "its header is a spreadsheet's line that names the separator; skip it"
    if any(str(key).startswith(' "') for key in names):
        return "there is a space after each comma; use read_csv(..., skipinitialspace=True)"
    if len(names) > 1 and first_rows and all(map(_is_label_and_numbers, first_rows)):
        return (
            "a matrix needs its row labels in the index, as by read_csv(..., index_col=0). If the "
            "rows and columns are two kinds of node, as in a bipartite network, then pass "
            "as_array_graph(table.stack().rename_axis(['source', 'target']), directed=False). "
            "For a table of edges, name the ends by as_array_graph(..., source=, target=)"
        )
    return (
        "name other columns by as_array_graph(..., source=, target=). A matrix needs its row "
        "labels in the index, as by read_csv(..., index_col=0), and a file without a header "
        "needs read_csv(..., names=)"
    )


def _is_label_and_numbers(row: list[Any]) -> bool:
    """Tell whether a row has one cell of text, as that of a labelled matrix does."""
    return sum(isinstance(cell, str) for cell in row) == 1


def _is_header(row: list[Any]) -> bool:
    """Tell whether a row names the two ends, in two cells or in one that was not split."""
    if has_usual_ends(row):
        return True
    for cell in row:
        for separator in _SEPARATORS:
            if has_usual_ends(str(cell).split(separator)):
                return True
    return False
