"""Fit attachment with aging to a network of citations, test it and grow it onward.

    python fit_citations.py [EDGES.csv NODES.csv]

The tables have the columns source and target, and node and year. Without them, made-up ones are
used. The figure is saved as citations.png in the current folder.

It needs: pip install matplotlib pandas
"""

import sys

import pandas as pd
from matplotlib import pyplot

import nx_wdnet as wd

if len(sys.argv) == 3:
    G = wd.as_array_graph(pd.read_csv(sys.argv[1]), nodes=pd.read_csv(sys.argv[2]))
else:
    years = [1950 + i // 20 for i in range(996)]
    model = {"aging": "(age + 1)**-1.3", "times": years, "directed": True}
    G = wd.barabasi_albert_graph(1000, 3, seed=1, **model, create_using=wd.ArrayGraph)
    G.node_data["year"] = G.node_data["time"]

fits = {
    f"{aging or 'no'} aging": wd.fit_barabasi_albert(G, time="year", power=True, aging=aging)
    for aging in (None, "exponential", "shifted_power")
}
ranking = wd.compare_fits(fits)
best = fits[ranking.best]
result = wd.goodness_of_fit(G, best, replicates=20, seed=1)
print(ranking, best, result, wd.structure_distance(G, best.generate(seed=1)), sep="\n\n")
later = best.forecast(G, 500, seed=1, create_using=wd.ArrayGraph)
print("500 more nodes reach the year", later.node_data["year"].max())

figure, (left, right) = pyplot.subplots(1, 2, figsize=(12, 5.5), layout="constrained")
wd.plotting.attachment_function(wd.attachment_function(G, time="year"), fits, ax=left)
left.get_legend().set(loc="lower center", bbox_to_anchor=(0.5, 1))
wd.plotting.goodness_of_fit(result, ax=right)

figure.savefig("citations.png", dpi=90, bbox_inches="tight")
print("The figure is in citations.png.")
