# Random walks that ignore direction and link to where they end.

cdef enum:
    PATIENCE = 8  # walks in vain before asking whether the newcomer is stuck
    WALKS_PER_NODE = 1000  # in vain, for each old node, before it gives up


@cython.final
cdef class PlainWalk(Growth):
    """``lengths`` has one for every node; a ``first_length`` of -1 stands for the node's own."""

    cdef int32_t first_length
    cdef int64_t[::1] stops, queue  # of `is_stuck` and `ends_anew`
    cdef unsigned char[::1] is_stop, is_queued
    cdef int64_t num_stops

    def __init__(self, initial, links, lengths, first_length, seed, pulse):
        Growth.__init__(self, initial, links, int(links.sum()), seed, pulse)
        self.nodes["value"], self.first_length = lengths, first_length
        size = len(lengths)
        self.stops, self.is_stop = np.empty(size, np.int64), np.zeros(size, np.uint8)
        self.queue, self.is_queued = np.empty(2 * size, np.int64), np.zeros(2 * size, np.uint8)

    cdef int arrive(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        """A walker that is stuck stays so, and so it does no harm to find that out late."""
        cdef int32_t at = -1, length
        cdef int64_t in_vain = 0, since_start = 0, ask_at = PATIENCE
        self.catch_up()
        while wanted:
            if at < 0:
                at, length = <int32_t>below(&self.random, newcomer), self.first_length
                since_start, ask_at = 0, PATIENCE
            else:
                length = -1
            at = self.walk(at, self.lists.nodes[at].value if length < 0 else length)
            if not self.has_link(newcomer, at):
                self.link(newcomer, at)
                wanted, in_vain, since_start, ask_at = wanted - 1, 0, 0, PATIENCE
                continue
            in_vain, since_start = in_vain + 1, since_start + 1
            if in_vain == WALKS_PER_NODE * <int64_t>newcomer:
                return False
            if since_start == ask_at:
                ask_at *= 2
                if self.is_stuck(newcomer, at):
                    at = -1
        return True

    cdef inline int32_t walk(self, int32_t at, int32_t length) except -1 nogil:
        cdef Node* here = &self.lists.nodes[at]
        self.pulse.spend(1)
        while length and degree(here):
            self.pulse.spend(2)
            at = neighbour(&self.lists, here, below(&self.random, degree(here)))
            here, length = &self.lists.nodes[at], length - 1
        return at

    cdef int is_stuck(self, int32_t newcomer, int32_t at) except -1 nogil:
        """Whether no series of walks from here ends at a node that is not linked yet."""
        cdef int64_t k = 0
        cdef bint stuck = True
        self.stops[0], self.is_stop[at], self.num_stops = at, True, 1
        while stuck and k < self.num_stops:
            stuck = not self.ends_anew(newcomer, self.stops[k])
            k += 1
        for k in range(self.num_stops):
            self.is_stop[self.stops[k]] = False
        return stuck

    cdef int ends_anew(self, int32_t newcomer, int64_t start) except -1 nogil:
        """Whether one walk can end at an unlinked node. The linked ends are added to ``stops``.

        A walk can waste two steps by going back and forth. So search breadth-first among the
        states ``2 * node + parity of the steps left``, of which the even ones are ends.
        """
        cdef int64_t left = self.lists.nodes[start].value, head = 0, level = 1, size = 1
        cdef int64_t k, state, node
        cdef bint found = False
        cdef Node* here
        self.queue[0] = 2 * start + left % 2
        self.is_queued[self.queue[0]] = True
        while left and head < size and not found:
            here = &self.lists.nodes[self.queue[head] // 2]
            for k in range(degree(here)):
                self.pulse.spend(1)
                node = neighbour(&self.lists, here, k)
                state = 2 * node + (left - 1) % 2
                if self.is_queued[state]:
                    continue
                self.queue[size], self.is_queued[state] = state, True
                size += 1
                if state % 2 == 0 and not self.is_stop[node]:
                    found = not self.has_link(newcomer, <int32_t>node)
                    if found:
                        break
                    self.stops[self.num_stops], self.is_stop[node] = node, True
                    self.num_stops += 1
            head += 1
            if head == level:
                left, level = left - 1, size
        for k in range(size):
            self.is_queued[self.queue[k]] = False
        return found
