"""The growth loop of every preferential attachment model: it draws the edges of each step.

Its parts are included, not imported, so that all of them are inlined into the loop.
"""

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, seed_random, uniform
from nx_wdnet.sampling.samplers._bag cimport BagSampler
from nx_wdnet.sampling.samplers._base cimport NO_NODE

include "_scores.pxi"
include "_triads.pxi"


@cython.final
cdef class Growth(Scores):
    """One run of a ``Process`` on its ``Workspace``, whose arrays it fills."""

    cdef Random random
    cdef double thresholds[5]
    cdef int only_scenario, next_scenario
    cdef bint beta_loops, source_first, one_newcomer, reciprocal_loops, has_scenarios, has_steps
    cdef const double[:, ::1] reciprocal_probs
    cdef const int32_t[::1] counts
    cdef int32_t[::1] steps
    cdef int8_t[::1] scenarios
    cdef const double[::1] times
    cdef double[::1] births
    cdef bint timed, by_periods
    cdef Triads triads
    cdef Kind kind
    cdef readonly int32_t cut_short

    def __init__(self, process, space, samplers, const uint64_t[::1] seed, Pulse pulse):
        self.attach(process, space, samplers, pulse)
        seed_random(&self.random, &seed[0])
        self.beta_loops, self.source_first = process.beta_loops, process.source_first
        self.one_newcomer = process.one_newcomer
        self.thresholds = process.thresholds
        self.only_scenario = process.only_scenario
        self.draw_scenario()  # fills next_scenario
        self.reciprocal_probs = process.reciprocal_probs
        self.reciprocal_loops = process.reciprocal_loops
        self.counts, self.scenarios, self.steps = space.counts, space.scenario, space.step
        self.has_scenarios, self.has_steps = space.scenario is not None, space.step is not None
        self.timed, self.times, self.births = space.times is not None, space.times, space.birth
        if process.p_triangle:
            self.triads = Triads(process.p_triangle, process.affinity, space, pulse)
        self.by_periods = self.timed or self.triads is not None or process.affinity is not None
        self.kind = ANY_MODEL if self.by_periods else self.find_kind(self.only_scenario)

    def run(self, int32_t steps):
        """Score the initial graph, then take the steps."""
        cdef bint one_edge = self.counts.shape[0] == 1 and self.counts[0] == 1
        with nogil:
            self.announce(self.time_of(0, steps), NO_NODE)
            self.end_period(0, 0)
            if self.kind == PLAIN_ALPHA and one_edge and steps:
                self.repeat_first(steps)
            if self.by_periods:
                self.take_periods(steps)
            elif self.kind == PLAIN_DIRECTED and one_edge:
                self.take_steps(PLAIN_DIRECTED, steps, True)
            elif self.kind == PLAIN_UNDIRECTED:
                self.take_steps(PLAIN_UNDIRECTED, steps, False)
            elif one_edge:
                self.take_steps(ANY_MODEL, steps, True)
            else:
                self.take_steps(ANY_MODEL, steps, False)

    cdef inline int take_steps(self, Kind kind, int32_t steps, bint one_edge) except -1 nogil:
        cdef bint varies = self.counts.shape[0] == steps
        cdef int32_t step
        cdef int scenario
        for step in range(self.step, steps):
            self.pulse.done, self.step = step, step + 1
            if kind == PLAIN_DIRECTED:
                scenario = self.draw_scenario()
                if scenario == BETA:  # each of these calls is inlined with its own constant
                    self.take_step(kind, BETA, 1)
                elif scenario == ALPHA:
                    self.take_step(kind, ALPHA, 1)
                elif scenario == GAMMA:
                    self.take_step(kind, GAMMA, 1)
                else:
                    self.take_step(kind, XI if scenario == XI else RHO, 1)
            else:
                self.take_step(kind, UNKNOWN, 1 if one_edge else self.counts[step if varies else 0])
        return 0

    cdef int take_periods(self, int32_t steps) except -1 nogil:
        """Steps whose scores stay frozen for as long as their time is the same."""
        cdef bint varies = self.counts.shape[0] == steps
        cdef int64_t first_edge = self.num_edges, edge
        cdef int32_t first_node = self.num_nodes, step, node
        cdef double now
        for step in range(steps):
            self.pulse.done, self.step, now = step, step + 1, self.time_of(step, steps)
            self.pulse.spend(1)
            self.announce(now, self.num_nodes if self.one_newcomer else NO_NODE)
            if self.triads is not None:
                self.triads.start(self.num_nodes)
            self.draw_edges(
                ANY_MODEL, UNKNOWN, self.counts[step if varies else 0], self.triads is not None
            )
            if self.time_of(step + 1, steps) == now:
                continue
            for node in range(first_node, self.num_nodes if self.timed else 0):
                self.births[node] = now
            for edge in range(first_edge, self.num_edges if self.triads is not None else 0):
                self.triads.add(self.source[edge], self.target[edge])
            self.announce(self.time_of(step + 1, steps), NO_NODE)
            self.end_period(first_node, first_edge)
            first_node, first_edge = self.num_nodes, self.num_edges
        return 0

    cdef inline double time_of(self, int32_t step, int32_t steps) noexcept nogil:
        return NAN if step == steps else self.times[step] if self.timed else step

    cdef inline void announce(self, double now, int32_t newcomer) noexcept nogil:
        self.sources.sampler.on_step(now, newcomer)
        self.targets.sampler.on_step(now, newcomer)

    cdef int end_period(self, int32_t first_node, int64_t first_edge) except -1 nogil:
        return self.commit(ANY_MODEL, UNKNOWN, first_node, first_edge, self.num_edges - first_edge)

    cdef int repeat_first(self, int32_t steps) except -1 nogil:
        """Take one step of PLAIN_ALPHA. The others differ from it only in their target.

        If it finds no target, the other steps are left to ``take_steps``.
        """
        cdef int32_t node = self.num_nodes, target, done, i
        cdef int64_t first = self.num_edges
        cdef double newborn[4]
        cdef double* rows = self.row(PLAIN_ALPHA, 0)
        cdef int32_t* heads
        cdef void* bag = <void*>self.targets.sampler
        self.step = 1
        self.take_step(PLAIN_ALPHA, ALPHA, 1)
        if self.cut_short:
            return 0
        if node + <int64_t>steps > self.node_capacity or first + steps > self.source.shape[0]:
            out_of_room()
        memcpy(newborn, rows + 4 * <int64_t>node, sizeof(newborn))
        heads = &self.target[first]
        for done in range(1, steps):
            if done & 0xFFF == 0:
                self.pulse.done = done
                self.pulse.spend(0x4000)
            # Scores never fall, so this draw finds a node as the first one did.
            heads[done] = target = (<BagSampler>bag).draw_inline(&self.random)
            memcpy(rows + 4 * (<int64_t>node + done), newborn, sizeof(newborn))
            rows[4 * <int64_t>target + 1] += self.same_weight
            (<BagSampler>bag).size = node + done + 1
            (<BagSampler>bag).follow(node + done, 0, newborn[3])
            self.rescore_end(PLAIN_ALPHA, target, True)
        for i in range(1, steps):
            self.source[first + i] = node + i
        for i in range(1, steps if self.has_scenarios else 0):
            self.scenarios[first + i] = ALPHA
        for i in range(1, steps if self.has_steps else 0):
            self.steps[first + i] = i + 1
        self.step, self.num_nodes, self.num_edges = steps, node + steps, first + steps
        return 0

    cdef inline int take_step(self, Kind kind, int scenario, int32_t count) except -1 nogil:
        """A step of one edge may have its scenario drawn already."""
        cdef int64_t first_edge = self.num_edges
        cdef int32_t first_node = self.num_nodes
        cdef int64_t added = self.draw_edges(kind, scenario, count, False)
        if count == added == 1:  # the usual step, for which the compiler can drop the loops
            return self.commit(kind, scenario, first_node, first_edge, 1)
        return self.commit(kind, UNKNOWN, first_node, first_edge, added)

    cdef inline int64_t draw_edges(
        self, Kind kind, int scenario, int32_t count, bint triads
    ) except -1 nogil:
        """Record the edges of a step, and count them. They do not change the scores yet."""
        cdef int64_t added = 0
        cdef int32_t left
        cdef int grown
        if self.one_newcomer:
            self.new_node()
        for left in range(count, 0, -1):
            self.pulse.spend(4)
            grown = self.grow_edge(kind, scenario or self.draw_scenario(), left > 1, triads)
            if grown == 0:
                self.cut_short += 1
                break
            added += grown
        if count > 1:
            self.sources.unmask(kind, 0)
            self.targets.unmask(kind, 0)
        return added

    cdef inline int grow_edge(
        self, Kind kind, int scenario, bint more_follow, bint triads
    ) except -1 nogil:
        """Add an edge and perhaps its reverse, and count them: 0 if there is no node to draw."""
        cdef int32_t u, v
        if scenario == ALPHA:
            v = u = self.triads.close(&self.random) if triads else NO_NODE
            if v == NO_NODE:
                v = self.targets.draw(kind, &self.random)
            if v == NO_NODE:
                return 0
            if triads:
                self.triads.note(v, u == NO_NODE)
            u = self.num_nodes - 1 if self.one_newcomer else self.new_node()
        elif scenario == BETA:
            if self.source_first:
                v = self.draw_pair(kind, self.sources, self.targets, &u)
            else:
                u = self.draw_pair(kind, self.targets, self.sources, &v)
            if u == NO_NODE or v == NO_NODE:
                return 0
        elif scenario == GAMMA:
            u = self.sources.draw(kind, &self.random)
            if u == NO_NODE:
                return 0
            v = self.new_node()
        else:
            u = self.new_node()
            v = self.new_node() if scenario == XI else u
        self.record(u, v, scenario)
        if more_follow:  # a new node has no score yet, so masking it does nothing
            if not self.sources.replace:
                self.sources.mask(kind, u)
            if not self.targets.replace:
                self.targets.mask(kind, v)
        if kind == ANY_MODEL and self.reciprocal and (u != v or self.reciprocal_loops):
            if uniform(&self.random) < self.reciprocal_probs[self.groups[v], self.groups[u]]:
                self.record(v, u, RECIPROCAL)
                return 2
        return 1

    cdef inline int draw_scenario(self) noexcept nogil:
        """Drawn one edge ahead, so that the CPU sees at once when it has guessed it wrong."""
        cdef double point
        cdef int i, scenario = ALPHA
        if self.only_scenario:
            return self.only_scenario
        point = uniform(&self.random)
        for i in range(4):
            scenario += point >= self.thresholds[i]
        scenario, self.next_scenario = self.next_scenario, scenario
        return scenario

    cdef inline int32_t draw_pair(
        self, Kind kind, Side first, Side second, int32_t* drawn
    ) except -2 nogil:
        """Draw one end into ``drawn``, and return the other."""
        drawn[0] = first.draw(kind, &self.random)
        if drawn[0] == NO_NODE:
            return NO_NODE
        if self.beta_loops:
            return second.draw(kind, &self.random)
        return second.draw_except(kind, &self.random, drawn[0])

    cdef inline int32_t new_node(self) except -1 nogil:
        if self.num_nodes == self.node_capacity:
            out_of_room()
        self.num_nodes += 1
        return self.num_nodes - 1

    cdef inline int record(self, int32_t u, int32_t v, int scenario) except -1 nogil:
        cdef int64_t edge = self.num_edges
        if edge == self.source.shape[0]:
            out_of_room()
        self.source[edge], self.target[edge] = u, v
        if self.has_scenarios:
            self.scenarios[edge] = scenario
        if self.has_steps:
            self.steps[edge] = self.step
        self.num_edges += 1
        return 0


cdef int out_of_room() except -1 nogil:
    with gil:
        raise RuntimeError("the graph outgrew a bound that holds but for a chance of 1e-80")
