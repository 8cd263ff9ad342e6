"""Grow the example of Yuan, Wang, Yan and Zhang (2023), section 3, in NetworkX and in igraph."""

from collections import Counter

import igraph as ig
import networkx as nx
from scipy import stats

import nx_wdnet as wd

start = nx.DiGraph()
start.add_weighted_edges_from([(0, 1, 0.5), (2, 3, 2.0)])
nx.set_node_attributes(start, {0: 0, 1: 1, 2: 1, 3: 0}, "group")

model = wd.PAModel(
    alpha=0.2,
    beta=0.6,
    gamma=0.2,
    beta_loops=False,
    source_first=False,
    weights=stats.gamma(5, scale=0.2),
    source_preference="outs**2 + 1",
    target_preference="ins**2 + 1",
    edges_per_step=stats.poisson(2, loc=1),
    source_replace=False,
    target_replace=False,
    group_probs=[0.4, 0.6],
    reciprocal_probs=[[0.4, 0.1], [0.2, 0.5]],
)
G = model.generate(1000, initial_graph=start, seed=12)
g = model.generate(1000, initial_graph=start, seed=12, create_using=ig.Graph)

print(f"NetworkX: {G}, total weight {G.size(weight='weight'):.2f}")
print(
    f"igraph:   {g.vcount()} nodes and {g.ecount()} edges, total weight {sum(g.es['weight']):.2f}"
)
for code, count in sorted(Counter(g.es["scenario"]).items()):
    print(f"{wd.Scenario(code).name.lower():>12}: {count} edges")
hub, strength = max(G.nodes(data="in_strength"), key=lambda item: item[1])
print(f"Node {hub} has the largest in-strength, {strength:.1f}.")
