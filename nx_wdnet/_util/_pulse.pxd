from libc.stdint cimport int64_t

cimport cython


@cython.final
cdef class Pulse:
    cdef int64_t credit
    cdef int64_t done
    cdef object report

    cdef int beat(self) except -1 nogil

    cdef inline int spend(self, int64_t work) except -1 nogil:
        """Count work, in units of about one access to memory."""
        self.credit -= work
        return self.beat() if self.credit < 0 else 0
