"""Walks that ignore direction and link to where they end, as `random_walk_graph` describes."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._random cimport below
from nx_wdnet.generators.walks._kernel cimport WalkKernel
from nx_wdnet.sampling._neighbours cimport Node, degree, neighbour

import numpy as np


cdef enum:
    # After so many walks in a row without a link, we first check whether the newcomer is stuck.
    FAILURES_BEFORE_CHECK = 8
    # After so many for each old node, it gives up.
    MOST_FAILURES_PER_NODE = 1000
    # As the length of the first walk, this stands for the length of the node where it starts.
    OWN_LENGTH = -1
    # This is the position of a newcomer that has to draw a node to start from.
    NOWHERE = -1


@cython.final
cdef class PlainKernel(WalkKernel):
    """Newcomers that link to the ends of walks. ``lengths`` has a length for every node."""

    cdef int32_t first_length
    # These are the linked nodes at which a series of walks can end, as `is_stuck` finds them.
    cdef int64_t[::1] stops
    cdef unsigned char[::1] is_stop
    cdef int64_t num_stops
    # These are the states of the breadth-first search in `can_end_unlinked`.
    cdef int64_t[::1] queue
    cdef unsigned char[::1] is_queued

    def __init__(self, initial, *, links, lengths, first_length, seed, pulse):
        WalkKernel.__init__(self, initial, links, int(links.sum()), seed, pulse)
        self.node_array["value"] = lengths
        if first_length is None:
            self.first_length = OWN_LENGTH
        else:
            self.first_length = first_length

        num_nodes = len(lengths)
        self.stops = np.empty(num_nodes, dtype=np.int64)
        self.is_stop = np.zeros(num_nodes, dtype=np.uint8)
        self.queue = np.empty(2 * num_nodes, dtype=np.int64)
        self.is_queued = np.zeros(2 * num_nodes, dtype=np.uint8)

    cdef int add_newcomer(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        cdef int32_t node = NOWHERE
        cdef int32_t length
        cdef int64_t failures = 0  # the walks since the last link
        cdef int64_t recent_failures = 0  # those of them since the last fresh start
        cdef int64_t next_check = FAILURES_BEFORE_CHECK
        self.update_lists()
        while wanted:
            length = OWN_LENGTH
            if node == NOWHERE:
                node = <int32_t>below(&self.random, newcomer)
                length = self.first_length
                recent_failures = 0
                next_check = FAILURES_BEFORE_CHECK
            if length == OWN_LENGTH:
                length = self.lists.nodes[node].value
            node = self.walk(node, length)

            if not self.has_link(newcomer, node):
                self.link(newcomer, node)
                wanted -= 1
                failures = 0
                recent_failures = 0
                next_check = FAILURES_BEFORE_CHECK
                continue

            failures += 1
            recent_failures += 1
            if failures == MOST_FAILURES_PER_NODE * <int64_t>newcomer:
                return False
            # A walker that is stuck stays so. Finding that out late does not change the law, so
            # the costly check is made ever more rarely.
            if recent_failures == next_check:
                next_check *= 2
                if self.is_stuck(newcomer, node):
                    node = NOWHERE
        return True

    cdef inline int32_t walk(self, int32_t node, int32_t length) except -1 nogil:
        """Return the end of a random walk of this length."""
        cdef Node* here = &self.lists.nodes[node]
        self.pulse.spend(1)
        while length and degree(here):
            self.pulse.spend(2)
            node = neighbour(&self.lists, here, below(&self.random, degree(here)))
            here = &self.lists.nodes[node]
            length -= 1
        return node

    cdef int is_stuck(self, int32_t newcomer, int32_t node) except -1 nogil:
        """Return whether every series of walks from this node ends at nodes that are linked."""
        cdef int64_t i = 0
        cdef bint stuck = True
        self.num_stops = 0
        self.add_stop(node)
        while stuck and i < self.num_stops:
            stuck = not self.can_end_unlinked(newcomer, self.stops[i])
            i += 1
        for i in range(self.num_stops):
            self.is_stop[self.stops[i]] = False
        return stuck

    cdef inline void add_stop(self, int64_t node) noexcept nogil:
        self.stops[self.num_stops] = node
        self.is_stop[node] = True
        self.num_stops += 1

    cdef int can_end_unlinked(self, int32_t newcomer, int64_t start) except -1 nogil:
        """Return whether one walk can end at an unlinked node. Linked ends are added to ``stops``.

        A walk can waste two steps by going back and forth, so it can end wherever it can be with an
        even number of steps left. The search is therefore breadth-first among the states
        ``2 * node + parity of the steps left``.
        """
        cdef int64_t steps_left = self.lists.nodes[start].value
        cdef int64_t head = 0
        cdef int64_t level_end = 1  # the states before this position have `steps_left` to go
        cdef int64_t size = 1
        cdef int64_t i, state, node
        cdef bint found = False
        cdef Node* here
        self.queue[0] = 2 * start + steps_left % 2
        self.is_queued[self.queue[0]] = True

        while steps_left and head < size and not found:
            here = &self.lists.nodes[self.queue[head] // 2]
            for i in range(degree(here)):
                self.pulse.spend(1)
                node = neighbour(&self.lists, here, i)
                state = 2 * node + (steps_left - 1) % 2
                if self.is_queued[state]:
                    continue
                self.queue[size] = state
                self.is_queued[state] = True
                size += 1
                if state % 2 == 0 and not self.is_stop[node]:
                    if not self.has_link(newcomer, <int32_t>node):
                        found = True
                        break
                    self.add_stop(node)
            head += 1
            if head == level_end:
                steps_left -= 1
                level_end = size

        for i in range(size):
            self.is_queued[self.queue[i]] = False
        return found
