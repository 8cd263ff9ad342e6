from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport realloc

cimport cython


cdef struct Link:
    int32_t node  # The other end.
    int32_t pair


cdef struct Links:
    Link* items
    int32_t count
    int32_t capacity
    int32_t onward  # So many of these contacts have another contact.


cdef struct Slot:
    int32_t low
    int32_t high  # It is 0 in an empty slot, since the higher end of a pair never is.
    int32_t pair


cdef inline void* resized(void* block, size_t size) except NULL nogil:
    """Reallocate. If that fails, the block stays as it was."""
    cdef void* moved = realloc(block, size)
    if moved == NULL:
        with gil:
            raise MemoryError(f"there is no room for {size:,} bytes of the events' memory")
    return moved


@cython.final
cdef class Contacts:
    cdef int32_t nodes
    cdef int32_t pairs
    cdef Links* links  # Of each node. They stay empty without `keeps_lists`.
    cdef bint keeps_lists
    cdef Slot* slots
    cdef int bits  # There are 2**bits slots.

    cdef Slot* first_slot(self, int32_t i, int32_t j) noexcept nogil
    cdef Slot* slot_of(self, int32_t i, int32_t j) noexcept nogil
    cdef int32_t find(self, int32_t i, int32_t j) noexcept nogil
    cdef int32_t add(self, int32_t i, int32_t j) except -1 nogil
    cdef int rehash(self, int bits) except -1 nogil
    cdef int link(self, int32_t node, int32_t other, int32_t pair) except -1 nogil
    cdef double two_steps(self, int32_t i, int32_t j, int64_t* work) noexcept nogil
