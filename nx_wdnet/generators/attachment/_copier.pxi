# The links of a newcomer that copies from the references and the citers of its targets.
#
# The law is a mixture: the draw by score has the weight 1, and each list of each target so far has
# the weight ``references`` or ``citers``. A try picks one of these and draws a node from all of it.
# It is repeated if that node is a target already, which needs none of the totals in the law.

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.sampling._neighbours cimport IN, OUT
from nx_wdnet.sampling.samplers._base cimport NO_NODE

import numpy as np

include "_cited.pxi"


cdef enum:
    MOST_TRIES = 200  # After so many, the weights of the law are worked out instead.


@cython.final
cdef class Copier:
    """Draws one newcomer's targets after another's.

    A node's ``linked_by`` is one more than the last newcomer to link to it, so that 0 means none.
    """

    cdef CitedGraph graph
    cdef Side side  # It draws by score.
    cdef double list_weight[2]  # By way: IN for citers, OUT for references.
    cdef int32_t newcomer
    cdef int32_t[::1] targets
    cdef int32_t num_targets
    cdef int32_t[:, ::1] listed  # By way, the targets whose list is not empty.
    cdef int32_t num_listed[2]
    cdef Pulse pulse

    def __init__(self, *, process, aging, space, Side side, Pulse pulse):
        self.graph = CitedGraph(
            copying=process.copying,
            aging=aging,
            affinity=process.affinity,
            space=space,
            pulse=pulse,
        )
        self.side = side
        self.list_weight[IN] = process.copying.citers
        self.list_weight[OUT] = process.copying.references
        most_targets = min(space.most_per_step, space.node_capacity) + 1
        self.targets = np.empty(most_targets, dtype=np.int32)
        self.listed = np.empty((2, most_targets), dtype=np.int32)
        self.pulse = pulse

    cdef inline void start(self, int32_t newcomer, double now) noexcept nogil:
        """Begin the links of a newcomer."""
        self.newcomer = newcomer
        self.graph.now = now
        self.graph.own_value = self.graph.lists.nodes[newcomer].value
        self.num_targets = 0
        self.num_listed[IN] = 0
        self.num_listed[OUT] = 0

    cdef inline bint is_target(self, int32_t node) noexcept nogil:
        return self.graph.lists.nodes[node].linked_by == self.newcomer + 1

    cdef int32_t link(self, Random* random) except -2 nogil:
        """Draw the next target and remember it, or give NO_NODE if no node can be drawn."""
        cdef int32_t node = self.draw(random)
        cdef int way
        if node == NO_NODE:
            return NO_NODE
        self.graph.lists.nodes[node].linked_by = self.newcomer + 1
        self.targets[self.num_targets] = node
        self.num_targets += 1
        for way in range(2):
            if self.list_weight[way] > 0 and self.graph.lists.nodes[node].degree[way] > 0:
                self.listed[way, self.num_listed[way]] = node
                self.num_listed[way] += 1
                prefetch(self.graph.list_of(node, way))
        # The next link or the end of the period will need these, which are seldom in the cache.
        prefetch(self.graph.standing + node)
        prefetch(self.graph.list_of(node, IN) + self.graph.lists.nodes[node].degree[IN])
        prefetch(self.side.sampler.table.scores + node * self.side.sampler.table.stride)
        return node

    cdef inline int32_t draw(self, Random* random) except -2 nogil:
        cdef double of_citers = self.list_weight[IN] * self.num_listed[IN]
        cdef double of_lists = of_citers + self.list_weight[OUT] * self.num_listed[OUT]
        cdef double point
        cdef int32_t node, owner
        cdef int way, _attempt
        for _attempt in range(MOST_TRIES):
            self.pulse.spend(4)
            point = uniform(random) * (of_lists + 1)
            if point < of_lists:
                way = IN if point < of_citers else OUT
                owner = self.listed[way, below(random, self.num_listed[way])]
                node = self.graph.draw(owner, way, random)
            else:
                node = self.side.draw(ANY_MODEL, random)
            if node != NO_NODE and not self.is_target(node):
                return node
        return self.draw_without_rejection(random)

    cdef int32_t draw_without_rejection(self, Random* random) except -2 nogil:
        """Draw by the same law, where the targets so far hold nearly all of its weight."""
        cdef double copied = 0  # The weight of the nodes in the lists that are no targets.
        cdef int32_t chosen = NO_NODE
        cdef int32_t owner, node, i
        cdef double total, weight
        cdef int64_t k
        cdef int way
        for way in range(2):
            for i in range(self.num_listed[way]):
                owner = self.listed[way, i]
                total = self.graph.weigh(owner, way)
                for k in range(self.graph.lists.nodes[owner].degree[way]):
                    node = self.graph.list_of(owner, way)[k]
                    if self.graph.weights[k] == 0 or self.is_target(node):
                        continue
                    # Each node replaces the choice so far with the chance weight / (total so far).
                    weight = self.list_weight[way] * self.graph.weights[k] / total
                    copied += weight
                    if uniform(random) * copied < weight:
                        chosen = node
        if copied > 0 and uniform(random) * (copied + self.share_left()) < copied:
            return chosen

        for i in range(self.num_targets):
            self.side.mask(ANY_MODEL, self.targets[i])
        node = self.side.draw(ANY_MODEL, random)
        self.side.unmask(ANY_MODEL, 0)
        return chosen if node == NO_NODE else node

    cdef double share_left(self) except -1 nogil:
        """The share of the total of b that belongs to nodes that are no targets."""
        cdef int32_t old_nodes = self.side.sampler.size
        cdef double greatest = -INFINITY
        cdef double total = 0
        cdef double left = 0
        cdef double weight
        cdef int32_t node
        for node in range(old_nodes):
            self.pulse.spend(2)
            self.graph.weights[node] = self.graph.log_b(node)
            greatest = max(greatest, self.graph.weights[node])
        for node in range(old_nodes):
            weight = exp(self.graph.weights[node] - greatest)
            total += weight
            if not self.is_target(node):
                left += weight
        return left / total  # The first target was drawn by score, so the total is positive.
