"""The ``networkx.backends`` entry point: NetworkX looks every name up in this module.

Each function has the signature of its namesake in NetworkX, which passes on the caller's arguments
as they were given. That is why some are exempt from the rules on positional arguments.
"""

from ._assortativity import (
    attribute_assortativity_coefficient,
    degree_assortativity_coefficient,
    degree_pearson_correlation_coefficient,
    numeric_assortativity_coefficient,
)
from ._betweenness import betweenness_centrality, edge_betweenness_centrality
from ._centrality import closeness_centrality, harmonic_centrality, pagerank
from ._clustering import average_clustering, clustering, transitivity, triangles
from ._generators import barabasi_albert_graph, powerlaw_cluster_graph, scale_free_graph
from ._graphs import convert_from_nx, convert_to_nx
from ._policy import can_run, should_run
from ._spectral import eigenvector_centrality, hits, katz_centrality

__all__ = [
    "attribute_assortativity_coefficient",
    "average_clustering",
    "barabasi_albert_graph",
    "betweenness_centrality",
    "can_run",
    "closeness_centrality",
    "clustering",
    "convert_from_nx",
    "convert_to_nx",
    "degree_assortativity_coefficient",
    "degree_pearson_correlation_coefficient",
    "edge_betweenness_centrality",
    "eigenvector_centrality",
    "harmonic_centrality",
    "hits",
    "katz_centrality",
    "numeric_assortativity_coefficient",
    "pagerank",
    "powerlaw_cluster_graph",
    "scale_free_graph",
    "should_run",
    "transitivity",
    "triangles",
]
