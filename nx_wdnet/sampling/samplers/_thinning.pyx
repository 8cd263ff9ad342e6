"""Draw in proportion to score * aging * affinity, where the last two change between draws.

The aging is a factor by a node's age, and the affinity one by the values of an attribute that the
node and the newcomer have. A node's *aged score* is its score times its aging.

Invariant: there is one sum tree for each value of the attribute, and it holds for each node with
that value a *bound* that is at least the node's aged score. An update of the score renews the
bound, and time cannot break it, because an aging never rises.

Why it is exact: a try picks a value in proportion to its affinity times its tree's total, and then
a node of that tree in proportion to its bound. It accepts with the probability (aged score) /
(bound). The bound cancels, so each try gives a node in proportion to affinity * aged score. That
holds for any valid bounds, so they may be tightened between two tries.

Rejections are costly, so most are forestalled. A rejected node's bound is tightened, and the bounds
of nodes that have doubled their age are tightened together, in one pass. An exponential aging
changes no ratio between nodes, so its ages are taken at a fixed time ahead, the end of an *epoch*,
and the bounds need no tightening until that time has passed.

Agings come as logarithms and are taken relative to a *level*, so that a steep one overflows
nothing. If all that can be drawn is too faint for the trees, a scan from the youngest node draws in
logarithms. It stops where all older nodes together have a chance below exp(-40), which is less than
a double resolves. Once scans have cost as much as refilling the trees, the level is lowered.
"""

cimport cython
from libc.math cimport INFINITY, NAN, exp, fabs, isnan, log
from libc.stdint cimport int32_t, int64_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.preference._evaluate cimport Evaluator
from nx_wdnet.sampling.samplers._base cimport NO_NODE, NodeTable, Sampler
from nx_wdnet.sampling.samplers._tree cimport WD_FANOUT, TreeSampler

import numpy as np

from nx_wdnet._util._grouping import group_by
from nx_wdnet._util._pages import aligned_zeros


cdef enum:
    NO_VALUE = -1
    CACHE_BITS = 9  # of the cache of agings by age

    # Bounds are tightened in blocks of 8, 16, 32, ... nodes, and each block in a few parts.
    NARROWEST_BLOCK = 8
    NUM_BLOCK_WIDTHS = 28  # The widest block has 2**30 nodes.
    PARTS_PER_BLOCK = 8
    NARROWEST_PART = 4

    RENEWAL_COST = 8  # of one bound, in the units of Pulse
    REFILL_FIXED_COST = 64  # in nodes scanned
    REFILL_COST_PER_NODE = 2


cdef double TIGHT_RATIO = 0.5  # A bound is kept while the aged score is at least this part of it.
cdef double ROUNDING = 1e-9  # An aging may seem to rise by this much.
cdef double EPOCH_FALL = 200  # An exponential aging's logarithm falls by this much in an epoch.
cdef double LOG_NEGLIGIBLE = -40  # A scan ignores a chance whose logarithm is below this.

# The trees may have lost nodes to underflow if their total is below FAINT times the greatest score,
# or below LEAST_TOTAL. An aged score that is FADED times smaller again counts as 0 in them.
cdef double FAINT = 1e-250
cdef double LEAST_TOTAL = 1e-290
cdef double FADED = 1e-50

cdef int64_t NEVER = 1LL << 62  # No graph reaches this size.
cdef uint64_t HASH_FACTOR = 0x9E3779B97F4A7C15ULL  # 2**64 over the golden ratio


cdef struct CachedAging:
    double age
    double factor


cdef TreeSampler new_tree(double* scores, int32_t capacity, Pulse pulse):
    cdef TreeSampler tree = TreeSampler()
    cdef NodeTable table = NodeTable(
        scores=scores, stride=1, capacity=capacity, fitness=NULL, groups=NULL
    )
    tree.attach(table, pulse)
    return tree


cdef inline void set_leaf(TreeSampler tree, int32_t leaf, double value) noexcept nogil:
    """Change a leaf and the sums above it. Unlike ``on_update``, this never makes a hub."""
    cdef double old = tree.score(leaf)
    tree.write_score(leaf, value)
    tree.change(leaf, old, value)


cdef inline bint replaces_choice(double weight, double total, Random* random) noexcept nogil:
    """Return true with the probability ``weight / total``, where the total includes the weight.

    If each candidate in turn replaces the choice so far with this probability, the last choice is
    in proportion to the weights.
    """
    return weight > 0 and (weight == total or uniform(random) * total < weight)


cdef inline int64_t round_down(int64_t number, int64_t power_of_two) noexcept nogil:
    return number & -power_of_two


@cython.final
cdef class ThinningSampler(Sampler):
    """Draws by rejection from bounds, as the module describes, or with ``scans`` always scans."""

    bytes_per_node = 32

    cdef bint always_scans
    cdef double greatest_score  # that any node has had
    cdef int64_t nodes_scanned  # since the last refill

    # The aging.
    cdef Evaluator log_aging  # None without an aging
    cdef str aging_name
    cdef const double[::1] births
    cdef int32_t initial_nodes  # Only these may be out of the order of their births.
    cdef double now  # With an exponential aging, this is the end of the epoch.
    cdef double level
    cdef double highest_level  # the logarithm of the aging at the least age
    cdef double rate  # of an exponential aging, or 0

    # The passes that tighten many bounds.
    cdef int64_t next_pass_size  # The next pass is due at this number of nodes.
    cdef int32_t num_faded  # With an exponential aging, all nodes below this have the bound 0.
    cdef int64_t tightened_below[NUM_BLOCK_WIDTHS]  # a node, for each width of block

    cdef CachedAging cache[1 << CACHE_BITS]

    # The affinity. Without one, every node has the value 0.
    cdef bint has_affinity
    cdef bint has_matrix
    cdef const int32_t[::1] values  # of each node
    cdef const int64_t[::1] members  # the nodes, sorted by value
    cdef const int64_t[::1] first_member  # of each value
    cdef const int32_t[::1] rank  # of each node among those of its value; its leaf in their tree
    cdef const double[:, ::1] matrix
    cdef double unlike  # the affinity for another value, if there is no matrix
    cdef int32_t own_value  # the newcomer's

    # The trees are held by address, since a list cannot be read without the GIL.
    cdef list memory  # owns the trees and their leaves
    cdef uintptr_t[::1] trees
    cdef TreeSampler totals  # a tree of the trees' totals, for an affinity without a matrix

    def __init__(self, *, aging, births, int32_t initial_nodes, affinity, bint scans):
        self.initial_nodes = initial_nodes
        self.always_scans = scans
        self.next_pass_size = NEVER
        self.clear_cache()
        if aging is not None:
            self.set_aging(aging, births)
            if affinity is None:
                self.next_pass_size = 0  # Blocks of nodes are blocks of leaves only in one tree.
        if affinity is not None:
            self.set_affinity(affinity)

    cdef int set_aging(self, aging, births) except -1:
        cdef int i
        self.log_aging = aging.new_evaluator()
        self.aging_name = aging.name
        self.births = births
        self.rate = aging.rate
        self.now = -INFINITY
        # An aging that is 0 from the start can take any finite level.
        self.highest_level = aging.highest_log if aging.highest_log > -INFINITY else 0
        self.level = self.highest_level
        for i in range(NUM_BLOCK_WIDTHS):
            self.tightened_below[i] = self.initial_nodes
        return 0

    cdef int set_affinity(self, affinity) except -1:
        first_member, members = group_by(affinity.values, affinity.kinds)
        rank = np.empty(len(members), dtype=np.int32)
        rank[members] = np.arange(len(members)) - first_member[affinity.values[members]]
        self.has_affinity = True
        self.values = affinity.values
        self.members = members
        self.first_member = first_member
        self.rank = rank
        self.has_matrix = affinity.matrix is not None
        self.matrix = affinity.matrix
        self.unlike = affinity.unlike
        return 0

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef Py_ssize_t value, num_values, num_leaves
        cdef Py_ssize_t start = 0
        cdef double[::1] leaves

        if self.has_affinity:
            sizes = np.diff(self.first_member).tolist()
        else:
            sizes = [table.capacity]
        num_values = len(sizes)
        # One array has the leaves of each value's tree and then those of the tree of totals. Each
        # tree's leaves are padded to whole blocks.
        num_leaves = sum(sizes) + num_values
        leaves = aligned_zeros(num_leaves + WD_FANOUT * (num_values + 1))
        self.memory = [leaves]
        self.trees = np.empty(num_values, dtype=np.uintp)
        for value in range(num_values):
            tree = new_tree(&leaves[start], sizes[value], pulse)
            self.memory.append(tree)
            self.trees[value] = <uintptr_t><void*>tree
            start += round_down(sizes[value], WD_FANOUT) + WD_FANOUT
        if self.has_affinity and not self.has_matrix:
            self.totals = new_tree(&leaves[start], num_values, pulse)
        return Sampler.attach(self, table, pulse)

    cdef void on_step(self, double now, int32_t newcomer) noexcept nogil:
        if self.rate == 0:
            self.now = now
        elif not now <= self.now:  # The epoch is over, or the time is NaN.
            self.now = now + EPOCH_FALL / self.rate
            self.next_pass_size = 0
        if self.has_affinity and newcomer != NO_NODE:
            self.own_value = self.values[newcomer]

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        cdef double aged_score = 0
        cdef double factor
        if isnan(self.now):
            return 0  # No draws are to come.
        if new > 0:
            self.greatest_score = max(self.greatest_score, new)
            factor = self.aging_factor(node)
            if factor > 1:
                # The level has been lowered, and this node is too young for it.
                return self.refill(self.highest_level)
            aged_score = new * factor
        self.renew_bound(node, aged_score)
        return 0

    # Drawing from the trees.

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef int32_t value, leaf, node
        cdef double aged_score, bound
        cdef void* tree

        if self.always_scans:
            return self.scan_by_age(random)
        if self.size >= self.next_pass_size:
            if self.rate == 0:
                self.tighten_old_blocks()
            else:
                self.start_epoch()

        while True:
            value = self.draw_value(random)
            if value == NO_VALUE:
                break
            tree = <void*>self.trees[value]
            leaf = (<TreeSampler>tree).draw(random)
            node = self.node_at(value, leaf)
            if self.log_aging is None:
                return node  # Without an aging, every bound is the score itself.

            bound = (<TreeSampler>tree).score(leaf)
            aged_score = self.score(node) * self.aging_factor(node)
            if aged_score > bound * (1 + ROUNDING) and aged_score > FAINT * self.greatest_score:
                self.refuse_aging(node)  # It has risen, and broken the invariant.
            if uniform(random) * bound < aged_score:
                return node
            self.pulse.spend(RENEWAL_COST)
            self.renew_bound(node, aged_score)

        if self.log_aging is None:
            return NO_NODE
        return self.scan_by_age(random)

    cdef int32_t draw_value(self, Random* random) except -2 nogil:
        """Draw the value whose tree to try, or give NO_VALUE if the trees hold too little."""
        cdef int32_t chosen = self.own_value
        cdef int32_t value
        cdef double own_total = self.tree_total(self.own_value)
        cdef double total = 0
        cdef double weight

        if not self.has_affinity:
            total = own_total
        elif self.has_matrix:
            self.pulse.spend(self.trees.shape[0])
            for value in range(self.trees.shape[0]):
                weight = self.matrix[self.own_value, value] * self.tree_total(value)
                total += weight
                if replaces_choice(weight, total, random):
                    chosen = value
        else:
            # All other values have one affinity, so a coin decides between them and the newcomer's
            # own. The two affinities, ``unlike`` and 1, are divided by the greater of them.
            self.totals.mask(self.own_value, 0)
            weight = min(self.unlike, 1) * self.totals.total()
            total = weight + own_total / max(self.unlike, 1)
            if replaces_choice(weight, total, random):
                chosen = self.totals.draw(random)
            self.totals.mask(self.own_value, own_total)

        if self.log_aging is not None and total < max(FAINT * self.greatest_score, LEAST_TOTAL):
            return NO_VALUE
        return chosen if total > 0 else NO_VALUE

    cdef inline double tree_total(self, int32_t value) noexcept nogil:
        return (<TreeSampler><void*>self.trees[value]).total()

    cdef inline int32_t node_at(self, int32_t value, int32_t leaf) noexcept nogil:
        """Return the node at a leaf of a value's tree."""
        if self.has_affinity:
            return <int32_t>self.members[self.first_member[value] + leaf]
        return leaf

    # Keeping the bounds tight.

    cdef void renew_bound(self, int32_t node, double aged_score) noexcept nogil:
        """Make a node's bound its aged score, unless the bound is close above that."""
        cdef int32_t value = 0
        cdef int32_t leaf = node
        cdef void* tree
        cdef double bound

        if self.has_affinity:
            value = self.values[node]
            leaf = self.rank[node]
        tree = <void*>self.trees[value]
        bound = (<TreeSampler>tree).score(leaf)
        if aged_score == bound:
            return
        if self.log_aging is not None and TIGHT_RATIO * bound <= aged_score < bound:
            return
        set_leaf(<TreeSampler>tree, leaf, aged_score)
        if self.totals is not None:
            set_leaf(self.totals, value, self.tree_total(value))

    cdef int tighten_old_blocks(self) except -1 nogil:
        """Tighten each block of nodes once two younger blocks of its width have filled."""
        cdef int64_t width = NARROWEST_BLOCK
        cdef int64_t start, end
        cdef int i
        for i in range(NUM_BLOCK_WIDTHS):
            start = self.tightened_below[i]
            end = round_down(self.size, width) - 2 * width
            if end <= start:
                break
            self.tighten(start, end, part_width=max(width // PARTS_PER_BLOCK, NARROWEST_PART))
            self.tightened_below[i] = end
            width *= 2
        self.next_pass_size = round_down(self.size, NARROWEST_BLOCK) + NARROWEST_BLOCK
        return 0

    cdef inline int tighten(self, int64_t start, int64_t end, int64_t part_width) except -1 nogil:
        """Tighten the bounds of the nodes from ``start`` to before ``end``, in the only tree."""
        cdef void* tree = <void*>self.trees[0]
        cdef double* bounds = (<TreeSampler>tree).table.scores
        cdef int64_t part_start = start
        cdef int64_t part_end, node
        cdef double factor
        while part_start < end:
            part_end = min(part_start + part_width, end)
            # The last node of a part is its youngest, so its aging bounds those of the others.
            factor = min(self.aging_factor(<int32_t>(part_end - 1)), 1)
            for node in range(part_start, part_end):
                bounds[node] = min(bounds[node], self.score(node) * factor)
            self.pulse.spend(part_end - part_start)
            part_start = part_end
        (<TreeSampler>tree).resum_range(<int32_t>start, <int32_t>(end - 1))
        return 0

    cdef int start_epoch(self) except -1 nogil:
        """Take the bounds at the end of the new epoch, for the nodes that have not faded to 0."""
        cdef void* only_tree = <void*>self.trees[0]  # if there is no affinity
        cdef int32_t first = self.num_faded
        cdef int32_t node
        cdef double aged_score
        for node in range(first, self.size):
            aged_score = self.score(node) * min(self.aging_factor(node), 1)
            if aged_score < FADED * FAINT * self.greatest_score:
                aged_score = 0
                if node == self.num_faded:
                    self.num_faded += 1
            if self.has_affinity:
                self.renew_bound(node, aged_score)
            else:
                (<TreeSampler>only_tree).write_score(node, aged_score)
        if first < self.size and not self.has_affinity:
            (<TreeSampler>only_tree).resum_range(first, self.size - 1)
        self.next_pass_size = NEVER
        return 0

    cdef int refill(self, double level) except -1 nogil:
        """Renew every bound, relative to a new level."""
        cdef int32_t node
        cdef double aged_score
        self.level = level
        self.nodes_scanned = 0
        self.num_faded = 0
        self.clear_cache()
        for node in range(self.size):
            self.pulse.spend(RENEWAL_COST)
            aged_score = 0
            if self.score(node) > 0:
                aged_score = self.score(node) * self.aging_factor(node)
            self.renew_bound(node, aged_score)
        return 0

    # Drawing by a scan, in logarithms.

    cdef int32_t scan_by_age(self, Random* random) except -2 nogil:
        """Draw in one pass from the youngest node to the oldest that could matter."""
        cdef double log_unit = -INFINITY  # the greatest ``log_weight`` so far
        cdef double total = 0  # of the weights so far, in units of exp(log_unit)
        cdef double log_margin, log_aging, log_weight, weight
        cdef int64_t cost_of_refill = REFILL_FIXED_COST + REFILL_COST_PER_NODE * <int64_t>self.size
        cdef int32_t chosen = NO_NODE
        cdef int32_t node

        if self.greatest_score == 0:
            return NO_NODE
        # A node and all older ones together weigh at most its aging * greatest_score * size.
        log_margin = log(self.greatest_score) + log(self.size) - LOG_NEGLIGIBLE
        for node in range(self.size - 1, -1, -1):
            self.nodes_scanned += 1
            self.pulse.spend(1)
            log_aging = self.log_aging_of(node)
            if node >= self.initial_nodes and log_aging + log_margin <= log_unit:
                break
            log_weight = log_aging + log(self.score(node)) + log(self.affinity_for(node))
            if log_weight > log_unit:
                total *= exp(log_unit - log_weight)
                log_unit = log_weight
                weight = 1
            elif log_weight > -INFINITY:
                weight = exp(log_weight - log_unit)
            else:
                weight = 0
            total += weight
            if replaces_choice(weight, total, random):
                chosen = node

        if self.nodes_scanned > cost_of_refill and not self.always_scans:
            self.lower_level()
        return chosen

    cdef int lower_level(self) except -1 nogil:
        """Refill at the highest aging of any node that has a score."""
        cdef double level = -INFINITY
        cdef int32_t node
        for node in range(self.size):
            if self.score(node) > 0:
                level = max(level, self.log_aging_of(node))
        if level == -INFINITY:
            level = self.highest_level
        return self.refill(level)

    # The two factors on a score.

    cdef inline double affinity_for(self, int32_t node) noexcept nogil:
        """Return the newcomer's affinity for a node, scaled to be at most 1."""
        if not self.has_affinity:
            return 1
        if self.has_matrix:
            return self.matrix[self.own_value, self.values[node]]
        if self.values[node] == self.own_value:
            return 1 / max(self.unlike, 1)
        return min(self.unlike, 1)

    # Any double can be a logarithm, so errors are signalled by a value that is merely unlikely.
    cdef double log_aging_of(self, int32_t node) except? 1e300 nogil:
        """Return the logarithm of a node's aging, after checking that it has not risen."""
        cdef double value, tolerance
        if self.log_aging is None:
            return 0
        self.pulse.spend(self.log_aging.cost)
        value = self.log_aging.evaluate(self.now - self.births[node], 0)
        tolerance = ROUNDING * (1 + fabs(self.highest_level))
        if not value <= self.highest_level + tolerance:  # NaN fails this too.
            self.refuse_aging(node)
        return min(value, self.highest_level)

    cdef inline double aging_factor(self, int32_t node) except -1 nogil:
        """Return a node's aging over the level. It exceeds 1 only while the level is lowered."""
        cdef uint64_t age_bits
        cdef double age, log_factor
        cdef CachedAging* cached
        if self.log_aging is None:
            return 1
        age = self.now - self.births[node]
        memcpy(&age_bits, &age, sizeof(age))
        cached = &self.cache[(age_bits * HASH_FACTOR) >> (64 - CACHE_BITS)]
        if cached.age != age:
            log_factor = self.log_aging_of(node) - self.level
            # Callers need only see that a factor exceeds 1, so it is capped against an overflow.
            cached.factor = exp(min(log_factor, 1))
            cached.age = age
        return cached.factor

    cdef void clear_cache(self) noexcept nogil:
        cdef int i
        for i in range(1 << CACHE_BITS):
            self.cache[i].age = NAN  # No age equals this.

    cdef int refuse_aging(self, int32_t node) except -1 nogil:
        with gil:
            raise ValueError(
                f"{self.aging_name} must be finite, not negative and never rise with age, and "
                f"fails that at or before age {self.now - self.births[node]:g}"
            )
