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

    cdef void add_new(self, uint64_t key) noexcept nogil:
        """The key must not be there."""
        cdef uint64_t at = self.home(key)
        cdef int place = place_of(self.buckets + at, 0)
        while place < 0:
            self.buckets[at].passed += 1
            at = (at + 1) & self.mask
            place = place_of(self.buckets + at, 0)
        self.buckets[at].keys[place], self.buckets[at].counts[place] = key, 1

    cdef void remove(self, uint64_t key) noexcept nogil:
        """The key must be there."""
        cdef uint64_t home = self.home(key), at = home
        cdef int place = place_of(self.buckets + at, key)
        while place < 0:
            at = (at + 1) & self.mask
            place = place_of(self.buckets + at, key)
        self.buckets[at].counts[place] -= 1
        if self.buckets[at].counts[place]:
            return
        self.buckets[at].keys[place] = 0
        while home != at:
            self.buckets[home].passed -= 1
            home = (home + 1) & self.mask
