"""The event model: speed, coverage, and how it does on messages and contacts"""

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import nx_wdnet as wd

from .data import edge_table
from .timing import measure, seconds, table

# These are the estimates on messages, in days.
MESSAGES = {
    "sent_decay": 1.112,
    "received": 0.7755,
    "received_decay": 0.7545,
    "popular_decay": 0.6538,
    "active": 0.1018,
    "active_decay": 0.569,
    "repeat": -1.2995,
    "repeat_decay": 0.6421,
    "reply": 0.8968,
    "reply_decay": 0.8531,
    "explore": 0.0453,
    "explore_decay": 0.6076,
}
SECONDS_PER_DAY = 86_400
MEAN_GAP = 100 / SECONDS_PER_DAY
SCALES = MEAN_GAP * 7.0 ** np.arange(7)
SCENARIOS = {"alpha": 0.01, "beta": 0.97, "gamma": 0.02}
DEFAULT = wd.EventModel(MESSAGES, scales=SCALES).terms
FURTHER = ("triangle", "unanswered", "approached", "newcomer")
TOP = 10


def run(*, quick: bool, figure: Path | None) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        parts = [
            speed([10**4] if quick else [10**5, 10**6]),
            coverage(logs=3 if quick else 60),
            on_messages(quick=quick),
            on_contacts(quick=quick),
        ]
    return "\n\n".join(parts)


def grow(events: int, seed: int, *, directed: bool = True) -> wd.ArrayGraph:
    times = np.random.default_rng(seed).exponential(MEAN_GAP, events).cumsum()
    model = wd.EventModel(MESSAGES, scales=SCALES, directed=directed)
    return model.generate(times, scenarios=SCENARIOS, seed=seed, create_using=wd.ArrayGraph)


def speed(sizes: list[int]) -> str:
    """From times to an ArrayGraph, and from that to a fit."""
    wd.fit_events(grow(5000, seed=1), time="time")  # This does every import.

    def rows() -> Iterator[list[str]]:
        for events in sizes:
            generating = measure(partial(grow, events, seed=1))
            fitting = measure(partial(wd.fit_events, grow(events, seed=1), time="time"))
            row = [f"{events:,}"]
            for cost in (generating, fitting):
                row += [seconds(cost.seconds), f"{cost.peak_bytes / events:,.0f}"]
            yield row

    header = (
        "events",
        "times → ArrayGraph",
        "bytes an event",
        "ArrayGraph → fit",
        "bytes an event",
    )
    return table(header, rows())


def in_seconds(params: dict[str, float]) -> dict[str, float]:
    """The same model, with its scales in seconds."""
    log_unit = np.log(SECONDS_PER_DAY)
    converted = dict(params)
    for term in ("repeat", "reply", "explore"):
        converted[term] += params[f"{term}_decay"] * log_unit
    for term, unit_term in (("received", "sent"), ("active", "popular")):
        converted[term] += (params[f"{term}_decay"] - params[f"{unit_term}_decay"]) * log_unit
    return converted


def coverage_row(
    label: str,
    *,
    logs: int,
    events: int = 2000,
    directed: bool = True,
    unit: float = 1,
    period: float = 0,
    sort: bool = False,
    bootstrap: int = 0,
) -> list[str]:
    """How often the 95% intervals cover. ``period`` rounds the times, and is in mean gaps."""
    truth = MESSAGES if unit == 1 else in_seconds(MESSAGES)
    outcomes = []
    warned = 0
    for seed in range(logs):
        edges = grow(events, seed, directed=directed).to_pandas()[["source", "target", "time"]]
        if period:
            edges["time"] = (edges["time"] / (period * MEAN_GAP)).round() * (period * MEAN_GAP)
        if sort:
            edges = edges.sort_values(["time", "source", "target"])
        G = wd.as_array_graph(edges.assign(time=edges["time"] * unit), directed=directed)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            fit = wd.fit_events(G, time="time", scales=SCALES * unit)
        warned += bool(caught)
        if bootstrap:
            fit = fit.bootstrap(bootstrap, seed=seed)
        intervals = pd.DataFrame(fit.conf_int(), index=["low", "high"]).T.dropna()
        true = pd.Series(truth)[intervals.index]
        outcomes.append(true.between(intervals["low"], intervals["high"]).astype(float))

    covers = pd.DataFrame(outcomes, columns=list(truth))
    shares = [covers.stack().mean(), covers.mean().min(), covers.mean().max()]
    shares += [covers.isna().to_numpy().mean(), warned / logs]
    return [label, f"{events:,}", str(logs), *(f"{share:.1%}" for share in shares)]


COVERAGE = ("times", "events", "logs", "cover", "least", "most", "no interval", "fits that warn")


def coverage(*, logs: int) -> str:
    def rows() -> Iterator[list[str]]:
        yield coverage_row("exact, in days", logs=logs)
        yield coverage_row("exact, in seconds", logs=logs, unit=SECONDS_PER_DAY)
        yield coverage_row("rounded to the mean gap", logs=max(logs // 4, 1), period=1)

    return table(COVERAGE, rows())


def thorough_coverage() -> str:
    def rows() -> Iterator[list[str]]:
        yield coverage_row("exact, in days", logs=300)
        yield coverage_row("exact, in seconds", logs=100, unit=SECONDS_PER_DAY)
        yield coverage_row("exact", logs=200, events=500)
        yield coverage_row("exact, undirected", logs=100, directed=False)
        yield coverage_row("rounded to a tenth of the mean gap", logs=50, period=0.1)
        yield coverage_row("rounded to the mean gap", logs=30, period=1)
        yield coverage_row("rounded to 10 gaps", logs=20, period=10)
        yield coverage_row("the same, after `bootstrap(20)`", logs=20, period=10, bootstrap=20)
        yield coverage_row("the same, with sorted rows", logs=10, period=10, sort=True)

    return table(COVERAGE, rows())


def most_recent_contact(edges: pd.DataFrame, start: int) -> tuple[float, float]:
    """Hits at 10 and reciprocal rank, if contacts rank by their latest event in either direction.

    The strangers share the mean of the remaining places.
    """
    contacts: dict[object, list[object]] = {}
    ranks = []
    for position, (i, j) in enumerate(zip(edges["source"], edges["target"], strict=True)):
        if position >= start and j in contacts:
            known = contacts.get(i, [])
            candidates = len(contacts) - (i in contacts)
            ranks.append(known.index(j) + 1 if j in known else (len(known) + 1 + candidates) / 2)
        for node, other in ((i, j), (j, i)):
            known = contacts.setdefault(node, [])
            if other in known:
                known.remove(other)
            known.insert(0, other)
    return float(np.mean(np.array(ranks) <= TOP)), float(np.mean(1 / np.array(ranks)))


def real_log(name: str, *, quick: bool) -> tuple[str, pd.DataFrame]:
    label, edges = edge_table(name, quick=quick)
    if label != name:
        edges = grow(2000, seed=1).to_pandas()[["source", "target", "time"]]
    return label, edges


def on_messages(*, quick: bool) -> str:
    label, edges = real_log("messages", quick=quick)
    if not pd.api.types.is_numeric_dtype(edges["time"]):
        edges["time"] = pd.to_datetime(edges["time"])
    start = len(edges) * 8 // 10
    choices = {"default": DEFAULT, **{f"with {term}": (*DEFAULT, term) for term in FURTHER}}
    choices["with all four"] = (*DEFAULT, *FURTHER)

    def held_out() -> Iterator[list[str]]:
        for name, terms in choices.items():
            score = wd.fit_events(edges[:start], time="time", terms=terms).score(edges)
            keys = ("log_likelihood", "hits_at_10", "reciprocal_rank")
            yield [name, *(f"{score[key]:.3f}" for key in keys)]
        baseline = most_recent_contact(edges, start)
        yield ["the most recent contact", "", *(f"{value:.3f}" for value in baseline)]

    header = (f"{label}, the last 20%", "log-likelihood", "hits at 10", "reciprocal rank")
    scores = table(header, held_out())

    results = []
    for terms in (DEFAULT, choices["with all four"]):
        fit = wd.fit_events(edges, time="time", terms=terms)
        results.append(wd.goodness_of_fit(edges, fit, replicates=3 if quick else 100, seed=1))
    rows = []
    for name, observed in results[0].observed.items():
        row = [name, f"{observed:.5g}"]
        for result in results:
            values = result.simulated[name]
            row += [f"{values.mean():.5g}", f"{values.max():.5g}", f"{result.p_value[name]:.2f}"]
        rows.append(row)
    header_of_fit = (label, "observed", "default", "largest", "p", "all terms", "largest", "p")
    return f"{scores}\n\n{table(header_of_fit, rows)}"


def on_contacts(*, quick: bool) -> str:
    label, edges = real_log("contacts", quick=quick)
    G = wd.as_array_graph(edges, directed=False)
    fits = {
        "events": wd.fit_events(G, time="time"),
        "attachment": wd.fit_pa(G, time="time", ties="ordered"),
    }
    rows = [[name, f"{fit.log_likelihood / len(edges):.3f}"] for name, fit in fits.items()]
    return table((f"{label}, undirected", "log-likelihood an event"), rows)


if __name__ == "__main__":
    # These two take minutes, so they are run by name: python -m benchmarks.events coverage
    warnings.simplefilter("ignore")
    if sys.argv[1:] == ["coverage"]:
        thorough_coverage()
    elif sys.argv[1:] == ["large"]:
        speed([10**6, 10**7])
    else:
        sys.exit("usage: python -m benchmarks.events coverage | large")
