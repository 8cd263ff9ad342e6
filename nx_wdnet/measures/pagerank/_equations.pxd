cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse


@cython.final
cdef class ComponentEquations:
    cdef readonly Py_ssize_t size  # The arrays may be longer than it needs.
    cdef readonly int64_t[::1] offsets  # where the arcs into each node start
    cdef readonly int32_t[::1] tails
    cdef readonly double[::1] shares  # the chance that a walker at the tail takes the arc
    cdef readonly double[::1] moving
    cdef readonly double[::1] leak
    cdef readonly double[::1] inflow
    cdef Pulse pulse

    cdef double gauss_seidel(self, double* visits, double* leaked) except -1 nogil
    cdef int solve_by_sweeps(
        self, double* visits, double max_residual, int64_t max_sweeps
    ) except -1 nogil
    cdef int solve_by_elimination(self, double* visits, double* moves) except -1 nogil
