"""The arguments that all models with one newcomer at a time share."""

import datetime as dt
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import edge_list

import nx_wdnet as wd

ATTACH = partial(wd.barabasi_albert_graph, m=2, directed=True, seed=1)
ARW = partial(wd.arw_graph, m=2, p_same=0.5, p_diff=0.2, p_jump=0.3, p_out=0.7, seed=1)
RELAY = partial(wd.relay_linking_graph, m=2, rate=0.05, p_relay=0.9, seed=1)
WALK = partial(wd.random_walk_graph, m=2, length=2, seed=1)
FIRE = partial(wd.forest_fire_graph, p_forward=0.3, seed=1)

AGING = partial(ATTACH, aging="exp(-0.05 * age)")
DRAWN_M = partial(AGING, m=lambda rng, size: rng.integers(6, size=size))
FIRST_DAY = dt.date(2020, 2, 1)
DAYS = [0, 0, *np.sort(np.random.default_rng(1).integers(200, size=198)).tolist()]


def date_of(day):
    return FIRST_DAY + dt.timedelta(days=day)


def path_born_at(times):
    start = nx.path_graph(len(times), create_using=nx.DiGraph)
    nx.set_node_attributes(start, dict(enumerate(times)), "time")
    return start


@pytest.mark.parametrize("model", [ATTACH, ARW, RELAY, WALK, FIRE])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 2}, "n must be at least the 3 nodes of the initial graph, got 2"),
        ({"attributes": ["x", "y"]}, "attributes must have one value per newcomer, which is 7"),
        ({"attributes": {None: 1}}, "other than None and NaN, got None"),
        ({"n": 1e14}, "n=.*needs about"),
    ],
)
def test_every_model_refuses_alike(model, arguments, message):
    start = wd.ArrayGraph([1, 2], [0, 1], node_data={"attribute": ["x", "y", "x"]})
    with pytest.raises(ValueError, match=message):
        model(**{"n": 10, "initial_graph": start, "attributes": {"x": 1}} | arguments)


@pytest.mark.parametrize("model", [AGING, DRAWN_M, RELAY])
@pytest.mark.parametrize("form", [list, pd.to_datetime, partial(np.array, dtype="datetime64[D]")])
def test_dates_grow_the_graph_of_their_days(model, form):
    grow = partial(model, len(DAYS) + 3, initial_graph=nx.path_graph(3, nx.DiGraph))
    by_days = grow(times=DAYS)
    by_dates = grow(times=form([date_of(day) for day in DAYS]))
    assert list(by_dates.edges) == list(by_days.edges)
    assert list(grow(times=[24 * day for day in DAYS]).edges) != list(by_days.edges)

    for node, day in by_days.nodes(data="time"):
        assert pd.Timestamp(by_dates.nodes[node]["time"]) == pd.Timestamp(date_of(day))
    for u, v, day in by_days.edges(data="time"):
        assert pd.Timestamp(by_dates.edges[u, v]["time"]) == pd.Timestamp(date_of(day))


@pytest.mark.parametrize("model", [AGING, RELAY])
def test_an_initial_graph_is_as_old_as_its_dates(model):
    grow = partial(model, len(DAYS) + 3, create_using=wd.ArrayGraph)
    births = [-90, -30, -2]
    by_days = grow(times=DAYS, initial_graph=path_born_at(births))
    dated_start = path_born_at([date_of(day) for day in births])
    by_dates = grow(times=[date_of(day) for day in DAYS], initial_graph=dated_start)
    assert edge_list(by_dates) == edge_list(by_days)
    assert edge_list(grow(times=DAYS, initial_graph=path_born_at([-1] * 3))) != edge_list(by_days)


@pytest.mark.parametrize("model", [AGING, RELAY])
def test_dates_that_fall_or_follow_numbers_are_refused(model):
    with pytest.raises(ValueError, match="times must never fall"):
        model(5, times=[date_of(1), date_of(0)])
    with pytest.raises(ValueError, match="initial_graph"):
        model(5, times=[date_of(0), date_of(1)], initial_graph=path_born_at([1, 2, 3]))


def test_relay_without_times_leaves_the_times_of_initial_edges_alone():
    start = nx.DiGraph([(1, 0, {"time": "morning"}), (2, 1, {"time": "evening"})])
    assert RELAY(10, initial_graph=start).edges[1, 0]["time"] == "morning"
