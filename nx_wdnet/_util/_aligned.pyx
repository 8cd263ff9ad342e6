"""Arrays that start on a cache line."""

import numpy as np


def aligned_zeros(Py_ssize_t size):
    """Zeros from NumPy's allocator, which asks for huge pages and touches none until it is used."""
    array = np.zeros(size + 8)
    cdef double[::1] view = array
    cdef Py_ssize_t skip = (64 - <size_t>&view[0] % 64) % 64 // sizeof(double)
    return array[skip:skip + size]
