"""Dates are exact, as labels and as times."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import nx_wdnet as wd
from nx_wdnet.convert.tables._columns import as_sequence
from nx_wdnet.convert.tables._times import read_times

FINE = pd.Timestamp("2020-01-01") + pd.to_timedelta([2, 1, 3], unit="ns")


def times(values):
    return read_times(as_sequence("time", values), lambda i: ValueError(f"entry {i}"))


@pytest.mark.parametrize("stamps", [FINE, FINE.tz_localize("Asia/Tokyo"), FINE - FINE[0]])
def test_labels_finer_than_a_microsecond(stamps):
    table = pd.DataFrame({"source": stamps[:2], "target": stamps[1:]})
    assert list(wd.as_array_graph(table).to_networkx()) == list(stamps)
    assert wd.weighted_pagerank(table).index.tolist() == list(stamps)
    assert wd.ArrayGraph([], [], labels=stamps).labels == tuple(stamps)
    theirs = pl.from_pandas(table)
    assert wd.weighted_pagerank(theirs)["node"].to_pandas().tolist() == list(stamps)


def test_labels_in_mixed_units():
    days = pd.to_datetime(["2020-01-01", "2020-01-02"])
    table = pd.DataFrame({"source": days.as_unit("s"), "target": days[::-1].as_unit("ns")})
    assert wd.as_array_graph(table).labels == tuple(days)


def test_attributes_that_python_cannot_hold():
    far = np.array(["12000-01-01"], dtype="datetime64[D]")
    data = {"fine": FINE.to_numpy()[:1], "far": far}
    assert wd.ArrayGraph([0], [0], edge_data=data).to_igraph().es[0].attributes() == {
        "fine": FINE[0],
        "far": far[0],
    }


@pytest.mark.parametrize(
    "values",
    [
        FINE.tz_localize("UTC").tz_convert("Asia/Tokyo").to_series(),
        [stamp.isoformat() for stamp in FINE],
        [f" {stamp.isoformat()}000Z" for stamp in FINE],
        list(FINE.to_numpy()),
        list(FINE),
    ],
)
def test_times_finer_than_a_microsecond(values):
    assert (times(values) == FINE.to_numpy()).all()


def test_long_durations_keep_their_nanoseconds():
    assert np.diff(times(FINE - pd.Timestamp("1990"))).tolist() == [-1, 2]


@pytest.mark.parametrize("other", ["2020-01-01T00:00:00.0000000001", "1500-01-01"])
def test_what_cannot_be_held_exactly_is_refused(other):
    with pytest.raises(ValueError, match="entry 1"):
        times([FINE[0].isoformat(), other])


def test_times_with_and_without_a_zone():
    with pytest.warns(UserWarning, match="read as UTC"):
        assert len(set(times(["2020-01-01T09:00+09:00", "2020-01-01"]))) == 1


def test_periods_and_empty_rows_in_a_fit():
    log = wd.pa_graph(400, alpha=0.3, beta=0.4, gamma=0.3, seed=1, create_using=wd.ArrayGraph)
    table = log.to_pandas()[["source", "target"]]
    expected = wd.fit_pa(table, time=range(401)).params
    table["Time "] = pd.period_range("1970-01", periods=401, freq="M")
    table = table.sample(frac=1, random_state=1).reindex([*range(200), 999, *range(200, 401)][::-1])
    for time in ("time", table["Time "], table["Time "].dropna()[::-1], table["Time "].to_numpy()):
        assert wd.fit_pa(table, time=time).params == pytest.approx(expected)
