"""The attributed random walk model."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import check_real, show
from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Floats, Indices, Seed
from ...graph._array_graph import ArrayGraph
from ...graph._types import CreateUsing, DiGraphT
from .._links import MeanLinks
from .._newcomers import Newcomers
from ._arw_kernel import ArwKernel
from ._run import GrownEdges, WalkRun, round_links

# With a lower probability of a link, a single walk could take a billion moves and more.
_LEAST_P_LINK = 1e-6


def arw_graph(
    n: int,
    m: Any,
    *,
    p_jump: float,
    p_out: float,
    p_link: float | None = None,
    p_same: float | None = None,
    p_diff: float | None = None,
    attributes: Any = None,
    attribute: Hashable = "attribute",
    initial_graph: Any = None,
    seed: Seed = None,
    create_using: CreateUsing[DiGraphT] = None,
    progress: bool = False,
) -> DiGraphT:
    r"""Grow a directed network in which each newcomer finds its links by a random walk.

    The newcomer picks a seed among the nodes of its own attribute value with probability
    :math:`p_{same} / (p_{same} + p_{diff})`, else among the others (among all, if that side is
    empty). It starts there, and until it has ``m`` links:

    1. it links to the node that it is on with probability ``p_same`` or ``p_diff``, at most once;
    2. it jumps back to the seed with probability ``p_jump``;
    3. or else it follows an out-edge with probability ``p_out``, and otherwise an in-edge. With no
       edge in that direction it takes the other, and at an isolated node it picks a new seed.

    Parameters
    ----------
    n : int
        The number of nodes in the result.
    m : float or sequence of float
        The links of each newcomer: one number, or one per newcomer. A fraction is rounded at
        random, which keeps its mean. It is capped by the number of old nodes.
    p_jump, p_out : float
    p_link : float, optional
        Without attributes: the probability of a link, at least ``1e-6``.
    p_same, p_diff : float, optional
        With attributes: the probability of a link to a node of the same value, and of another.
        The greater must be at least ``1e-6``.
    attributes : sequence or mapping, optional
        A hashable value for each newcomer, or a mapping from value to probability.
    attribute : hashable
        The name of the node attribute, in the result and in ``initial_graph``.
    initial_graph : graph, optional
        Directed, and with a value of ``attribute`` at every node if attributes are in use. Its
        parallel edges are merged. By default a path from each node to the one before, with the
        nodes that a sequence ``m`` or ``attributes`` leaves over, or else ``ceil(m) + 1``. Their
        values are drawn from those of the newcomers, unless ``attributes`` gives all n.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    create_using : class or instance, optional
        As in `pa_graph`, but by default ``nx.DiGraph``.
    progress : bool

    Returns
    -------
    graph
        Its edges point from newer to older nodes.

    Warns
    -----
    RuntimeWarning
        Once, if newcomers gave up: after ``1000 / max(p_same, p_diff)`` moves, or with every node
        in reach already linked.

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes.

    Examples
    --------
    >>> G = wd.arw_graph(1000, 3, p_same=0.8, p_diff=0.1, p_jump=0.3, p_out=0.8,
    ...                  attributes={"red": 0.5, "blue": 0.5}, seed=1)
    >>> wd.nominal_assortativity(G, "attribute") > 0.5
    True
    """
    has_attributes = attributes is not None
    _check_link_arguments(p_link, p_same, p_diff, has_attributes=has_attributes)
    if has_attributes:
        p_same, p_diff = _check_link_probabilities(p_same=p_same, p_diff=p_diff)
    else:
        [p_same] = _check_link_probabilities(p_link=p_link)
        p_diff = p_same
    p_jump = check_real("p_jump", p_jump, low=0, high=1)
    p_out = check_real("p_out", p_out, low=0, high=1)
    links = MeanLinks(m)
    newcomers = Newcomers(
        n=n,
        links=links,
        directed=True,
        initial_graph=initial_graph,
        attributes=attributes,
        attribute=attribute,
        seed=seed,
        create_using=create_using,
        request={"n": n, "m": m},
    )

    run = WalkRun(newcomers, links)
    if run.values is None:
        codes = np.zeros(newcomers.n, dtype=np.int32)
    else:
        codes = run.values.codes
        _require_some_link(codes, num_newcomers=newcomers.count, p_same=p_same, p_diff=p_diff)
    model = partial(
        grow_arw,
        values=codes,
        means=run.means,
        p_same=p_same,
        p_diff=p_diff,
        p_jump=p_jump,
        p_out=p_out,
    )
    return run.grow(model, progress=progress)


def grow_arw(
    start: ArrayGraph,
    *,
    values: Indices,
    means: Floats,
    p_same: float,
    p_diff: float,
    p_jump: float,
    p_out: float,
    rng: np.random.Generator,
    report: Report = None,
) -> GrownEdges:
    """Grow the edges from checked arguments.

    ``values`` has a code for every node, and ``means`` the mean links of every newcomer.
    """
    older = np.arange(start.number_of_nodes(), len(values))
    links = round_links(means, older, rng)
    kernel = ArwKernel(
        start,
        values=values,
        links=links,
        p_same=p_same,
        p_diff=p_diff,
        p_jump=p_jump,
        p_out=p_out,
        seed=kernel_seed(rng),
        pulse=Pulse(report),
    )
    source, target, gave_up = kernel.run()
    return GrownEdges(source=source, target=target, gave_up=gave_up)


def _check_link_arguments(
    p_link: float | None, p_same: float | None, p_diff: float | None, *, has_attributes: bool
) -> None:
    """Require ``p_same`` and ``p_diff`` with attributes, and ``p_link`` alone without them."""
    if has_attributes:
        is_valid = p_link is None and p_same is not None and p_diff is not None
    else:
        is_valid = p_link is not None and p_same is None and p_diff is None
    if not is_valid:
        attributes = "attributes" if has_attributes else "no attributes"
        raise ValueError(
            "give p_link without attributes, or p_same and p_diff with attributes; got "
            f"p_link={show(p_link)}, p_same={show(p_same)}, p_diff={show(p_diff)} and {attributes}"
        )


def _check_link_probabilities(**given: float | None) -> list[float]:
    """Check the probabilities of a link, of which at least one must not be tiny."""
    probabilities = [check_real(name, value, low=0, high=1) for name, value in given.items()]
    if max(probabilities) < _LEAST_P_LINK:
        names = " or ".join(given)
        values = " and ".join(show(value) for value in probabilities)
        raise ValueError(
            f"{names} must be at least {_LEAST_P_LINK:g}, or a walk would never make a link; "
            f"got {values}"
        )
    return probabilities


def _require_some_link(codes: Indices, *, num_newcomers: int, p_same: float, p_diff: float) -> None:
    """Refuse values with which no newcomer could ever make a link."""
    if num_newcomers == 0:
        return
    if p_same == 0 and codes.min() == codes.max():
        raise ValueError("p_same=0 can never make a link, as all nodes have the same attribute")
    if p_diff == 0:
        _, first_holders = np.unique(codes, return_index=True)
        first_newcomer = len(codes) - num_newcomers
        if np.count_nonzero(first_holders >= first_newcomer) == num_newcomers:
            raise ValueError(
                "p_diff=0 can never make a link, as every newcomer has a new attribute"
            )
