"""Make the same random draws as three of NetworkX's generators, in the same order.

These streams are NetworkX's, and have nothing to do with the package's own samplers. Nodes are
Python objects here, because the order of a set of them decides NetworkX's order of edges.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

import random


@cython.final
cdef class Draws:
    """Calls on what NetworkX made of the seed."""

    cdef object choice, uniform, bits

    def __init__(self, seed):
        self.choice, self.uniform = seed.choice, seed.random
        self.bits = seed.getrandbits if type(seed) is random.Random else None

    cdef object pick(self, list items):
        """``seed.choice(items)``; for a plain Random, without its two Python frames."""
        cdef Py_ssize_t size = len(items), index = size
        cdef int width = 0
        PyErr_CheckSignals()
        if self.bits is None or size == 0:
            return self.choice(items)
        while size >> width:
            width += 1
        while index >= size:
            index = self.bits(width)
        return items[index]

    cdef set pick_distinct(self, list items, Py_ssize_t count):
        cdef set chosen = set()
        while len(chosen) < count:
            chosen.add(self.pick(items))
        return chosen

    cdef object pick_smoothed(self, list ends, list nodes, delta):
        """A node in proportion to its count among ``ends``, plus delta."""
        if delta > 0:
            evenly = len(nodes) * delta
            if self.uniform() < evenly / (evenly + len(ends)):
                return self.pick(nodes)
        return self.pick(ends)


def barabasi_albert_targets(list ends, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t m, seed):
    """The m targets of each node in ``range(first, stop)``; ``ends`` has a node once per degree."""
    cdef Draws draws = Draws(seed)
    cdef list targets = []
    cdef set chosen
    for newcomer in range(first, stop):
        chosen = draws.pick_distinct(ends, m)
        targets.extend(chosen)
        ends.extend(chosen)
        ends.extend([newcomer] * m)
    return targets


def powerlaw_cluster_ends(Py_ssize_t n, Py_ssize_t m, p, seed):
    """The sources and targets of the edges, from m nodes without any."""
    cdef Draws draws = Draws(seed)
    cdef list sources = [], targets = [], ends = list(range(m)), nearby
    cdef list neighbours = [[] for _ in range(n)]
    cdef list linked = [None] * n  # the last newcomer that each node is, or is linked to
    cdef set chosen
    cdef Py_ssize_t i, link
    for i in range(m, n):
        newcomer = i
        linked[i], chosen, drawn = newcomer, draws.pick_distinct(ends, m), None
        for link in range(m):
            nearby = None
            if link and draws.uniform() < p:
                nearby = [v for v in <list>neighbours[drawn] if linked[v] is not newcomer]
            if nearby:
                target = draws.pick(nearby)
            else:
                target = drawn = chosen.pop()
            ends.append(target)
            if linked[target] is not newcomer:  # a triangle may have led to it already
                linked[target] = newcomer
                (<list>neighbours[target]).append(newcomer)
                (<list>neighbours[i]).append(target)
                sources.append(newcomer)
                targets.append(target)
        ends.extend([newcomer] * m)
    return sources, targets


def scale_free_ends(list sources, list targets, list nodes, n, label, alpha, beta, delta_in,
                    delta_out, seed):
    """Append edges to ``sources`` and ``targets``, and nodes from ``label`` on, up to n nodes."""
    cdef Draws draws = Draws(seed)
    cdef bint new_source, new_target
    while len(nodes) < n:
        point = draws.uniform()
        new_source = point < alpha
        new_target = not new_source and not point < alpha + beta
        if new_source:
            source = label
            nodes.append(label)
        else:
            source = draws.pick_smoothed(sources, nodes, delta_out)
        if new_target:
            target = label
            nodes.append(label)
        else:
            target = draws.pick_smoothed(targets, nodes, delta_in)
        if new_source or new_target:
            label += 1
        sources.append(source)
        targets.append(target)
