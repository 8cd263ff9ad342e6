"""Ask whether a weighted network's clustering and assortativity exceed those of three nulls.

    python null_models.py [EDGES.csv]

The table has the columns source, target and weight. Without it, Les Misérables is used.
"""

import sys

import networkx as nx
import pandas as pd
from matplotlib import pyplot

import nx_wdnet as wd

table = pd.read_csv(sys.argv[1]) if len(sys.argv) == 2 else nx.les_miserables_graph()

G = wd.as_array_graph(table).simplify()
statistics = {
    "clustering": wd.average_weighted_clustering,
    "assortativity": wd.weighted_assortativity,
}
_, axes = pyplot.subplots(3, figsize=(8, 5))
for keep, ax in zip(("weights", "degrees", "strengths"), axes, strict=True):
    result = wd.goodness_of_fit(G, wd.NullModel(G, keep=keep), statistics=statistics, seed=1)
    print(f"keep={keep}", result, sep="\n")
    wd.plotting.goodness_of_fit(result, ax=ax).set_title(f"keep={keep!r}", loc="left")
