"""The ``networkx.backends`` entry point: NetworkX looks every name up in this module."""

from ._assortativity import (
    attribute_assortativity_coefficient,
    degree_assortativity_coefficient,
    degree_pearson_correlation_coefficient,
    numeric_assortativity_coefficient,
)
from ._centrality import closeness_centrality, harmonic_centrality, pagerank
from ._clustering import average_clustering, clustering, triangles
from ._generators import barabasi_albert_graph, scale_free_graph
from ._graphs import convert_from_nx, convert_to_nx
from ._policy import can_run, should_run

__all__ = [
    "attribute_assortativity_coefficient",
    "average_clustering",
    "barabasi_albert_graph",
    "can_run",
    "closeness_centrality",
    "clustering",
    "convert_from_nx",
    "convert_to_nx",
    "degree_assortativity_coefficient",
    "degree_pearson_correlation_coefficient",
    "harmonic_centrality",
    "numeric_assortativity_coefficient",
    "pagerank",
    "scale_free_graph",
    "should_run",
    "triangles",
]
