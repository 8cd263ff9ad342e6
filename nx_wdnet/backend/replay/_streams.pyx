"""Make the same random draws as three of NetworkX's generators, in the same order.

These streams are NetworkX's, and have nothing to do with the package's own samplers. Nodes are
Python objects here, because the order of a set of them decides NetworkX's order of edges.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

import random


@cython.final
cdef class SeedReplay:
    """Draws from what NetworkX made of the seed, by the calls that NetworkX would make."""

    cdef object choice
    cdef object uniform
    cdef object getrandbits  # None unless the seed is a plain random.Random

    def __init__(self, seed):
        self.choice = seed.choice
        self.uniform = seed.random
        if type(seed) is random.Random:
            self.getrandbits = seed.getrandbits

    cdef object pick(self, list items):
        """Return ``seed.choice(items)``."""
        cdef Py_ssize_t size = len(items)
        cdef Py_ssize_t index = size
        cdef int bit_length = 0
        PyErr_CheckSignals()
        if self.getrandbits is None or size == 0:
            return self.choice(items)
        # Random.choice draws bits until they make a valid index. Doing that here saves its two
        # Python frames.
        while size >> bit_length:
            bit_length += 1
        while index >= size:
            index = self.getrandbits(bit_length)
        return items[index]

    cdef set pick_distinct(self, list items, Py_ssize_t count):
        """Pick items until so many of them are different."""
        cdef set chosen = set()
        while len(chosen) < count:
            chosen.add(self.pick(items))
        return chosen

    cdef object pick_smoothed(self, list ends, list nodes, delta):
        """Pick a node in proportion to its count among ``ends``, plus delta."""
        if delta > 0:
            total_delta = len(nodes) * delta
            if self.uniform() < total_delta / (total_delta + len(ends)):
                return self.pick(nodes)
        return self.pick(ends)


def barabasi_albert_targets(list ends, *, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t m, seed):
    """Return the m targets of each node in ``range(first, stop)``.

    ``ends`` has each node as often as its degree, and is extended in place.
    """
    cdef SeedReplay replay = SeedReplay(seed)
    cdef list targets = []
    cdef set chosen
    for newcomer in range(first, stop):
        chosen = replay.pick_distinct(ends, m)
        targets.extend(chosen)
        ends.extend(chosen)
        ends.extend([newcomer] * m)
    return targets


def powerlaw_cluster_ends(*, Py_ssize_t n, Py_ssize_t m, p, seed):
    """Return the sources and targets of a Holme-Kim graph that starts from m isolated nodes."""
    cdef SeedReplay replay = SeedReplay(seed)
    cdef list sources = []
    cdef list targets = []
    cdef list ends = list(range(m))
    cdef list neighbours = [[] for _ in range(n)]
    # A node is marked with the last newcomer that linked to it, and a newcomer with itself.
    cdef list marks = [None] * n
    cdef list closing  # the nodes to which a link would close a triangle
    cdef set candidates
    cdef Py_ssize_t index, link
    for index in range(m, n):
        newcomer = index  # one Python object, so that marks can be compared by identity
        marks[index] = newcomer
        candidates = replay.pick_distinct(ends, m)
        last_candidate = None
        for link in range(m):
            closing = None
            if link > 0 and replay.uniform() < p:
                closing = [v for v in <list>neighbours[last_candidate] if marks[v] is not newcomer]
            if closing:
                target = replay.pick(closing)
            else:
                last_candidate = candidates.pop()
                target = last_candidate
            ends.append(target)
            # A triangle may have led to this candidate already, and then there is no new edge.
            if marks[target] is not newcomer:
                marks[target] = newcomer
                (<list>neighbours[target]).append(newcomer)
                (<list>neighbours[index]).append(target)
                sources.append(newcomer)
                targets.append(target)
        ends.extend([newcomer] * m)
    return sources, targets


def scale_free_ends(
    *, list sources, list targets, list nodes, n, next_label, alpha, beta, delta_in, delta_out, seed
):
    """Append edges to ``sources`` and ``targets``, and new labels to ``nodes``, up to n nodes."""
    cdef SeedReplay replay = SeedReplay(seed)
    while len(nodes) < n:
        point = replay.uniform()
        if point < alpha:
            # As in NetworkX, the new source is among the nodes when its target is drawn.
            source = next_label
            nodes.append(source)
            next_label += 1
            target = replay.pick_smoothed(targets, nodes, delta_in)
        elif point < alpha + beta:
            source = replay.pick_smoothed(sources, nodes, delta_out)
            target = replay.pick_smoothed(targets, nodes, delta_in)
        else:
            source = replay.pick_smoothed(sources, nodes, delta_out)
            target = next_label
            nodes.append(target)
            next_label += 1
        sources.append(source)
        targets.append(target)
