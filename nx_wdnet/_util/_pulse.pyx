"""How a kernel without the GIL answers Ctrl-C and reports its progress."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals


cdef enum:
    # This takes tens of milliseconds, which is often enough for Ctrl-C and seldom enough to leave
    # the GIL to other threads.
    WORK_PER_BEAT = 1 << 19


@cython.final
cdef class Pulse:
    """Takes the GIL now and then, to run signal handlers and to call ``report(done)``."""

    def __init__(self, report=None):
        self.report = report
        self.credit = WORK_PER_BEAT

    cdef int beat(self) except -1 nogil:
        self.credit = WORK_PER_BEAT
        with gil:
            PyErr_CheckSignals()
            if self.report is not None:
                self.report(self.done)
        return 0
