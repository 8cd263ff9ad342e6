"""Time one call of graph-tool, for benchmarks/peers.py. This runs in graph-tool's own Python.

Usage: python with_graph_tool.py [FOLDER JOB ROUNDS OPTIONS]

A job reads FOLDER/graph.npz if there is one, writes FOLDER/result.npy, and prints the seconds of
its quickest round. OPTIONS are the call's keywords, as JSON. With no arguments, the script prints
graph-tool's version.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import graph_tool
import numpy as np
from graph_tool import centrality, clustering, generation


def read_graph(path: Path) -> Any:
    arrays = np.load(path)
    graph = graph_tool.Graph(directed=bool(arrays["directed"]))
    graph.add_vertex(int(arrays["num_nodes"]))
    graph.add_edge_list(arrays["edges"])
    if "weights" in arrays:
        graph.ep["weight"] = graph.new_edge_property("double", vals=arrays["weights"])
    return graph


def call(job: str, graph: Any, options: dict[str, Any]) -> Any:
    """Return a graph, or a property map of the nodes."""
    if job == "price_network":
        return generation.price_network(**options)
    if job == "random_rewire":
        generation.random_rewire(graph, **options)
        return graph
    weight = graph.ep.get("weight")
    if job == "pagerank":
        return centrality.pagerank(graph, weight=weight, **options)
    if job == "betweenness":
        of_nodes, _of_edges = centrality.betweenness(graph, weight=weight, **options)
        return of_nodes
    if job == "local_clustering":
        return clustering.local_clustering(graph, weight=weight, **options)
    raise ValueError(f"no job is called {job!r}")


def main(folder: str, job: str, rounds: str, options: str) -> None:
    graph_tool.openmp_set_num_threads(1)
    graph_tool.seed_rng(1)
    keywords = json.loads(options)
    path = Path(folder) / "graph.npz"
    times = []
    for _ in range(int(rounds)):
        # Rewiring changes its graph, so each round reads it again.
        graph = read_graph(path) if path.exists() else None
        result = None  # Freeing the last result is no part of the call.
        start = time.perf_counter()
        result = call(job, graph, keywords)
        times.append(time.perf_counter() - start)
    values = result.get_edges() if isinstance(result, graph_tool.Graph) else result.a
    np.save(Path(folder) / "result.npy", values)
    print(min(times))


if __name__ == "__main__":
    if sys.argv[1:]:
        main(*sys.argv[1:])
    else:
        print(graph_tool.__version__.split()[0])
