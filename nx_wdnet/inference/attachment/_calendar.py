"""TRANSITION: use graph/_timeline.py."""

from typing import Any

from ...graph._timeline import Timeline, kind_of  # noqa: F401


def exact_times(column: Any, refuse: Any) -> Any:
    return Timeline.read(column, refuse).values


def elapsed(times: Any, origin: Any) -> Any:
    return Timeline(times).elapsed(origin)


def first_times(graph: Any, times: Any) -> Any:
    return Timeline(times).first_of_each_node(graph).values
