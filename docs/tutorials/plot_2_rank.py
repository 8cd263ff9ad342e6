"""
Who matters?
============

**Which nodes of a weighted network are the most important, and how sure can we be?** PageRank
follows a walker along the edges, and scores each node by the share of time that the walker spends
there. In a weighted network, you must decide how much the walker heeds the weights, and whether
what you know about the nodes should count. This tutorial shows what both choices do to a ranking,
and then what errors in the weights do.

It uses the block model in section 3.2 of Zhang, Wang and Yan (2022), "PageRank centrality and
algorithms for weighted, directed networks". It needs matplotlib and pandas.
"""

# %%
# A network of two communities
# ----------------------------
#
# There are two communities of 50 nodes. The *heavy* one, with the nodes 0 to 49, has fewer edges,
# of a weight near 375. The *dense* one, with the nodes 50 to 99, has more edges, of a weight near
# 10. A few edges of a weight near 2.5 run between the two. The paper has the same recipe, but other
# random numbers.

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib import pyplot

import nx_wdnet as wd

rng = np.random.default_rng(1)
community = pd.Series(["heavy"] * 50 + ["dense"] * 50)
densities = [[0.2, 0.02], [0.02, 0.3]]
G = nx.stochastic_block_model([50, 50], densities, directed=True, selfloops=True, seed=1)

for source, target, edge in G.edges(data=True):
    if community[source] != community[target]:
        edge["weight"] = rng.binomial(5, 0.5)
    elif community[source] == "heavy":
        edge["weight"] = rng.binomial(500, 0.75)
    else:
        edge["weight"] = rng.binomial(20, 0.5)
print(G)

# %%
# How much should the weights count?
# ----------------------------------
#
# The argument ``theta`` of :func:`~nx_wdnet.weighted_pagerank` decides that. At 0, the walker takes
# each edge out of a node with the same chance. At 1, it chooses in proportion to the weights. A
# value in between mixes the two rules.


def rank(graph, **options):
    """Return each node's place by PageRank, where 1 is the first."""
    scores = pd.Series(wd.weighted_pagerank(graph, **options))
    return scores.rank(ascending=False, method="first").astype(int)


def top_ten(ranks):
    return [f"{node} {community[node]}" for node in ranks.nsmallest(10).index]


leaders = {f"theta={theta}": top_ten(rank(G, theta=theta)) for theta in (0, 0.5, 1)}
print(pd.DataFrame(leaders, index=range(1, 11)))

# %%
# Without the weights, eight of the first ten nodes are from the dense community. With the weights
# in full, seven are from the heavy one. The figure follows every node's score from one end to the
# other.

thetas = np.linspace(0, 1, 11)
scores = pd.DataFrame([wd.weighted_pagerank(G, theta=theta) for theta in thetas], index=thetas)
colours = {"heavy": "tab:blue", "dense": "tab:orange"}

figure, ax = pyplot.subplots(figsize=(7, 4), layout="constrained")
for name, colour in colours.items():
    lines = ax.plot(scores.loc[:, community == name], color=colour, alpha=0.6, linewidth=1)
    lines[0].set_label(f"a node of the {name} community")
ax.set(xlabel="theta", ylabel="PageRank")
figure.legend(loc="outside upper center", ncols=2)
pyplot.show()

# %%
# The heavy community does not gain merely because its weights are large, since the walker compares
# only the edges out of one node. It gains because the edges that leave it are so light beside its
# own that a walker who heeds the weights almost never takes them.
#
# What if we know more about the nodes?
# -------------------------------------
#
# At each step, the walker has a chance of 15% to start afresh at a random node. The ``prior`` says
# how likely each node is to be that start. It can be any measure of size, such as a firm's value
# added. Suppose that each node of the dense community is twice as large as one of the heavy.

size = community.map({"heavy": 1, "dense": 2})

counts = {}
for name, prior in {"no prior": None, "prior by size": size}.items():
    counts[name] = {}
    for theta in (0, 0.5, 1):
        best = rank(G, theta=theta, prior=prior).nsmallest(10).index
        counts[name][f"theta={theta}"] = (community[best] == "heavy").sum()
print("Nodes of the heavy community among the first ten:")
print(pd.DataFrame(counts))

# %%
# This prior outweighs ``theta``: all of the first ten are then from the dense community, however
# much the weights count. The walker seldom crosses between the communities, so it matters greatly
# where it starts.
#
# How stable are the ranks?
# -------------------------
#
# Measured weights have errors. To see what those do, we multiply each weight by a random factor
# that is off by about 20%, rank the nodes again at ``theta=1``, and repeat that 200 times.

observed = rank(G, theta=1)
noisy = G.copy()
trials = []
for _ in range(200):
    factors = rng.lognormal(sigma=0.2, size=G.number_of_edges())
    for (source, target, weight), factor in zip(G.edges(data="weight"), factors, strict=True):
        noisy[source][target]["weight"] = weight * factor
    trials.append(rank(noisy, theta=1))
trials = pd.DataFrame(trials)

stability = pd.DataFrame(
    {
        "rank": observed,
        "from": trials.quantile(0.025, interpolation="lower"),
        "to": trials.quantile(0.975, interpolation="higher"),
        "in top ten": (trials <= 10).mean(),
    }
).sort_values("rank")
print(stability.head(12))

# %%
# A node's rank lies between ``from`` and ``to`` in at least 95% of the trials, and the last column
# is the share of trials in which it is among the first ten. The figure has these ranges for all
# the nodes.

figure, ax = pyplot.subplots(figsize=(7, 4), layout="constrained")
for name, colour in colours.items():
    rows = stability[community[stability.index] == name]
    ax.vlines(rows["rank"], rows["from"], rows["to"], color=colour, label=f"{name} community")
ax.set(xlabel="rank with the given weights", ylabel="range of ranks with noisy weights")
ax.legend(loc="upper left")
pyplot.show()
# sphinx_gallery_start_ignore
# The manual fails to build if its text no longer agrees with the results.
assert [leaders["theta=0"][0], leaders["theta=1"][0]] == ["95 dense", "41 heavy"]
assert [counts["no prior"]["theta=0"], counts["no prior"]["theta=1"]] == [2, 7]
assert not any(counts["prior by size"].values())
assert stability["in top ten"].iloc[:7].min() > 0.95
assert stability["in top ten"].iloc[7:10].between(0.4, 0.6).all()
assert (stability["from"] == 1).sum() == 4
assert (stability["to"] - stability["from"]).iloc[40:60].min() >= 24
# sphinx_gallery_end_ignore

# %%
# The answer
# ----------
#
# Who matters depends on what you count. Node 95 is first if only the edges count, node 41 is first
# if their weights do, and a prior can hand all the first ten places to one community. So choose
# ``theta`` and the prior from what the network means, and report them with the ranking.
#
# Errors of 20% in the weights leave a clear group of leaders: each of the first seven nodes stays
# among the first ten in over 95% of the trials. But their order is uncertain, since four of them
# have ranges that include the first place. The nodes in places 8 to 10 stay among the first ten
# only about half of the time, and in the middle of the list a range spans dozens of places.
