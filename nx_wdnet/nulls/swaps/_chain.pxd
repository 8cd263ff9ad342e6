from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random
from nx_wdnet.nulls.swaps._wiring cimport Wiring


cdef class SwapChain:
    cdef readonly Wiring wiring
    cdef Random random
    cdef Pulse pulse
