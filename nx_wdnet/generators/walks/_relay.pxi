# Relay linking.
#
# To draw among a node's citers by their in-degrees, the node has tiers: tier k lists its citers of
# in-degree 2**k or more, each with the weight 2**k. A citer's weights sum to at least its in-degree
# and less than twice that, so a draw is accepted more than half of the time. There are at most 31
# tiers, and they change only when an in-degree doubles.

cdef enum:
    REPEATS_PER_LINK = 1000  # in a row, for each link that the newcomer has, before it gives up
    LEAST_RELAYS = 100000  # in search of one link, before it gives up
    RELAYS_PER_NODE = 30  # and so many more for each old node


@cython.final
cdef class Relay(Growth):
    """``births`` has a time for every node."""

    cdef const double[::1] births
    cdef double rate, p_relay
    cdef double per_edge, per_node  # 1 and zero_appeal, scaled so that no sum overflows
    cdef int32_t older, cited  # nodes from before this period, and those of them with a citer
    cdef Neighbours tiers  # a node's first has its index, and start[OUT] is the next or 0
    cdef object tier_nodes, tier_pool
    cdef int64_t num_tiers, tier_room, pool_room
    cdef int64_t[::1] weight  # of all the tiers of a node

    def __init__(self, initial, links, births, parameters, seed, pulse):
        Growth.__init__(self, initial, links, int(links.sum()), seed, pulse)
        self.births = births
        self.rate, self.p_relay, zero_appeal = parameters
        self.per_edge, self.per_node = 1 / max(zero_appeal, 1), min(zero_appeal, 1)
        self.weight = np.zeros(len(births), dtype=np.int64)
        self.num_tiers = len(births)
        self.tier_nodes, self.tier_pool = np.zeros(0, dtype=NODE), np.empty(0, dtype=np.int32)
        self.enlarge_tiers(self.capacity)

    cdef int arrive(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        cdef double now = self.births[newcomer]
        cdef int64_t made, repeats, relays
        cdef int32_t node
        if newcomer == self.old or now > self.births[newcomer - 1]:
            self.catch_up()
            self.older = newcomer
        for made in range(wanted):
            if self.per_node == 0 and made == self.cited:
                return False
            repeats = REPEATS_PER_LINK * (made + 1)
            relays = LEAST_RELAYS + RELAYS_PER_NODE * <int64_t>self.older
            while True:
                node = self.draw()
                while self.passes_on(node, now):
                    node, relays = self.draw_citer(node), relays - 1
                    if relays == 0:
                        return False
                if not self.has_link(newcomer, node):
                    break
                repeats -= 1
                if repeats == 0:
                    return False
            self.link(newcomer, node)
        return True

    cdef inline bint by_edge(self, int64_t edges, int64_t nodes) noexcept nogil:
        """Whether a draw falls on the in-degrees' part of the scores, or on zero_appeal's."""
        cdef double part = edges * self.per_edge
        return uniform(&self.random) * (part + nodes * self.per_node) < part

    cdef inline int32_t draw(self) except -1 nogil:
        self.pulse.spend(2)
        if self.by_edge(self.listed, self.older):
            return self.target[below(&self.random, self.listed)]
        return <int32_t>below(&self.random, self.older)

    cdef inline bint passes_on(self, int32_t node, double now) noexcept nogil:
        cdef double coin = uniform(&self.random)
        if coin >= self.p_relay or self.lists.nodes[node].degree[IN] == 0:
            return False
        if self.per_node == 0 and self.weight[node] == 0:  # no citer has a score
            return False
        return coin < -self.p_relay * expm1(-self.rate * (now - self.births[node]))

    cdef inline int32_t draw_citer(self, int32_t node) except -1 nogil:
        cdef Node* here = &self.lists.nodes[node]
        cdef Node* tier
        cdef int64_t point, k, ins, held
        cdef int32_t citer
        while True:
            self.pulse.spend(4)
            if not self.by_edge(self.weight[node], here.degree[IN]):
                return self.lists.pool[here.start[IN] + below(&self.random, here.degree[IN])]
            point, tier, k = below(&self.random, self.weight[node]), &self.tiers.nodes[node], 0
            while point >> k >= tier.degree[IN]:
                point -= <int64_t>tier.degree[IN] << k
                tier, k = &self.tiers.nodes[tier.start[OUT]], k + 1
            citer = self.tiers.pool[tier.start[IN] + (point >> k)]
            ins, held = self.lists.nodes[citer].degree[IN], 1
            while held < ins:
                held = 2 * held + 1
            if below(&self.random, held) < ins:
                return citer

    cdef int on_edge(self, int32_t u, int32_t v) except -1 nogil:
        cdef Node* cited = &self.lists.nodes[v]
        cdef int64_t ins = cited.degree[IN], k, weight = 1
        self.cited += ins == 1
        if self.p_relay == 0:
            return 0
        while weight <= self.lists.nodes[u].degree[IN] - (u == v):  # in an initial graph only
            self.enter(v, u, weight)
            weight *= 2
        if ins & (ins - 1) == 0:
            for k in range(cited.degree[OUT]):
                self.enter(self.lists.pool[cited.start[OUT] + k], v, ins)
        return 0

    cdef int enter(self, int32_t node, int32_t citer, int64_t weight) except -1 nogil:
        """Add a citer to the node's tier of this weight. It is in all the lower ones."""
        cdef int64_t tier = node, most = 2 * <int64_t>self.lists.nodes[node].degree[IN]
        self.pulse.spend(4)
        if self.num_tiers == self.tier_room or self.tiers.used + most > self.pool_room:
            with gil:
                self.enlarge_tiers(most)
        self.weight[node] += weight
        while weight > 1:
            if self.tiers.nodes[tier].start[OUT] == 0:
                self.tiers.nodes[tier].start[OUT] = self.num_tiers
                self.num_tiers += 1
            tier, weight = self.tiers.nodes[tier].start[OUT], weight // 2
        append(&self.tiers, &self.tiers.nodes[tier], IN, citer)
        return 0

    cdef int enlarge_tiers(self, int64_t entries) except -1:
        if self.num_tiers >= self.tier_room:
            self.tier_room = 2 * self.num_tiers
            larger = np.zeros(self.tier_room, dtype=NODE)
            larger[:len(self.tier_nodes)] = self.tier_nodes
            self.tier_nodes, self.tiers.nodes = larger, <Node*>address(larger)
        if self.tiers.used + entries > self.pool_room:
            self.pool_room = 2 * (self.tiers.used + entries)
            self.tier_pool = enlarged(self.tier_pool, self.tiers.used, self.pool_room)
            self.tiers.pool = <int32_t*>address(self.tier_pool)
        return 0
