"""A lazy table that knows its length.

Dask has no public way to tell a table its length, so this module relies on its private expressions.
It answers the optimiser as Dask's own ``from_pandas`` does.
"""

from collections.abc import Callable, Sequence
from typing import Any

from dask.dataframe.dask_expr import new_collection
from dask.dataframe.dask_expr._expr import Index, Literal
from dask.dataframe.dask_expr._reductions import Len
from dask.dataframe.dask_expr.io import FromMapProjectable


class CountedMap(FromMapProjectable):  # type: ignore[misc]
    """The expression of ``from_map`` for a table whose index numbers its rows from 0."""

    def _simplify_up(self, parent: Any, dependents: Any) -> Any:
        if isinstance(parent, Len):
            return Literal(self._count_rows())
        if isinstance(parent, Index) and self.columns:
            # Dask counts a choice of partitions through the index, which needs no column.
            return Index(self.substitute_parameters({"columns": []}))
        return super()._simplify_up(parent, dependents)

    def _count_rows(self) -> int:
        """Count the rows of the partitions that are selected, which by default are all."""
        *starts, last_row = self.operand("user_divisions")
        stops = [*starts[1:], last_row + 1]
        return sum(stops[index] - starts[index] for index in self._partitions)


def from_counted_map(
    function: Callable[..., Any],
    starts: range,
    *,
    args: Sequence[Any],
    meta: Any,
    divisions: tuple[int, ...],
    label: str,
) -> Any:
    """Do ``dask.dataframe.from_map`` for a function that has the required argument ``columns``."""
    expression = CountedMap(
        func=function,
        iterables=[starts],
        columns=None,
        args=args,
        kwargs={},
        columns_arg_required=True,
        user_meta=meta,
        user_divisions=divisions,
        label=label,
    )
    return new_collection(expression)
