"""Dates as ``times``: they give the graph of the same days as numbers, and come out as dates."""

import datetime
from functools import partial
from zoneinfo import ZoneInfo

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nx_wdnet as wd

STEPS = 200
DAYS = np.cumsum(np.random.default_rng(1).integers(0, 4, STEPS))
START = np.datetime64("2020-02-20")
DATES = START + DAYS
INDEX = pd.DatetimeIndex(DATES)
DAY = np.timedelta64(1, "D")
TOKYO = datetime.timezone(datetime.timedelta(hours=9))

FORMS = {
    "datetime64[D]": DATES,
    "datetime64[ns]": DATES.astype("datetime64[ns]"),
    "datetime64 scalars": list(DATES),
    "date": DATES.tolist(),
    "datetime": DATES.astype("datetime64[s]").tolist(),
    "Timestamp": list(INDEX),
    "Series": pd.Series(INDEX),
    "Period": INDEX.to_period("D"),
    "text": [str(date) for date in DATES],
    "text with a zone": [f"{date}T09:00+09:00" for date in DATES],
    "Series with a zone": pd.Series(INDEX.tz_localize("UTC").tz_convert("Europe/Paris")),
}
GENERATORS = {
    "pa": partial(wd.pa_graph, STEPS, alpha=0.5, beta=0.3, xi=0.2, target_aging="(age + 1)**-2"),
    "pa, exponential": partial(wd.pa_graph, STEPS, target_aging="exp(-0.2 * age)"),
    "ba": partial(wd.barabasi_albert_graph, STEPS + 3, 2, aging=lambda age: 1 / (age + 1)),
    "ba, drawn m": partial(wd.barabasi_albert_graph, STEPS + 2, stats.poisson(3)),
    "relay": partial(wd.relay_linking_graph, STEPS + 3, 2, rate=0.05, p_relay=0.8),
}
arrays = partial(wd.pa_graph, seed=1, create_using=wd.ArrayGraph)


def days_since_start(times):
    instants = pd.to_datetime(list(times), utc=True).tz_localize(None)
    return ((instants - START) / DAY).tolist()


def assert_same_days(dated, numbered):
    assert dated.source.tolist() == numbered.source.tolist()
    assert dated.target.tolist() == numbered.target.tolist()
    assert days_since_start(dated.node_data["time"]) == numbered.node_data["time"].tolist()
    assert days_since_start(dated.edge_data["time"]) == numbered.edge_data["time"].tolist()


def start_at(first, second):
    G = nx.DiGraph([("a", "b", {"time": second}), ("b", "c", {})])
    nx.set_node_attributes(G, {"a": first, "b": second}, "time")
    return G


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("generator", GENERATORS)
def test_dates_give_the_graph_of_the_same_days_as_numbers(generator, form):
    grow = partial(GENERATORS[generator], seed=1, create_using=wd.ArrayGraph)
    assert_same_days(grow(times=FORMS[form]), grow(times=DAYS))


def test_hours_are_fractions_of_a_day():
    grow = partial(arrays, STEPS, target_aging="exp(-3 * age)")
    assert_same_days(grow(times=START + DAYS * np.timedelta64(3, "h")), grow(times=DAYS / 8))


def test_months_have_their_own_lengths():
    months = pd.period_range("2020-03", periods=50, freq="M")
    days = days_since_start(months.start_time)
    grow = partial(arrays, 50, target_aging="exp(-0.1 * age)")
    assert_same_days(grow(times=months), grow(times=days))
    assert_same_days(grow(times=np.arange("2020-03", "2024-05", dtype="M8[M]")), grow(times=days))


def test_durations_count_in_days_and_stay_durations():
    grow = partial(arrays, STEPS, target_aging="exp(-0.2 * age)")
    lasting = grow(times=pd.to_timedelta(DAYS, unit="D"))
    numbered = grow(times=DAYS)
    assert lasting.target.tolist() == numbered.target.tolist()
    assert (lasting.node_data["time"] / DAY).tolist() == numbered.node_data["time"].tolist()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.DiGraph, ig.Graph])
def test_every_class_of_graph_gets_dates(kind, form):
    G = wd.pa_graph(STEPS, times=FORMS[form], seed=1, create_using=kind)
    if kind is ig.Graph:
        of_nodes = G.vs["time"]
        of_edges = G.es["time"]
    else:
        of_nodes = [time for _, time in G.nodes(data="time")]
        of_edges = [time for *_, time in G.edges(data="time")]
    assert all(isinstance(time, datetime.date) for time in of_nodes + of_edges)
    before = DAYS[0] - 1
    assert days_since_start(of_nodes) == [before, before, *DAYS]
    assert days_since_start(of_edges) == [before, *DAYS]


@pytest.mark.parametrize(
    "time",
    [
        datetime.date(2020, 1, 1),
        datetime.datetime(2020, 1, 1),
        datetime.datetime(2020, 7, 1, 12, tzinfo=TOKYO),
        pd.Timestamp("2020-01-01 00:00:00.000000001"),
        pd.Timestamp("2020-01-01 00:00:00.000000001", tz="UTC"),
    ],
)
def test_a_time_comes_out_as_it_went_in(time):
    born = wd.pa_graph(1, times=[time]).nodes[2]["time"]
    assert born == time
    assert getattr(born, "tzinfo", None) == getattr(time, "tzinfo", None)


def test_times_with_a_zone_are_ordered_as_instants():
    """The clocks go back between the two, so the later one reads earlier."""
    times = ["2020-10-25T02:45+02:00", "2020-10-25T02:15+01:00"]
    first, second = arrays(2, times=times).node_data["time"][2:]
    assert second - first == datetime.timedelta(minutes=30)


@pytest.mark.parametrize("form", [np.datetime64, str, pd.Timestamp, datetime.date.fromisoformat])
def test_an_initial_graph_has_dates_or_else_the_day_before_the_first(form):
    grow = partial(arrays, STEPS, target_aging="(age + 1)**-0.5")
    dated = grow(times=DATES, initial_graph=start_at(form("2020-01-21"), form("2020-02-18")))
    assert_same_days(dated, grow(times=DAYS, initial_graph=start_at(-30, -2)))
    assert dated.node_data["time"][2] == DATES[0] - DAY


def test_a_dated_graph_grows_onward_by_days():
    grow = partial(arrays, 50, target_aging="exp(-0.2 * age)")
    dated = grow(initial_graph=arrays(STEPS, times=DATES))
    assert_same_days(dated, grow(initial_graph=arrays(STEPS, times=DAYS)))


@pytest.mark.parametrize("times", [[], DATES[:0]])
def test_no_steps_leave_the_dates_of_the_initial_graph(times):
    start = arrays(STEPS, times=DATES)
    A = arrays(0, times=times, initial_graph=start)
    assert A.node_data["time"].tolist() == start.node_data["time"].tolist()


def test_centuries_in_nanoseconds_do_not_overflow():
    times = np.array(["1700", "1900", "2200"], dtype="datetime64[ns]")
    grow = partial(arrays, 3, target_aging="age < 100000")
    with pytest.warns(RuntimeWarning, match="1 of 3 steps were cut short"):
        assert_same_days(grow(times=times), grow(times=(times.astype("M8[D]") - START) / DAY))


def test_a_table_with_a_zone_is_an_initial_graph_for_times_with_one():
    times = pd.date_range("2020-01-01", periods=4, tz=ZoneInfo("Asia/Tokyo"))
    table = pd.DataFrame({"source": [0], "target": [1], "time": times[:1]})
    assert list(arrays(3, times=times[1:], initial_graph=table).edge_data["time"]) == list(times)


def test_a_zone_on_one_side_only_is_warned_of():
    start = start_at("2020-01-01", "2020-01-02")
    with pytest.warns(UserWarning, match="such as 2020-01-01, are read as UTC"):
        arrays(1, times=["2020-02-01T00:00+09:00"], initial_graph=start)


@pytest.mark.parametrize(
    ("times", "start", "message"),
    [
        ([START, 5], None, "got 5 at position 1; .* all dates"),
        ([5, "2020-01-01"], None, "got '2020-01-01' at position 1; .* all dates"),
        ([START, np.datetime64("NaT", "D")], None, "NaT.* at position 1"),
        (["2020-01-02", "2020-01-01"], None, "never fall, got '2020-01-01' after '2020-01-02'"),
        (
            [START, START],
            start_at(1, 2),
            "node 'a' .* time=1; .* dates and numbers cannot be mixed",
        ),
        ([START, START], start_at("2020-01-01", 2), "node 'b' .* time=2; .* cannot be mixed"),
        ([1, 2], start_at("2020-01-01", None), "node 'a' .* dates and numbers cannot be mixed"),
        ([START, START], start_at(None, "May"), "node 'b' .* time='May'; it must be a date"),
        ([START, START], start_at(None, "2021"), "node 'b' .* first of times, which is 2020-02-20"),
        ([START, START], start_at(DAY, None), "node 'a' .* it must be a date"),
        (["1700", "2200-01-01T00:00:00.000000001"], None, "too long for datetime64.ns."),
        (["2020-01-01T00:00:00.000000001"] * 2, start_at("1500", None), "too long for"),
    ],
)
def test_bad_dates_are_refused(times, start, message):
    with pytest.raises(ValueError, match=message):
        wd.pa_graph(2, times=times, initial_graph=start)


def test_dates_that_floats_cannot_tell_apart_are_refused():
    times = ["2000", "2020-01-01T00:00:00.000000001", "2020-01-01T00:00:00.000000002"]
    with pytest.raises(ValueError, match="at position 2, which floats would run together"):
        wd.pa_graph(3, times=times)
