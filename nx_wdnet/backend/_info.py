"""The ``networkx.backend_info`` entry point, which runs at every ``import networkx``."""

from typing import Any

_THREADS = {
    "additional_docs": "A callable distance, and negative or infinite ones, are left to NetworkX.",
    "additional_parameters": {
        "n_jobs : int, optional": "The number of threads: by default 1, and -1 for every core."
    },
}
_SAME_GRAPH = {"additional_docs": "Returns the very graph that NetworkX returns for the seed."}

FUNCTIONS: dict[str, dict[str, Any]] = {
    "pagerank": {
        "additional_parameters": {
            "theta : float, optional (default=1)": (
                "The probability that the walker picks its next edge by weight. Otherwise it "
                "picks any successor alike."
            )
        }
    },
    "degree_assortativity_coefficient": {},
    "degree_pearson_correlation_coefficient": {},
    "numeric_assortativity_coefficient": {},
    "attribute_assortativity_coefficient": {},
    "clustering": {},
    "average_clustering": {},
    "triangles": {},
    "transitivity": {},
    "closeness_centrality": _THREADS,
    "harmonic_centrality": _THREADS,
    "betweenness_centrality": _THREADS,
    "edge_betweenness_centrality": _THREADS,
    "eigenvector_centrality": {},
    "katz_centrality": {},
    "hits": {},
    "barabasi_albert_graph": _SAME_GRAPH,
    "powerlaw_cluster_graph": _SAME_GRAPH,
    "scale_free_graph": _SAME_GRAPH,
}


def get_info() -> dict[str, Any]:
    """Return what NetworkX shows of the backend in its docstrings."""
    return {
        "backend_name": "wdnet",
        "project": "nx_wdnet",
        "package": "nx_wdnet",
        "short_summary": "Compiled kernels for weighted, directed networks.",
        "functions": FUNCTIONS,
    }
