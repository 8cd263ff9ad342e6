# Draw among the references or the citers of a node, in proportion to g = b**selectivity, where b is
# the score times the aging and the affinity.
#
# A short list is scanned. The citers of a hub are too many for that, so they are the leaves of a
# sum tree. A leaf is a bound on its node's g, and a draw from the tree is accepted with the
# probability g / bound, which makes it exact.
#
# Invariant: a node's log score is at most its *ceiling*, and each of its leaves was taken from that
# ceiling at some earlier time. An aging never rises, so only a new ceiling can break a bound.

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.sampling._neighbours cimport IN, OUT, POOL_PER_EDGE, Neighbours, Node, connect
from nx_wdnet.sampling.preference._evaluate cimport Evaluator
from nx_wdnet.sampling.samplers._base cimport NO_NODE

import numpy as np


cdef enum:
    FEWEST_LEAVES = 16  # A node gets its tree once it has more citers than this power of 2.
    # A tree of d leaves has fewer than 4 d places, and those that it outgrew had as many together.
    SUMS_PER_EDGE = 8


cdef double LOG_HEADROOM = 0.5  # A new ceiling lets the logarithm of g rise by this much.
cdef double FAINTEST_TOTAL = 1e-250  # A tree with less may have lost leaves to underflow.


cdef struct Standing:
    double log_score
    double ceiling
    double birth
    double* sums  # The tree of its citers, or NULL. Entry k is the sum of entries 2 k and 2 k + 1.


cdef inline int64_t leaves_for(int64_t citers) noexcept nogil:
    """The room in a tree, which is also the index of its first leaf."""
    cdef int64_t leaves = FEWEST_LEAVES
    while leaves < citers:
        leaves *= 2
    return leaves


cdef inline void set_bound(double* sums, int64_t entry, double bound) noexcept nogil:
    """Change a leaf. The sums above it are added afresh, so that no rounding error builds up."""
    sums[entry] = bound
    while entry > 1:
        entry //= 2
        sums[entry] = sums[2 * entry] + sums[2 * entry + 1]


@cython.final
cdef class CitedGraph:
    """The links and the scores as of the last period. Lists of citers are in rising order."""

    cdef Neighbours lists
    cdef Standing* standing
    cdef double* free_sums  # Where the next tree goes.
    cdef double[::1] weights  # This is scratch space, with room for any list.
    cdef object memory  # The arrays that all these point into.
    cdef double selectivity
    cdef bint keeps_trees
    cdef Evaluator aging  # Of the logarithm. It is None without an aging.
    cdef double highest_log_aging
    cdef bint has_affinity, has_matrix
    cdef const double[:, ::1] log_matrix
    cdef double log_alike, log_unlike  # Like the matrix, they are scaled to be at most log 1.
    cdef double now
    cdef int32_t own_value  # The newcomer's.
    cdef Pulse pulse

    def __init__(self, *, copying, aging, affinity, space, Pulse pulse):
        cdef Py_ssize_t size = space.node_capacity + 1
        cdef Py_ssize_t edges = len(space.source)
        cdef int64_t[::1] nodes = np.zeros(size * (sizeof(Node) // sizeof(int64_t)), np.int64)
        cdef double[::1] standing = np.zeros(size * (sizeof(Standing) // sizeof(double)))
        cdef int32_t[::1] pool = np.empty(POOL_PER_EDGE * edges + 1, dtype=np.int32)
        cdef double[::1] sums = np.empty(SUMS_PER_EDGE * edges + 1)
        self.memory = (nodes, standing, pool, sums)
        self.lists = Neighbours(nodes=<Node*>&nodes[0], pool=&pool[0], used=0)
        self.standing = <Standing*>&standing[0]
        self.free_sums = &sums[0]
        self.weights = np.empty(size)
        self.selectivity = copying.selectivity
        self.keeps_trees = copying.citers > 0 and copying.selectivity > 0
        self.pulse = pulse
        if aging is not None:
            self.aging = aging.new_evaluator()
            self.highest_log_aging = aging.highest_log if aging.highest_log > -INFINITY else 0
        if affinity is not None:
            self.use_affinity(affinity)

    cdef int use_affinity(self, affinity) except -1:
        cdef const int32_t[::1] values = affinity.values
        cdef Py_ssize_t node
        self.has_affinity = True
        self.has_matrix = affinity.matrix is not None
        if self.has_matrix:
            with np.errstate(divide="ignore"):
                self.log_matrix = np.log(affinity.matrix)
        self.log_alike = -log(max(affinity.unlike, 1))
        self.log_unlike = log(min(affinity.unlike, 1))
        for node in range(values.shape[0]):
            self.lists.nodes[node].value = values[node]
        return 0

    # The factors of b, in logarithms.

    cdef inline double log_aging(self, int32_t node) except? 1e300 nogil:
        if self.aging is None:
            return 0
        self.pulse.spend(self.aging.cost)
        cdef double age = self.now - self.standing[node].birth
        return self.aging.evaluate(age, 0) - self.highest_log_aging

    cdef inline double log_affinity(self, int32_t node) noexcept nogil:
        if not self.has_affinity:
            return 0
        cdef int32_t value = self.lists.nodes[node].value
        if self.has_matrix:
            return self.log_matrix[self.own_value, value]
        return self.log_alike if value == self.own_value else self.log_unlike

    cdef inline double log_b(self, int32_t node) except? 1e300 nogil:
        return self.standing[node].log_score + self.log_aging(node) + self.log_affinity(node)

    cdef inline double bound_of(self, int32_t node) except? -1 nogil:
        return exp(self.selectivity * (self.standing[node].ceiling + self.log_aging(node)))

    cdef inline const int32_t* list_of(self, int32_t node, int way) noexcept nogil:
        return self.lists.pool + self.lists.nodes[node].start[way]

    # Following the growth.

    cdef inline void add_node(self, int32_t node, double score, double birth) noexcept nogil:
        self.standing[node].birth = birth
        self.set_score(node, score)
        self.raise_ceiling(node)

    cdef inline void set_score(self, int32_t node, double score) noexcept nogil:
        self.standing[node].log_score = log(score)

    cdef inline void raise_ceiling(self, int32_t node) noexcept nogil:
        if self.keeps_trees:
            self.standing[node].ceiling = (
                self.standing[node].log_score + LOG_HEADROOM / self.selectivity
            )

    cdef int rescore(self, int32_t node, double score) except -1 nogil:
        """Note a node's new score, and renew its leaves if that has passed the ceiling."""
        cdef const int32_t* references
        cdef int32_t k, cited
        cdef double bound
        self.set_score(node, score)
        if not self.keeps_trees or self.standing[node].log_score <= self.standing[node].ceiling:
            return 0
        self.raise_ceiling(node)
        bound = self.bound_of(node)
        references = self.list_of(node, OUT)
        for k in range(self.lists.nodes[node].degree[OUT]):
            self.pulse.spend(4)
            cited = references[k]
            if self.standing[cited].sums != NULL:
                set_bound(self.standing[cited].sums, self.leaf_of(node, cited), bound)
        return 0

    cdef inline int64_t leaf_of(self, int32_t citer, int32_t cited) noexcept nogil:
        """Find a citer's entry in a tree, by bisection."""
        cdef const int32_t* citers = self.list_of(cited, IN)
        cdef int64_t low = 0
        cdef int64_t high = self.lists.nodes[cited].degree[IN]
        cdef int64_t middle
        while high - low > 1:
            middle = (low + high) // 2
            if citers[middle] <= citer:
                low = middle
            else:
                high = middle
        return leaves_for(self.lists.nodes[cited].degree[IN]) + low

    cdef int add_edge(self, int32_t source, int32_t target) except -1 nogil:
        """Record a link. Links must come in order of their sources."""
        cdef int64_t earlier = self.lists.nodes[target].degree[IN]
        cdef int64_t leaves
        self.pulse.spend(4)
        connect(&self.lists, source, target)
        if not self.keeps_trees or earlier < FEWEST_LEAVES:
            return 0
        leaves = leaves_for(earlier)
        if earlier == leaves:
            self.standing[target].sums = self.free_sums
            self.free_sums += 4 * leaves
            return self.fill_tree(target)
        set_bound(self.standing[target].sums, leaves + earlier, self.bound_of(source))
        return 0

    cdef int fill_tree(self, int32_t node) except -1 nogil:
        cdef const int32_t* citers = self.list_of(node, IN)
        cdef int64_t count = self.lists.nodes[node].degree[IN]
        cdef int64_t leaves = leaves_for(count)
        cdef double* sums = self.standing[node].sums
        cdef int64_t k
        self.pulse.spend(count)
        memset(sums + leaves, 0, leaves * sizeof(double))
        for k in range(count):
            sums[leaves + k] = self.bound_of(citers[k])
        for k in range(leaves - 1, 0, -1):
            sums[k] = sums[2 * k] + sums[2 * k + 1]
        return 0

    # Drawing.

    cdef int32_t draw(self, int32_t node, int way, Random* random) except -2 nogil:
        """Draw from a list that is not empty, or give NO_NODE if g is 0 for all of it."""
        cdef const int32_t* others = self.list_of(node, way)
        cdef int64_t count = self.lists.nodes[node].degree[way]
        cdef int32_t chosen = NO_NODE
        cdef double point
        cdef int64_t k
        if self.selectivity == 0:
            return others[below(random, count)]
        if way == IN and self.standing[node].sums != NULL:
            chosen = self.draw_from_tree(node, random)
            if chosen != NO_NODE:
                return chosen

        # Rejection and the scan have the same law, so one can take over from the other.
        point = uniform(random) * self.weigh(node, way)
        for k in range(count):
            if self.weights[k] > 0:
                chosen = others[k]
                point -= self.weights[k]
                if point < 0:
                    break
        return chosen

    cdef double weigh(self, int32_t node, int way) except -1 nogil:
        """Fill ``weights`` with a multiple of g for each node of a list, and return their total."""
        cdef const int32_t* others = self.list_of(node, way)
        cdef int64_t count = self.lists.nodes[node].degree[way]
        cdef double greatest = -INFINITY
        cdef double total = 0
        cdef int64_t k
        self.pulse.spend(2 * count)
        for k in range(count):
            prefetch(self.standing + others[k])
        for k in range(count):
            self.weights[k] = 0  # Without selectivity g is 1, even where b is 0.
            if self.selectivity > 0:
                self.weights[k] = self.selectivity * self.log_b(others[k])
            greatest = max(greatest, self.weights[k])
        for k in range(count):
            self.weights[k] = exp(self.weights[k] - greatest) if greatest > -INFINITY else 0
            total += self.weights[k]
        return total

    cdef int32_t draw_from_tree(self, int32_t node, Random* random) except -2 nogil:
        """Draw a citer by rejection, or give NO_NODE once a scan would be quicker or safer."""
        cdef double* sums = self.standing[node].sums
        cdef int64_t count = self.lists.nodes[node].degree[IN]
        cdef int64_t leaves = leaves_for(count)
        cdef int64_t entry, _attempt
        cdef int32_t citer
        cdef double point, bound
        for _attempt in range(count):
            if not FAINTEST_TOTAL < sums[1] < DBL_MAX:
                break
            self.pulse.spend(8)
            point = uniform(random) * sums[1]
            entry = 1
            while entry < leaves:
                entry *= 2
                if point >= sums[entry] and sums[entry + 1] > 0:
                    point -= sums[entry]
                    entry += 1
            citer = self.list_of(node, IN)[entry - leaves]
            if uniform(random) * sums[entry] < exp(self.selectivity * self.log_b(citer)):
                return citer
            bound = self.bound_of(citer)
            if bound < sums[entry]:  # The citer has aged since its bound was taken.
                set_bound(sums, entry, bound)
        return NO_NODE
