import itertools
from functools import partial

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from processes import run_python

import nx_wdnet as wd


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.draw_without_rendering()


def test_distributions(ax):
    G = nx.MultiDiGraph([(1, 0), (2, 0), (2, 0), (0, 3, {"weight": 7})])
    assert wd.plotting.degree_distribution({"a": G, "b": G.reverse()}, ax=ax) is ax
    assert ax.lines[0].get_xydata().tolist() == [[1, 0.5], [3, 0.25]]
    assert [text.get_text() for text in ax.get_legend().texts] == ["a", "b"]
    wd.plotting.strength_distribution(G, mode="out", ax=ax)
    assert ax.lines[2].get_xydata().tolist() == [[1, 0.75], [2, 0.5], [7, 0.25]]


def test_clustering_by_degree(ax):
    wd.plotting.clustering_by_degree([nx.bull_graph()], ax=ax)
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[2, 1], [3, 1 / 3]]))


def test_labels_of_a_short_degree_axis_do_not_overlap(ax):
    ax.figure.set_size_inches(4, 3)
    wd.plotting.clustering_by_degree(nx.gnp_random_graph(200, 0.1, seed=1), ax=ax)
    ax.set_xlim(11, 45)
    ax.figure.draw_without_rendering()
    labels = [label for label in ax.get_xticklabels(which="both") if label.get_text()]
    assert {"20", "30", "40"} <= {label.get_text() for label in labels}
    boxes = [label.get_window_extent() for label in labels]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_goodness_of_fit(ax):
    values = {"near": np.array([1.0, 2, 3]), "far": np.array([-2.0, 0, 2])}
    intervals = {name: tuple(row[::2]) for name, row in values.items()}
    result = wd.GoodnessOfFit({"near": 2.5, "far": 8}, intervals, {"near": 1, "far": 0.1}, values)
    wd.plotting.goodness_of_fit(result, ax=ax)
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[0.5, 0]], [[4, 1]]]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_a_statistic_without_variance_has_no_scale(ax, scale):
    simulated = dict.fromkeys("abc", np.array([0.3, 0.1 + 0.2]) * scale)
    observed = {"a": 0.3 * scale, "b": 0.31 * scale, "c": 0}
    intervals = {name: tuple(values) for name, values in simulated.items()}
    wd.plotting.goodness_of_fit(wd.GoodnessOfFit(observed, intervals, observed, simulated), ax=ax)
    inside, outside, *arrows = ax.lines
    assert (inside.get_xydata().tolist(), len(outside.get_xdata())) == ([[0, 0]], 0)
    assert [(line.get_marker(), *line.get_ydata()) for line in arrows] == [(">", 1), ("<", 2)]
    assert "no variance" in ax.get_yticklabels()[0].get_text()


@pytest.mark.parametrize("name", ["assortativity_out_out", "a very long name for $x_ " * 5])
def test_long_labels_stay_in_the_figure(ax, name):
    result = wd.GoodnessOfFit({name: 2}, {name: (1, 3)}, {name: 0.02}, {name: np.arange(5.0)})
    wd.plotting.goodness_of_fit(result, ax=ax).figure.draw_without_rendering()
    box = ax.get_yticklabels()[0].get_window_extent()
    assert 0 <= box.x0 < box.x1 < 0.6 * ax.figure.bbox.x1
    assert ax.figure.bbox.contains(*ax.get_legend().get_window_extent().max)


def test_equal_weights_are_drawn_thin(ax):
    wd.plotting.draw(nx.path_graph(3), ax=ax)
    assert all(edge.get_linewidth() < 1 for edge in ax.patches)


def test_a_list_of_edges_is_one_graph(ax):
    wd.plotting.degree_distribution([(0, 1), (2, 1)], ax=ax)
    wd.plotting.degree_distribution([[(0, 1), (2, 1)], [(0, 1)]], ax=ax)
    assert [line.get_xdata().tolist() for line in ax.lines] == [[2], [2], [1]]


def test_rewiring_trace(ax):
    G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    result = wd.rewire_assortativity(G, {("in", "in"): 0.2}, seed=1)
    wd.plotting.rewiring_trace(result, ax=ax)
    assert [line.get_ydata()[-1] for line in ax.lines] == list(result.achieved.values())


def test_draw(ax):
    data = {"weight": [1, 4, 2], "scenario": [0, 1, 5]}
    wd.plotting.draw(wd.ArrayGraph([0, 0, 2], [1, 1, 2], labels="ab$", edge_data=data), ax=ax)
    thin, thick = ax.patches
    assert thin.get_linewidth() < ax.lines[0].get_markeredgewidth() < thick.get_linewidth()
    assert to_hex(thin.get_edgecolor()) != to_hex(thick.get_edgecolor())
    assert [text.get_text() for text in ax.get_legend().texts] == ["initial", "alpha", "rho"]
    with pytest.raises(ValueError, match="at most 2000"):
        wd.plotting.draw(nx.path_graph(3000), ax=ax)


def test_without_matplotlib_the_error_says_what_to_install():
    code = "import sys, nx_wdnet as wd; sys.modules['matplotlib'] = None; wd.plotting"
    assert "pip install matplotlib" in run_python(code).stderr


def test_attachment_function(ax):
    G = wd.pa_graph(5000, alpha=0.3, beta=0.4, gamma=0.3, source_preference="outs + 3", seed=1)
    result, fit = wd.attachment_function(G, mode="out"), wd.fit_pa(G)
    estimate, form = wd.plotting.attachment_function(result, {"linear": fit}, ax=ax).lines
    assert estimate.get_ydata().tolist() == result.value.tolist()
    x, y = form.get_data()
    assert y == pytest.approx(x / fit.params["delta_out"] + 1, rel=0.05)
    with pytest.raises(TypeError, match="fit must come from"):
        wd.plotting.attachment_function(result, G)


def test_statistics_with_entries(ax):
    G = nx.karate_club_graph()
    statistics = {"each": wd.weighted_clustering, "curve": lambda A: {9: A.strength()[0], 2: 1}}
    result = wd.goodness_of_fit(G, wd.NullModel(G), statistics=statistics, replicates=20, seed=1)
    inside, outside = wd.plotting.goodness_of_fit(result, ax=ax).lines[:2]
    assert sorted([*inside.get_ydata(), *outside.get_ydata()]) == [0] * 34 + [1] * 2
    ax.clear()
    mean, *_ = wd.plotting.goodness_of_fit(result, statistic="curve", ax=ax).lines
    assert mean.get_xydata().tolist() == [[2, 1], [9, result.mean["curve"][9]]]
    with pytest.raises(ValueError, match="statistic must be one of 'each', 'curve'"):
        wd.plotting.goodness_of_fit(result, statistic="x")


def test_the_ticks_of_a_wide_rich_club_stand_apart(ax):
    G = nx.les_miserables_graph()
    wealth = {node: degree**4 for node, degree in G.degree}
    wd.plotting.rich_club(G, richness=wealth, thresholds=[0, 8, 10**5], replicates=3, seed=1, ax=ax)
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(a.x1 < b.x0 for a, b in itertools.pairwise(boxes))


def test_rich_club(ax):
    G = nx.les_miserables_graph()
    wd.plotting.rich_club(G, thresholds=[1, 10, 99], replicates=40, seed=1, ax=ax)
    curve = partial(wd.weighted_rich_club, thresholds=[1, 10])
    null = wd.NullModel(G, keep="weights")
    result = wd.goodness_of_fit(G, null, statistics={"c": curve}, replicates=40, seed=1)
    mean, *observed = (dict(line.get_xydata()) for line in ax.lines)
    assert mean == pytest.approx(result.mean["c"])
    assert observed[0] | observed[1] == curve(G)
    with pytest.raises(ValueError, match="null must be a model of G"):
        wd.plotting.rich_club(nx.karate_club_graph(), null, ax=ax)
