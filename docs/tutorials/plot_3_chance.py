"""
Is it chance?
=============

**Is a pattern in a network real, or would any similar network show it?** A coefficient alone cannot
tell you. A *null model* can: it makes random networks that keep some features of yours, so you see
what those features explain by themselves. This tutorial tests two patterns in that way, and then
asks the same question of each single edge.

The network joins the characters of Victor Hugo's *Les Misérables*, and an edge's weight counts how
often two of them appear together. Donald Knuth compiled it for *The Stanford GraphBase* (1993), and
it comes with NetworkX.

It needs matplotlib and pandas.
"""

# %%
# Two patterns
# ------------
#
# *Clustering* says how far a character's companions also meet each other, from 0 to 1.
# *Assortativity* is the correlation between the strengths at the two ends of an edge, where a
# node's *strength* is the total weight of its edges. Both give more say to heavier edges.

import networkx as nx
import pandas as pd
from matplotlib import pyplot

import nx_wdnet as wd

G = nx.les_miserables_graph()
statistics = {
    "clustering": wd.average_weighted_clustering,
    "assortativity": wd.weighted_assortativity,
}
print(G)
for name, measure in statistics.items():
    print(f"{name}: {measure(G):.2f}")

# %%
# The clustering looks high, and the assortativity looks close to nothing. But we do not yet know
# what to expect of a network like this one.
#
# Compare them with random networks
# ---------------------------------
#
# A :class:`~nx_wdnet.NullModel` with ``keep="degrees"`` leaves every character its *degree*, which
# is its number of companions, but chooses those companions at random.
# :func:`~nx_wdnet.goodness_of_fit` draws 99 such networks, called *replicates*, and measures each.

null = wd.NullModel(G, keep="degrees")
print(wd.goodness_of_fit(G, null, statistics=statistics, replicates=99, seed=1))

# %%
# The z-score says by how many standard deviations the observed value lies above the mean of the
# replicates. The p-value is two-sided, and with 99 replicates it cannot be below 0.02.
#
# Both values lie above the range that holds 95% of the replicates. The clustering is about three
# times theirs. Even the small assortativity stands out, because most random networks with these
# degrees have a negative one. So 0 was the wrong value to compare it with.
#
# The verdict depends on what you keep
# ------------------------------------
#
# Each null model asks another question. With ``keep="weights"``, the edges stay and their weights
# are shuffled, which asks whether it matters where the heavy edges lie. With ``keep="strengths"``,
# every character keeps its degree and very nearly its strength, which asks whether those two
# explain the pattern together.

results = {}
for keep in ("weights", "degrees", "strengths"):
    null = wd.NullModel(G, keep=keep)
    results[keep] = wd.goodness_of_fit(G, null, statistics=statistics, replicates=99, seed=1)

z_scores = pd.DataFrame({keep: result.z_score for keep, result in results.items()})
p_values = pd.DataFrame({keep: result.p_value for keep, result in results.items()})
print(pd.concat({"z-score": z_scores.round(1), "p-value": p_values.round(2)}, axis="columns"))

figure, axes = pyplot.subplots(1, 2, figsize=(9, 3.5), sharey=True, layout="constrained")
for name, ax in zip(statistics, axes, strict=True):
    for keep, result in results.items():
        ax.hist(result.simulated[name], histtype="step", linewidth=1.5, label=f'keep="{keep}"')
    ax.axvline(statistics[name](G), color="black", label="the novel")
    ax.set_xlabel(name)
axes[0].set_ylabel("replicates")
axes[0].locator_params(axis="y", integer=True)
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
pyplot.show()

# %%
# The clustering exceeds that of every replicate of all three null models. Shuffled weights come
# closest, so most of it is due to who meets whom, and a little to where the heavy edges lie. The
# assortativity stands out against two null models, but not against the one that keeps the
# strengths, where its p-value is 0.08.
#
# Which edges stand out?
# ----------------------
#
# :func:`~nx_wdnet.backbone` tests each edge. By default it supposes that a character's strength is
# split among its edges at random, and keeps an edge if its share is too large for that at either
# end. It makes a test for each of the 254 edges, so some pass by chance, and ``correction="fdr"``
# allows for that. Our weights are counts, so ``method="likelihood"`` applies too. That supposes
# that each joint appearance picks its two characters independently, in proportion to their
# strengths.

for method in ("disparity", "likelihood"):
    for correction in (None, "fdr"):
        kept = wd.backbone(G, method=method, correction=correction, level=0.05)
        print(f"{method=}, {correction=}: {kept.number_of_edges()} edges")

# %%
# The two methods suppose different things, and their results differ widely. By disparity, 9 edges
# pass, and none survives the correction. By likelihood, 100 survive it. We look at those.

backbone = wd.backbone(G, method="likelihood", correction="fdr", level=0.05)
edges = nx.to_pandas_edgelist(backbone).sort_values("p_value")
print(edges[["source", "target", "weight", "p_value"]].head(8).to_string(index=False))

# %%
# The clearest bond is that of Valjean and Cosette, with 31 joint appearances. But that of Myriel
# and Madame Magloire is almost as clear with only 10, because those two appear so much less. A
# plain threshold on the weights would miss that. The figure draws the backbone in blue over the
# other edges, and names a few of the characters.

positions = nx.kamada_kawai_layout(G, weight=None)
widths = [weight**0.5 for _, _, weight in backbone.edges(data="weight")]
names = {name: name for name in ["Valjean", "Cosette", "Myriel", "Fantine", "Enjolras"]}
label_box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}

figure, ax = pyplot.subplots(figsize=(8, 6), layout="constrained")
nx.draw(G, positions, node_size=15, node_color="black", edge_color="lightgrey", ax=ax)
nx.draw_networkx_edges(backbone, positions, width=widths, edge_color="tab:blue", ax=ax)
nx.draw_networkx_labels(G, positions, names, verticalalignment="bottom", bbox=label_box, ax=ax)
pyplot.show()
# sphinx_gallery_start_ignore
# The manual fails to build if its text no longer agrees with the results.
assert results["degrees"].simulated["assortativity"].mean() < 0
assert all(max(result.simulated["clustering"]) < 0.6 for result in results.values())
assert list(p_values.loc["assortativity"] < 0.05) == [True, True, False]
assert round(p_values.loc["assortativity", "strengths"], 2) == 0.08
assert wd.backbone(G).number_of_edges() == 9
assert wd.backbone(G, correction="fdr").number_of_edges() == 0
assert len(edges) == 100
assert list(edges["weight"].head(2)) == [31, 10]
# sphinx_gallery_end_ignore

# %%
# The answer
# ----------
#
# The clustering is not chance, by any of these null models: the characters meet in circles far more
# than their degrees and strengths explain. The assortativity may be no more than a consequence of
# the strengths, so we should not report it as a finding of its own. Whether a single edge stands
# out also depends on the null model. So always say what your null model keeps.
#
# The page :doc:`/nulls` says what else a null model can keep, and :doc:`/backbones` has the
# formulas of both tests. In a dense table of flows, such as trade between countries, edges have no
# room to move, so use a :class:`~nx_wdnet.MaxEntropyModel` in place of the ``NullModel``.
