"""Compare an observed graph with the graphs of a fitted model."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._util.checks import is_real, show, to_float
from ..._util.state import restore_state
from ..._util.tables import format_table
from ..._util.types import Floats, Seed
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._read import origin_of, read_graph
from ...graph._weights import edge_weights
from ..likelihood._pa_result import PAFit
from ._repeats import KINDS, count_repeats, warn_of_repeats
from ._simulate import apply_statistic, simulate
from ._statistics import default_statistics

Statistics = Mapping[str, Callable[[ArrayGraph], float]]

_STATE_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit:
    """The result of `goodness_of_fit`. It prints as a table.

    Attributes
    ----------
    observed, interval, p_value, simulated : dict
        By statistic: its observed value; the 2.5% and 97.5% quantiles of the simulated values; the
        Monte Carlo p-value; and the array of simulated values.

    Examples
    --------
    >>> G = wd.pa_graph(100, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> edges = {"edges": wd.ArrayGraph.number_of_edges}
    >>> wd.goodness_of_fit(G, wd.fit_pa(G), statistics=edges, seed=1)
           observed  2.5%  97.5%  p-value
    edges       101   101    101        1
    """

    observed: dict[str, float]
    interval: dict[str, tuple[float, float]]
    p_value: dict[str, float]
    simulated: dict[str, Floats]

    def __repr__(self) -> str:
        rows = [
            (k, value, *self.interval[k], self.p_value[k]) for k, value in self.observed.items()
        ]
        return format_table(("", "observed", "2.5%", "97.5%", "p-value"), rows)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)


GoodnessOfFit.__module__ = "nx_wdnet"  # pickles name the public path, which never moves


def _measure(statistics: Statistics, graph: ArrayGraph) -> dict[str, float]:
    values = {name: apply_statistic(statistic, graph) for name, statistic in statistics.items()}
    for name, value in values.items():
        if not is_real(value):
            raise TypeError(f"statistics[{name!r}] must return a number, got {show(value)}")
    return {name: to_float(value) for name, value in values.items()}


def _row(measure: Callable[[ArrayGraph], dict[str, float]], graph: ArrayGraph) -> list[float]:
    """A replicate's statistics, then its repeats. A caller's own model may give any object."""
    repeats = count_repeats(graph) if isinstance(graph, ArrayGraph) else [math.nan] * len(KINDS)
    return [*measure(graph).values(), *repeats]


def _as_fitted(graph: ArrayGraph, weight: Hashable | None) -> ArrayGraph:
    """What `fit_pa` saw: no isolated node, no edge of weight 0, and its weights as "weight"."""
    weights = edge_weights(graph, weight)
    edges = weights > 0
    nodes, ends = np.unique([graph.source[edges], graph.target[edges]], return_inverse=True)
    source, target = ends.reshape(2, -1)
    return ArrayGraph(
        source,
        target,
        labels=[graph.labels[node] for node in nodes.tolist()],
        edge_data={k: v[edges] for k, v in (graph.edge_data | {"weight": weights}).items()},
        node_data={k: v[nodes] for k, v in graph.node_data.items()},
        graph_data=graph.graph_data,
    )


def goodness_of_fit(
    G: Any,
    fit: Any,
    *,
    statistics: Statistics | None = None,
    replicates: int = 100,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> GoodnessOfFit:
    r"""Ask, statistic by statistic, whether G looks like the graphs of a fit.

    With :math:`R` replicates, of which :math:`k` are at least as far out as G on its nearer side,
    the two-sided p-value is :math:`\min(1, 2 (k + 1) / (R + 1))`. The parameters were fitted to G
    itself, so these p-values are conservative: a right model is rejected less often than they say.
    They are not corrected for the number of statistics.

    Parameters
    ----------
    G : graph
        For a `PAFit` it is measured as it was fitted: without isolated nodes and edges of weight
        0, and with the fitted weights as ``weight``.
    fit : PAFit or StructureFit
        Or anything else with a ``generate`` method that `simulate` can call.
    statistics : mapping, optional
        From a name to a function of an `ArrayGraph` that returns a number. The defaults ignore
        weights: the largest in- and out-degree and their 99% quantiles, the four assortativity
        coefficients, mean clustering as in NetworkX, and the share of links between distinct nodes
        that are returned.
    replicates, seed, n_jobs, progress
        As in `simulate`.

    Returns
    -------
    GoodnessOfFit

    Warns
    -----
    RuntimeWarning
        If a statistic is undefined (``nan``) for G or for replicates, which are then left out.
        Also if G has next to no parallel edges or loops and the replicates have many, or the other
        way round, since that alone can reject a model.

    References
    ----------
    Y. Yuan, T. Wang, J. Yan and P. Zhang (2023). Generating general preferential attachment
    networks with R package wdnet, section 5.

    Examples
    --------
    >>> G = wd.pa_graph(500, alpha=0.3, beta=0.4, gamma=0.3, seed=1)
    >>> result = wd.goodness_of_fit(G, wd.fit_pa(G), seed=1)
    >>> result.p_value["clustering"] > 0.02
    True
    """
    if not callable(getattr(fit, "generate", None)):
        raise TypeError(f"fit must be the result of fit_pa or fit_structure, got {show(fit)}")
    measure: Callable[[ArrayGraph], dict[str, float]] = default_statistics
    if statistics is not None:
        if not (
            isinstance(statistics, Mapping)
            and statistics
            and all(map(callable, statistics.values()))
        ):
            raise TypeError(f"statistics must map names to functions, got {show(statistics)}")
        measure = partial(_measure, dict(statistics))
    graph = read_graph(G, origin_of(G))
    if not graph.directed:
        raise ValueError("G must be directed, as the fitted models are; it is undirected")
    if isinstance(fit, PAFit):
        graph = _as_fitted(graph, fit.weight)
    observed, row = measure(graph), partial(_row, measure)
    rows = simulate(fit.generate, row, replicates, seed=seed, n_jobs=n_jobs, progress=progress)
    rows, repeats = np.hsplit(rows, [len(observed)])
    warn_of_repeats(graph, repeats)

    result = GoodnessOfFit(observed, {}, {}, dict(zip(observed, rows.T, strict=True)))
    undefined = []
    for name, value in observed.items():
        values = result.simulated[name][~np.isnan(result.simulated[name])]
        if math.isnan(value) or len(values) < len(rows):
            in_g = "G and " * math.isnan(value)
            undefined.append(f"{name} for {in_g}{len(rows) - len(values)} replicate(s)")
        low, high = np.quantile(values, [0.025, 0.975]).tolist() if len(values) else [math.nan] * 2
        beyond = min(int(np.sum(values <= value)), int(np.sum(values >= value)))
        p_value = min(1.0, 2 * (beyond + 1) / (len(values) + 1))
        result.interval[name] = low, high
        result.p_value[name] = p_value if len(values) and not math.isnan(value) else math.nan
    if undefined:
        warn(f"statistics are undefined (nan): {'; '.join(undefined)}")
    return result
