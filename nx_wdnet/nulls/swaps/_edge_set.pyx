"""A multiset of edges, as a hash table in which nearly every operation reads one cache line."""

cimport cython
from libc.stdint cimport uint64_t

import numpy as np


@cython.final
cdef class EdgeSet:
    """A set of up to ``capacity`` edges, with at most two in a bucket on average."""

    def __init__(self, capacity, *, bint directed):
        bits = max((capacity // 2).bit_length(), 1)
        num_buckets = 1 << bits
        self.hash_shift = 64 - bits
        self.last_bucket = num_buckets - 1
        self.directed = directed

        # One spare bucket leaves room to start the table at the beginning of a cache line.
        self.memory = np.full(sizeof(Bucket) * (num_buckets + 1), EMPTY, dtype=np.uint8)
        cdef size_t address = self.memory.ctypes.data
        cdef size_t first_line = (address + sizeof(Bucket) - 1) // sizeof(Bucket)
        self.buckets = <Bucket*>(first_line * sizeof(Bucket))

    cdef Bucket* search(self, uint64_t key) noexcept nogil:
        """Return the bucket that holds the key, or NULL."""
        cdef uint64_t at = self.home(key)
        cdef uint64_t _
        for _ in range(self.last_bucket + 1):
            if place_of(self.buckets + at, key) >= 0:
                return self.buckets + at
            if self.buckets[at].overflow == 0:
                break
            at = self.following(at)
        return NULL

    cdef void add(self, uint64_t key) noexcept nogil:
        """Add an edge, which may be parallel to one in the set."""
        cdef Bucket* bucket = self.search(key)
        if bucket == NULL:
            self.add_new(key)
        else:
            bucket.counts[place_of(bucket, key)] += 1
