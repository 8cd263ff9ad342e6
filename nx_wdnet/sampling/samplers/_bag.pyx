"""A bag of tickets: O(1) expected per draw, for scores that never fall.

A try is a uniform point on a line. Left of 0, every node has a cell as wide as the base, which is
the least score when the bag was filled. Right of 0 lie the tickets, each of width 1: a node whose
score exceeds the base by ``share`` tickets' worth holds ``floor(share) + 1`` of them. The point's
place within its cell or ticket rejects the part that the node's score does not cover, so the
result is exactly in proportion to the score. This extends the urn of Wan, Wang, Davis and Resnick
(2017) from whole scores to any. A gain only appends tickets. The bag is filled afresh, at a new
base and scale, when it holds too many tickets or too many tries have failed.

A try would wait twice on memory, for the ticket and then for the node. So points are drawn in
batches, on a line that reaches a little past both ends, and prefetched; one that is still past
the end when its turn comes is one more rejection. Nothing depends on a point before its turn, so
this changes no probability.

Under a superlinear preference one hub holds nearly all the score. It gets no tickets, and each try
starts with a coin between its share and the line.

A masked node keeps its place and is always rejected. If masked nodes hold nearly all of the line,
a draw gives up and scans the scores; if that, or rejection, gets costly, a tree takes over.
"""

cimport cython
from libc.math cimport INFINITY, fabs, frexp, ldexp
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.samplers._base cimport NO_NODE, NodeTable, Sampler
from nx_wdnet.sampling.samplers._tree cimport TreeSampler

import numpy as np


cdef enum:
    MOST_PER_NODE = 6  # tickets, on average; a fresh bag has at most 5
    SPARE = 256  # tickets on top of that, so that a small bag is not refilled often
    MOST_TRIES = 64
    CACHED = 1 << 12  # nodes, below which nothing is prefetched
    # Points prefetched together. Fewer would not overlap their misses in the TLB with each other,
    # and more would not overlap their misses in the cache with the steps.
    GROUP = 16
    YOUNG = 1 << 14  # nodes. So few say little of the later scores, and are cheap to go over again


# The scale is this times a power of 2, so that a whole score falls just short of a whole share
# and wastes no ticket.
cdef double NEARLY_ONE = 1 - 1e-9


cdef inline double positive_part(double x) noexcept nogil:
    return (x + fabs(x)) * 0.5  # compilers turn max(x, 0) into a branch, which would often fail


@cython.final
cdef class BagSampler(Sampler):
    """See the module's description."""

    bytes_per_node = 4 * MOST_PER_NODE

    @property
    def handed_over(self):
        """Whether the tree has taken over."""
        return self.tree is not None

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef int64_t most = MOST_PER_NODE * <int64_t>table.capacity + SPARE
        cdef int32_t[::1] tickets = np.empty(most + most // 256 + 4 * BATCH, dtype=np.int32)
        self.memory, self.tickets = tickets, &tickets[0]
        self.highest, self.base, self.stale, self.hub = -1, -1, True, NO_NODE
        return Sampler.attach(self, table, pulse)

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        return self.follow(node, old, new)

    cdef int fall_behind(self, int32_t node, double old, double new) except -1 nogil:
        """Leave a change to the next refill, or to the tree."""
        self.highest, self.stale, self.unused = -1, self.tree is None, 0
        return 0 if self.tree is None else self.tree.on_update(node, old, new)

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        if self.stale:  # only an update makes it so, and then no other node is masked
            self.table.scores[node * self.table.stride] = old
            self.refill()
            self.table.scores[node * self.table.stride] = new
        return 0 if self.tree is None else self.tree.on_mask(node, old, new)

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef int32_t node
        cdef int _attempt
        for _attempt in range(MOST_TRIES):
            if self.unused == 0 or self.size > self.node_horizon:
                if self.tree is None:
                    self.review()
                if self.tree is not None:
                    return self.tree.draw(random)
                if self.count == 0 and self.cell == 0:
                    return self.hub if self.hub != NO_NODE and self.score(self.hub) else NO_NODE
                self.look_ahead(random)
            elif self.unused == self.unfetched:
                self.fetch(self.unused)
            node = self.attempt(random)
            if node != NO_NODE:
                return node
        self.debt += self.size // 2
        return self.scan(random)

    cdef int review(self) except -1 nogil:
        """Between batches: see whether the bag is still fit to draw from."""
        self.debt += self.rejections
        self.waste += self.rejections
        self.rejections = 0
        if self.debt > 4096 + 2 * <int64_t>self.size:  # about the price of building a tree
            return self.hand_over()
        if self.stale:
            return self.refill()
        if self.waste > SPARE + self.size // 2 or self.size > self.outgrown:
            self.highest = -1  # not at once, as nodes may be masked
        self.limit = MOST_PER_NODE * <int64_t>self.size + SPARE
        return 0

    cdef int refill(self) except -1 nogil:
        cdef double top = 0, base = INFINITY if self.size else 0, total = 0, score, mass, wanted
        cdef int32_t node, at_base = 0
        cdef int exponent
        for node in range(self.size):
            score = self.score(node)
            total += min(score, top)  # of all but the top one
            if score > top:
                top, self.hub = score, node
            if score < base:
                base, at_base = score, 0
            at_base += score == base
        if top <= total:
            self.hub = NO_NODE
        total += top if self.hub == NO_NODE else base
        # Each node above the base wastes part of a ticket: the more of them, the finer the scale.
        wanted = max(min(8.0 * (self.size - at_base), 2.0 * self.size), 0.75 * self.size, 1.0)
        mass = max(total - base * self.size, total / 2)
        frexp(mass / wanted, &exponent)
        self.scale = ldexp(NEARLY_ONE, min(1 - exponent, 1022))
        if total > 0 and mass * self.scale < 0.9 * wanted:  # so small that no scale will do
            return self.hand_over()
        self.base, self.cell, self.highest = base, base * self.scale, 1e18 / self.scale
        self.count, self.waste, self.stale = 0, 0, False
        self.outgrown = 8 * self.size + 64 if self.size < YOUNG else self.table.capacity
        for node in range(self.size):
            if node != self.hub:
                self.append(node, self.tickets_for(self.score(node)))
            self.pulse.spend(1)
        self.limit = MOST_PER_NODE * <int64_t>self.size + SPARE
        return 0

    cdef void look_ahead(self, Random* random) noexcept nogil:
        """Draw a batch of points. They are used from the last to the first."""
        cdef Random local = random[0]
        cdef int i, size = <int>min(BATCH, 4 + (self.count + self.size * self.cell) / 32)
        cdef double left, length
        self.node_horizon = min(<int64_t>self.size + self.size // 256 + size, self.table.capacity)
        self.ticket_horizon = self.count + self.count // 256 + 2 * size
        left = self.node_horizon * self.cell
        self.length = length = left + self.ticket_horizon
        for i in range(size):
            self.points[i] = uniform(&local) * length - left
        random[0], self.unused = local, size
        self.waste = max(self.waste - size // 8, 0)
        self.debt = max(self.debt - size * 5 // 6, 0)  # a tree's draw costs about six tries
        if self.size < CACHED:
            self.unfetched = 0
        else:
            self.fetch(size + 2 * GROUP)
            self.fetch(size + GROUP)
            self.fetch(size)

    cdef void fetch(self, int end) noexcept nogil:
        """Before the group of points below ``end``: the next one's nodes, and then tickets."""
        cdef NodeTable table = self.table
        cdef double point, count = self.count, to_node = -1 / max(self.cell, 1e-200)
        cdef int64_t node
        cdef int i
        for i in range(max(end - 3 * GROUP, 0), end - 2 * GROUP):
            prefetch(self.tickets + <int64_t>positive_part(self.points[i]))
        for i in range(max(end - 2 * GROUP, 0), min(end - GROUP, self.unused)):
            point = self.points[i]
            if point < count:
                node = self.tickets[<int64_t>positive_part(point)] & -(point >= 0)
                node += <int64_t>positive_part(point * to_node)
                prefetch(table.scores + node * table.stride)
                if table.fitness != NULL:
                    prefetch(table.fitness + node)
                if table.groups != NULL:
                    prefetch(table.groups + node)
        self.unfetched = max(end - GROUP, 0)

    cdef int hand_over(self) except -1 nogil:
        cdef int32_t node
        with gil:
            self.memory, self.tickets, self.hub = None, NULL, NO_NODE
            self.highest, self.base, self.stale, self.unused = -1, -1, False, 0
            self.tree = TreeSampler()
            self.tree.attach(self.table, self.pulse)
        for node in range(self.size):
            self.tree.on_mask(node, 0, self.score(node))  # as if put back
            self.pulse.spend(1)
        return 0
