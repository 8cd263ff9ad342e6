"""A multiset of edges, as a hash table with linear probing."""

cimport cython
from libc.stdint cimport uint64_t

import numpy as np


@cython.final
cdef class EdgeSet:
    """Holds up to ``capacity`` edges, and is never more than half full."""

    def __init__(self, capacity, bint directed):
        bits = (2 * capacity + 1).bit_length()
        self.slots = np.zeros(1 << bits, dtype=[("key", "u8"), ("count", "i8")])
        self.shift, self.mask, self.directed = 64 - bits, (1 << bits) - 1, directed

    cdef void add(self, uint64_t key) noexcept nogil:
        cdef Slot* slot = &self.slots[self.find(key)]
        slot.key = key
        slot.count += 1

    cdef void remove(self, uint64_t key) noexcept nogil:
        cdef uint64_t hole = self.find(key), at = (hole + 1) & self.mask
        self.slots[hole].count -= 1
        if self.slots[hole].count:
            return
        while self.slots[at].count:  # move back each key that the hole would cut off from its home
            if (at - self.home(self.slots[at].key)) & self.mask >= (at - hole) & self.mask:
                self.slots[hole] = self.slots[at]
                self.slots[at].count = 0
                hole = at
            at = (at + 1) & self.mask
