"""What is asked of a table, whichever library holds it."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Protocol

from ..._util.types import Column

#: This many rows are searched for signs of how a file was written.
N_FIRST_ROWS = 6


class ForeignTable(Protocol):
    """A table of pandas, Polars or Arrow."""

    @property
    def names(self) -> Sequence[Hashable]:
        """The names of the columns."""

    def column(self, name: Hashable) -> Column:
        """Copy a column. Missing values are NaN or NaT in typed columns, and else None."""

    def end_column(self, name: Hashable) -> Column:
        """Return a column to read only. A missing value is anything that `factorize` skips."""

    def row_name(self, position: int) -> object:
        """Return what a message calls this row."""

    def first_rows(self) -> list[list[Any]]:
        """Return the first rows, each of which ends in the cells of the columns."""

    def reordered(self, columns: Mapping[Hashable, Column]) -> Any:
        """Return a copy in the library's type, with these columns taken from the given rows."""
