"""Fit the attributed random walk and its rivals, by their graphs' structure."""

import math
from typing import Any

import numpy as np

from ..._util.checks import check_choice, check_flag
from ..._util.seeds import as_generator
from ..._util.threads import check_jobs
from ..._util.types import Seed
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph, PerNode, is_name
from ...measures._structure import WHY_UNDEFINED, Structure, distances, structure_of
from ..history._of_nodes import with_unlinked_nodes
from ._loss import Objective
from ._models import MODELS, WALK
from ._result import ARWFit, StructureFit
from ._search import search
from ._template import read_template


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
    this size. That is measured on the fitted model's own graphs. If the model is plainly wrong,
    which ``notes`` then says, no single distance may grow by three of its own either.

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
    fit = fit_structure(
        G,
        "arw",
        time=time,
        attribute=attribute,
        out_degrees=out_degrees,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
    )
    assert isinstance(fit, ARWFit)
    return fit


def fit_structure(
    G: Any,
    model: str,
    *,
    time: PerNode,
    attribute: PerNode = None,
    out_degrees: str = "mean",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> StructureFit:
    """Find the parameters of a growth model whose graphs are most like an observed one.

    This is the search of `fit_arw`, for the walk and for the eight models that its paper compares
    it with. All start from the same graph, and all but Forest Fire follow the observed schedule of
    out-degrees. With an attribute, models that ignore it get values at random, by each period's
    shares; without one, ``affinity`` is not fitted.

    ==================== ======================= ==========================================
    model                grows as                parameters
    ==================== ======================= ==========================================
    "arw"                `arw_graph`             as for `fit_arw`
    "dms"                `barabasi_albert_graph` zero_appeal
    "kim_altmann" *      the same                zero_appeal, affinity
    "holme_kim"          the same                zero_appeal, p_triangle
    "san" *              the same                zero_appeal, p_triangle, affinity
    "relay_linking" *    `relay_linking_graph`   rate (per newcomer), p_relay, zero_appeal
    "saramaki_kaski"     `random_walk_graph`     length
    "herrera_zufiria"    the same                p_short, the share of length 1 among 1, 2
    "forest_fire"        `forest_fire_graph`     p_forward, backward_ratio
    ==================== ======================= ==========================================

    The three with a star are our reading of a sentence each in that paper. ``"dms"`` and
    ``"kim_altmann"`` cannot close triangles, so they are fitted without the two distances of
    clustering, which the result still reports.

    Parameters
    ----------
    G : graph
        Directed, with edges from newer to older nodes. Weights play no part.
    model : str
    time, attribute, out_degrees, seed, n_jobs, progress
        As in `fit_arw`.

    Returns
    -------
    StructureFit
        For ``"arw"``, an `ARWFit`.

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes,
    section 5.1.

    Examples
    --------
    >>> G = wd.random_walk_graph(300, 3, length=1, seed=1)
    >>> wd.fit_structure(G, "saramaki_kaski", time=[0] * 300, seed=1).params
    {'length': 1}
    """
    chosen = MODELS[check_choice("model", model, MODELS)]
    check_choice("out_degrees", out_degrees, ("mean", "observed"))
    n_jobs = check_jobs(n_jobs)
    progress = check_flag("progress", progress)
    rng = as_generator(seed)
    caller = CallerGraph(G, None, time, attribute)
    caller = with_unlinked_nodes(caller, time, attribute=attribute)
    _check_graph(caller.graph)

    codes = values = None
    if attribute is not None:
        codes, values = caller.categories("attribute", attribute)
    template = read_template(
        caller, time=time, codes=codes, values=values, draws_degrees=out_degrees == "observed"
    )
    observed = structure_of(caller.graph, codes)
    _check_structure(observed)

    objective = Objective(model=chosen, template=template, observed=observed)
    found = search(objective, rng=rng, n_jobs=n_jobs, progress=progress)
    notes = chosen.notes(found.params, size=caller.size)
    if found.misfits:
        notes["model"] = (
            f"G is much further from this model's graphs in {' and '.join(found.misfits)} than "
            "they are from each other, so the model is wrong for it"
        )
    is_named = attribute is not None and is_name(attribute)
    result_class = ARWFit if chosen is WALK else StructureFit
    return result_class(
        params=found.params,
        distance=math.hypot(*found.distances.values()),
        distances=found.distances,
        _schedule=template,
        _attribute=attribute if is_named else "attribute",
        ranges=found.ranges,
        notes=notes,
        model=model,
    )


def _check_graph(graph: ArrayGraph) -> None:
    if not graph.directed:
        raise ValueError(
            "G must be directed, with edges from newer to older nodes; it is undirected"
        )
    if graph.number_of_edges() == 0:
        raise ValueError("G cannot be fitted, as it has no edges")


def _check_structure(observed: Structure) -> None:
    """A distance that is undefined from the graph to itself is undefined to every other too."""
    for name, value in distances(observed, observed).items():
        if np.isnan(value):
            raise ValueError(f"G cannot be fitted: {name} is undefined, as {WHY_UNDEFINED[name]}")
