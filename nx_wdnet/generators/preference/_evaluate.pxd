cdef class Evaluator:
    cdef bint reads_outs, reads_ins
    cdef int cost  # of one call, in the units of Pulse

    cdef double evaluate(self, double outs, double ins) except? -1 nogil
