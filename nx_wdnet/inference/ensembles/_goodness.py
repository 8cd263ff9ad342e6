"""Compare an observed graph with the graphs of a fitted model or a null model."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, show
from ..._util.memory import require_memory
from ..._util.seeds import as_generator
from ..._util.types import Floats, Seed
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._read import read_argument
from ...nulls.models._reading import count_repeats
from ..estimation._result import LikelihoodFit, check_direction
from ..structure._result import StructureFit
from ._drift import measure_drift, without_drift
from ._layout import Layout
from ._model import TestedModel
from ._repeats import KINDS, warn_of_repeats
from ._result import GoodnessOfFit, summarise
from ._simulate import apply_statistic, simulate
from ._statistics import AGES, default_statistics
from ._views import View, as_compared, labels_of_arrays, warn_of_values_per_node

Statistics = Mapping[str, Callable[[ArrayGraph], Any]]
Measure = Callable[[ArrayGraph], dict[str, Any]]

_BYTES_PER_NUMBER = 48  # A simulated value is copied a few times on its way to the result.


def _missing_arguments(generate: Callable[..., Any]) -> list[str]:
    """The arguments that a generator needs beyond those that `simulate` gives it."""
    try:
        parameters = inspect.signature(generate).parameters.values()
    except (TypeError, ValueError):  # A compiled function may have no signature.
        return []
    return [
        parameter.name
        for parameter in parameters
        if parameter.default is parameter.empty
        and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        and parameter.name not in ("seed", "create_using")
    ]


def _check_arguments(fit: Any, statistics: Any) -> None:
    if not callable(getattr(fit, "generate", None)):
        raise TypeError(
            f"fit must be a fit or a NullModel, with a method generate, got {show(fit)}"
        )
    missing = _missing_arguments(fit.generate)
    if missing:
        raise TypeError(
            f"fit must know how large a graph to generate, but {type(fit).__name__}.generate "
            f"needs {' and '.join(missing)}; pass the fit itself, and not fit.model"
        )
    if statistics is None:
        return
    is_filled_mapping = isinstance(statistics, Mapping) and len(statistics) > 0
    if not is_filled_mapping or not all(map(callable, statistics.values())):
        raise TypeError(f"statistics must map names to functions, got {show(statistics)}")


def _apply_all(graph: ArrayGraph, *, statistics: Statistics, view: View | None) -> dict[str, Any]:
    if view is not None:
        graph = view(graph)
    return {name: apply_statistic(statistic, graph) for name, statistic in statistics.items()}


def _replicate_row(graph: ArrayGraph, *, measure: Measure, layout: Layout) -> Floats:
    """A replicate's statistics, then its counts of repeats, then 1 if it is directed."""
    if isinstance(graph, ArrayGraph):
        checks = [*count_repeats(graph), graph.directed]
    else:
        # A caller's own model may give any object that the caller's statistics take.
        checks = [math.nan] * (len(KINDS) + 1)
    return np.append(layout.flatten(measure(graph)), checks)


def _warn_of_undefined(layout: Layout, *, observed: Floats, rows: Floats) -> None:
    undefined = []
    lacks_keys = False
    for name, place in layout.places.items():
        in_observed = np.isnan(observed[place])
        in_replicates = np.isnan(rows[:, place])
        entries = np.count_nonzero(in_observed | in_replicates.any(axis=0))
        if entries == 0:
            continue
        replicates = np.count_nonzero(in_replicates.any(axis=1))
        if replicates and layout.is_mapping(name):
            lacks_keys = True

        what = str(name)
        if not layout.is_number(name):
            what = f"{entries:,} of the {len(in_observed):,} entries of {name}"
        where = f"{replicates} replicate(s)"
        if in_observed.any():
            where = f"G and {where}"
        undefined.append(f"{what} for {where}")

    if lacks_keys:
        undefined.append(
            "a replicate that lacks a key is left out of it, which biases it: give a curve fixed "
            "keys, and return counts as a collections.Counter"
        )
    if undefined:
        warn(f"statistics are undefined (nan): {'; '.join(undefined)}")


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
    None is corrected for the number of statistics. A fit whose notes say that coarse times may
    bias it is first corrected by a short bootstrap.

    A `MaxEntropyModel` adds chance to degrees that hold chance already, which shifts many
    statistics. The shift is measured by fitting up to 25 more of its graphs, and is taken out of
    the simulated values.

    Parameters
    ----------
    G : graph
        For a fit by likelihood it is measured as it was fitted: without the nodes and edges that
        the fit left out, and with the fitted weights as ``weight`` and times as ``time``. A null
        model's weights are there as ``weight`` too, unless G has another attribute of that name.
    fit : PAFit, BarabasiAlbertFit, EventFit, StructureFit, NullModel or MaxEntropyModel
        Or anything else with a ``generate`` method that `simulate` can call.
    statistics : mapping, optional
        From a name to a function of an `ArrayGraph`. That returns a number, an array of a fixed
        shape, such as a value per node, or a mapping, such as a curve; the keys are then G's,
        and one that a replicate lacks is undefined there, or 0 in a ``collections.Counter``. Only
        null models and a `BarabasiAlbertFit` keep the nodes, which come in G's order.

        The defaults ignore weights: the largest degree and the 99% quantile (in and out, if
        directed), the assortativity coefficients, mean clustering as in NetworkX, and if directed
        the share of links between distinct nodes that are returned. Where G and the replicates have
        times, they include the median and the mean age of an edge's target (or older end).
        An `EventFit` adds the number of distinct pairs, and the events of the busiest one.
        For a null model they are the assortativity, clustering and reciprocity, if it rewires;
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
        way round, since that alone can reject a model. For a `NullModel`, if G has any parallel
        edges, or loops that bear on the wiring, unless ``simple=False`` says that they are meant.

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
    _check_arguments(fit, statistics)
    model = TestedModel(fit)
    graph, view = as_compared(read_argument(G, name="G"), model)
    measure: Measure
    if statistics is None:
        families = model.statistic_families()
        measure = partial(default_statistics, families=families, weight=model.weight_name())
        values = measure(graph)
    else:
        measure = partial(_apply_all, statistics=dict(statistics), view=view)
        values = _apply_all(graph, statistics=statistics, view=None)

    layout = Layout(values)
    if isinstance(fit, LikelihoodFit | StructureFit) and view is None:
        warn_of_values_per_node(graph, layout, values)
    node_labels = {}
    if statistics is not None and view is not None:
        node_labels = labels_of_arrays(graph, layout, statistics=statistics, values=values)
    if layout.size == 0:
        raise ValueError(f"statistics must give at least one number for G, got {show(values)}")
    count = check_count("replicates", replicates, 1, MAX_INDEX)
    request = {"replicates": replicates, "statistics": statistics}
    require_memory(_BYTES_PER_NUMBER * count * layout.size, request)

    has_warned_of_repeats = model.warn_of_repeats(graph)
    row = partial(_replicate_row, measure=measure, layout=layout)
    rng = as_generator(seed)
    generate = model.unbiased(seed=rng, n_jobs=n_jobs).generate
    table = simulate(generate, row, count, seed=rng, n_jobs=n_jobs, progress=progress)
    rows, repeats, directions = np.hsplit(table, [layout.size, -1])
    other_direction = not graph.directed
    if (directions == other_direction).any():
        check_direction(graph, directed=other_direction)
    if not has_warned_of_repeats:
        warn_of_repeats(graph, repeats)

    # The ages come last among the defaults. They are dropped if G has times and no replicate does.
    has_default_ages = statistics is None and AGES[0] in values
    if has_default_ages and np.isnan(rows[:, -len(AGES) :]).all():
        layout = Layout({name: value for name, value in values.items() if name not in AGES})
        rows = rows[:, : layout.size]

    observed = layout.flatten(values)
    if model.can_refit():
        drift = measure_drift(
            fit,
            measure=measure,
            layout=layout,
            replicates=count,
            seed=rng,
            n_jobs=n_jobs,
            progress=progress,
        )
        rows = without_drift(rows, drift=drift, observed=observed)
    _warn_of_undefined(layout, observed=observed, rows=rows)
    return summarise(
        layout, observed=observed, rows=rows, node_labels=node_labels, is_shifted=model.can_refit()
    )
