"""A sum tree: O(log n) for a draw or an update, under any preference.

Each vertex of the tree has 8 children, and is stored as a *line* of their 8 running sums, which
fills one cache line. The children of the lowest lines are the nodes.

Invariant: entry j of a line is the total score of the nodes under its children 0 to j. One node,
the *hub*, counts as 0 there. A node becomes the hub when it holds over half of the total, as
happens under a superlinear preference, so that its many draws and updates need no descent.

Why it is exact: a draw first takes the hub with the probability (its score) / (all scores).
Otherwise it takes a uniform point below the tree's total, and at each line goes to the child whose
interval holds the point, within which the point is again uniform. The probabilities along a path
multiply to score / total.

The tree never subtracts from a sum: a gain is added along the node's path, and after a loss the
path is summed afresh. So each sum stays accurate relative to its present size, however large it
has been, and two neighbouring sums are exactly equal when the child between them has score 0.

A descent waits on memory at each of its lower levels. So the uniform numbers are drawn in batches,
and the paths that they would take are prefetched together. Each still descends the tree as it is
when its turn comes, so this changes no probability. That descent is quick, because it mostly has
only to check that the path still holds.
"""

from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.samplers._base cimport NO_NODE, NodeTable, Sampler

from nx_wdnet._util._pages import aligned_zeros


cdef extern from "tree_lines.h" nogil:
    bint wd_has_vectors()
    size_t wd_descend_plain(
        double** levels,
        int depth,
        double point,
        const size_t* guess,
        const double* scores,
        size_t stride,
    )
    size_t wd_descend_vector(
        double** levels,
        int depth,
        double point,
        const size_t* guess,
        const double* scores,
        size_t stride,
    )
    void wd_prefetch_paths_plain(
        double** levels, int depth, double* points, size_t* at, const double* scores, size_t stride
    )
    void wd_prefetch_paths_vector(
        double** levels, int depth, double* points, size_t* at, const double* scores, size_t stride
    )
    void wd_add_gain_plain(double** levels, int depth, size_t node, double gain)
    void wd_add_gain_vector(double** levels, int depth, size_t node, double gain)


cdef enum:
    CACHED_DEPTH = 5  # A tree up to this deep fits in the cache, and is not prefetched.


cdef inline double hub_score(TreeSampler tree) noexcept nogil:
    if tree.hub == NO_NODE:
        return 0
    return tree.score(tree.hub)


cdef inline void sum_paths(TreeSampler tree, size_t first, size_t last) noexcept nogil:
    """Compute afresh every line above the nodes from ``first`` to ``last``, both included."""
    cdef const double* child_totals = tree.table.scores
    cdef Py_ssize_t stride = tree.table.stride
    cdef Py_ssize_t line, child
    cdef double running_sum
    cdef int level

    for level in range(tree.depth):
        first //= WD_FANOUT
        last //= WD_FANOUT
        for line in range(<Py_ssize_t>first, <Py_ssize_t>last + 1):
            running_sum = 0
            for child in range(WD_FANOUT * line, WD_FANOUT * (line + 1)):
                if level > 0 or child != tree.hub:
                    running_sum += child_totals[child * stride]
                tree.levels[level][child] = running_sum
        # The next level's children are this level's lines, each of which ends in its total.
        child_totals = tree.levels[level] + (WD_FANOUT - 1)
        stride = WD_FANOUT


cdef class TreeSampler(Sampler):
    """Draws from a sum tree, with AVX if the processor has it and ``vectors`` is true."""

    bytes_per_node = 10  # The levels take 8 * (1 + 1/8 + 1/64 + ...) bytes.

    def __init__(self, *, vectors=True):
        self.uses_vectors = vectors and wd_has_vectors()

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef Py_ssize_t level_starts[MAX_TREE_DEPTH]
        cdef Py_ssize_t num_lines = table.capacity
        cdef Py_ssize_t num_sums = 0
        cdef Py_ssize_t padded_lines
        cdef double[::1] sums
        cdef int level

        Sampler.attach(self, table, pulse)
        self.hub = NO_NODE
        self.fractions_used = WD_AHEAD
        self.depth = 0
        while self.depth == 0 or num_lines > 1:
            num_lines = (num_lines + WD_FANOUT - 1) // WD_FANOUT
            # Summing a line reads the lines of all its 8 children, so they come in whole blocks.
            padded_lines = WD_FANOUT * (num_lines // WD_FANOUT + 1)
            level_starts[self.depth] = num_sums
            num_sums += WD_FANOUT * padded_lines
            self.depth += 1
        sums = aligned_zeros(num_sums)
        self.memory = sums
        for level in range(self.depth):
            self.levels[level] = &sums[level_starts[level]]
        return 0

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        cdef double other_scores
        if node == self.hub:
            return 0
        self.change(node, old, new)
        if old == 0:
            self.appended += new
        other_scores = self.total() - new + hub_score(self)
        if new > other_scores:
            # This node becomes the hub, and the former one goes back into the sums.
            if self.hub != NO_NODE:
                self.change(self.hub, 0, self.score(self.hub))
            self.hub = node
            self.resum(node)
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        if node != self.hub:
            self.change(node, old, new)
        return 0

    cdef void change(self, int32_t node, double old, double new) noexcept nogil:
        """Bring the sums above one node up to date with its score in the table."""
        if new < old:
            self.resum(node)
        elif self.uses_vectors:
            wd_add_gain_vector(self.levels, self.depth, node, new - old)
        else:
            wd_add_gain_plain(self.levels, self.depth, node, new - old)

    cdef void resum(self, int32_t node) noexcept nogil:
        """Compute afresh the sums above one node."""
        sum_paths(self, node, node)

    cdef void resum_range(self, int32_t first, int32_t last) noexcept nogil:
        """Follow any changes to the scores of these two nodes and of those between them."""
        sum_paths(self, first, last)

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef double in_tree = self.total()
        cdef double in_hub = hub_score(self)
        cdef double point
        cdef const size_t* guess = NULL

        if in_tree == 0:
            return self.hub if in_hub > 0 else NO_NODE
        if in_hub > 0 and uniform(random) * (in_hub + in_tree) < in_hub:
            return self.hub
        if self.fractions_used == WD_AHEAD:
            self.look_ahead(random)
        point = self.fractions[self.fractions_used] * in_tree
        if self.depth > CACHED_DEPTH:
            guess = &self.guesses[self.fractions_used]
        self.fractions_used += 1
        descend = wd_descend_vector if self.uses_vectors else wd_descend_plain
        return <int32_t>descend(
            self.levels, self.depth, point, guess, self.table.scores, self.table.stride
        )

    cdef void look_ahead(self, Random* random) noexcept nogil:
        """Draw the uniform numbers of the next few descents, and prefetch their paths."""
        cdef double points[WD_AHEAD]
        cdef double growth_per_draw = self.appended / <int>WD_AHEAD
        cdef int i
        self.appended = 0
        for i in range(WD_AHEAD):
            self.fractions[i] = uniform(random)
        self.fractions_used = 0
        if self.depth <= CACHED_DEPTH:
            return
        # Gains fall evenly on both sides of a point, but new nodes all come after it. They move it
        # on, by its fraction of their score.
        for i in range(WD_AHEAD):
            points[i] = self.fractions[i] * (self.total() + i * growth_per_draw)
        prefetch_paths = wd_prefetch_paths_vector if self.uses_vectors else wd_prefetch_paths_plain
        prefetch_paths(
            self.levels, self.depth, points, self.guesses, self.table.scores, self.table.stride
        )
