from libc.stdint cimport int32_t, int64_t, uint64_t

cimport cython


cdef struct Slot:
    uint64_t key
    int64_t count  # 0 in an empty slot


@cython.final
cdef class EdgeSet:
    cdef Slot[::1] slots
    cdef int shift
    cdef uint64_t mask
    cdef bint directed

    cdef void add(self, uint64_t key) noexcept nogil
    cdef void remove(self, uint64_t key) noexcept nogil

    cdef inline uint64_t key(self, int32_t u, int32_t v) noexcept nogil:
        if not self.directed and v < u:
            u, v = v, u
        return <uint64_t>u << 32 | <uint64_t>v

    cdef inline uint64_t home(self, uint64_t key) noexcept nogil:
        key *= 0x9E3779B97F4A7C15ULL
        return (key ^ key >> 32) * 0x9E3779B97F4A7C15ULL >> self.shift

    cdef inline uint64_t find(self, uint64_t key) noexcept nogil:
        """The slot that holds the key, or the empty one where it would go."""
        cdef uint64_t at = self.home(key)
        while self.slots[at].count and self.slots[at].key != key:
            at = (at + 1) & self.mask
        return at

    cdef inline bint has(self, uint64_t key) noexcept nogil:
        return self.slots[self.find(key)].count != 0
