"""Newcomers that copy, against the law written out with dense matrices."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_wdnet as wd

COPYING = {"references": 0.9, "citers": 0.5, "selectivity": 0.7}


def offers(links, b, copying):
    """Row s has what target s adds to the weight of each node."""
    g = b ** copying["selectivity"]
    rows = np.zeros(links.shape)
    for lists, weight in ((links, copying["references"]), (links.T, copying["citers"])):
        totals = (lists * g).sum(axis=1, keepdims=True)
        rows += weight * lists * g / np.where(totals > 0, totals, 1)
    return rows


def next_target(b, rows, targets):
    weights = b / b.sum() + rows[list(targets)].sum(axis=0)
    weights[list(targets)] = 0
    return weights / weights.sum()


def assert_law(counts, law):
    counts, expected = np.array(counts), np.sum(counts) * np.array(law)
    assert counts[expected == 0].sum() == 0
    rare = expected < 5
    counts = np.append(counts[~rare], counts[rare].sum())
    expected = np.append(expected[~rare], expected[rare].sum() + 1e-9)
    assert stats.chisquare(counts, expected).pvalue > 1e-3


def small_start():
    G = nx.DiGraph()
    for node, (time, kind) in enumerate(zip([0, 3, 1, 2, 4, 4], "aabbab", strict=True)):
        G.add_node(node, time=time, attribute=kind, fitness=1 + node % 3)
    G.add_edges_from([(4, 1), (1, 0), (2, 0), (3, 2), (2, 3), (4, 2), (3, 0), (1, 1)])
    return G


@pytest.mark.parametrize(
    ("options", "copying"),
    [
        ({}, COPYING),
        ({"power": 0.5, "method": "linear"}, COPYING | {"selectivity": 2}),
        ({"aging": "(age + 1)**-1.5", "affinity": 0.3, "fitness": 1}, COPYING),
        ({"aging": "exp(-age)", "affinity": {("a", "b"): 3}}, COPYING | {"citers": 0}),
        ({"zero_appeal": 0}, COPYING),
        ({"zero_appeal": 0}, COPYING | {"selectivity": 0}),
        # Node 0 has nearly all the score, so tries fail and the weights are worked out.
        ({"power": 14, "zero_appeal": 1e7}, {"references": 2e-3, "citers": 1e-3, "selectivity": 1}),
    ],
)
def test_ordered_targets_follow_the_enumerated_law(options, copying):
    start, count = small_start(), 20_000
    if options.get("power") == 14:
        start.add_edge(5, 0, weight=2)
        nx.set_edge_attributes(start, {edge: 1 for edge in start.edges if edge != (5, 0)}, "weight")
    G = wd.barabasi_albert_graph(
        n=6 + count,
        m=3,
        seed=1,
        initial_graph=start,
        directed=True,
        times=[5] * count,
        attributes=["a"] * count,
        copying=copying,
        create_using=wd.ArrayGraph,
        **options,
    )
    weights = nx.to_numpy_array(start)
    b = weights.sum(axis=0) ** options.get("power", 1) + options.get("zero_appeal", 1)
    ages = 5 - np.array([0, 3, 1, 2, 4, 4])
    is_unlike = np.array(list("aabbab")) == "b"
    if "fitness" in options:
        b *= (ages + 1) ** -1.5 * np.where(is_unlike, 0.3, 1) * (1 + np.arange(6) % 3)
    elif "aging" in options:
        b *= np.exp(-ages) * np.where(is_unlike, 3, 1)
    rows = offers((weights > 0) & ~np.eye(6, dtype=bool), b, copying)

    orders = list(itertools.permutations(range(6), 3))
    law = [np.prod([next_target(b, rows, o[:k])[o[k]] for k in range(3)]) for o in orders]
    seen = Counter(map(tuple, G.target[start.number_of_edges() :].reshape(-1, 3).tolist()))
    assert_law([seen[order] for order in orders], law)


@pytest.mark.parametrize(
    ("aging", "selectivity"), [(None, 1.5), ("(age + 1)**-0.5", 1), ("exp(-0.02 * age)", 0.7)]
)
def test_the_citers_of_hubs_are_drawn_by_their_present_scores(aging, selectivity):
    grown, count = 200, 40_000
    copying = {"references": 0.5, "citers": 20, "selectivity": selectivity}
    times = np.minimum(np.arange(3, grown + count), grown)
    kinds = np.append(np.arange(grown) % 2, np.zeros(count, dtype=int))
    G = wd.barabasi_albert_graph(
        n=grown + count,
        m=[3] * (grown - 3) + [2] * count,
        seed=2,
        directed=True,
        zero_appeal=0.1,
        aging=aging,
        times=times,
        attributes=kinds,
        affinity=0.5,
        copying=copying,
        create_using=wd.ArrayGraph,
    )
    links = np.zeros((grown, grown))
    links[G.source[: -2 * count], G.target[: -2 * count]] = 1
    assert links.sum(axis=0).max() > 30  # A tree draws from more than 16 citers.
    b = (links.sum(axis=0) + 0.1) * np.where(kinds[:grown], 0.5, 1)
    age = grown - G.node_data["time"][:grown]
    if aging:
        b *= np.exp(-0.02 * age) if "exp" in aging else (age + 1) ** -0.5
    rows = offers(links, b, copying)
    law = sum(b[first] / b.sum() * next_target(b, rows, [first]) for first in range(grown))
    assert_law(np.bincount(G.target[-2 * count + 1 :: 2], minlength=grown), law)


def test_weights_of_zero_give_the_plain_graph():
    plain = wd.barabasi_albert_graph(200, 3, 1, directed=True)
    same = wd.barabasi_albert_graph(200, 3, 1, directed=True, copying={"selectivity": 2})
    assert list(plain.edges) == list(same.edges)


def test_an_aging_that_underflows_still_gives_every_link():
    G = wd.barabasi_albert_graph(300, 4, 1, directed=True, aging="exp(-900 * age)", copying=COPYING)
    assert G.number_of_edges() == 4 + 295 * 4


def test_a_newcomer_that_runs_out_of_nodes_is_cut_short():
    with pytest.warns(RuntimeWarning, match="16 of 16 steps were cut short"):
        wd.barabasi_albert_graph(20, 3, 1, directed=True, zero_appeal=0, copying=COPYING)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"directed": False}, ValueError, "needs directed=True"),
        ({"p_triangle": 0.5}, ValueError, "p_triangle=0.5 are two rules"),
        ({"copying": True}, TypeError, "copying must be a mapping"),
        ({"copying": {"refs": 1}}, ValueError, "keys of copying .* got 'refs'"),
        ({"copying": {"citers": -1}}, ValueError, r"copying\['citers'\]"),
        ({"copying": {"selectivity": np.nan}}, ValueError, r"copying\['selectivity'\]"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        wd.barabasi_albert_graph(20, 2, **({"directed": True, "copying": COPYING} | options))
