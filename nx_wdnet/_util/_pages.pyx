"""Fresh memory, cheaply: for arrays, and for Python objects by the million."""

import gc

import numpy as np


cdef extern from "pages.h":
    void wd_start_batching()
    void wd_stop_batching()


cdef enum:
    MANY = 1 << 16  # objects; fewer would not fill the pages


def aligned_zeros(Py_ssize_t size):
    """Zeros that start on a cache line.

    They are from NumPy's allocator, which asks for huge pages and touches none until it is used.
    """
    array = np.zeros(size + 8)
    cdef double[::1] view = array
    cdef Py_ssize_t skip = (64 - <size_t>&view[0] % 64) % 64 // sizeof(double)
    return array[skip:skip + size]


cdef class ManyObjects:
    """A block that makes some ``count`` objects, none of them garbage.

    It pauses the cyclic collector, which would scan them again and again, and asks for huge pages.
    """

    cdef bint many, was_collecting

    def __init__(self, Py_ssize_t count):
        self.many = count >= MANY

    def __enter__(self):
        self.was_collecting = gc.isenabled()
        if self.was_collecting:  # or else this could undo another thread's resuming it
            gc.disable()
        if self.many:
            wd_start_batching()

    def __exit__(self, *error):
        if self.many:
            wd_stop_batching()
        if self.was_collecting:
            gc.enable()
