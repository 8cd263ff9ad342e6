"""Guess in which order the nodes of one period came, for a graph that is to be grown again.

No likelihood depends on that order. A regrown graph does, since early nodes gain more links.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..._util.types import Indices, Offsets
from ._log import EdgeLog


def is_order_plausible(log: EdgeLog) -> bool:
    """Whether the nodes can have come in the order of their numbers."""
    return bool((log.source > log.target).all())


def plausible_order(log: EdgeLog) -> Offsets:
    """The nodes by period, and within one in an order that owes nothing to how G was sorted.

    A regrown graph keeps the edges of the first period, so there a node follows its targets.
    """
    nodes = len(log.born)
    # The seed is fixed so that a graph always gives the same fit.
    shuffled = np.random.default_rng(0).permutation(nodes)
    initial = slice(log.initial_edges)
    generation = _generations(log.source[initial], log.target[initial], nodes=nodes)
    return np.lexsort((shuffled, generation, log.born))


def _generations(source: Indices, target: Indices, *, nodes: int) -> Offsets:
    """The length of the longest path from each node, without the edges that lie on cycles."""
    links = sparse.csr_array((np.ones(len(source)), (target, source)), shape=(nodes, nodes))
    _, component = csgraph.connected_components(links, connection="strong")
    links.data[component[links.indices] == component.repeat(np.diff(links.indptr))] = 0
    links.eliminate_zeros()

    # This is Kahn's topological sort, with all the nodes that are ready taken at once.
    waits_for = np.bincount(links.indices, minlength=nodes)
    generations = np.zeros(nodes, dtype=np.int64)
    ready = np.flatnonzero(waits_for == 0)
    generation = 0
    while len(ready) > 0:
        generations[ready] = generation
        citing, counts = np.unique(links[ready].indices, return_counts=True)
        waits_for[citing] -= counts
        ready = citing[waits_for[citing] == 0]
        generation += 1
    return generations
