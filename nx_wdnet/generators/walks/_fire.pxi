# Forest Fire.

@cython.final
cdef class Fire(Growth):
    """``links`` counts ambassadors.

    Whenever the arrays could be too small for the next fire, or hold more than ``most_edges``,
    ``more_room(nodes, edges)`` gives their new capacity or raises.
    """

    cdef double chance[2]  # that one more in- or out-neighbour burns
    cdef double most_edges
    cdef object more_room

    def __init__(self, initial, links, chances, most_edges, more_room, seed, pulse):
        Growth.__init__(self, initial, links, 2 * (len(initial.labels) + len(links)), seed, pulse)
        self.chance[OUT], self.chance[IN] = chances
        self.most_edges, self.more_room = most_edges, more_room

    cdef int arrive(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        cdef int64_t burning = self.num_edges  # the newcomer's edges are the fire's queue
        cdef int32_t node
        cdef Random random = self.random
        self.catch_up()
        while wanted and self.num_edges - burning < newcomer:
            self.pulse.spend(1)
            node, wanted = <int32_t>below(&random, newcomer), wanted - 1
            if not self.has_link(newcomer, node):
                self.link(newcomer, node)
        while burning < self.num_edges:
            self.spread(&random, newcomer, self.target[burning], OUT)
            self.spread(&random, newcomer, self.target[burning], IN)
            burning += 1
        self.random = random
        if self.num_edges > self.most_edges or (
            self.num_edges + newcomer >= self.capacity
            and newcomer - self.old + 1 < self.links.shape[0]
        ):
            with gil:
                self.reserve(self.more_room(newcomer + 1, self.num_edges))
        return True

    cdef inline int spread(
        self, Random* random, int32_t newcomer, int32_t node, int way
    ) except -1 nogil:
        """Burn a geometric number of unburnt neighbours, by shuffling as far as is needed."""
        cdef Node* here = &self.lists.nodes[node]
        cdef int32_t* others = self.lists.pool + here.start[way]
        cdef int32_t left = here.degree[way], other
        cdef int64_t pick
        while left and uniform(random) < self.chance[way]:
            while left:
                pick, left = below(random, left), left - 1
                other = others[pick]
                others[pick] = others[left]
                others[left] = other
                if not self.has_link(newcomer, other):
                    self.link(newcomer, other)
                    break
        return self.pulse.spend(1 + <int64_t>here.degree[way] - left)
