"""Relay linking, as `relay_linking_graph` describes it.

To draw among a node's citers by their in-degrees, the node has tiers: tier k lists its citers of
in-degree 2**k or more, each with the weight 2**k. A citer's weights sum to at least its in-degree
and less than twice that, so rejection sampling accepts more than half of its draws. There are at
most 31 tiers, and they change only when an in-degree doubles.
"""

cimport cython
from libc.math cimport expm1
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._random cimport below, uniform
from nx_wdnet.generators.walks._kernel cimport WalkKernel, address, enlarged
from nx_wdnet.sampling._neighbours cimport IN, OUT, Neighbours, Node, append

import numpy as np

from nx_wdnet.generators.walks._kernel import NODE_DTYPE


cdef enum:
    # A newcomer that seeks its k-th link gives up after k times so many repeats.
    REPEATS_PER_LINK = 1000
    # It also gives up after BASE_RELAYS relays, and RELAYS_PER_NODE more for each old node.
    BASE_RELAYS = 100000
    RELAYS_PER_NODE = 30
    # Tier 0 of node 0 has the index 0 and follows no other tier, so 0 can end a chain of tiers.
    NO_TIER = 0


@cython.final
cdef class RelayKernel(WalkKernel):
    """Newcomers whose links are passed on to citers. ``births`` has a time for every node."""

    cdef const double[::1] births
    cdef double rate, p_relay
    # These are 1 and zero_appeal, scaled alike so that no sum of scores overflows.
    cdef double score_per_edge, score_per_node
    cdef int32_t num_older  # the nodes from before the current period
    cdef int32_t num_cited  # those of them that have a citer

    # A tier is stored as a `Node`: its list of in-neighbours holds the citers, and start[OUT] is
    # the index of the next tier. Tier 0 of a node has the index of that node.
    cdef Neighbours tiers
    cdef object tier_array  # owns the memory of tiers.nodes
    cdef object tier_pool_array  # owns the memory of tiers.pool
    cdef int64_t num_tiers, tier_capacity, pool_capacity
    cdef int64_t[::1] total_weight  # for each node, the sum over all its tiers

    def __init__(self, initial, *, links, births, rate, p_relay, zero_appeal, seed, pulse):
        WalkKernel.__init__(self, initial, links, int(links.sum()), seed, pulse)
        self.births = births
        self.rate = rate
        self.p_relay = p_relay
        self.score_per_edge = 1 / max(zero_appeal, 1)
        self.score_per_node = min(zero_appeal, 1)

        self.total_weight = np.zeros(len(births), dtype=np.int64)
        self.num_tiers = len(births)
        self.tier_array = np.zeros(0, dtype=NODE_DTYPE)
        self.tier_pool_array = np.empty(0, dtype=np.int32)
        self.enlarge_tiers(self.capacity)

    cdef int add_newcomer(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        cdef double now = self.births[newcomer]
        cdef int64_t made, repeats_left, relays_left
        cdef int32_t node
        # Newcomers that share a time all see the graph as it was before the first of them.
        if newcomer == self.initial_nodes or now > self.births[newcomer - 1]:
            self.update_lists()
            self.num_older = newcomer

        for made in range(wanted):
            if self.score_per_node == 0 and made == self.num_cited:
                return False  # every node with a positive score is linked already
            repeats_left = REPEATS_PER_LINK * (made + 1)
            relays_left = BASE_RELAYS + RELAYS_PER_NODE * <int64_t>self.num_older
            while True:
                node = self.draw_node()
                while self.passes_on(node, now):
                    node = self.draw_citer(node)
                    relays_left -= 1
                    if relays_left == 0:
                        return False
                if not self.has_link(newcomer, node):
                    break
                repeats_left -= 1
                if repeats_left == 0:
                    return False
            self.link(newcomer, node)
        return True

    cdef inline bint draws_by_degree(self, int64_t edges, int64_t nodes) noexcept nogil:
        """Decide whether a draw falls on the in-degrees' part of the scores or on zero_appeal's."""
        cdef double degree_part = edges * self.score_per_edge
        cdef double total = degree_part + nodes * self.score_per_node
        return uniform(&self.random) * total < degree_part

    cdef inline int32_t draw_node(self) except -1 nogil:
        """Draw an old node in proportion to its in-degree plus zero_appeal."""
        self.pulse.spend(2)
        if self.draws_by_degree(self.num_listed, self.num_older):
            # The target of a uniformly drawn edge is a node in proportion to its in-degree.
            return self.target[below(&self.random, self.num_listed)]
        return <int32_t>below(&self.random, self.num_older)

    cdef inline bint passes_on(self, int32_t node, double now) noexcept nogil:
        """Return true with probability ``p_relay * (1 - exp(-rate * age))``, if a citer scores."""
        cdef double coin = uniform(&self.random)
        cdef double age
        if coin >= self.p_relay:  # this spares the exponential
            return False
        if self.lists.nodes[node].degree[IN] == 0:
            return False
        if self.score_per_node == 0 and self.total_weight[node] == 0:
            return False
        age = now - self.births[node]
        return coin < -self.p_relay * expm1(-self.rate * age)

    cdef inline int32_t draw_citer(self, int32_t node) except -1 nogil:
        """Draw one of the node's citers in proportion to its in-degree plus zero_appeal."""
        cdef Node* here = &self.lists.nodes[node]
        cdef int64_t in_degree
        cdef int32_t citer
        while True:
            self.pulse.spend(4)
            if not self.draws_by_degree(self.total_weight[node], here.degree[IN]):
                return self.lists.pool[here.start[IN] + below(&self.random, here.degree[IN])]
            citer = self.draw_from_tiers(node)
            in_degree = self.lists.nodes[citer].degree[IN]
            if below(&self.random, weight_in_tiers(in_degree)) < in_degree:
                return citer

    cdef inline int32_t draw_from_tiers(self, int32_t node) noexcept nogil:
        """Draw one of the node's citers in proportion to the sum of its weights in the tiers."""
        cdef int64_t point = below(&self.random, self.total_weight[node])
        cdef Node* tier = &self.tiers.nodes[node]
        cdef int64_t level = 0  # each citer in this tier weighs 2**level
        while point >> level >= tier.degree[IN]:
            point -= <int64_t>tier.degree[IN] << level
            tier = &self.tiers.nodes[tier.start[OUT]]
            level += 1
        return self.tiers.pool[tier.start[IN] + (point >> level)]

    cdef int on_edge(self, int32_t source, int32_t target) except -1 nogil:
        """Bring the tiers up to date with an edge."""
        cdef Node* cited = &self.lists.nodes[target]
        cdef int64_t in_degree = cited.degree[IN]
        cdef int64_t source_in_degree, weight, i
        if in_degree == 1:
            self.num_cited += 1
        if self.p_relay == 0:
            return 0

        # The source enters the target's tiers. Only in an initial graph can it be cited already.
        source_in_degree = self.lists.nodes[source].degree[IN]
        if source == target:
            source_in_degree -= 1  # what a loop adds to the in-degree is entered below
        weight = 1
        while weight <= source_in_degree:
            self.add_to_tier(target, source, weight)
            weight *= 2

        # At each power of two, the target enters one more tier of every node that it cites.
        if is_power_of_two(in_degree):
            for i in range(cited.degree[OUT]):
                self.add_to_tier(self.lists.pool[cited.start[OUT] + i], target, in_degree)
        return 0

    cdef int add_to_tier(self, int32_t node, int32_t citer, int64_t weight) except -1 nogil:
        """Add a citer to the node's tier of this weight. It must be in all the lower ones."""
        cdef int64_t tier = node
        # A full list moves to twice its size, and no tier is longer than the node's in-degree.
        cdef int64_t most_entries = 2 * <int64_t>self.lists.nodes[node].degree[IN]
        cdef bint pool_is_full = self.tiers.used + most_entries > self.pool_capacity
        self.pulse.spend(4)
        if pool_is_full or self.num_tiers == self.tier_capacity:
            with gil:
                self.enlarge_tiers(most_entries)

        self.total_weight[node] += weight
        while weight > 1:
            if self.tiers.nodes[tier].start[OUT] == NO_TIER:
                self.tiers.nodes[tier].start[OUT] = self.num_tiers
                self.num_tiers += 1
            tier = self.tiers.nodes[tier].start[OUT]
            weight //= 2
        append(&self.tiers, &self.tiers.nodes[tier], IN, citer)
        return 0

    cdef int enlarge_tiers(self, int64_t entries) except -1:
        """Make room for one more tier, and for so many more entries in the pool."""
        if self.num_tiers >= self.tier_capacity:
            self.tier_capacity = 2 * self.num_tiers
            larger = np.zeros(self.tier_capacity, dtype=NODE_DTYPE)
            larger[:len(self.tier_array)] = self.tier_array
            self.tier_array = larger
            self.tiers.nodes = <Node*>address(larger)
        if self.tiers.used + entries > self.pool_capacity:
            self.pool_capacity = 2 * (self.tiers.used + entries)
            larger = enlarged(self.tier_pool_array, self.tiers.used, self.pool_capacity)
            self.tier_pool_array = larger
            self.tiers.pool = <int32_t*>address(larger)
        return 0


cdef inline int64_t weight_in_tiers(int64_t in_degree) noexcept nogil:
    """Return the sum of the powers of two up to a citer's in-degree."""
    cdef int64_t total = 1
    while total < in_degree:
        total = 2 * total + 1
    return total


cdef inline bint is_power_of_two(int64_t positive) noexcept nogil:
    return positive & (positive - 1) == 0
