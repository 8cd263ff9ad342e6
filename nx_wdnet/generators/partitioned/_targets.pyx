"""Compute any target in a Barabási-Albert graph from its link's number and a key alone.

The nodes 0 to m are a star around node 0. Newcomer k, counted from 0, is the node m + 1 + k and
makes the links 0 to m - 1. A link's random numbers are a function of the key and those two numbers.

Why it is exact: a node's score is what it was born with, plus 1 for each later link to it. So
before newcomer k, the sum of all scores is that of the star as it began, plus the same *mass* for
each of the k earlier newcomers: its own score at birth, and 1 for each of its m links. A draw takes
a uniform point in that sum. In the star's part, the node is known. Otherwise the draw takes a
uniform earlier newcomer, and then either that node or the target of a uniform link of it. Repeating
the draw of that link, with its own random numbers, gives the same target again.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from nx_wdnet._util._portable cimport high_product
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.generators.partitioned._philox cimport Words, as_uniform, either, is_biased, philox


cdef enum:
    CENTRE = 0
    BATCH = 256  # This many draws advance together.


cdef struct PendingDraw:
    int64_t newcomer  # whose link is being drawn just now
    int64_t link
    int64_t* result  # where the node is written


@cython.final
cdef class TargetKernel:
    """The graph of a `BarabasiModel` for a key."""

    cdef uint64_t key
    cdef int64_t m
    # The masses are in units of a newcomer's whole mass, so that no sum of them overflows.
    cdef double centre_mass
    cdef double star_mass
    cdef double birth_mass

    def __init__(self, model, *, uint64_t key):
        unit = model.newcomer_score + model.m
        self.key = key
        self.m = model.m
        self.centre_mass = model.centre_score / unit
        self.star_mass = self.centre_mass + model.m * (model.leaf_score / unit)
        self.birth_mass = model.newcomer_score / unit

    def fill(self, *, int64_t start, int64_t[::1] targets):
        """Compute the targets of the newcomers' links, counted from 0, from ``start`` on."""
        cdef PendingDraw draws[BATCH]
        cdef int64_t m = self.m
        cdef int64_t newcomer = start // m
        cdef int64_t link = start % m
        cdef Py_ssize_t size = targets.shape[0]
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t num_pending = 0
        cdef Pulse pulse = Pulse()

        with nogil:
            while done < size or num_pending > 0:
                pulse.spend(BATCH)
                while done < size and num_pending < BATCH:
                    draws[num_pending] = PendingDraw(
                        newcomer=newcomer, link=link, result=&targets[done]
                    )
                    num_pending += 1
                    done += 1
                    link += 1
                    if link == m:
                        newcomer += 1
                        link = 0
                num_pending = self.advance(draws, num_pending)

    cdef Py_ssize_t advance(self, PendingDraw* draws, Py_ssize_t count) noexcept nogil:
        """Take each draw one link back. Move those that go on to the front, and count them."""
        cdef Words words[BATCH]
        cdef uint64_t key = self.key
        cdef uint64_t m = self.m
        cdef double star_mass = self.star_mass
        cdef double birth_mass = self.birth_mass
        cdef PendingDraw draw
        cdef int64_t num_earlier
        cdef uint64_t word
        cdef double point
        cdef Py_ssize_t num_left = 0
        cdef Py_ssize_t i

        # In a loop of their own, the processor overlaps the rounds of several draws.
        for i in range(count):
            words[i] = philox(draws[i].newcomer, draws[i].link, key)
        for i in range(count):
            draw = draws[i]
            num_earlier = draw.newcomer
            point = as_uniform(words[i].second) * (star_mass + num_earlier)
            # One word gives two independent numbers: the second comes from what the first leaves.
            word = words[i].first
            if is_biased(word, m * max(num_earlier, 1)):
                word = self.unbiased_word(num_earlier, draw.link)
            draw.link = high_product(word, m)
            draw.newcomer = high_product(word * m, num_earlier)
            if point < star_mass:
                # There are as many leaves as links, so the uniform link serves as a uniform leaf.
                draw.result[0] = either(point < self.centre_mass, CENTRE, 1 + draw.link)
                continue
            # To spare a branch, the draw both writes the newcomer and joins the list. If it goes
            # on, a later round overwrites the node; if not, the next draw overwrites the entry.
            draw.result[0] = m + 1 + draw.newcomer
            draws[num_left] = draw
            num_left += point >= star_mass + birth_mass * num_earlier
        return num_left

    cdef uint64_t unbiased_word(self, int64_t newcomer, int64_t link) noexcept nogil:
        """Find another word for a link, which gives an exactly uniform pair. This is rare."""
        cdef uint64_t num_pairs = self.m * max(newcomer, 1)
        cdef uint64_t counter = link
        cdef uint64_t word
        while True:
            counter += self.m  # No other link of the newcomer has this counter.
            word = philox(newcomer, counter, self.key).first
            if not is_biased(word, num_pairs):
                return word
