"""The model of greatest entropy beside NEMtropy"""

import io
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import nx_wdnet as wd

from .data import edge_table
from .timing import measure, seconds, table

PEERS = ("NEMtropy",) if find_spec("NEMtropy") else ()


def flows(*, quick: bool) -> tuple[str, np.ndarray]:
    """The input-output table if --data has it, else a stand-in; with a name to print."""
    path = Path(os.environ.get("NX_WDNET_DATA", "")) / "wiod2011-flows.csv.gz"
    if not quick and path.exists():
        return "wiod2011", pd.read_csv(path, index_col=0).to_numpy(dtype=float, copy=True)
    size = 60 if quick else 1435
    rng = np.random.default_rng(1)
    masses = rng.lognormal(sigma=1.5, size=size)
    noise = rng.lognormal(sigma=1.5, size=(size, size))
    return "a stand-in for wiod2011", np.floor(np.outer(masses, masses) * noise / 10)


def their_fit(W: np.ndarray) -> object:
    """Fit NEMtropy's "crema" on its "dcm_exp", which is the same model as ours.

    Newton's method is its default. On usairports its other two leave errors of 7% and 40%.
    """
    from NEMtropy import DirectedGraph

    with (
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        graph = DirectedGraph(W)
        graph.solve_tool(
            model="crema",
            method="newton",
            initial_guess="strengths",
            adjacency="dcm_exp",
            method_adjacency="newton",
            initial_guess_adjacency="degrees",
        )
    return graph


def their_error(graph: object, W: np.ndarray) -> float:
    """The largest relative error of a degree or a strength, as in `MaxEntropyModel.error`."""
    odds = np.outer(graph.x, graph.y)
    np.fill_diagonal(odds, 0)
    probabilities = odds / (1 + odds)
    rates = np.add.outer(graph.b_out, graph.b_in)
    weights = np.divide(probabilities, rates, out=np.zeros(W.shape), where=rates != 0)
    errors = []
    for expected, observed in ((probabilities, W > 0), (weights, W)):
        for axis in (0, 1):
            goals = observed.sum(axis)
            errors.append(np.abs(expected.sum(axis)[goals > 0] / goals[goals > 0] - 1).max())
    return float(np.max(errors))


def comparison_rows(*, quick: bool) -> Iterator[list[str]]:
    airports, edges = edge_table("usairports", quick=quick)
    networks = [(airports, wd.as_array_graph(edges).to_scipy().toarray()), flows(quick=quick)]
    _, small = flows(quick=True)
    np.fill_diagonal(small, 0)
    # Neither imports nor Numba's compiling are timed.
    wd.MaxEntropyModel(small)
    if PEERS:
        their_fit(small)

    for name, W in networks:
        np.fill_diagonal(W, 0)
        start = time.process_time()
        model = wd.MaxEntropyModel(W)
        ours = time.process_time() - start
        yield [name, "ours", seconds(ours), f"{model.error:.0e}", ""]
        if PEERS:
            start = time.process_time()
            graph = their_fit(W)
            theirs = time.process_time() - start
            error = f"{their_error(graph, W):.0e}"
            yield [name, "NEMtropy", seconds(theirs), error, f"{theirs / ours:.1f}"]


def scaling_rows(sizes: tuple[int, ...]) -> Iterator[list[str]]:
    for size in sizes:
        rng = np.random.default_rng(1)
        source, target = rng.integers(size, size=(2, 10 * size))
        weights = rng.lognormal(sigma=2, size=10 * size)
        G = wd.ArrayGraph(source, target, edge_data={"weight": weights})
        cost = measure(partial(wd.MaxEntropyModel, G))
        # The time of a draw hardly depends on the weights, and a model without them fits at once.
        draw = measure(partial(wd.MaxEntropyModel(G, weight=None).generate, seed=1))
        peak = f"{cost.peak_bytes / 1e6:,.0f} MB"
        yield [f"{size:,}", seconds(cost.seconds), peak, seconds(draw.seconds)]


def run(*, quick: bool, figure: Path | None) -> str:
    header = ["dense matrix → fitted model", "by", "CPU time", "largest error", "times ours"]
    scaling = ["nodes, with 10 edges each; ArrayGraph → model", "fit", "peak", "drawing a wiring"]
    parts = []
    if not PEERS:
        parts.append("NEMtropy is left out, as it is not installed: run 'pip install NEMtropy'.")
        print(parts[0], end="\n\n")
    parts.append(table(header, comparison_rows(quick=quick)))
    parts.append(table(scaling, scaling_rows((200,) if quick else (1000, 3000))))
    return "\n\n".join(parts)
