"""The return types of public functions, which follow the type of ``G`` or of ``create_using``.

A user's type checker may know NetworkX, igraph and pandas only as ``Any``, and an overload on such
a class would match every argument. So arguments are told apart by the methods that they have.
"""

from collections.abc import Callable, Sequence
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    ParamSpec,
    Protocol,
    TypeAlias,
    TypeVar,
    cast,
    overload,
)

from .._util.types import Column, Floats

if TYPE_CHECKING:
    import dask.dataframe as dd
    import igraph
    import networkx as nx
    import pandas as pd
    import typing_extensions
    from scipy import sparse


class GraphObject(Protocol):
    """A graph of NetworkX, of igraph or of this package, as opposed to its class."""

    def is_directed(self) -> bool: ...


if TYPE_CHECKING:
    DataFrame: TypeAlias = pd.DataFrame
    LazyFrame: TypeAlias = dd.DataFrame
    IGraph: TypeAlias = igraph.Graph
    SparseMatrix: TypeAlias = sparse.csr_array

    # Each stands for the type that ``create_using`` asks for, and is named after its default.
    # NetworkX derives its directed classes from the undirected ones, so those two cover both.
    GraphT = typing_extensions.TypeVar("GraphT", bound=GraphObject, default=nx.Graph[Any])
    DiGraphT = typing_extensions.TypeVar("DiGraphT", bound=GraphObject, default=nx.DiGraph[Any])
    MultiGraphT = typing_extensions.TypeVar(
        "MultiGraphT", bound=GraphObject, default=nx.MultiGraph[Any]
    )

    #: The type of the argument ``G``, for a result that holds or makes a graph of that type.
    CallerT = typing_extensions.TypeVar("CallerT", default=Any)
else:
    # The libraries are imported only when needed, and `typing.TypeVar` has no default before 3.13.
    DataFrame = LazyFrame = IGraph = SparseMatrix = Any
    GraphT = TypeVar("GraphT")
    DiGraphT = TypeVar("DiGraphT")
    MultiGraphT = TypeVar("MultiGraphT")
    CallerT = TypeVar("CallerT")

_T = TypeVar("_T")

#: The argument ``create_using``: a class, an instance to fill, or None for the default class.
CreateUsing: TypeAlias = type[_T] | _T | None


class _UnknownSubclass(Protocol):
    """Only a subclass of an untyped class fits this, as it fits every protocol.

    It is caught first, so that it is not taken for a graph of the wrong library.
    """

    def _method_of_no_class(self) -> None: ...


class _ArrayGraph(Protocol):
    def to_scipy(self) -> Any: ...


class _NetworkXGraph(Protocol):
    def nbunch_iter(self) -> Any: ...


class _IGraph(Protocol):
    def vcount(self) -> Any: ...


class _SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


class _PandasTable(Protocol):
    def reset_index(self) -> Any: ...


class _OtherTable(Protocol):
    """A table of Polars or Arrow."""

    @property
    def schema(self) -> Any: ...


_TableT = TypeVar("_TableT", bound=_OtherTable)
_Options = ParamSpec("_Options")


class PerNodeFunction(Protocol[_Options]):
    """A function of a graph that gives one number per node, in the way of the graph's library."""

    __name__: str

    @overload
    def __call__(
        self, G: _UnknownSubclass, *args: _Options.args, **kwargs: _Options.kwargs
    ) -> Any: ...

    @overload
    def __call__(
        self, G: _IGraph, *args: _Options.args, **kwargs: _Options.kwargs
    ) -> list[float]: ...

    @overload
    def __call__(
        self,
        G: _ArrayGraph | Column | _SparseMatrix,
        *args: _Options.args,
        **kwargs: _Options.kwargs,
    ) -> Floats: ...

    @overload
    def __call__(
        self, G: _NetworkXGraph | Sequence[Any], *args: _Options.args, **kwargs: _Options.kwargs
    ) -> dict[Any, float]: ...

    @overload
    def __call__(
        self, G: _PandasTable, *args: _Options.args, **kwargs: _Options.kwargs
    ) -> "pd.Series[float]": ...

    @overload
    def __call__(self, G: _TableT, *args: _Options.args, **kwargs: _Options.kwargs) -> _TableT: ...


def returns_per_node(
    function: Callable[Concatenate[Any, _Options], Any],
) -> PerNodeFunction[_Options]:
    """Give a function of ``G`` the overloads of `PerNodeFunction`. The function is not wrapped."""
    return cast("PerNodeFunction[_Options]", function)
