"""
Grow a network and measure it
=============================

**What kind of network comes about if the strong attract the new edges?** In *preferential
attachment*, a network grows step by step, and each new edge chooses its ends by how well connected
they already are. This tutorial grows the example in section 3 of Yuan, Wang, Yan and Zhang (2023),
"Generating general preferential attachment networks with R package wdnet". It then measures the
result, and changes one rule to see what that rule does.

It needs matplotlib and pandas.
"""

# %%
# Say how the network grows
# -------------------------
#
# We start from four nodes and two weighted edges. Each node belongs to the group 0 or 1.

import networkx as nx
import pandas as pd
from matplotlib import pyplot
from scipy import stats

import nx_wdnet as wd

start = nx.DiGraph()
start.add_weighted_edges_from([(0, 1, 0.5), (2, 3, 2.0)])
nx.set_node_attributes(start, {0: 0, 1: 1, 2: 1, 3: 0}, "group")

# %%
# A :class:`~nx_wdnet.PAModel` holds the rules. The most important ones are the two *preferences*,
# since an old node is chosen in proportion to its preference. They are formulas of ``outs``, a
# node's out-strength, which is the total weight of the edges that leave it, and ``ins``, its
# in-strength, which is the total weight of those that reach it.

rules = {
    "alpha": 0.2,  # This share of the edges goes from a new node to an old one.
    "beta": 0.6,  # This share joins two old nodes.
    "gamma": 0.2,  # This share goes from an old node to a new one.
    "beta_loops": False,  # The two old nodes differ,
    "source_first": False,  # and the target is chosen first.
    "weights": stats.gamma(5, scale=0.2),  # Weights are random, with a mean of 1.
    "edges_per_step": stats.poisson(2, loc=1),  # A step adds three edges on average.
    "source_replace": False,  # Within a step, no node is chosen twice as a source,
    "target_replace": False,  # or twice as a target.
    "group_probs": [0.4, 0.6],  # A new node joins the group 0 or 1 with these chances.
    "reciprocal_probs": [[0.4, 0.1], [0.2, 0.5]],  # An edge may be returned, by its ends' groups.
}
model = wd.PAModel(source_preference="outs**2 + 1", target_preference="ins**2 + 1", **rules)

# %%
# Grow it
# -------
#
# Five steps give a network that is small enough to draw. The width of an arrow shows its weight,
# and the colour shows its *scenario*, which is the way in which it came about.

figure, ax = pyplot.subplots(figsize=(6, 5))
wd.plotting.draw(model.generate(5, initial_graph=start, seed=2), ax=ax)
ax.get_legend().set_loc("lower right")
pyplot.show()

# %%
# Next we take 1,000 steps. The result is an ordinary NetworkX graph, and the same seed always
# gives the same one. For an igraph graph, you would add ``create_using=igraph.Graph``.

G = model.generate(1000, initial_graph=start, seed=12)
print(G)

edges = nx.to_pandas_edgelist(G)
scenarios = edges["scenario"].map(lambda code: wd.Scenario(code).name.lower())
print(scenarios.value_counts().to_string())

# %%
# The scenarios alpha, beta and gamma occur in about the ratio 1 : 3 : 1 that we asked for. The
# reciprocal edges come on top of those.
#
# Measure it
# ----------
#
# Who received all that weight? Each node carries its strengths as attributes, and
# :func:`~nx_wdnet.weighted_pagerank` also takes into account where the weight comes from.

nodes = pd.DataFrame.from_dict(dict(G.nodes(data=True)), orient="index")
nodes["share"] = nodes["in_strength"] / nodes["in_strength"].sum()
nodes["pagerank"] = wd.weighted_pagerank(G)
leaders = nodes.nlargest(5, "in_strength")
print(leaders[["in_strength", "out_strength", "share", "pagerank"]].round(3))

# %%
# Three of the 1,152 nodes receive two thirds of all the weight, and they lead by PageRank too.
# Their low numbers show that they are among the oldest nodes.
#
# Change one rule
# ---------------
#
# Is the square in the preferences to blame? We grow two more networks by the same rules, with the
# powers 1 and 0.5 in its place. The figure shows the share of nodes that have at least a given
# in-strength.

graphs = {}
for power in (0.5, 1, 2):
    variant = wd.PAModel(
        source_preference=f"outs**{power} + 1", target_preference=f"ins**{power} + 1", **rules
    )
    graphs[f"power {power}"] = variant.generate(1000, initial_graph=start, seed=12)

figure, ax = pyplot.subplots(figsize=(7, 4), layout="constrained")
wd.plotting.strength_distribution(graphs, mode="in", ax=ax)
pyplot.show()

# %%
# Three numbers sum up each network. The first is the share of all weight that its five strongest
# nodes receive. *Assortativity* is the correlation, over the edges, between the out-strength of the
# source and the in-strength of the target. *Clustering* says how far a node's neighbours are linked
# to each other, from 0 to 1.


def summarize(graph):
    strengths = pd.Series(dict(graph.in_degree(weight="weight")))
    return {
        "share of top five": strengths.nlargest(5).sum() / strengths.sum(),
        "assortativity": wd.weighted_assortativity(graph),
        "clustering": wd.average_weighted_clustering(graph),
    }


summary = pd.DataFrame({name: summarize(graph) for name, graph in graphs.items()})
print(summary.round(2))
# sphinx_gallery_start_ignore
# The manual fails to build if its text no longer agrees with the results.
assert len(G) == 1152
assert list(leaders.index[:3]) == list(nodes["pagerank"].nlargest(3).index) == [2, 5, 3]
assert round(leaders["share"].iloc[:3].sum(), 2) == 0.66
assert list(summary.loc["share of top five"].round(2)) == [0.04, 0.11, 0.75]
assert list(summary.loc["assortativity"].round(2)) == [0.23, 0.04, -0.07]
assert summary.loc["clustering"].max() < 0.05
# sphinx_gallery_end_ignore

# %%
# The answer
# ----------
#
# The power decides what kind of network comes about. With the paper's power of 2, an early lead
# feeds on itself, until five nodes receive three quarters of the weight. With the power 1 they
# receive about a tenth, and with 0.5 only 4%. As the power rises, assortativity falls from positive
# to slightly negative, so strong sources cease to go with strong targets. Clustering is low in all
# three networks.
#
# Each column of the table is one random network. To average over many, use
# :func:`~nx_wdnet.simulate`. The page :doc:`/generating` has the other rules of growth, and
# :doc:`/measuring` has the other measures.
