"""A multiset of edges, as a hash table in which nearly every operation reads one cache line."""

cimport cython
from libc.stdint cimport uint64_t

import numpy as np


@cython.final
cdef class EdgeSet:
    """Holds up to ``capacity`` edges, with at most two in a bucket on average."""

    def __init__(self, capacity, bint directed):
        bits = max((capacity // 2).bit_length(), 1)
        self.memory = np.full(sizeof(Bucket) * ((1 << bits) + 1), 0, dtype=np.uint8)
        cdef size_t address = self.memory.ctypes.data
        self.buckets = <Bucket*>((address + sizeof(Bucket) - 1) // sizeof(Bucket) * sizeof(Bucket))
        self.shift, self.mask, self.directed = 64 - bits, (1 << bits) - 1, directed

    cdef Bucket* search(self, uint64_t key) noexcept nogil:
        """The bucket that holds the key, or NULL."""
        cdef uint64_t at = self.home(key), _
        for _ in range(self.mask + 1):
            if place_of(self.buckets + at, key) >= 0:
                return self.buckets + at
            if not self.buckets[at].passed:
                break
            at = (at + 1) & self.mask
        return NULL

    cdef void add(self, uint64_t key) noexcept nogil:
        cdef Bucket* bucket = self.search(key)
        if bucket == NULL:
            self.add_new(key)
        else:
            bucket.counts[place_of(bucket, key)] += 1
