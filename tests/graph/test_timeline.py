"""The timeline, for each kind of time."""

import datetime

import numpy as np
import pytest

from nx_wdnet.graph._timeline import Timeline


def read(times):
    return Timeline.from_argument(times, count=len(times), per="step")


@pytest.mark.parametrize(
    ("times", "kind", "elapsed"),
    [
        ([-3, -3, 4], "numbers", [0, 0, 7]),
        ([0.5, 0.5, 2.0], "numbers", [0, 0, 1.5]),
        (["2020-02-28", "2020-02-28", "2020-03-01 12:00"], "dates", [0, 0, 2.5]),
        (np.array(["2020", "2020", "2021"], dtype="datetime64[Y]"), "dates", [0, 0, 366]),
        ([datetime.timedelta(hours=hours) for hours in (6, 6, 12)], "durations", [0, 0, 0.25]),
    ],
)
def test_elapsed_time_and_back(times, kind, elapsed):
    timeline = read(times)
    assert (timeline.kind, timeline.elapsed().tolist()) == (kind, elapsed)
    assert timeline.periods().index.tolist() == [0, 0, 1]
    again = timeline.at(timeline.elapsed()).values
    assert (again.dtype, again.tolist()) == (timeline.values.dtype, timeline.values.tolist())


def test_a_time_between_two_days_gets_a_finer_type():
    days = read(np.array(["2020-01-01"], dtype="datetime64[D]"))
    assert days.at(np.array([1.25])).values.tolist() == [datetime.datetime(2020, 1, 2, 6)]


def test_large_integers_are_subtracted_exactly():
    assert Timeline(np.array([2**62, 2**62 + 1])).elapsed().tolist() == [0, 1]
    assert Timeline(np.array([-(2**62), 2**62])).elapsed().tolist() == [0, 2**63]


def test_calendar_years():
    years = read(["2019-01-01", "2019-12-31", "2020-01-01"]).in_calendar_years()
    assert years.periods().index.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["2020-01-02", "2020-01-01"], "never fall, got '2020-01-01' after '2020-01-02'"),
        (["2020-01-02", 5], "got 5 at position 1"),
        ([1, 2**60], "floats would run together"),
    ],
)
def test_bad_times(times, message):
    with pytest.raises(ValueError, match=message):
        read(times)
