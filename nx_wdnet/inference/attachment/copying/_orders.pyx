"""Sample the hidden orders of the newcomers' links, and sum over them."""

from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from nx_wdnet._util._random cimport seed_random
from nx_wdnet.inference.attachment.copying._law cimport CopyingLaw

import numpy as np

include "_chain.pxi"
include "_sets.pxi"


cdef double LEAST_PROBABILITY = 1e-280  # An exact sum below this may have lost terms to underflow.


def sample_orders(
    CopyingLaw law, *, const int32_t[::1] start, int count, int burn_in, const uint64_t[::1] seed
):
    """Draw ``count`` orders of each newcomer's targets given their set, one sweep apart.

    An order lists positions among the newcomer's targets, and a row of the result has one for each
    newcomer. The chain goes on from the row ``start``, if that is not None. The log-probability of
    each order is returned too.
    """
    cdef Inserter inserter = Inserter(law)
    cdef Order order = new_order(inserter.memory, law.most_targets)
    cdef int32_t[:, ::1] orders = np.empty((count, law.nodes.shape[0]), dtype=np.int32)
    cdef double[:, ::1] logarithms = np.empty((law.num_newcomers, count))
    cdef bint has_start = start is not None
    cdef int64_t newcomer
    cdef int32_t k
    cdef int sweep
    seed_random(&inserter.random, &seed[0])
    with nogil:
        for newcomer in range(law.num_newcomers):
            law.load(newcomer)
            if has_start:
                inserter.clear(&order)
                for k in range(law.size):
                    inserter.put(&order, start[law.first + k], k)
            else:
                inserter.fill_greedily(&order)
            for sweep in range(-burn_in, count):
                inserter.sweep(&order)
                if sweep >= 0:
                    memcpy(&orders[sweep, law.first], order.targets, law.size * sizeof(int32_t))
                    logarithms[newcomer, sweep] = law.log_probability(order.targets, order.position)
    return np.asarray(orders), np.asarray(logarithms)


def log_set_probabilities(CopyingLaw law, *, int most_exact, int steps, const uint64_t[::1] seed):
    """For each newcomer, an estimate of its set's log-probability from below, and one from above.

    Both are exact for up to ``most_exact`` targets. ``steps`` is the length of the annealing.
    """
    cdef Inserter inserter = Inserter(law)
    cdef SubsetSum exact = SubsetSum(law, most_exact)
    cdef AnnealedSum annealed = AnnealedSum(inserter, steps)
    cdef double[::1] low = np.empty(law.num_newcomers)
    cdef double[::1] high = np.empty(law.num_newcomers)
    cdef double probability
    cdef int64_t newcomer
    seed_random(&inserter.random, &seed[0])
    with nogil:
        for newcomer in range(law.num_newcomers):
            law.load(newcomer)
            probability = exact.probability() if law.size <= most_exact else 0
            if probability > LEAST_PROBABILITY:
                low[newcomer] = log(probability)
                high[newcomer] = low[newcomer]
            else:
                annealed.run()
                low[newcomer] = annealed.up
                high[newcomer] = annealed.down
    return np.asarray(low), np.asarray(high)
