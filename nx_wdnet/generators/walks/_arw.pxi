# The attributed random walk.

@cython.final
cdef class Walk(Growth):
    """``values`` has a code for every node."""

    cdef const int64_t[::1] first_member, members  # the nodes of each value, by age
    cdef int32_t[::1] born  # nodes so far of each value
    cdef int32_t[::1] parent  # a forest of the components; a root holds minus its size
    cdef double p_same, p_diff, p_jump, p_out
    cdef int64_t most_moves

    def __init__(self, initial, values, links, chances, seed, pulse):
        Growth.__init__(self, initial, links, int(links.sum()), seed, pulse)
        self.p_same, self.p_diff, self.p_jump, self.p_out = chances
        self.most_moves = int(np.ceil(1000 / max(self.p_same, self.p_diff)))
        self.nodes["value"] = values
        kinds = int(values.max(initial=0)) + 1
        self.first_member, self.members = group_by(values, kinds)
        self.born = np.bincount(values[:self.old], minlength=kinds).astype(np.int32)
        self.parent = np.full(len(values), -1, dtype=np.int32)

    cdef int arrive(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        self.catch_up()
        cdef bint finished = wanted == 0 or self.walk(newcomer, wanted)
        self.born[self.lists.nodes[newcomer].value] += 1
        return finished

    cdef int walk(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        """Record the newcomer's links; false if it made fewer than it wanted.

        Where the walker stands matters only when the coin could make a link. So steps are owed
        until then, and those that a jump cancels are never taken.
        """
        cdef Random random = self.random
        cdef int32_t value = self.lists.nodes[newcomer].value
        cdef int32_t seed = self.pick_seed(&random, newcomer), at = seed
        cdef int32_t unlinked = self.within_reach(seed), walks_on
        cdef int64_t _move, owed = 0
        cdef double coin, p_most = max(self.p_same, self.p_diff)
        cdef Node* here
        for _move in range(self.most_moves):
            self.pulse.spend(1)
            coin = uniform(&random)
            if coin < p_most:
                while owed:
                    self.pulse.spend(1)
                    at, owed = self.step(&random, at), owed - 1
                here = &self.lists.nodes[at]
                if coin < (self.p_same if here.value == value else self.p_diff):
                    if here.linked_by != newcomer:
                        self.link(newcomer, at)
                        wanted -= 1
                        unlinked -= 1
                        if wanted == 0 or unlinked == 0:
                            break
            walks_on = uniform(&random) >= self.p_jump
            if unlinked >= 0:  # a jump in arithmetic, as the CPU could not predict a branch
                at, owed = seed + (at - seed) * walks_on, (owed + 1) * walks_on
            elif walks_on:  # from an isolated seed
                at = seed = self.pick_seed(&random, newcomer)
                unlinked = self.within_reach(seed)
        self.random = random
        return wanted == 0

    cdef inline int32_t step(self, Random* random, int32_t at) noexcept nogil:
        """A neighbour of a node that has one."""
        cdef Node* here = &self.lists.nodes[at]
        cdef int way = uniform(random) < self.p_out
        way ^= here.degree[way] == 0
        return self.lists.pool[here.start[way] + below(random, here.degree[way])]

    cdef inline int32_t pick_seed(self, Random* random, int32_t newcomer) noexcept nogil:
        cdef int32_t value = self.lists.nodes[newcomer].value
        cdef const int64_t* members = &self.members[self.first_member[value]]
        cdef int64_t same = self.born[value], rank, low = 0, high = same, middle
        if same == 0 or same == newcomer:
            return <int32_t>below(random, newcomer)
        if uniform(random) * (self.p_same + self.p_diff) < self.p_same:
            return <int32_t>members[below(random, same)]
        rank = below(random, newcomer - same)  # among the others; count the members before it
        while low < high:
            middle = (low + high) // 2
            if members[middle] - middle <= rank:
                low = middle + 1
            else:
                high = middle
        return <int32_t>(rank + low)

    cdef inline int32_t within_reach(self, int32_t seed) noexcept nogil:
        """How many nodes a walk from this seed could ever visit; -1 if it may pick another."""
        if self.p_jump == 1:
            return 1
        if degree(&self.lists.nodes[seed]) == 0:
            return -1
        return -self.parent[self.root(seed)]

    cdef int32_t root(self, int32_t node) noexcept nogil:
        while self.parent[node] >= 0:
            if self.parent[self.parent[node]] >= 0:
                self.parent[node] = self.parent[self.parent[node]]
            node = self.parent[node]
        return node

    cdef int on_edge(self, int32_t u, int32_t v) except -1 nogil:
        u, v = self.root(u), self.root(v)
        if u != v:
            if self.parent[u] > self.parent[v]:
                u, v = v, u
            self.parent[u] += self.parent[v]
            self.parent[v] = u
        return 0
