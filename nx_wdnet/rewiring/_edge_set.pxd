from libc.stdint cimport int32_t, uint32_t, uint64_t

cimport cython


cdef enum:
    PLACES = 5


cdef struct Bucket:  # one cache line
    uint64_t keys[PLACES]  # 0 in an empty place
    uint32_t counts[PLACES]
    uint32_t passed  # keys that found it full, and are further on


cdef inline int place_of(const Bucket* bucket, uint64_t key) noexcept nogil:
    """A place that holds the key, or -1. It is written to need no branch."""
    cdef int i, found = -1
    for i in range(PLACES):
        found = i if bucket.keys[i] == key else found
    return found


@cython.final
cdef class EdgeSet:
    cdef object memory
    cdef Bucket* buckets
    cdef int shift
    cdef uint64_t mask
    cdef bint directed

    cdef void add(self, uint64_t key) noexcept nogil
    cdef void add_new(self, uint64_t key) noexcept nogil
    cdef void remove(self, uint64_t key) noexcept nogil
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
