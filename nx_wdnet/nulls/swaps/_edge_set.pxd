cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from nx_wdnet._util._portable cimport lowest_bit


cdef enum:
    PLACES = 5  # With this many keys, a bucket fills one cache line of 64 bytes.
    EMPTY = 0  # This is the key of an empty place, and of no edge.


cdef struct Bucket:
    uint64_t keys[PLACES]
    uint32_t counts[PLACES]  # how many parallel edges have each key
    uint32_t overflow  # how many keys found this bucket full, and are stored further on


cdef inline int place_of(const Bucket* bucket, uint64_t key) noexcept nogil:
    """Return a place in the bucket that holds the key, or -1."""
    cdef int place
    cdef int matches = 0
    # A bit for each place avoids a branch on where the key is, which no CPU could predict.
    for place in range(PLACES):
        matches |= (bucket.keys[place] == key) << place
    if matches == 0:
        return -1
    return lowest_bit(matches)


@cython.final
cdef class EdgeSet:
    cdef object memory  # owns the buckets
    cdef Bucket* buckets
    cdef int hash_shift  # leaves as many high bits of a hash as number the buckets
    cdef uint64_t last_bucket  # one less than a power of two, so it serves as a mask
    cdef bint directed

    cdef void add(self, uint64_t key) noexcept nogil
    cdef Bucket* search(self, uint64_t key) noexcept nogil

    cdef inline uint64_t key(self, int32_t u, int32_t v) noexcept nogil:
        """Return the number that stands for an edge from u to v. It is never EMPTY."""
        if not self.directed:
            u, v = min(u, v), max(u, v)
        return ((<uint64_t>u << 32) | <uint64_t>v) + 1

    cdef inline uint64_t home(self, uint64_t key) noexcept nogil:
        """Return the bucket at which the search for a key starts, by Fibonacci hashing."""
        cdef uint64_t golden = 0x9E3779B97F4A7C15ULL  # 2**64 over the golden ratio
        cdef uint64_t mixed = key * golden
        mixed ^= mixed >> 32
        return (mixed * golden) >> self.hash_shift

    cdef inline uint64_t following(self, uint64_t at) noexcept nogil:
        """Return the next bucket, which after the last is the first."""
        return (at + 1) & self.last_bucket

    cdef inline bint has(self, uint64_t key) noexcept nogil:
        cdef Bucket* bucket = self.buckets + self.home(key)
        if place_of(bucket, key) >= 0:
            return True
        return bucket.overflow > 0 and self.search(key) != NULL

    cdef inline void add_new(self, uint64_t key) noexcept nogil:
        """Add an edge whose key is not in the set."""
        cdef uint64_t at = self.home(key)
        cdef int place = place_of(self.buckets + at, EMPTY)
        while place < 0:
            self.buckets[at].overflow += 1
            at = self.following(at)
            place = place_of(self.buckets + at, EMPTY)
        self.buckets[at].keys[place] = key
        self.buckets[at].counts[place] = 1

    cdef inline void remove(self, uint64_t key) noexcept nogil:
        """Remove one edge whose key is in the set."""
        cdef uint64_t home = self.home(key)
        cdef uint64_t at = home
        cdef int place = place_of(self.buckets + at, key)
        while place < 0:
            at = self.following(at)
            place = place_of(self.buckets + at, key)
        self.buckets[at].counts[place] -= 1
        if self.buckets[at].counts[place] > 0:
            return
        self.buckets[at].keys[place] = EMPTY
        # The key no longer overflows the buckets that it passed on its way here.
        while home != at:
            self.buckets[home].overflow -= 1
            home = self.following(home)
