"""Rank the sectors of an input-output table, as Zhang, Wang and Yan (2022) do.

    python rank_sectors.py [FLOWS.csv NODES.csv]

FLOWS is a square table of flows, with the sectors' names in its first row and column. NODES has the
names in its first column, and a column value_added. Without them, a made-up economy is ranked.

It needs: pip install pandas
"""

import sys

import numpy as np
import pandas as pd

import nx_wdnet as wd

if len(sys.argv) == 3:
    flows = pd.read_csv(sys.argv[1], index_col=0)
    value_added = pd.read_csv(sys.argv[2], index_col=0)["value_added"]
else:
    rng = np.random.default_rng(1)
    value_added = pd.Series(rng.lognormal(size=30), [f"{c}{i}" for c in "ABC" for i in range(10)])
    trade = np.outer(value_added, value_added) * (rng.random((30, 30)) < 0.4)
    flows = pd.DataFrame(trade, value_added.index, value_added.index)

leaders = {}
for name, prior in [("no prior", None), ("value added", value_added)]:
    for theta in (0, 0.5, 1):
        scores = wd.weighted_pagerank(flows, theta=theta, prior=prior)
        leaders[name, f"theta={theta}"] = scores.nlargest(10).index
print(pd.DataFrame(leaders, index=range(1, 11)).to_string())
