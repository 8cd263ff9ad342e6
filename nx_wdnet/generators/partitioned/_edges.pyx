"""Compute any edge of a linear preferential attachment graph from its number and a key alone.

Edge 0 is the initial one, of weight 1. A node that is born as the source of edge t has the number
2 t, and one born as its target 2 t + 1. The scenario and the weight of an edge depend on nothing
before it, and all random numbers are a function of the key and of an edge's number.

Invariant: a node's score is the sum of the *masses* of the edge ends that it is at. Under a linear
preference, the mass of an end is a slope times the edge's weight, plus the preference's constant if
the node was born there. So a mass is known without knowing the node.

Why it is exact: to draw a node by its score is then to draw an end of an earlier edge by its mass.
A try takes a uniform earlier edge and a uniform point below a *bound* on the mass of any edge. It
gives the source if the point is below the source's mass, the target if it is below the sum of both
masses, and is otherwise rejected. If the end is a new node, its number is known. If not, that end
was itself drawn, and repeating its draw with its own random numbers gives the same node again.

The *side* of a draw is the end that it is for, SOURCE or TARGET. Each side has its own preference,
and so its own masses.
"""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport int8_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport high_product
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.generators.partitioned._philox cimport Words, as_uniform, either, is_biased, philox

import numpy as np


cdef enum:
    SOURCE = 0
    TARGET = 1

    # The scenarios are numbered as in ``Scenario``: initial, alpha, beta, gamma, xi and rho.
    INITIAL = 0
    ALPHA = 1
    RHO = 5
    NUM_SCENARIOS = 6
    NUM_THRESHOLDS = 4  # between the five scenarios of a step
    SEVERAL_SCENARIOS = 0  # This is ``only_scenario`` if a model has more than one.

    # The counter of Philox is an edge's number and a second word. That word is OWN_COUNTER for the
    # edge's scenario and weight, and FIRST_COUNTER + side + COUNTER_STEP * k for try k of a draw.
    OWN_COUNTER = 0
    FIRST_COUNTER = 2
    COUNTER_STEP = 4

    BATCH = 256  # This many draws advance together.


cdef double MAX_PLACES = 2.0**52  # of the initial edge; a double still counts so many exactly


cdef struct EdgeTraits:
    int64_t scenario
    double weight


cdef struct EndMasses:
    # The mass of an end is slope[end] * weight + constant[end].
    double slope[2]
    double constant[2]


cdef struct PendingDraw:
    int64_t edge  # whose end is being drawn just now
    uint64_t counter  # of its next try
    int64_t* result  # where the node is written


def philox_words(uint64_t first, uint64_t second, uint64_t key):
    """Return the generator's output for a counter and a key, to compare with published answers."""
    cdef Words words = philox(first, second, key)
    return words.first, words.second


cdef inline int64_t side_of(PendingDraw draw) noexcept nogil:
    return draw.counter % 2


cdef inline int64_t node_born_at(int64_t edge, int64_t end) noexcept nogil:
    return 2 * edge + end


@cython.final
cdef class PartitionKernel:
    """The graph of a `LinearModel` for a key.

    Before the edge ``settled``, a draw's bound is the greatest mass of an earlier edge, since none
    may yet be near the greatest possible. From then on the bound is the greatest possible mass of
    a grown edge. The initial edge may be heavier still, so it takes as many *places* among the
    uniform edges as it needs, and its mass is spread over them.
    """

    cdef uint64_t key
    cdef double thresholds[NUM_THRESHOLDS]  # the cumulative probabilities of the scenarios
    cdef const double[::1] weights
    cdef const double[::1] cumulative_probs  # of the weights
    cdef EndMasses masses[2][NUM_SCENARIOS]  # by side and scenario
    cdef int8_t is_new[NUM_SCENARIOS][2]  # by scenario and end
    cdef bint edges_differ
    cdef EdgeTraits common_traits  # of every grown edge, unless they differ
    cdef int64_t settled
    # These two are by edge and side, and the row ``settled`` serves all later edges.
    cdef double[:, ::1] bounds
    cdef int64_t[:, ::1] initial_places

    def __init__(self, model, *, uint64_t key, int64_t settled):
        self.key = key
        self.settled = settled
        self.thresholds = model.thresholds[:NUM_THRESHOLDS]
        self.weights = model.weights
        self.cumulative_probs = model.cumulative_probs
        self.edges_differ = model.only_scenario == SEVERAL_SCENARIOS or self.weights.shape[0] > 1
        self.common_traits = EdgeTraits(scenario=model.only_scenario, weight=self.weights[0])
        self.copy_masses(model)
        self.bounds = np.zeros((settled + 1, 2))
        self.initial_places = np.ones((settled + 1, 2), dtype=np.int64)
        self.find_bounds(SOURCE, model.bounds[SOURCE])
        self.find_bounds(TARGET, model.bounds[TARGET])

    cdef int copy_masses(self, model) except -1:
        cdef const double[:, :, ::1] slopes = model.slopes
        cdef const double[:, :, ::1] constants = model.constants
        cdef const int8_t[:, ::1] is_new = model.is_new
        cdef int side, scenario, end
        for scenario in range(NUM_SCENARIOS):
            for end in range(2):
                self.is_new[scenario][end] = is_new[scenario, end]
                for side in range(2):
                    self.masses[side][scenario].slope[end] = slopes[side, scenario, end]
                    self.masses[side][scenario].constant[end] = constants[side, scenario, end]
        return 0

    cdef int find_bounds(self, int side, double greatest_possible) except -1:
        cdef double initial_mass = self.edge_mass(side, self.traits_of(0))
        cdef double mass, last_bound
        cdef int64_t edge
        for edge in range(self.settled):
            mass = self.edge_mass(side, self.traits_of(edge))
            self.bounds[edge + 1, side] = max(self.bounds[edge, side], mass)
        last_bound = max(greatest_possible, initial_mass / MAX_PLACES)
        self.bounds[self.settled, side] = last_bound
        self.initial_places[self.settled, side] = <int64_t>ceil(initial_mass / last_bound)
        return 0

    cdef inline EdgeTraits traits_of(self, int64_t edge) noexcept nogil:
        """Return an edge's scenario and weight."""
        cdef Words words
        if edge == 0:
            return EdgeTraits(scenario=INITIAL, weight=1)
        if not self.edges_differ:
            return self.common_traits
        words = philox(edge, OWN_COUNTER, self.key)
        return EdgeTraits(
            scenario=self.scenario_at(as_uniform(words.first)),
            weight=self.weight_at(as_uniform(words.second)),
        )

    cdef inline int64_t scenario_at(self, double quantile) noexcept nogil:
        cdef int64_t scenario = ALPHA
        cdef int i
        for i in range(NUM_THRESHOLDS):
            scenario += either(quantile >= self.thresholds[i], 1, 0)
        return scenario

    cdef inline double weight_at(self, double quantile) noexcept nogil:
        """Find a quantile of the weights by bisection. It lies among ``count`` from ``first``."""
        cdef int64_t first = 0
        cdef int64_t count = self.weights.shape[0]
        cdef int64_t half
        while count > 1:
            half = count // 2
            first += either(quantile >= self.cumulative_probs[first + half - 1], half, 0)
            count -= half
        return self.weights[first]

    cdef inline double end_mass(self, int64_t side, EdgeTraits traits, int end) noexcept nogil:
        cdef EndMasses* masses = &self.masses[side][traits.scenario]
        return masses.slope[end] * traits.weight + masses.constant[end]

    cdef inline double edge_mass(self, int64_t side, EdgeTraits traits) noexcept nogil:
        return self.end_mass(side, traits, SOURCE) + self.end_mass(side, traits, TARGET)

    def fill(
        self,
        *,
        int64_t start,
        Py_ssize_t size,
        int64_t[::1] sources=None,
        int64_t[::1] targets=None,
        double[::1] weights=None,
        int8_t[::1] scenarios=None,
    ):
        """Compute ``size`` edges from the number ``start`` on, into the columns that are given."""
        cdef PendingDraw draws[BATCH]
        cdef EdgeTraits traits[BATCH]
        cdef int64_t* columns[2]
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t num_pending = 0
        cdef Py_ssize_t count, i
        cdef int side
        cdef Pulse pulse = Pulse()

        if size == 0:
            return
        columns[SOURCE] = &sources[0] if sources is not None else NULL
        columns[TARGET] = &targets[0] if targets is not None else NULL
        with nogil:
            while done < size or num_pending > 0:
                pulse.spend(BATCH)
                # Top up the batch with further edges, each of which may need two draws.
                count = min(size - done, (BATCH - num_pending) // 2)
                for i in range(count):
                    traits[i] = self.traits_of(start + done + i)
                if weights is not None:
                    for i in range(count):
                        weights[done + i] = traits[i].weight
                if scenarios is not None:
                    for i in range(count):
                        scenarios[done + i] = <int8_t>traits[i].scenario
                for side in range(2):
                    if columns[side] != NULL:
                        num_pending += self.start_draws(
                            side=side,
                            first_edge=start + done,
                            count=count,
                            traits=traits,
                            nodes=columns[side] + done,
                            draws=draws + num_pending,
                        )
                done += count
                num_pending = self.advance(draws, num_pending)

    cdef inline Py_ssize_t start_draws(
        self,
        int side,
        int64_t first_edge,
        Py_ssize_t count,
        const EdgeTraits* traits,
        int64_t* nodes,
        PendingDraw* draws,
    ) noexcept nogil:
        """Write the new nodes at one end of some edges. List and count the draws of the others."""
        cdef Py_ssize_t num_draws = 0
        cdef Py_ssize_t i
        cdef int64_t edge, scenario
        for i in range(count):
            edge = first_edge + i
            scenario = traits[i].scenario
            # To spare a branch, every end is written both as a new node and as a draw, and the
            # wrong one is overwritten later. In a rho step, one new node is both ends.
            nodes[i] = node_born_at(edge, either(scenario == RHO, SOURCE, side))
            draws[num_draws] = PendingDraw(
                edge=edge, counter=FIRST_COUNTER + side, result=&nodes[i]
            )
            num_draws += 1 - self.is_new[scenario][side]
        return num_draws

    cdef inline int64_t propose(self, PendingDraw draw, Words words, double* point) noexcept nogil:
        """Return a uniform earlier edge, and set ``point`` to a uniform mass below the bound."""
        cdef int64_t side = side_of(draw)
        cdef int64_t row = min(draw.edge, self.settled)
        cdef int64_t extra_places = self.initial_places[row, side] - 1
        cdef uint64_t num_places = draw.edge + extra_places
        cdef int64_t edge = <int64_t>high_product(words.first, num_places) - extra_places
        cdef double height = as_uniform(words.second)  # in units of the bound
        if edge < 0:
            # The initial edge's extra place -k stands for its mass from k to k + 1 bounds.
            height -= edge
            edge = 0
        if is_biased(words.first, num_places):
            height = INFINITY  # No edge accepts this.
        point[0] = height * self.bounds[row, side]
        return edge

    cdef Py_ssize_t advance(self, PendingDraw* draws, Py_ssize_t count) noexcept nogil:
        """Make one try for each draw. Move those that go on to the front, and count them.

        This is several short loops without branches, whose turns the processor can overlap.
        """
        cdef Words words[BATCH]
        cdef int64_t proposed[BATCH]
        cdef double points[BATCH]
        cdef EdgeTraits traits[BATCH]
        cdef int64_t nodes[BATCH]
        cdef int64_t goes_on[BATCH]  # 1 or 0
        cdef uint64_t key = self.key
        cdef int64_t side, end, end_was_drawn
        cdef bint is_rejected
        cdef Py_ssize_t num_left = 0
        cdef Py_ssize_t i

        for i in range(count):
            words[i] = philox(draws[i].edge, draws[i].counter, key)
        for i in range(count):
            proposed[i] = self.propose(draws[i], words[i], &points[i])
        for i in range(count):
            traits[i] = self.traits_of(proposed[i])
        for i in range(count):
            side = side_of(draws[i])
            end = either(points[i] >= self.end_mass(side, traits[i], SOURCE), TARGET, SOURCE)
            is_rejected = points[i] >= self.edge_mass(side, traits[i])
            end_was_drawn = 1 - self.is_new[traits[i].scenario][end]
            nodes[i] = node_born_at(proposed[i], end)
            goes_on[i] = either(is_rejected, 1, end_was_drawn)
            # A rejected draw makes its next try. Any other turns into the draw of the chosen end.
            draws[i].edge = either(is_rejected, draws[i].edge, proposed[i])
            draws[i].counter = either(
                is_rejected, draws[i].counter + COUNTER_STEP, FIRST_COUNTER + end
            )
        # A draw that goes on writes a wrong node here, and overwrites it in a later round.
        for i in range(count):
            draws[i].result[0] = nodes[i]
        for i in range(count):
            draws[num_left] = draws[i]
            num_left += goes_on[i]
        return num_left
