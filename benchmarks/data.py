"""Networks to measure."""

import os
from pathlib import Path

import networkx as nx
import pandas as pd
from scipy import stats

import nx_wdnet as wd


def grown(edges: int, beta: float = 0.8) -> wd.ArrayGraph:
    """A preferential attachment graph with weights and no other data. ``beta`` makes cycles."""
    model = {"alpha": (1 - beta) / 2, "beta": beta, "gamma": (1 - beta) / 2}
    preferences = {"source_preference": "outs + 5", "target_preference": "ins + 5"}
    A = wd.PAModel(**model, **preferences, weights=stats.gamma(5, scale=0.2)).generate(
        edges, seed=1, create_using=wd.ArrayGraph
    )
    return wd.ArrayGraph(A.source, A.target, edge_data={"weight": A.edge_data["weight"]})


def citations(*, quick: bool) -> tuple[str, nx.DiGraph]:
    """The Supreme Court network if --data has it, else a stand-in; with a name to print."""
    folder = Path(os.environ.get("NX_WDNET_DATA", ""))
    if quick or not (folder / "ussc-edges.csv.gz").exists():
        G = wd.barabasi_albert_graph(1500 if quick else 30_288, 7, seed=1, directed=True)
        nx.set_node_attributes(G, {node: node // 120 for node in G}, "year")
        return "a stand-in for ussc", G
    G = nx.DiGraph()
    G.add_nodes_from(
        pd.read_csv(folder / "ussc-nodes.csv.gz", index_col=0).to_dict("index").items()
    )
    G.add_edges_from(pd.read_csv(folder / "ussc-edges.csv.gz").to_numpy().tolist())
    return "ussc", G


def edge_table(name: str, *, quick: bool) -> tuple[str, pd.DataFrame]:
    """A real network if --data has it, else a stand-in; with a name to print."""
    files = sorted(Path(os.environ.get("NX_WDNET_DATA", "")).glob(f"{name}-edges.csv*"))
    if quick or not files:
        return f"a stand-in for {name}", grown(1000, beta=0.9).to_pandas()
    return name, pd.read_csv(files[0])
