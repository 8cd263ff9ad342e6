"""Compare an observed graph with the graphs of a fitted model or a null model."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, show
from ..._util.memory import require_memory
from ..._util.types import Floats, Seed
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._read import origin_of, read_graph
from ...nulls._null import NullModel
from ..attachment._ba_result import BarabasiAlbertFit
from ..attachment._result import LikelihoodFit, check_direction
from ..structure._result import StructureFit
from ._layout import Layout
from ._repeats import KINDS, count_repeats, warn_of_repeats
from ._result import GoodnessOfFit, summarise
from ._simulate import apply_statistic, simulate
from ._statistics import AGES, default_statistics, null_statistics
from ._views import View, places_in, warn_of_values_per_node

Statistics = Mapping[str, Callable[[ArrayGraph], Any]]
Measure = Callable[[ArrayGraph], dict[str, Any]]


def _measure(statistics: Statistics, view: View | None, graph: ArrayGraph) -> dict[str, Any]:
    graph = graph if view is None else view(graph)
    return {name: apply_statistic(statistic, graph) for name, statistic in statistics.items()}


def _observe(given: ArrayGraph, fit: Any) -> tuple[ArrayGraph, View | None]:
    """G as the statistics see it, and how they see the model's graphs."""
    if isinstance(fit, NullModel):
        check_direction(given, fit._graph.directed)
        if (places := places_in(given, fit._graph.labels)) is None:
            warn(f"G, {given}, has other nodes than the graph of the null model, {fit._graph}")
        return View((), None, fit.weight)(given), View(given.labels, places, fit.weight)
    if isinstance(fit, LikelihoodFit):
        check_direction(given, fit._directed())
        graph = fit._as_fitted(given)
        if isinstance(fit, BarabasiAlbertFit) and fit._size == given.number_of_nodes():
            view = View(given.labels, places_in(given, graph.labels), None)
            return view(graph), view
        return graph, None
    if isinstance(fit, StructureFit):
        check_direction(given, True)
    return given, None


def _row(measure: Measure, layout: Layout, graph: ArrayGraph) -> Floats:
    """A replicate's statistics, repeats and direction. A caller's model may give any object."""
    about = [math.nan] * (len(KINDS) + 1)
    if isinstance(graph, ArrayGraph):
        about = [*count_repeats(graph), graph.directed]
    return np.append(layout.flatten(measure(graph)), about)


def _warn_of_undefined(layout: Layout, observed: Floats, rows: Floats) -> None:
    undefined, is_keyed = [], False
    for name, place in layout.places.items():
        in_g, lacking = np.isnan(observed[place]), np.isnan(rows[:, place])
        if entries := np.count_nonzero(in_g | lacking.any(axis=0)):
            which = f"{entries:,} of the {len(in_g):,} entries of " * (layout.forms[name] != ())
            count = np.count_nonzero(lacking.any(axis=1))
            is_keyed |= bool(count) and isinstance(layout.forms[name], list)
            undefined.append(f"{which}{name} for {'G and ' * bool(in_g.any())}{count} replicate(s)")
    if undefined:
        advice = (
            "; a replicate that lacks a key is left out of it, which biases it: give a curve fixed "
            "keys, and return counts as a collections.Counter"
        )
        warn(f"statistics are undefined (nan): {'; '.join(undefined)}{advice * is_keyed}")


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
    r"""Ask, statistic by statistic, whether G looks like the graphs of a fit or a null model.

    With :math:`R` replicates, of which :math:`k` are at least as far out as G on its nearer side,
    the two-sided p-value is :math:`\min(1, 2 (k + 1) / (R + 1))`. A fit's parameters come from G
    itself, so its p-values are conservative: a right model is rejected less often than they say.
    None is corrected for the number of statistics.

    Parameters
    ----------
    G : graph
        For a fit by likelihood it is measured as it was fitted: without the nodes and edges that
        the fit left out, and with the fitted weights as ``weight`` and times as ``time``. A null
        model's weights are there as ``weight`` too, unless G has another attribute of that name.
    fit : PAFit, BarabasiAlbertFit, StructureFit or NullModel
        Or anything else with a ``generate`` method that `simulate` can call.
    statistics : mapping, optional
        From a name to a function of an `ArrayGraph`. That returns a number, an array of a fixed
        shape, such as a value per node, or a mapping, such as a curve; the keys are then G's,
        and one that a replicate lacks is undefined there, or 0 in a ``collections.Counter``. Only
        a `NullModel` and a `BarabasiAlbertFit` keep the nodes, which come in G's order.

        The defaults ignore weights: the largest degree and the 99% quantile (in and out, if
        directed), the assortativity coefficients, mean clustering as in NetworkX, and if directed
        the share of links between distinct nodes that are returned. Where G and the replicates have
        times, they include the median and the mean age of an edge's target (or older end).
        For a `NullModel` they are the assortativity, clustering and reciprocity, if it rewires;
        and, if the weights vary, weighted assortativity and mean weighted clustering.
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
        raise TypeError(
            f"fit must be a fit or a NullModel, with a method generate, got {show(fit)}"
        )
    if statistics is not None and not (
        isinstance(statistics, Mapping) and statistics and all(map(callable, statistics.values()))
    ):
        raise TypeError(f"statistics must map names to functions, got {show(statistics)}")
    graph, view = _observe(read_graph(G, origin_of(G)), fit)
    measure: Measure = default_statistics
    if statistics is not None:
        measure = partial(_measure, dict(statistics), view)
    elif isinstance(fit, NullModel):
        weight = fit.weight if fit._has_weights else None
        measure = partial(null_statistics, weight=weight, rewires=fit.keep != "weights")
    values = measure(graph) if statistics is None else _measure(statistics, None, graph)
    layout = Layout(values)
    if isinstance(fit, LikelihoodFit | StructureFit) and view is None:
        warn_of_values_per_node(graph, layout, values)
    if layout.size == 0:
        raise ValueError(f"statistics must give at least one number for G, got {show(values)}")
    count = check_count("replicates", replicates, 1, MAX_INDEX)
    require_memory(48 * count * layout.size, {"replicates": replicates, "statistics": statistics})
    row = partial(_row, measure, layout)
    rows = simulate(fit.generate, row, count, seed=seed, n_jobs=n_jobs, progress=progress)
    rows, repeats, directions = np.hsplit(rows, [layout.size, -1])
    if (directions == (not graph.directed)).any():
        check_direction(graph, not graph.directed)
    warn_of_repeats(graph, repeats)
    if statistics is None and AGES[0] in values and np.isnan(rows[:, -len(AGES) :]).all():
        layout = Layout({name: value for name, value in values.items() if name not in AGES})
    observed, rows = layout.flatten(values), rows[:, : layout.size]
    _warn_of_undefined(layout, observed, rows)
    return summarise(layout, observed, rows)
