"""The way in from the caller's graph type."""

from collections.abc import Hashable
from copy import copy
from typing import Any

from .._util.checks import check_flag, show
from ..convert._adapter import Adapter
from ..convert._choose import adapter_for
from ..convert._consistency import check_consistent
from ..convert._edge_table import TableAdapter
from ..convert.tables._ends import EndColumns
from ..convert.tables._labels import DeferredLabels
from ..convert.tables._look_alikes import warn_of_look_alikes
from ..convert.tables._names import Wanted, check_name
from ._array_graph import ArrayGraph
from ._options import rename_weight, undirected_matrix, undirected_rows, with_nodes

_LOOK_ALIKE_REMEDY = (
    "mend the labels, or list both in as_array_graph(..., nodes=) if they do differ"
)


def origin_of(G: Any, name: str = "G") -> Adapter | None:
    """Return the library of the argument ``name``, or None for an ArrayGraph."""
    if isinstance(G, ArrayGraph):
        return None
    return adapter_for(G, name)


def read_argument(G: Any, *, name: str = "G") -> ArrayGraph:
    """Read the argument ``name`` with all its attributes. An ArrayGraph shares its arrays."""
    return read_graph(G, origin_of(G, name))


def read_graph(
    G: Any, origin: Adapter | None, *, edge_keys: Wanted = None, node_keys: Wanted = None
) -> ArrayGraph:
    """Read a graph, perhaps without the attributes outside ``edge_keys`` and ``node_keys``."""
    if origin is None:
        return _snapshot(G)
    graph = _read_checked(origin, edge_keys=edge_keys, node_keys=node_keys)
    if not isinstance(graph._labels, DeferredLabels):
        warn_of_look_alikes(graph.labels, f"the nodes of {origin.name}", _LOOK_ALIKE_REMEDY)
    if isinstance(origin, TableAdapter):
        origin.edges.warn_if_undirected()
    return graph._checked()


def _read_checked(origin: Adapter, *, edge_keys: Wanted, node_keys: Wanted) -> ArrayGraph:
    """Read a foreign graph, and check its ends against the count that the kernels will get."""
    graph = ArrayGraph._from_parts(origin.read(edge_keys=edge_keys, node_keys=node_keys))
    check_consistent(graph, origin.name)
    return graph


def _snapshot(G: ArrayGraph) -> ArrayGraph:
    """Return a graph on the same arrays, which stays as it is if G is refilled or changed."""
    graph = object.__new__(type(G))
    graph._become(G)  # This has no call or loop, so CPython runs no other thread within it.
    graph.edge_data = copy(graph.edge_data)
    graph.node_data = copy(graph.node_data)
    return graph._checked()


def as_array_graph(
    G: Any,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: Hashable | None = None,
    directed: bool | None = None,
    nodes: Any = None,
) -> ArrayGraph:
    """Convert any supported graph to an `ArrayGraph`, keeping its labels and attributes.

    Every function of the package does this itself. Do it once to save the cost over many calls, or
    to say how a table is to be read.

    Parameters
    ----------
    G : graph
        - A NetworkX graph or view. Multigraph keys are not kept.
        - An ``igraph.Graph``. Distinct vertex names become the labels.
        - A square NumPy or SciPy matrix: the row is the source, and an entry is a ``weight``.
        - A DataFrame with the same labels on rows and columns, or a pivot of an edge table. An
          empty cell is no edge.
        - A table of edges, of pandas, Polars or Arrow. Its other columns become edge attributes,
          and wholly empty rows are skipped. The ends may be in a pandas index.
        - A list of edges: pairs, or triples that end in a weight or a dict of attributes.
        - An `ArrayGraph`, which is returned itself if no other argument is given.
    source, target : hashable, optional
        The columns of a table that hold the ends. By default ``source`` and ``target``, ``from``
        and ``to``, or ``src`` and ``dst``. Names match whatever their letter case and padding.
    weight : hashable, optional
        The column or edge attribute that becomes ``weight``. One that had that name gets
        ``weight_``.
    directed : bool, optional
        With False, the rows of a table or list are undirected edges, and so are the entries of a
        symmetric matrix. Otherwise these are directed. A graph object must agree with it.
    nodes : sequence of labels, or a table, optional
        The nodes in their order, isolated ones included. A table's columns become node attributes.
        Its labels are its index; or, if that only numbers the rows, a column called ``node``,
        ``id``, ``name`` or ``label``, or else the first, if it has all the nodes.

    Returns
    -------
    ArrayGraph

    Warns
    -----
    UserWarning
        If the input could be read in two ways, as when labels differ only in spaces or case.

    Examples
    --------
    >>> A = wd.as_array_graph(nx.DiGraph([("a", "b"), ("c", "a")]))
    >>> A.labels, A.source.tolist(), A.target.tolist()
    (('a', 'b', 'c'), [0, 2], [1, 0])
    >>> wd.as_array_graph([("b", "a", 9)], directed=False, nodes=["a", "b", "c"]).strength()
    array([9., 9., 0.])
    """
    check_name("source", source)
    check_name("target", target)
    check_name("weight", weight)
    if directed is not None:
        directed = check_flag("directed", directed)
    origin = _origin_with_ends(G, source=source, target=target)

    if origin is not None:
        graph = _read_checked(origin, edge_keys=None, node_keys=None)
    elif weight is None and nodes is None and directed in (None, G.directed):
        return G._checked()
    else:
        graph = _snapshot(G)._replace()
        graph._order = G._order

    if weight is not None:
        rename_weight(graph, weight)
    graph = _with_direction(graph, origin, directed=directed)
    if nodes is not None:
        graph = with_nodes(graph, nodes)
    elif origin is not None:
        warn_of_look_alikes(graph.labels, "the nodes of G", _LOOK_ALIKE_REMEDY)
    return graph._checked()


def _origin_with_ends(
    G: Any, *, source: Hashable | None, target: Hashable | None
) -> Adapter | None:
    """Do what `origin_of` does, for a table whose columns of ends may have been named."""
    origin = None
    if not isinstance(G, ArrayGraph):
        origin = adapter_for(G, "G", EndColumns(source=source, target=target))
    names_columns = source is not None or target is not None
    if names_columns and not isinstance(origin, TableAdapter) and not hasattr(G, "columns"):
        raise ValueError(
            f"source={show(source)} and target={show(target)} name columns, but G is no table"
        )
    return origin


def _with_direction(
    graph: ArrayGraph, origin: Adapter | None, *, directed: bool | None
) -> ArrayGraph:
    """Apply the option ``directed``. Tables, lists and matrices are at first read as directed."""
    if directed is None and isinstance(origin, TableAdapter):
        origin.edges.warn_if_undirected()
    if directed is None or directed == graph.directed:
        return graph
    if origin is not None and origin.kind == "matrix":
        return undirected_matrix(graph)
    if origin is not None and origin.kind in ("table", "list"):
        return undirected_rows(graph)
    direction = "directed" if graph.directed else "undirected"
    raise ValueError(
        f"directed={directed} does not fit G, which is {direction}; change "
        "that in its own library, which lets you say what becomes of the edges"
    )
