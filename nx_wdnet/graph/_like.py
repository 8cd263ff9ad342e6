"""Give a changed graph back in the type that it came in."""

from typing import Any

import numpy as np

from .._util.types import Indices
from .._util.warn import warn
from ..convert._igraph import to_igraph
from ..convert._pandas import is_matrix, to_pandas
from ._array_graph import ArrayGraph
from ._read import library_of
from ._weights import edge_weights


def with_new_ends(
    G: Any, graph: ArrayGraph, source: Indices, target: Indices, *, multigraph: bool
) -> Any:
    """A copy of ``G``, which was read as ``graph``, whose edges have other ends.

    ``multigraph`` says that there may now be parallel edges where there were none.
    """
    edge_data, node_data = (
        {key: column.copy() for key, column in data.items()}
        for data in (graph.edge_data, graph.node_data)
    )
    changed = ArrayGraph._trusted(
        source, target, graph.labels, graph.directed, edge_data, node_data, graph.graph_data
    )
    library = library_of(G)
    is_square = library in ("sparse", "dense") or (library == "pandas" and is_matrix(G))
    if is_square and changed.is_multigraph() and (edge_weights(changed) != 1).any():
        warn(
            "parallel edges were added up in the matrix, so its entries no longer show the "
            "degrees; pass simple=True, or another type of graph"
        )
    match library:
        case "networkx":
            as_it_was = not multigraph or G.is_multigraph()
            return changed.to_networkx(create_using=type(G) if as_it_was else None)
        case "igraph":
            return to_igraph(changed, type(G))
        case "sparse":
            return type(G)(changed.to_scipy())
        case "dense":
            return changed.to_scipy().toarray()
        case "pandas" if is_square:
            matrix = np.asarray(changed.to_scipy().toarray())
            return type(G)(matrix, index=G.index, columns=G.index).reindex(columns=G.columns)
        case "pandas":
            return G.assign(target=to_pandas(changed)["target"].to_numpy())
    return changed
