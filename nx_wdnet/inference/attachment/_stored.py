"""Bring the pickled fits of earlier releases up to today's state.

None of them recorded a covariance or convergence, so they get no `Estimates`.
"""

from ..._util.state import State
from ...generators.attachment._pa_arguments import SCENARIOS
from ...graph._caller import is_name
from ._pa_model import count_draws


def pa_fit_from_version_1(state: State) -> State:
    """Give version 2. Version 1 was directed, had one edge a step, and kept no times."""
    params = state["params"]
    # It kept a parameter's status only as the first words of its note.
    not_free = ("not identified", "fixed")
    free = [name for name in params if not state["notes"].get(name, "").startswith(not_free)]
    of_scores = [name for name in free if name not in SCENARIOS]
    occurring = [name for name in free if name in SCENARIOS and params[name] > 0]
    return state | {
        "draws": count_draws(params, state["steps"]),
        "free_parameters": len(of_scores) + max(len(occurring) - 1, 0),
        "_fingerprint": None,
    }


def pa_fit_from_version_2(state: State) -> State:
    """Give version 3. Version 2 kept the outline and the way to the times in one dict."""
    unrecorded = ("_estimates", "_options", "_fitness", "_outline", "_time_lookup")
    state = state | dict.fromkeys(unrecorded)
    timetable = state.pop("_timetable", None)
    if timetable is None:
        return state
    state["_outline"] = {
        "start": state["initial_graph"],
        "start_times": timetable["start"],
        "step_times": timetable["steps"],
        "links": None,
        "kinds": None,
        "kind_values": [],
        "is_coarse": timetable["is_coarse"],
    }
    time = timetable["time"]
    state["_time_lookup"] = {
        "name": time if is_name(time) else None,
        "values": None if is_name(time) else time,
        "checksum": timetable["checksum"],
        "text": None,
    }
    return state


def barabasi_albert_fit_from_version_1(state: State) -> State:
    """Give version 2. Version 1 kept the times of the start and of the newcomers in one array."""
    state = state | {"_estimates": None}
    arrivals = state.pop("_arrivals")
    initial_nodes = arrivals["start"].number_of_nodes()
    state["_outline"] = {
        "start": arrivals["start"],
        "start_times": arrivals["times"][:initial_nodes],
        "step_times": arrivals["times"][initial_nodes:],
        "links": arrivals["links"],
        "kinds": arrivals["kinds"],
        "kind_values": arrivals["values"],
        "is_coarse": None,
    }
    return state
