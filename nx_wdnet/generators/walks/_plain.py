"""Random walks that ignore direction and link to where they end."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import MAX_INDEX, check_count, check_flag
from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Floats, Indices, Seed
from ...graph._array_graph import ArrayGraph
from ...graph._types import CreateUsing, GraphT
from .._distributions import DistributionLike, parse_distribution
from .._links import MeanLinks
from .._newcomers import Newcomers
from ._plain_kernel import PlainKernel
from ._run import GrownEdges, WalkRun, round_links


def random_walk_graph(
    n: int,
    m: Any,
    *,
    length: DistributionLike,
    first_length: int | None = None,
    directed: bool = True,
    attributes: Any = None,
    attribute: Hashable = "attribute",
    initial_graph: Any = None,
    seed: Seed = None,
    create_using: CreateUsing[GraphT] = None,
    progress: bool = False,
) -> GraphT:
    """Grow a network in which each newcomer links to the ends of short random walks.

    Every node draws a ``length`` once. A newcomer starts at a uniformly chosen old node, takes
    ``first_length`` steps and links to where it stands. For each further link it walks on from
    there, by that node's length. A step follows a uniformly chosen edge, whatever its direction,
    and stays put at an isolated node. From a node that it has linked already the newcomer walks
    on. If no series of walks can end at an unlinked node, it starts afresh.

    One length gives the model of Saramäki and Kaski. Lengths of 1 or 2, with ``first_length=7``,
    give that of Herrera and Zufiria.

    Parameters
    ----------
    n : int
        The number of nodes in the result.
    m : float or sequence of float
        The links of each newcomer, as in `arw_graph`.
    length : int, SciPy distribution or callable
        Whole numbers from 0. A callable takes ``(rng, size)``.
    first_length : int, optional
        By default the length of the node where the newcomer starts.
    directed : bool
        Of the result and of ``initial_graph``. It has no effect on the walks.
    attributes, attribute : optional
        As in `arw_graph`. The values are only assigned, and have no effect on links.
    initial_graph : graph, optional
        As in `arw_graph`. Its nodes draw lengths too.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    create_using : class or instance, optional
        As in `pa_graph`, but by default ``nx.DiGraph`` or ``nx.Graph``.
    progress : bool

    Returns
    -------
    graph
        Its edges point from newer to older nodes.

    Warns
    -----
    RuntimeWarning
        Once, if newcomers gave up: after ``1000 * (old nodes)`` walks in a row without a link.

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes.
    Section 5.1.

    Examples
    --------
    >>> G = wd.random_walk_graph(1000, 2, length=1, directed=False, seed=1)
    >>> wd.average_weighted_clustering(G) > 0.5
    True
    """
    length_distribution = parse_distribution("length", length, least_count=0)
    if first_length is not None:
        first_length = check_count("first_length", first_length, low=0, high=MAX_INDEX)
    links = MeanLinks(m)
    newcomers = Newcomers(
        n=n,
        links=links,
        directed=check_flag("directed", directed),
        initial_graph=initial_graph,
        attributes=attributes,
        attribute=attribute,
        seed=seed,
        create_using=create_using,
        request={"n": n, "m": m},
    )

    run = WalkRun(newcomers, links)
    lengths = np.empty(newcomers.n, dtype=np.int32)
    length_distribution.fill(lengths, newcomers.rng)
    model = partial(grow_random_walk, means=run.means, lengths=lengths, first_length=first_length)
    return run.grow(model, progress=progress)


def grow_random_walk(
    start: ArrayGraph,
    *,
    means: Floats,
    lengths: Indices,
    first_length: int | None,
    rng: np.random.Generator,
    report: Report = None,
) -> GrownEdges:
    """Grow the edges from checked arguments.

    ``lengths`` has a length for every node, and ``means`` the mean links of every newcomer.
    """
    older = np.arange(start.number_of_nodes(), len(lengths))
    links = round_links(means, older, rng)
    kernel = PlainKernel(
        start,
        links=links,
        lengths=lengths,
        first_length=first_length,
        seed=kernel_seed(rng),
        pulse=Pulse(report),
    )
    source, target, gave_up = kernel.run()
    return GrownEdges(source=source, target=target, gave_up=gave_up)
