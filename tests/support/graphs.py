"""Graphs for tests, and ways to compare them."""

import json
from pathlib import Path

import pandas as pd
import pytest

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


def layout(G):
    """Everything that NetworkX's public methods show of a graph, order included."""
    sides = [G.succ, G.pred] if G.is_directed() else [G.adj]
    neighbours = [[(u, list(side[u])) for u in side] for side in sides]
    edges = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
    return type(G), list(G.nodes(data=True)), list(edges), neighbours, G.graph
