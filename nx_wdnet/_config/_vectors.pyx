"""Ask the sum tree's header whether its loops run in vector instructions."""

cdef extern from "tree_lines.h":
    bint wd_has_vectors()


def has_vectors():
    """Tell whether the compiler built the loops in AVX, and the processor can run them."""
    return wd_has_vectors()
