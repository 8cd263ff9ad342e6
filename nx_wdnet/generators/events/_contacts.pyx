"""Who has met whom, in either direction."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free

cimport cython

from ..._util._pages cimport ask_for_huge_pages


cdef enum:
    FIRST_BITS = 6
    FIRST_LINKS = 4

# Multiplying by 2**64 over the golden ratio spreads keys evenly over the high bits.
cdef uint64_t GOLDEN = 0x9E3779B97F4A7C15


@cython.final
cdef class Contacts:
    """Numbers the pairs as they meet, and lists the contacts of each node.

    The pairs are in a hash table with linear probing, which is at most half full.
    """

    def __cinit__(self, int32_t nodes, *, bint keeps_lists):
        self.keeps_lists = keeps_lists
        self.links = <Links*>calloc(nodes, sizeof(Links))
        if self.links == NULL:
            raise MemoryError(f"there is no room for the contacts of {nodes:,} nodes")
        self.nodes = nodes
        self.rehash(FIRST_BITS)

    def __dealloc__(self):
        cdef int32_t node
        for node in range(self.nodes):
            free(self.links[node].items)
        free(self.links)
        free(self.slots)

    cdef Slot* first_slot(self, int32_t i, int32_t j) noexcept nogil:
        """Where the search for a pair starts."""
        cdef uint64_t key = (<uint64_t>min(i, j) << 32) | <uint64_t>max(i, j)
        return &self.slots[(key * GOLDEN) >> (64 - self.bits)]

    cdef Slot* slot_of(self, int32_t i, int32_t j) noexcept nogil:
        """The slot that holds a pair, or the empty one where it would go."""
        cdef int32_t low = min(i, j)
        cdef int32_t high = max(i, j)
        cdef Slot* slot = self.first_slot(i, j)
        while slot.high != 0 and (slot.low != low or slot.high != high):
            slot += 1
            if slot == self.slots + (<int64_t>1 << self.bits):
                slot = self.slots
        return slot

    cdef int32_t find(self, int32_t i, int32_t j) noexcept nogil:
        """The number of a pair, or -1 if the two have not met."""
        cdef Slot* slot = self.slot_of(i, j)
        return slot.pair if slot.high != 0 else -1

    cdef int32_t add(self, int32_t i, int32_t j) except -1 nogil:
        """Number a pair of distinct nodes that have not met."""
        cdef int32_t pair = self.pairs
        if 2 * <int64_t>pair >= <int64_t>1 << self.bits:
            self.rehash(self.bits + 1)
        self.slot_of(i, j)[0] = Slot(low=min(i, j), high=max(i, j), pair=pair)
        self.pairs += 1
        if not self.keeps_lists:
            return pair
        self.link(i, j, pair)
        self.link(j, i, pair)
        if self.links[j].count > 1:
            self.links[i].onward += 1
        if self.links[i].count > 1:
            self.links[j].onward += 1
        return pair

    cdef int rehash(self, int bits) except -1 nogil:
        cdef Slot* old = self.slots
        cdef int64_t old_size = 0 if old == NULL else <int64_t>1 << self.bits
        cdef Slot* slots = <Slot*>calloc(<size_t>1 << bits, sizeof(Slot))
        cdef int64_t position
        with gil:
            if slots == NULL:
                raise MemoryError(f"there is no room for more than {self.pairs:,} pairs")
            ask_for_huge_pages(slots, sizeof(Slot) << bits)
        self.slots = slots
        self.bits = bits
        for position in range(old_size):
            if old[position].high != 0:
                self.slot_of(old[position].low, old[position].high)[0] = old[position]
        free(old)
        return 0

    cdef int link(self, int32_t node, int32_t other, int32_t pair) except -1 nogil:
        cdef Links* links = &self.links[node]
        cdef int64_t capacity
        if links.count == links.capacity:
            capacity = min(max(2 * <int64_t>links.count, FIRST_LINKS), self.nodes)
            links.items = <Link*>resized(links.items, capacity * sizeof(Link))
            links.capacity = <int32_t>capacity
        links.items[links.count] = Link(node=other, pair=pair)
        links.count += 1
        if links.count == 2:
            # The node's first contact can from here on be led through it to another.
            self.links[links.items[0].node].onward += 1
        return 0

    cdef double two_steps(self, int32_t i, int32_t j, int64_t* work) noexcept nogil:
        """The chance that two steps lead from i to another node j. The cost is added to ``work``.

        The first step is to a contact that has another, and the second to one of those others.
        """
        cdef int32_t fewer = i if self.links[i].count < self.links[j].count else j
        cdef int32_t more = j if fewer == i else i
        cdef int32_t position, between
        cdef double chance = 0
        if self.links[i].onward == 0:
            return 0
        for position in range(self.links[fewer].count):
            between = self.links[fewer].items[position].node
            if between != more and self.find(between, more) >= 0:
                chance += 1.0 / (self.links[between].count - 1)
        work[0] += self.links[fewer].count
        return chance / self.links[i].onward
