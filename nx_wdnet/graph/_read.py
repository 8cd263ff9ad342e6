"""The way in from the caller's graph type."""

from collections.abc import Hashable
from typing import Any

from .._util.checks import check_flag, show
from ..convert._labels import DeferredLabels, warn_of_look_alikes
from ..convert._libraries import Foreign, Tabular, foreign
from ..convert._names import Wanted, check_name
from ..convert._parts import parts_of
from ..convert._table import Ends
from ._array_graph import ArrayGraph
from ._options import undirected, with_nodes, with_weight


def origin_of(G: Any, name: str = "G") -> Foreign | None:
    """The library of the argument ``name``; None for an ArrayGraph."""
    return None if isinstance(G, ArrayGraph) else foreign(G, name)


def read_argument(G: Any, *, name: str = "G") -> ArrayGraph:
    """Read the argument ``name`` with all its attributes. An ArrayGraph is returned itself."""
    return read_graph(G, origin_of(G, name))


def read_graph(
    G: Any, origin: Foreign | None, *, edge_keys: Wanted = None, node_keys: Wanted = None
) -> ArrayGraph:
    """`as_array_graph`, free to skip the attributes outside ``edge_keys`` and ``node_keys``."""
    if origin is not None:
        parts = origin.read(edge_keys, node_keys)
        if not isinstance(parts.labels, DeferredLabels):
            warn_of_look_alikes(parts.labels, f"the nodes of {origin.name}", _LIST_BOTH)
        if isinstance(origin, Tabular):
            origin.edges.warn_if_undirected()
        G = ArrayGraph._trusted(*parts)
    return G._checked()


_LIST_BOTH = "mend the labels, or list both in as_array_graph(..., nodes=) if they do differ"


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
    for argument, key in (("source", source), ("target", target), ("weight", weight)):
        check_name(argument, key)
    directed = None if directed is None else check_flag("directed", directed)
    ends = Ends(source, target)
    origin = None if isinstance(G, ArrayGraph) else foreign(G, "G", ends)
    kind = origin.kind if origin else "arrays"
    if ends != Ends() and kind != "table" and not hasattr(G, "columns"):
        raise ValueError(
            f"source={show(source)} and target={show(target)} name columns, but G is no table"
        )
    if origin is None and weight is None and nodes is None and directed in (None, G.directed):
        return G._checked()
    parts = parts_of(G._checked(), order=G._order) if origin is None else origin.read(None, None)
    if weight is not None:
        parts = with_weight(parts, weight)
    if directed is None and isinstance(origin, Tabular):
        origin.edges.warn_if_undirected()
    if directed is not None and directed != parts.directed:
        if kind not in ("table", "list", "matrix"):
            raise ValueError(
                f"directed={directed} does not fit G, which is {'un' * directed}directed; change "
                "that in its own library, which lets you say what becomes of the edges"
            )
        parts = undirected(parts, is_matrix=kind == "matrix")
    if nodes is not None:
        parts = with_nodes(parts, nodes)
    elif origin is not None:
        warn_of_look_alikes(parts.labels, "the nodes of G", _LIST_BOTH)
    return ArrayGraph._trusted(*parts)._checked()
