import re
from contextlib import nullcontext
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from graphs import multigraphs
from hypothesis import given
from hypothesis import strategies as st

import nx_wdnet as wd


@given(
    multigraphs(),
    st.sampled_from(["degree", "strength"]) | st.lists(st.integers(-2, 3), min_size=7, max_size=7),
    st.sampled_from(["out", "in", "all"]),
)
def test_against_each_club_in_turn(G, richness, mode):
    W = nx.to_numpy_array(G)
    np.fill_diagonal(W, 0)
    M = {"out": W, "in": W.T, "all": W + W.T * G.is_directed()}[mode]
    if isinstance(richness, str):
        wealth = (M > 0 if richness == "degree" else M).sum(1)
    else:
        wealth = np.array(richness := richness[: len(G)])
    W, expected = W if G.is_directed() else np.triu(W), {}
    for threshold in np.unique(wealth).tolist():
        club = W[np.ix_(wealth > threshold, wealth > threshold)]
        if edges := np.count_nonzero(club):
            expected[threshold] = club.sum() / np.sort(W, axis=None)[-edges:].sum()
    are_equal = len(set(W[W > 0])) == 1
    for thresholds in (None, list(expected)):
        with pytest.warns(RuntimeWarning, match="are equal") if are_equal else nullcontext():
            result = wd.weighted_rich_club(G, thresholds, richness=richness, mode=mode)
        assert result == pytest.approx(expected)
        assert list(result) == list(expected)


def test_given_thresholds():
    G = nx.Graph([(0, 1, {"weight": 4}), (1, 2, {"weight": 3}), (2, 3)])
    nx.set_node_attributes(G, {0: 0, 1: 1, 2: 2, 3: 3}, "rank")
    with pytest.warns(RuntimeWarning, match=r"no edge at the thresholds \[2\]"):
        result = wd.weighted_rich_club(G, [1.5, -1, 2], richness="rank")
    assert result == pytest.approx({1.5: 0.25, -1: 1, 2: np.nan}, nan_ok=True)
    with pytest.raises(ValueError, match=r"thresholds must be finite numbers, got \['a'\]"):
        wd.weighted_rich_club(G, ["a"])


def test_strengths_tie_by_rounding():
    edges = [(0, 1, 0.1), (0, 2, 0.2), (1, 0, 0.3), (2, 3, 5), (3, 2, 4), (2, 0, 9)]
    assert list(wd.weighted_rich_club(edges, richness="strength").values()) == [9 / 14]
    assert wd.weighted_rich_club(edges, [0.3], richness="strength") == {0.3: 9 / 14}


@pytest.mark.parametrize(
    ("G", "weight"), [(nx.barbell_graph(4, 1), "weight"), (nx.karate_club_graph(), None)]
)
def test_equal_weights_warn(G, weight):
    with pytest.warns(RuntimeWarning, match=f"equal by weight={weight!r}.* 1 at every threshold"):
        assert set(wd.weighted_rich_club(G, weight=weight).values()) == {1}


def test_the_manuals_recipe_gives_the_ratio_of_tnet():
    page = (Path(__file__).parents[2] / "docs" / "from_r.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    assert names["ratios"][37.05] == pytest.approx(2.07, abs=0.02)  # R's tnet

    # With the club held fixed, each of its edges expects the graph's mean weight.
    G = names["G"]
    for threshold, ratio in names["ratios"].items():
        club = G.subgraph(v for v, strength in G.degree(weight="weight") if strength > threshold)
        exact = (club.size("weight") / club.size()) / (G.size("weight") / G.size())
        assert ratio == pytest.approx(exact, rel=0.015)
