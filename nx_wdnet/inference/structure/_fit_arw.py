"""Fit the attributed random walk model."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._util.checks import check_choice, check_flag
from ..._util.seeds import as_generator
from ..._util.state import restore_state
from ..._util.tables import format_table
from ..._util.threads import check_jobs
from ..._util.types import Seed
from ...convert._columns import column_from_values
from ...generators.walks._arw import arw_graph
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode, is_name
from ...measures._structure import WHY_UNDEFINED, distances, structure_of
from ._schedule import Schedule, read_schedule
from ._search import bound_notes, search

_STATE_VERSION = 2


@dataclass(frozen=True, eq=False, repr=False)
class ARWFit:
    """The result of `fit_arw`. It prints as a table.

    Attributes
    ----------
    params : dict
        ``p_link``, or ``p_same`` and ``p_diff``; and ``p_jump`` and ``p_out``.
    distances : dict
        The means of `structure_distance` over 10 graphs that had no part in the search.
    distance : float
        Their Euclidean norm.
    ranges : dict
        By parameter, ``(low, high)``: the values that fit about as well as the estimate, if the
        other parameters may adjust. Empty for a fit that was pickled by nx_wdnet 0.1.
    notes : dict
        By parameter, that its estimate is on the boundary of the search.

    Examples
    --------
    >>> G = wd.arw_graph(150, 3, p_link=0.5, p_jump=0.3, p_out=0.8, seed=1)
    >>> print(wd.fit_arw(G, time=[0] * 150, seed=1).generate(seed=2).number_of_nodes())
    150
    """

    params: dict[str, float]
    distance: float
    distances: dict[str, float]
    _schedule: Schedule
    _attribute: Hashable
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A look-alike of the observed graph: its start, then its other nodes in order of time.

        The nodes count from 0. The arguments are those of `arw_graph`.
        """
        rng, schedule = as_generator(seed), self._schedule
        codes, means = schedule.draw(rng)
        start, old = schedule.start, schedule.start.number_of_nodes()
        options: dict[str, Any] = dict(self.params)
        if schedule.values:
            values = column_from_values(schedule.values)[codes]
            data = {self._attribute: values[:old]}
            start = ArrayGraph(start.source, start.target, num_nodes=old, node_data=data)
            options |= {"attributes": values[old:], "attribute": self._attribute}
        options |= {"seed": rng, "create_using": create_using, "progress": progress}
        return arw_graph(len(codes), means, initial_graph=start, **options)

    def __repr__(self) -> str:
        title = f"Attributed random walk fitted to {len(self._schedule.codes):,} nodes"
        spans = {name: f"{low:.3g} to {high:.3g}" for name, (low, high) in self.ranges.items()}
        rows = [
            (name, value, spans.get(name, ""), self.notes.get(name, ""))
            for name, value in self.params.items()
        ]
        table = format_table(("", "estimate", "fits about as well" if spans else "", ""), rows)
        parts = ", ".join(f"{key} {value:.3g}" for key, value in self.distances.items())
        return f"{title}\n{table}\ndistance {self.distance:.3g}: {parts}"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": _STATE_VERSION, "_schedule": vars(self._schedule)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)
        vars(self)["_schedule"] = Schedule(**state["_schedule"])
        if state["version"] == 1:
            vars(self).update(ranges={}, notes=bound_notes(self.params))


ARWFit.__module__ = "nx_wdnet"  # pickles name the public path, which never moves


def fit_arw(
    G: Any,
    *,
    time: PerNode,
    attribute: PerNode = None,
    out_degrees: str = "mean",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> ARWFit:
    r"""Find the parameters of `arw_graph` whose graphs are most like an observed one.

    The start is the 0.1% of the nodes (at least 2) that a breadth-first search finds from the
    oldest node of the largest component. The other nodes arrive period by period, with the
    observed counts, out-degrees and attribute shares. The search minimises
    :math:`\lVert d \rVert_2` for the distances :math:`d` of `structure_distance`, with the
    assortativity error counted three times. It tries a Sobol grid, and refines the two best points
    by Nelder-Mead. Link probabilities go down to 0.015 and ``p_jump`` up to 0.95.

    Quite different parameters can give nearly the same structure, so report ``ranges`` with the
    estimates. A value is in a parameter's range if, with the others optimised again, the norm
    exceeds the estimate's by at most three times its standard deviation between observed graphs of
    this size. That is measured on the fitted model's own graphs.

    Parameters
    ----------
    G : graph
        Directed, with edges from newer to older nodes. Weights play no part.
    time : attribute name, mapping, Series or sequence
        Each node's time. Each distinct number is a period; for datetimes and ISO dates, each year.
    attribute : attribute name, mapping, Series or sequence, optional
        Each node's category. The generated graphs have it under its name, or as ``"attribute"``.
    out_degrees : {"mean", "observed"}
        Whether a newcomer has its period's mean out-degree, as in the paper, or one drawn from its
        period's observed out-degrees. Those match the out-degrees too, but can make the fit worse:
        a newcomer that draws 0 is isolated, and a walk reaches it only as a seed.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    n_jobs : int, optional
        The number of joblib workers, which are threads by default. It does not change the result.
    progress : bool

    Returns
    -------
    ARWFit

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes.

    Examples
    --------
    >>> G = wd.arw_graph(150, 3, p_link=0.5, p_jump=0.3, p_out=0.8, seed=1)
    >>> fit = wd.fit_arw(G, time=[node // 10 for node in G], seed=1)
    >>> list(fit.params)
    ['p_link', 'p_jump', 'p_out']
    """
    check_choice("out_degrees", out_degrees, ("mean", "observed"))
    n_jobs, progress, rng = check_jobs(n_jobs), check_flag("progress", progress), as_generator(seed)
    caller = CallerGraph(G, None, time, attribute)
    if not caller.graph.directed:
        raise ValueError(
            "G must be directed, with edges from newer to older nodes; it is undirected"
        )
    if caller.graph.number_of_edges() == 0:
        raise ValueError("G cannot be fitted, as it has no edges")
    categories = None if attribute is None else caller.categories("attribute", attribute)
    schedule = read_schedule(caller, time, categories, out_degrees == "observed")
    observed = structure_of(caller.graph, categories[0] if categories else None)
    for key, value in distances(observed, observed).items():
        if np.isnan(value):
            raise ValueError(f"G cannot be fitted: {key} is undefined, as {WHY_UNDEFINED[key]}")

    params, parts, ranges = search(schedule, observed, rng, n_jobs, progress)
    name = attribute if attribute is not None and is_name(attribute) else "attribute"
    distance = math.hypot(*parts.values())
    return ARWFit(params, distance, parts, schedule, name, ranges, bound_notes(params))
