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
from ._arrivals import Arrivals, Grown, round_links
from ._walk import Walk

_LEAST_CHANCE = 1e-6  # of a link; below it a single walk could take a billion moves and more


def walk(
    initial: ArrayGraph,
    values: Indices,
    means: Floats,
    probabilities: tuple[float, float, float, float],
    rng: np.random.Generator,
    report: Report = None,
) -> Grown:
    """Sources, targets and the count of walks given up, for (p_same, p_diff, p_jump, p_out)."""
    links = round_links(means, np.arange(len(values) - len(means), len(values)), rng)
    kernel = Walk(initial, values, links, probabilities, kernel_seed(rng), Pulse(report))
    return *kernel.run(), kernel.gave_up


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
    create_using: Any = None,
    progress: bool = False,
) -> Any:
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
    same, diff = _link_probabilities(p_link, p_same, p_diff, attributes is not None)
    chances = same, diff, check_real("p_jump", p_jump, 0, 1), check_real("p_out", p_out, 0, 1)
    new = Arrivals(n, m, attributes, attribute, initial_graph, seed, create_using)
    if attributes is not None and new.steps:
        _require_some_link(new.values, new.steps, same, diff)
    return new.grow(partial(walk, new.start, new.values, new.means, chances, new.rng), progress)


def _link_probabilities(
    p_link: float | None, p_same: float | None, p_diff: float | None, attributed: bool
) -> tuple[float, float]:
    given = {"p_link": p_link, "p_same": p_same, "p_diff": p_diff}
    needed = ("p_same", "p_diff") if attributed else ("p_link",)
    if tuple(name for name, value in given.items() if value is not None) != needed:
        raise ValueError(
            "give p_link without attributes, or p_same and p_diff with attributes; got "
            f"{', '.join(f'{k}={show(v)}' for k, v in given.items())} and "
            f"{'' if attributed else 'no '}attributes"
        )
    values = [check_real(name, given[name], 0, 1) for name in needed]
    if max(values) < _LEAST_CHANCE:
        raise ValueError(
            f"{' or '.join(needed)} must be at least {_LEAST_CHANCE:g}, or a walk would never "
            f"make a link; got {' and '.join(map(show, values))}"
        )
    return values[0], values[-1]


def _require_some_link(values: Indices, steps: int, same: float, diff: float) -> None:
    if same == 0 and values.min() == values.max():
        raise ValueError("p_same=0 can never make a link, as all nodes have the same attribute")
    first = np.unique(values, return_index=True)[1]
    if diff == 0 and np.count_nonzero(first >= len(values) - steps) == steps:
        raise ValueError("p_diff=0 can never make a link, as every newcomer has a new attribute")
