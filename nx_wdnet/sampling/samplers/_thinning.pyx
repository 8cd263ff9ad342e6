"""Scores times factors that change between draws: an aging, and a newcomer's affinity.

For each value of the attribute, a tree holds a bound on its nodes' aged scores: what they were when
last looked at. A try picks a value by its affinity and its total, and a node from that tree. It is
accepted with the probability (aged score) / (bound), and a loose bound is brought down.

Rejections are costly, so most are forestalled. The bounds of nodes that have doubled their age are
brought down together, in one pass. Exponential aging changes no ratio between nodes, so its ages
are taken at a fixed time ahead, and the bounds are exact until that time has passed.

Agings come as logarithms and are taken relative to a level, so a steep one overflows nothing. If
all that can be drawn is too faint for the trees, a scan from the youngest node draws in logarithms,
and stops where the older ones could not matter. Once scans have cost as much as filling the trees,
the level is lowered.
"""

cimport cython
from libc.math cimport INFINITY, NAN, exp, fabs, isnan, log
from libc.stdint cimport int32_t, int64_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.preference._evaluate cimport Evaluator
from nx_wdnet.sampling.samplers._base cimport NO_NODE, NodeTable, Sampler
from nx_wdnet.sampling.samplers._tree cimport TreeSampler

import numpy as np

from nx_wdnet._util._grouping import group_by
from nx_wdnet._util._pages import aligned_zeros


cdef enum:
    MEMO_BITS = 9
    SCALES = 28  # of the blocks that are renewed together, from 8 nodes up

cdef double LOOSE = 0.5  # an aged score over its bound, below which the bound is renewed
cdef double FAINT = 1e-250  # a total over the greatest score, below which the trees lose nodes
cdef double EPOCH = 200  # the fall of an exponential aging's logarithm, up to the time ahead
cdef double ROUNDING = 1e-9
cdef int64_t NEVER = 1LL << 62


cdef struct Memo:
    double age, factor


cdef inline double total_of(TreeSampler tree) noexcept nogil:
    return tree.levels[tree.depth - 1][7]


cdef TreeSampler new_tree(double* scores, int32_t capacity, Pulse pulse):
    cdef TreeSampler tree = TreeSampler()
    tree.attach(NodeTable(scores, 1, capacity, NULL, NULL), pulse)
    return tree


@cython.final
cdef class ThinningSampler(Sampler):
    """See the module's description. With ``scans``, every draw is a scan."""

    bytes_per_node = 32

    cdef Evaluator log_aging
    cdef str name  # of the aging
    cdef const double[::1] births
    cdef int32_t initial_nodes  # the only ones that may be out of the order of their births
    cdef double now, level, highest_level, greatest_score
    cdef int64_t debt  # of nodes scanned
    cdef bint scans
    cdef double rate  # of an exponential aging, or 0
    cdef int64_t tidy_at  # a size
    cdef int64_t tidied[SCALES]  # the nodes below; with a rate, the first is those with bound 0
    cdef Memo memos[1 << MEMO_BITS]

    cdef bint grouped, has_matrix
    cdef const int32_t[::1] values, rank  # of each node; its rank is among those of its value
    cdef const int64_t[::1] first_member, members
    cdef const double[:, ::1] matrix
    cdef double unlike  # the affinity for another value, if there is no matrix
    cdef int32_t own  # the newcomer's value

    cdef list memory
    cdef uintptr_t[::1] trees
    cdef TreeSampler totals  # a tree of the trees' totals, for a single ``unlike``

    def __init__(self, aging, births, int32_t initial_nodes, affinity, bint scans):
        self.initial_nodes, self.scans, self.unlike = initial_nodes, scans, 1
        if aging is not None:
            self.log_aging, self.name, self.births = aging.new_evaluator(), aging.name, births
            self.level = self.highest_level = aging.highest if aging.highest > -INFINITY else 0
            self.rate, self.now = aging.rate, -INFINITY
            for scale in range(SCALES):
                self.tidied[scale] = 0 if self.rate else initial_nodes
        self.tidy_at = 0 if aging is not None and affinity is None else NEVER
        self.forget()
        if affinity is not None:
            self.grouped, self.values = True, affinity.values
            offsets, members = group_by(affinity.values, affinity.kinds)
            rank = np.empty(len(members), dtype=np.int32)
            rank[members] = np.arange(len(members)) - offsets[affinity.values[members]]
            self.first_member, self.members, self.rank = offsets, members, rank
            self.has_matrix = affinity.matrix is not None
            self.matrix, self.unlike = affinity.matrix, affinity.unlike

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        sizes = np.diff(self.first_member).tolist() if self.grouped else [table.capacity]
        cdef double[::1] bounds = aligned_zeros(sum(sizes) + 9 * len(sizes) + 8)
        cdef Py_ssize_t value, start = 0
        self.memory, self.trees = [bounds], np.empty(len(sizes), dtype=np.uintp)
        for value in range(len(sizes)):
            tree = new_tree(&bounds[start], sizes[value], pulse)
            self.memory.append(tree)
            self.trees[value] = <uintptr_t><void*>tree
            start += sizes[value] // 8 * 8 + 8
        if self.grouped and not self.has_matrix:
            self.totals = new_tree(&bounds[start], len(sizes), pulse)
        return Sampler.attach(self, table, pulse)

    cdef void on_step(self, double now, int32_t newcomer) noexcept nogil:
        if not self.rate:
            self.now = now
        elif not now <= self.now:
            self.now, self.tidy_at = now + EPOCH / self.rate, 0
        if self.grouped and newcomer != NO_NODE:
            self.own = self.values[newcomer]

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        cdef double aged = 0, factor
        if isnan(self.now):
            return 0
        if new > 0:
            self.greatest_score, factor = max(self.greatest_score, new), self.factor(node)
            if factor > 1:
                return self.refill(self.highest_level)
            aged = new * factor
        self.renew(node, aged)
        return 0

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef int32_t node, value
        cdef double aged, bound
        if self.size >= self.tidy_at and not self.scans:
            self.start_epoch() if self.rate else self.tidy()
        while not self.scans:
            value = self.draw_value(random)
            if value < 0:
                if self.log_aging is None:
                    return NO_NODE
                break
            node = (<TreeSampler><void*>self.trees[value]).draw(random)
            bound = (<TreeSampler><void*>self.trees[value]).score(node)
            if self.grouped:
                node = <int32_t>self.members[self.first_member[value] + node]
            if self.log_aging is None:
                return node
            aged = self.score(node) * self.factor(node)
            if aged > bound * (1 + ROUNDING) and aged > FAINT * self.greatest_score:
                self.refuse(node)
            if uniform(random) * bound < aged:
                return node
            self.pulse.spend(8)
            self.renew(node, aged)
        return self.scan_by_age(random)

    cdef int tidy(self) except -1 nogil:
        """Renew each block of nodes once two younger blocks of its width have filled."""
        cdef void* tree = <void*>self.trees[0]
        cdef double* bounds = (<TreeSampler>tree).table.scores
        cdef int64_t width = 8, end, part, node, last
        cdef double factor
        for scale in range(SCALES):
            end = (self.size & -width) - 2 * width
            if end <= self.tidied[scale]:
                break
            part = self.tidied[scale]
            while part < end:
                last = min(part + max(width // 8, 4), end) - 1
                factor = min(self.factor(<int32_t>last), 1)  # of the youngest
                for node in range(part, last + 1):
                    bounds[node] = min(bounds[node], self.score(node) * factor)
                self.pulse.spend(last + 1 - part)
                part = last + 1
            (<TreeSampler>tree).resum_range(<int32_t>self.tidied[scale], <int32_t>(end - 1))
            self.tidied[scale], width = end, 2 * width
        self.tidy_at = (self.size | 7) + <int64_t>1
        return 0

    cdef int start_epoch(self) except -1 nogil:
        """Take the bounds at the new time, of the nodes that have not faded to 0."""
        cdef void* tree = <void*>self.trees[0]
        cdef int32_t node, first = <int32_t>self.tidied[0]
        cdef double aged
        for node in range(first, self.size):
            aged = self.score(node) * min(self.factor(node), 1)
            if aged < 1e-50 * FAINT * self.greatest_score:
                aged = 0
                self.tidied[0] += node == self.tidied[0]
            if self.grouped:
                self.renew(node, aged)
            else:
                (<TreeSampler>tree).table.scores[node] = aged
        if first < self.size and not self.grouped:
            (<TreeSampler>tree).resum_range(first, self.size - 1)
        self.tidy_at = NEVER
        return 0

    cdef int32_t draw_value(self, Random* random) except -2 nogil:
        """The attribute of the node to try, or -1 if the trees hold too little."""
        cdef double own = self.total(self.own), total = 0, mass
        cdef int32_t value, chosen = self.own
        if not self.grouped:
            total = own
        elif self.has_matrix:
            self.pulse.spend(self.trees.shape[0])
            for value in range(self.trees.shape[0]):
                mass = self.matrix[self.own, value] * self.total(value)
                total += mass
                if mass > 0 and (mass == total or uniform(random) * total < mass):
                    chosen = value
        else:
            self.totals.mask(self.own, 0)
            mass = min(self.unlike, 1) * total_of(self.totals)
            total = mass + own / max(self.unlike, 1)
            if mass > 0 and (mass == total or uniform(random) * total < mass):
                chosen = self.totals.draw(random)
            self.totals.mask(self.own, own)
        if self.log_aging is not None and total < max(FAINT * self.greatest_score, 1e-290):
            return -1
        return chosen if total > 0 else -1

    cdef inline double total(self, int32_t value) noexcept nogil:
        return total_of(<TreeSampler><void*>self.trees[value])

    cdef inline double affinity(self, int32_t node) noexcept nogil:
        """At most 1."""
        if not self.grouped:
            return 1
        if self.has_matrix:
            return self.matrix[self.own, self.values[node]]
        return 1 / max(self.unlike, 1) if self.values[node] == self.own else min(self.unlike, 1)

    cdef void renew(self, int32_t node, double aged) noexcept nogil:
        """Make a node's bound its aged score, unless it is close above that."""
        cdef int32_t value = self.values[node] if self.grouped else 0
        cdef int32_t place = self.rank[node] if self.grouped else node
        cdef void* tree = <void*>self.trees[value]
        cdef double bound = (<TreeSampler>tree).score(place)
        if aged == bound or (self.log_aging is not None and LOOSE * bound <= aged < bound):
            return
        (<TreeSampler>tree).table.scores[place] = aged
        (<TreeSampler>tree).change(place, bound, aged)
        if self.totals is not None:
            bound, aged = self.totals.score(value), total_of(<TreeSampler>tree)
            self.totals.table.scores[value] = aged
            self.totals.change(value, bound, aged)

    cdef double log_factor(self, int32_t node) except? 1e300 nogil:
        cdef double value
        if self.log_aging is None:
            return 0
        self.pulse.spend(self.log_aging.cost)
        value = self.log_aging.evaluate(self.now - self.births[node], 0)
        if not value <= self.highest_level + ROUNDING * (1 + fabs(self.highest_level)):
            self.refuse(node)
        return min(value, self.highest_level)

    cdef inline double factor(self, int32_t node) except -1 nogil:
        """The aging over the level. It exceeds 1 only while the level is lowered."""
        cdef uint64_t bits
        cdef double age
        cdef Memo* memo
        if self.log_aging is None:
            return 1
        age = self.now - self.births[node]
        memcpy(&bits, &age, sizeof(age))
        memo = &self.memos[(bits * 0x9E3779B97F4A7C15ULL) >> (64 - MEMO_BITS)]
        if memo.age != age:
            memo.factor = exp(min(self.log_factor(node) - self.level, 1))
            memo.age = age
        return memo.factor

    cdef void forget(self) noexcept nogil:
        for i in range(1 << MEMO_BITS):
            self.memos[i].age = NAN

    cdef int refill(self, double level) except -1 nogil:
        cdef int32_t node
        self.level, self.debt = level, 0
        if self.rate:
            self.tidied[0] = 0
        self.forget()
        for node in range(self.size):
            self.pulse.spend(8)
            self.renew(node, self.score(node) * self.factor(node) if self.score(node) > 0 else 0)
        return 0

    cdef int32_t scan_by_age(self, Random* random) except -2 nogil:
        cdef double unit = -INFINITY, total = 0, aging, weight  # the total is in units of e**unit
        cdef double room = log(self.greatest_score) + log(self.size) + 40
        cdef int32_t node, chosen = NO_NODE
        for node in range(self.size - 1, -1 if self.greatest_score > 0 else self.size, -1):
            self.debt += 1
            self.pulse.spend(1)
            aging = self.log_factor(node)
            if node >= self.initial_nodes and aging + room <= unit:
                break
            weight = aging + log(self.score(node)) + log(self.affinity(node))
            if weight > unit:
                total, unit, weight = total * exp(unit - weight), weight, 1
            else:
                weight = exp(weight - unit) if weight > -INFINITY else 0
            total += weight
            if weight > 0 and (weight == total or uniform(random) * total < weight):
                chosen = node
        if self.debt > 64 + 2 * <int64_t>self.size and not self.scans:
            self.lower_level()
        return chosen

    cdef int lower_level(self) except -1 nogil:
        cdef double highest = -INFINITY
        cdef int32_t node
        for node in range(self.size):
            if self.score(node) > 0:
                highest = max(highest, self.log_factor(node))
        return self.refill(highest if highest > -INFINITY else self.highest_level)

    cdef int refuse(self, int32_t node) except -1 nogil:
        with gil:
            raise ValueError(
                f"{self.name} must be finite, not negative and never rise with age, and fails "
                f"that at or before age {self.now - self.births[node]:g}"
            )
