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
from .._distributions import DistributionLike, parse_distribution
from ._arrivals import Arrivals, Grown, round_links
from ._walk import PlainWalk


def plain_walk(
    initial: ArrayGraph,
    means: Floats,
    lengths: Indices,
    first_length: int | None,
    rng: np.random.Generator,
    report: Report = None,
) -> Grown:
    """Sources, targets and the count who gave up. ``lengths`` covers the initial nodes too."""
    links = round_links(means, np.arange(initial.number_of_nodes(), len(lengths)), rng)
    first = -1 if first_length is None else first_length
    kernel = PlainWalk(initial, links, lengths, first, kernel_seed(rng), Pulse(report))
    return *kernel.run(), kernel.gave_up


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
    create_using: Any = None,
    progress: bool = False,
) -> Any:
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
    distribution = parse_distribution("length", length, least_count=0)
    if first_length is not None:
        first_length = check_count("first_length", first_length, 0, MAX_INDEX)
    common = attributes, attribute, initial_graph, seed, create_using
    new = Arrivals(n, m, *common, directed=check_flag("directed", directed))
    lengths = np.empty(new.n, dtype=np.int32)
    distribution.fill(lengths, new.rng)
    model = partial(plain_walk, new.start, new.means, lengths, first_length, new.rng)
    return new.grow(model, progress)
