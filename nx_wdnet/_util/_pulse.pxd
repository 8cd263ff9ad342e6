from libc.stdint cimport int64_t

cimport cython


@cython.final
cdef class Pulse:
    cdef int64_t credit  # This much work may be done before the next beat.
    cdef int64_t done  # The kernel keeps its progress here, for the report.
    cdef object report

    cdef int beat(self) except -1 nogil

    cdef inline int spend(self, int64_t work) except -1 nogil:
        """Count work, in units of about one access to memory."""
        self.credit -= work
        if self.credit < 0:
            return self.beat()
        return 0
