"""Exchange the weights and the ends of edges until the strengths are close to given ones."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, next_word, seed_random
from nx_wdnet.nulls.swaps._edge_set cimport EdgeSet

import numpy as np


cdef enum:
    BATCH = 64  # This many proposals are drawn and prefetched together.
    CACHED_EDGES = 30_000  # With no more edges, the strengths are in the cache without a prefetch.

    # One random word makes a whole proposal. From its lowest bit up, it gives the scale of the
    # distance to the partner, the direction, a quantile, and the kind of move. Its highest bits
    # give the distance.
    SCALE_BITS = 12
    DIRECTION_BIT = 12
    QUANTILE_SHIFT = 13
    QUANTILES = 1024
    MOVE_SHIFT = 23

    # The bits of a move.
    MOVES_ENDS = 1  # It exchanges two ends, and not two weights.
    AT_TAIL = 2  # The first end is a tail.
    CROSSES = 4  # In an undirected graph, the second end is of the other kind.

    NO_MIRROR = -1


cdef struct Edge:
    # The first two fields are the places of the two strengths that the edge adds to.
    int32_t tail
    int32_t head
    int64_t index  # the edge's number in the graph


cdef struct Strength:
    double error  # the strength less its goal
    double price  # the cost of a unit of absolute error


cdef inline double cost_of_adding(const Strength* strength, double amount) noexcept nogil:
    return strength.price * (fabs(strength.error + amount) - fabs(strength.error))


cdef inline double add(Strength* strength, double amount) noexcept nogil:
    """Add to a strength, and return the change in its cost."""
    cdef double cost = cost_of_adding(strength, amount)
    strength.error += amount
    return cost


cdef inline double transfer(
    Strength* strengths, Edge taker, Edge giver, double amount
) noexcept nogil:
    """Move an amount of weight from one edge to another, and return the change in the cost."""
    cdef double cost = add(&strengths[taker.tail], amount)
    cost += add(&strengths[taker.head], amount)
    cost += add(&strengths[giver.tail], -amount)
    cost += add(&strengths[giver.head], -amount)
    return cost


cdef inline bint repeats_a_strength(Edge one, Edge other) noexcept nogil:
    """Say whether any two of the four strengths are the same one."""
    return (
        one.tail == other.tail
        or one.head == other.head
        or one.tail == other.head
        or one.head == other.tail
        or one.tail == one.head
        or other.tail == other.head
    )


cdef inline bint try_transfer(
    Strength* strengths, Edge taker, Edge giver, double amount, double allowance
) noexcept nogil:
    """Move an amount of weight, unless that raises the cost by more than the allowance."""
    cdef double taker_cost, giver_cost
    if repeats_a_strength(taker, giver):
        # The four changes in cost do not add up, so make the transfer to learn its cost.
        if transfer(strengths, taker, giver, amount) > allowance:
            transfer(strengths, taker, giver, -amount)
            return False
        return True
    taker_cost = cost_of_adding(&strengths[taker.tail], amount)
    taker_cost += cost_of_adding(&strengths[taker.head], amount)
    giver_cost = cost_of_adding(&strengths[giver.tail], -amount)
    giver_cost += cost_of_adding(&strengths[giver.head], -amount)
    if taker_cost + giver_cost > allowance:
        return False
    transfer(strengths, taker, giver, amount)
    return True


cdef inline int64_t partner_of(
    int64_t rank, uint64_t word, int64_t size, uint64_t num_scales
) noexcept nogil:
    """Return a rank at a random distance from this one, or this one if that is out of range.

    The distance is uniform from 1 to ``2**bits``, and bits is uniform from 1 to ``num_scales``.
    """
    cdef uint64_t fraction = word & ((1 << SCALE_BITS) - 1)
    cdef uint64_t bits = 1 + ((fraction * num_scales) >> SCALE_BITS)
    cdef int64_t distance = 1 + <int64_t>(word >> (64 - bits))
    # The sign is computed, since no CPU could predict a branch on a random bit.
    cdef int64_t sign = 1 - 2 * <int64_t>((word >> DIRECTION_BIT) & 1)
    cdef int64_t partner = rank + sign * distance
    # Without its sign a negative number is huge, so one comparison checks both ends.
    if <uint64_t>partner < <uint64_t>size:
        return partner
    return rank


cdef inline void prefetch_strengths(const Strength* strengths, Edge edge) noexcept nogil:
    prefetch(&strengths[edge.tail])
    prefetch(&strengths[edge.head])


cdef inline int32_t* end_of(Edge* edge, bint is_tail) noexcept nogil:
    return &edge.tail if is_tail else &edge.head


cdef inline bint second_is_tail(int move) noexcept nogil:
    return ((move & AT_TAIL) != 0) != ((move & CROSSES) != 0)


@cython.final
cdef class Annealer:
    """Two or more edges in the order of their weights, which `anneal` changes in place.

    Parameters
    ----------
    edges, weights : array
        The edge at rank k has ``weights[k]``, and those ascend.
    strengths : array
    in_offset : int
        Node v has its out-strength at place v, and its in-strength at ``in_offset + v``. It is 0
        for an undirected graph.
    simple : bool
        Whether to refuse loops and parallel edges.
    groups : array or None
        The group at each place. The number of edges from each group to each other stays.
    mirrors : array or None
        By an edge's index, that of its reverse, or -1. Reciprocity then stays.
    """

    cdef Edge[::1] edges
    cdef const double[::1] weights
    cdef Strength[::1] strengths
    cdef int32_t in_offset
    cdef bint simple
    cdef EdgeSet present
    cdef bint grouped
    cdef const int32_t[::1] groups
    cdef bint reciprocal
    cdef const int64_t[::1] mirrors
    cdef int64_t[::1] rank_of  # by an edge's index; only a reciprocal run keeps it

    def __init__(self, *, edges, weights, strengths, in_offset, simple, groups, mirrors):
        cdef int64_t rank
        self.edges = edges
        self.weights = weights
        self.strengths = strengths
        self.in_offset = in_offset
        self.simple = simple
        self.grouped = groups is not None
        if self.grouped:
            self.groups = groups
        self.reciprocal = mirrors is not None
        if self.reciprocal:
            self.mirrors = mirrors
            self.rank_of = np.argsort(edges["index"]).astype(np.int64)
        if simple:
            # Where reciprocity is kept, the set says only which nodes are joined.
            self.present = EdgeSet(len(edges), directed=in_offset > 0 and not self.reciprocal)
            for rank in range(self.edges.shape[0]):
                self.present.add(self.key(self.edges[rank]))

    cdef inline uint64_t key(self, Edge edge) noexcept nogil:
        return self.present.key(edge.tail, edge.head - self.in_offset)

    cdef inline bint is_loop(self, Edge edge) noexcept nogil:
        return edge.tail == edge.head - self.in_offset

    cdef inline void try_weights(self, int64_t one, int64_t other, double allowance) noexcept nogil:
        """Exchange the weights at two ranks, unless that costs more than the allowance."""
        cdef Edge taker = self.edges[one]
        cdef Edge giver = self.edges[other]
        cdef double amount = self.weights[other] - self.weights[one]
        if not try_transfer(&self.strengths[0], taker, giver, amount, allowance):
            return
        self.edges[one] = giver
        self.edges[other] = taker
        if self.reciprocal:
            self.rank_of[giver.index] = one
            self.rank_of[taker.index] = other

    cdef inline double cost_of_ends(self, int64_t one, int64_t other, int move) noexcept nogil:
        """Return the change in cost from `exchange_ends`, if the two ends differ."""
        cdef int32_t place = end_of(&self.edges[one], move & AT_TAIL)[0]
        cdef int32_t other_place = end_of(&self.edges[other], second_is_tail(move))[0]
        cdef double amount = self.weights[other] - self.weights[one]
        cdef double cost = cost_of_adding(&self.strengths[place], amount)
        return cost + cost_of_adding(&self.strengths[other_place], -amount)

    cdef inline void exchange_ends(self, int64_t one, int64_t other, int move) noexcept nogil:
        """Exchange an end of each of two edges, which keep their weights."""
        cdef int32_t* end = end_of(&self.edges[one], move & AT_TAIL)
        cdef int32_t* other_end = end_of(&self.edges[other], second_is_tail(move))
        cdef double amount = self.weights[other] - self.weights[one]
        self.strengths[end[0]].error += amount
        self.strengths[other_end[0]].error -= amount
        if self.simple:
            self.present.remove(self.key(self.edges[one]))
            self.present.remove(self.key(self.edges[other]))
        end[0], other_end[0] = other_end[0], end[0]
        if self.simple:
            self.register(self.edges[one])
            self.register(self.edges[other])

    cdef inline void register(self, Edge edge) noexcept nogil:
        if self.reciprocal:
            self.present.add(self.key(edge))  # The two edges of a mutual pair share a key.
        else:
            self.present.add_new(self.key(edge))

    cdef inline bint allows(self, Edge one, Edge other, int move) noexcept nogil:
        """Say whether exchanging the ends changes the wiring, and keeps all that is to stay."""
        cdef int32_t* end = end_of(&one, move & AT_TAIL)
        cdef int32_t* other_end = end_of(&other, second_is_tail(move))
        cdef int32_t far = end_of(&one, not (move & AT_TAIL))[0]
        cdef int32_t other_far = end_of(&other, not second_is_tail(move))[0]
        if end[0] == other_end[0]:
            return False
        if self.grouped and self.groups[end[0]] != self.groups[other_end[0]]:
            if self.groups[far] != self.groups[other_far]:
                return False
        if not self.simple:
            return True
        end[0], other_end[0] = other_end[0], end[0]
        if self.is_loop(one) or self.is_loop(other):
            return False
        return not (self.present.has(self.key(one)) or self.present.has(self.key(other)))

    cdef inline void try_ends(
        self, int64_t one, int64_t other, int move, double allowance
    ) noexcept nogil:
        """Exchange two ends, unless that is not allowed or costs more than the allowance."""
        cdef int64_t mirror = NO_MIRROR
        cdef int64_t other_mirror = NO_MIRROR
        cdef double cost = self.cost_of_ends(one, other, move)
        if self.reciprocal:
            mirror = self.mirrors[self.edges[one].index]
            other_mirror = self.mirrors[self.edges[other].index]
            if (mirror == NO_MIRROR) != (other_mirror == NO_MIRROR):
                return
        if mirror != NO_MIRROR:
            # The reverse edges exchange the same two nodes, which are at their other ends.
            mirror = self.rank_of[mirror]
            other_mirror = self.rank_of[other_mirror]
            cost += self.cost_of_ends(mirror, other_mirror, move ^ AT_TAIL)
        if cost > allowance or not self.allows(self.edges[one], self.edges[other], move):
            return
        self.exchange_ends(one, other, move)
        if mirror != NO_MIRROR:
            self.exchange_ends(mirror, other_mirror, move ^ AT_TAIL)

    def anneal(self, *, const double[::1] temperatures, const uint64_t[::1] seed, report):
        """Lower the cost, which is the sum of ``price * abs(error)``.

        Each temperature is a sweep, in which every edge is offered the weight or an end of another.
        Their distance in rank is about uniform in its logarithm: when it is cold, only edges of
        nearly equal weight can exchange anything.

        The Metropolis rule accepts a rise in cost with probability ``exp(-rise / temperature)``.
        That is the chance that the rise is within an allowance of the temperature times a standard
        exponential variable, which is drawn here from a table of its quantiles.
        """
        cdef const double[::1] exponential = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)
        cdef int64_t size = self.edges.shape[0]
        cdef uint64_t num_scales = (<object>size).bit_length()
        cdef int move_mask = MOVES_ENDS | AT_TAIL
        cdef int64_t partners[BATCH]
        cdef double allowances[BATCH]
        cdef int moves[BATCH]
        cdef int64_t sweep, start, count, k, quantile
        cdef uint64_t word
        cdef Pulse pulse = Pulse(report)
        cdef Random random
        if self.in_offset == 0:
            move_mask |= CROSSES
        seed_random(&random, &seed[0])
        with nogil:
            for sweep in range(temperatures.shape[0]):
                pulse.done = sweep
                start = 0
                while start < size:
                    count = min(BATCH, size - start)
                    pulse.spend(4 * count)

                    for k in range(count):
                        word = next_word(&random)
                        partners[k] = partner_of(start + k, word, size, num_scales)
                        quantile = (word >> QUANTILE_SHIFT) & (QUANTILES - 1)
                        allowances[k] = temperatures[sweep] * exponential[quantile]
                        moves[k] = (word >> MOVE_SHIFT) & move_mask
                        prefetch(&self.edges[partners[k]])
                        prefetch(&self.weights[partners[k]])

                    if size > CACHED_EDGES:
                        for k in range(count):
                            prefetch_strengths(&self.strengths[0], self.edges[start + k])
                            prefetch_strengths(&self.strengths[0], self.edges[partners[k]])

                    for k in range(count):
                        if partners[k] == start + k:
                            continue
                        if moves[k] & MOVES_ENDS:
                            self.try_ends(start + k, partners[k], moves[k], allowances[k])
                        else:
                            self.try_weights(start + k, partners[k], allowances[k])
                    start += count
