from libc.stdint cimport int32_t, uint32_t, uint64_t

cimport cython

from nx_wdnet._util._portable cimport lowest_bit


cdef enum:
    PLACES = 5


cdef struct Bucket:  # one cache line
    uint64_t keys[PLACES]  # 0 in an empty place
    uint32_t counts[PLACES]
    uint32_t passed  # keys that found it full, and are further on


cdef inline int place_of(const Bucket* bucket, uint64_t key) noexcept nogil:
    """A place that holds the key, or -1. Which place it is takes no branch."""
    cdef int i, found = 0
    for i in range(PLACES):
        found |= (bucket.keys[i] == key) << i
    return lowest_bit(found) if found else -1


@cython.final
cdef class EdgeSet:
    cdef object memory
    cdef Bucket* buckets
    cdef int shift
    cdef uint64_t mask
    cdef bint directed

    cdef void add(self, uint64_t key) noexcept nogil
    cdef Bucket* search(self, uint64_t key) noexcept nogil

    cdef inline uint64_t key(self, int32_t u, int32_t v) noexcept nogil:
        if not self.directed:
            u, v = min(u, v), max(u, v)
        return (<uint64_t>u << 32 | <uint64_t>v) + 1

    cdef inline uint64_t home(self, uint64_t key) noexcept nogil:
        key *= 0x9E3779B97F4A7C15ULL
        return (key ^ key >> 32) * 0x9E3779B97F4A7C15ULL >> self.shift

    cdef inline bint has(self, uint64_t key) noexcept nogil:
        cdef Bucket* bucket = self.buckets + self.home(key)
        return place_of(bucket, key) >= 0 or (bucket.passed and self.search(key) != NULL)

    cdef inline void add_new(self, uint64_t key) noexcept nogil:
        """The key must not be there."""
        cdef uint64_t at = self.home(key)
        cdef int place = place_of(self.buckets + at, 0)
        while place < 0:
            self.buckets[at].passed += 1
            at = (at + 1) & self.mask
            place = place_of(self.buckets + at, 0)
        self.buckets[at].keys[place], self.buckets[at].counts[place] = key, 1

    cdef inline void remove(self, uint64_t key) noexcept nogil:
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
