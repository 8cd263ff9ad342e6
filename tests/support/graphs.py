"""Graphs for tests, and ways to compare them."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

import nx_wdnet as wd

TESTS = Path(__file__).parents[1]
DATA = TESTS.parents[1] / "shared" / "data"


def reference(name):
    return json.loads((TESTS / "reference" / f"{name}.json").read_text())


def real_table(name, **options):
    """A table of a real network; these are other people's data, and not in the repository."""
    for path in DATA.glob(f"{name}.csv*"):
        return pd.read_csv(path, **options)
    return pytest.skip(f"the data set {name} is not here")


def edge_list(A, *keys):
    columns = [A.source, A.target, *(A.edge_data[key] for key in keys)]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def contents(A):
    """Everything in an ArrayGraph, in a form that compares with ``==``."""
    columns = [{k: v.tolist() for k, v in data.items()} for data in (A.edge_data, A.node_data)]
    return A.directed, list(A.labels), edge_list(A), *columns, A.graph_data


def replicates(count, model, steps, initial, *, method, times=None):
    """What ``model.generate`` gives, many times over, with its arguments checked only once."""
    plan = model._plan(
        initial,
        steps=steps,
        times=times,
        method=method,
        create_using=wd.ArrayGraph,
        edge_attrs=True,
        node_attrs=False,
    )
    rng = np.random.default_rng(1)
    return (plan.grow(rng, progress=False) for _ in range(count))


def layout(G):
    """Everything that NetworkX's public methods show of a graph, order included."""
    sides = [G.succ, G.pred] if G.is_directed() else [G.adj]
    neighbours = [[(u, list(side[u])) for u in side] for side in sides]
    edges = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
    return type(G), list(G.nodes(data=True)), list(edges), neighbours, G.graph


def real_network(name):
    """A real network as a MultiDiGraph, with its node table as attributes."""
    if name == "wiod2011":
        flows = real_table("wiod2011-flows", index_col=0)
        G = nx.from_pandas_adjacency(flows, create_using=nx.DiGraph)
    else:
        edges = real_table(f"{name}-edges")
        G = nx.MultiDiGraph()
        weighted = "weight" in edges or None
        G.update(nx.from_pandas_edgelist(edges, edge_attr=weighted, create_using=nx.MultiDiGraph))
    if name != "usairports":
        G.add_nodes_from(real_table(f"{name}-nodes", index_col=0).to_dict("index").items())
    return G


@st.composite
def multigraphs(draw, weights=st.integers(0, 9)):  # noqa: B008
    """Small NetworkX multigraphs on the nodes 0..n-1, with loops and edges of weight 0."""
    nodes = st.integers(0, (size := draw(st.integers(1, 7))) - 1)
    G = nx.empty_graph(size, draw(st.sampled_from([nx.MultiDiGraph, nx.MultiGraph])))
    count = draw(st.integers(0, 25))
    G.add_weighted_edges_from((draw(nodes), draw(nodes), draw(weights)) for _ in range(count))
    return G
