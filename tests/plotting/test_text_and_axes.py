"""Users' text stays text, and two kinds of plot never share axes by accident."""

import networkx as nx
import pytest
from matplotlib import pyplot

import nx_wdnet as wd

LABELS = ["US$ 5 to US$ 9", "_hidden", "a$^$b", "<b>&"]
G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, target_aging="(age + 1)**-0.5", seed=1)


@pytest.fixture(autouse=True)
def close_figures():
    pyplot.close("all")
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def fit():
    return wd.fit_pa(G, time="time", aging="power", fixed={"aging_out": 0})


@pytest.mark.parametrize(
    "name",
    ["degree_distribution", "strength_distribution", "clustering_by_degree", "estimates", "aging"],
)
def test_a_legend_shows_each_label_as_it_was_written(name, fit):
    shown = fit if name in ("estimates", "aging") else G
    ax = getattr(wd.plotting, name)(dict.fromkeys(LABELS, shown))
    ax.figure.canvas.draw()
    drawn = [text._preprocess_math(text.get_text()) for text in ax.get_legend().get_texts()]
    assert not any(is_math for _, is_math in drawn)
    assert {text.split(",")[0] for text, _ in drawn} == set(LABELS)


def test_a_notebook_table_escapes_its_labels(fit):
    page = wd.compare_fits(dict.fromkeys(LABELS, fit))._repr_html_()
    assert "&lt;b&gt;&amp;" in page
    assert "<b>&" not in page
    assert "mathjax_ignore" in page


def test_another_kind_of_plot_gets_new_axes_and_the_same_kind_overlays():
    first = wd.plotting.degree_distribution({"_one": G})
    assert wd.plotting.degree_distribution({"two": G}) is first
    assert {text.get_text() for text in first.get_legend().get_texts()} == {"_one", "two"}
    others = [wd.plotting.clustering_by_degree(G), wd.plotting.draw(nx.path_graph(3))]
    assert len({ax.figure for ax in [first, *others]}) == 3
    assert len(first.lines) == 2


def test_given_axes_and_the_users_own_are_used():
    (line,) = pyplot.plot([1, 2], [1, 0.5])
    assert wd.plotting.degree_distribution(G) is line.axes
    assert wd.plotting.clustering_by_degree(G, ax=line.axes) is line.axes
