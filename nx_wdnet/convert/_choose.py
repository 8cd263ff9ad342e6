"""Choose the adapter for a caller's graph, without importing a library that is not in use."""

from typing import Any

import numpy as np

from .._util.checks import is_instance, show
from ._adapter import Adapter
from ._edge_list import EdgeListAdapter
from ._edge_table import NarwhalsAdapter, PandasAdapter
from ._igraph import IGraphAdapter
from ._labelled_matrix import as_labelled_matrix
from ._matrix import MatrixAdapter
from ._narwhals import NarwhalsTable, is_table
from ._pandas import PandasTable, in_native_byte_order
from .tables._ends import DEFAULT_ENDS, EndColumns


def adapter_for(G: Any, name: str, ends: EndColumns = DEFAULT_ENDS) -> Adapter:
    """Wrap the argument ``name`` in the adapter of its type."""
    if is_instance(G, "networkx", "Graph"):
        from ._networkx import NetworkXAdapter

        return NetworkXAdapter(G, name)
    if is_instance(G, "igraph", "Graph"):
        return IGraphAdapter(G, name)
    if _is_pandas_graph(G):
        G = in_native_byte_order(G)
        table = PandasTable(G, name, ends)  # It refuses repeated columns, in a matrix too.
        matrix = as_labelled_matrix(G, name, ends)
        if matrix is not None:
            return matrix
        return PandasAdapter(G, name, table=table, ends=ends)
    if _is_sparse(G) or isinstance(G, np.ndarray):
        return MatrixAdapter(G, name)
    if isinstance(G, list | tuple):
        return EdgeListAdapter(G, name)
    if is_instance(G, "dask.dataframe", "DataFrame"):
        raise TypeError(
            f"{name} is a lazy Dask frame, and a graph must be in memory. If it fits, pass "
            f"{name}.compute(); if not, reduce it in Dask, as "
            f"{name}.groupby('target').weight.sum() does for the in-strengths"
        )
    if is_table(G):
        return NarwhalsAdapter(G, name, table=NarwhalsTable(G), ends=ends)
    raise _not_a_graph_error(G, name)


def _is_pandas_graph(G: Any) -> bool:
    if is_instance(G, "pandas", "Series"):
        return G.index.nlevels > 1  # The two ends must be levels of its index.
    return is_instance(G, "pandas", "DataFrame")


def _is_sparse(G: Any) -> bool:
    return is_instance(G, "scipy.sparse", "sparray") or is_instance(G, "scipy.sparse", "spmatrix")


def _not_a_graph_error(G: Any, name: str) -> TypeError:
    message = (
        f"{name} must be a NetworkX graph, an igraph.Graph, an ArrayGraph, a square NumPy or SciPy "
        f"matrix, a table of pandas, Polars or Arrow, or a list of edges, got {show(G)}"
    )
    if hasattr(type(G), "collect"):
        message += "; collect a lazy table first"
    return TypeError(message)
