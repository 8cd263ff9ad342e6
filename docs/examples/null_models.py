"""Ask whether a weighted network's clustering and assortativity exceed those of its nulls.

    python null_models.py [EDGES.csv]

The table has the columns source, target and weight. Without it, Les Misérables is used. The figure
is saved as nulls.png in the current folder.

It needs: pip install matplotlib pandas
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
nulls = {
    f"keep={keep!r}": wd.NullModel(G, keep=keep) for keep in ("weights", "degrees", "strengths")
}
if G.directed:
    nulls["and reciprocity"] = wd.NullModel(G, keep="strengths", reciprocity=True)

figure, axes = pyplot.subplots(len(nulls), figsize=(8, 7.5))
for (title, null), ax in zip(nulls.items(), axes, strict=True):
    result = wd.goodness_of_fit(G, null, statistics=statistics, seed=1)
    print(title, result, sep="\n")
    wd.plotting.goodness_of_fit(result, ax=ax).set_title(title, loc="left")

figure.savefig("nulls.png", dpi=90, bbox_inches="tight")
print("The figure is in nulls.png.")
