"""Positions for drawing."""

import networkx as nx
import numpy as np

from .._util.types import Floats
from ._parts import Arrays


def spring_positions(graph: Arrays, seed: int) -> Floats:
    """A row (x, y) per node, by NetworkX's force-directed layout."""
    G = nx.empty_graph(graph.number_of_nodes())
    G.add_edges_from(zip(graph.source.tolist(), graph.target.tolist(), strict=True))
    return np.array(list(nx.spring_layout(G, iterations=200, seed=seed).values())).reshape(-1, 2)
