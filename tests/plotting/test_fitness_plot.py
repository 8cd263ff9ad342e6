"""The plot of the nodes' fitness."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.plotting._fitness import fitness


def test_plot_shows_every_estimate_and_names_the_fittest():
    G = wd.barabasi_albert_graph(400, 4, seed=1, directed=True, fitness=stats.gamma(2))
    nx.set_node_attributes(G, {node: max(node - 4, 0) for node in G}, "time")
    G = nx.relabel_nodes(G, lambda node: f"case {node}")
    fit = wd.fit_barabasi_albert(G, time="time", fitness=True)
    ax = fitness(fit, labels=2, ax=Figure().gca())

    usual, unusual, _ = ax.get_lines()
    shown = np.concatenate([usual.get_ydata(), unusual.get_ydata()])
    np.testing.assert_allclose(np.sort(shown), sorted(fit.fitness().values()))
    low, high = fit.fitness_interval()
    assert len(unusual.get_ydata()) == sum(low[node] > 1 or high[node] < 1 for node in G)
    assert {text.get_text() for text in ax.texts} == set(sorted(low, key=low.get)[-2:])


def test_plot_needs_a_fit_with_fitness():
    with pytest.raises(TypeError, match="fit must come from fit_pa"):
        fitness({"a": 1})
    with pytest.raises(ValueError, match="fit again with fitness=True"):
        fitness(wd.fit_pa(wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1)))
