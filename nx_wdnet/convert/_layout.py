"""Positions for drawing."""

import networkx as nx
import numpy as np

from .._util.types import Floats
from ._parts import Arrays

_SPRING_ITERATIONS = 200


def spring_positions(graph: Arrays, seed: int) -> Floats:
    """Return a row (x, y) per node, from NetworkX's force-directed layout."""
    G = nx.empty_graph(graph.number_of_nodes())
    G.add_edges_from(zip(graph.source.tolist(), graph.target.tolist(), strict=True))
    positions = nx.spring_layout(G, iterations=_SPRING_ITERATIONS, seed=seed)
    return np.array(list(positions.values())).reshape(-1, 2)
