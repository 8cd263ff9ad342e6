"""Take fresh memory cheaply, for arrays and for Python objects by the million."""

import gc

import numpy as np


cdef enum:
    CACHE_LINE_BYTES = 64


def aligned_zeros(Py_ssize_t size):
    """Return zeros that start on a cache line.

    They are from NumPy's allocator, which asks for huge pages and touches none until it is used.
    """
    cdef Py_ssize_t spare = CACHE_LINE_BYTES // sizeof(double)
    array = np.zeros(size + spare)
    cdef double[::1] view = array
    cdef size_t bytes_into_line = <size_t>&view[0] % CACHE_LINE_BYTES
    cdef size_t bytes_to_next_line = (CACHE_LINE_BYTES - bytes_into_line) % CACHE_LINE_BYTES
    cdef Py_ssize_t start = bytes_to_next_line // sizeof(double)
    return array[start:start + size]


cdef class PausedCollector:
    """Pause the cyclic garbage collector in a block that makes many objects and no garbage.

    The collector would otherwise scan the new objects again and again.
    """

    cdef bint was_collecting

    def __enter__(self):
        self.was_collecting = gc.isenabled()
        # Disabling it a second time could undo another thread's resuming it.
        if self.was_collecting:
            gc.disable()

    def __exit__(self, *error):
        if self.was_collecting:
            gc.enable()
