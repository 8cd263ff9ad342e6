"""The growth loop of every preferential attachment model: it draws the edges of each step.

Its parts are included, not imported, so that all of them are inlined into the loop. The arguments
``kind``, ``scenario``, ``one_edge`` and ``closes_triads`` are constants at most calls, and the
compiler then drops the branches that they rule out.
"""

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, seed_random, uniform
from nx_wdnet.sampling.samplers._bag cimport BagSampler
from nx_wdnet.sampling.samplers._base cimport NO_NODE

import numpy as np

include "_scores.pxi"
include "_triads.pxi"
include "_copier.pxi"


cdef enum:
    NUM_SCENARIOS = 5  # These are the ones that are drawn, from alpha to rho.
    WORK_PER_EDGE = 4  # In the units by which a Pulse decides when to look for Ctrl-C.
    STEPS_PER_PULSE = 4096  # The tightest loop reports its work only this often.


@cython.final
cdef class AttachmentLoop(ScoredGraph):
    """One run of a ``Process`` on its ``Workspace``, whose arrays it fills."""

    cdef Random random
    cdef double thresholds[NUM_SCENARIOS]  # The cumulative probabilities of the scenarios.
    cdef int only_scenario  # UNKNOWN if several are possible.
    cdef int next_scenario
    cdef bint beta_loops, source_first, one_newcomer, reciprocal_loops, has_scenarios, has_steps
    cdef const double[:, ::1] reciprocal_probs
    cdef const int32_t[::1] counts  # The edges of each step, or one number for all steps.
    cdef int32_t[::1] edge_steps
    cdef int8_t[::1] edge_scenarios
    cdef const double[::1] times
    cdef double[::1] births
    cdef bint timed
    cdef bint by_periods  # Whether the samplers or the lists of links must hear of every step.
    cdef TriadFormation triads  # None if no triangles are closed.
    cdef Copier copier  # None if no links are copied.
    cdef ModelKind kind
    cdef readonly int32_t cut_short  # The number of steps that ran out of nodes to draw.

    def __init__(
        self, *, process, space, samplers, agings, const uint64_t[::1] seed, Pulse pulse
    ):
        self.attach(process, space, samplers, pulse)
        seed_random(&self.random, &seed[0])

        self.beta_loops = process.beta_loops
        self.source_first = process.source_first
        self.one_newcomer = process.one_newcomer
        self.reciprocal_probs = process.reciprocal_probs
        self.reciprocal_loops = process.reciprocal_loops
        self.thresholds = process.thresholds
        self.only_scenario = process.only_scenario
        self.draw_scenario()  # The first call only fills next_scenario.

        self.counts = space.counts
        self.edge_scenarios = space.scenario
        self.has_scenarios = space.scenario is not None
        self.edge_steps = space.step
        self.has_steps = space.step is not None
        self.times = space.times
        self.births = space.birth
        self.timed = space.times is not None

        if process.p_triangle:
            self.triads = TriadFormation(
                p_triangle=process.p_triangle, affinity=process.affinity, space=space, pulse=pulse
            )
        if process.copying is not None:
            self.copier = Copier(
                process=process, aging=agings[TARGETS], space=space, side=self.targets, pulse=pulse
            )
        keeps_links = self.triads is not None or self.copier is not None
        self.by_periods = self.timed or keeps_links or process.affinity is not None
        if self.by_periods:
            self.kind = ANY_MODEL
        else:
            self.kind = self.find_kind(self.only_scenario)

    def run(self, int32_t steps):
        """Score the initial graph, then take the steps in the quickest loop that fits the model."""
        cdef bint one_edge = self.counts.shape[0] == 1 and self.counts[0] == 1
        with nogil:
            self.announce(self.time_of(0, steps), NO_NODE)
            self.end_period(0, 0)
            if self.kind == PLAIN_ALPHA and one_edge and steps > 0:
                self.take_alpha_steps(steps)  # The loops below take any steps that this leaves.
            if self.by_periods:
                self.take_periods(steps)
            elif self.kind == PLAIN_DIRECTED and one_edge:
                self.take_plain_directed_steps(steps)
            elif self.kind == PLAIN_UNDIRECTED:
                self.take_steps(PLAIN_UNDIRECTED, steps, one_edge=False)
            elif one_edge:
                self.take_steps(ANY_MODEL, steps, one_edge=True)
            else:
                self.take_steps(ANY_MODEL, steps, one_edge=False)

    cdef inline int take_steps(self, ModelKind kind, int32_t steps, bint one_edge) except -1 nogil:
        """Take the remaining steps, and update the scores after each."""
        cdef int32_t done, count
        for done in range(self.step, steps):
            self.begin_step(done)
            count = 1 if one_edge else self.count_of(done, steps)
            self.take_step(kind, UNKNOWN, count)
        return 0

    cdef inline int take_plain_directed_steps(self, int32_t steps) except -1 nogil:
        """Do what `take_steps` does, with a copy of the step inlined for each common scenario."""
        cdef int32_t done
        cdef int scenario
        for done in range(self.step, steps):
            self.begin_step(done)
            scenario = self.draw_scenario()
            if scenario == BETA:
                self.take_step(PLAIN_DIRECTED, BETA, 1)
            elif scenario == ALPHA:
                self.take_step(PLAIN_DIRECTED, ALPHA, 1)
            elif scenario == GAMMA:
                self.take_step(PLAIN_DIRECTED, GAMMA, 1)
            else:  # Spelling out the two that are left lets the compiler rule out the others.
                self.take_step(PLAIN_DIRECTED, XI if scenario == XI else RHO, 1)
        return 0

    cdef int take_periods(self, int32_t steps) except -1 nogil:
        """Take all steps, and keep the scores frozen for as long as their time is the same."""
        cdef bint closes_triads = self.triads is not None
        # These are the first node and the first edge of the current period.
        cdef int32_t first_node = self.num_nodes
        cdef int64_t first_edge = self.num_edges
        cdef int32_t done, node
        cdef int64_t edge
        cdef double now, next_time
        if self.copier is not None and steps > 0:
            self.show_copier(0, 0, self.time_of(0, steps))
        for done in range(steps):
            self.begin_step(done)
            self.pulse.spend(1)
            now = self.time_of(done, steps)
            self.announce(now, self.num_nodes if self.one_newcomer else NO_NODE)
            if closes_triads:
                self.triads.start(self.num_nodes)
            if self.copier is None:
                self.draw_edges(ANY_MODEL, UNKNOWN, self.count_of(done, steps), closes_triads)
            else:
                self.copy_edges(self.count_of(done, steps), now)

            next_time = self.time_of(done + 1, steps)
            if next_time == now:
                continue
            if self.timed:
                for node in range(first_node, self.num_nodes):
                    self.births[node] = now
            if closes_triads:
                for edge in range(first_edge, self.num_edges):
                    self.triads.add_edge(self.source[edge], self.target[edge])
            self.announce(next_time, NO_NODE)
            self.end_period(first_node, first_edge)
            if self.copier is not None and done + 1 < steps:
                self.show_copier(first_node, first_edge, next_time)
            first_node = self.num_nodes
            first_edge = self.num_edges
        return 0

    cdef int copy_edges(self, int32_t count, double now) except -1 nogil:
        """Record a newcomer that copies, and its edges."""
        cdef int32_t source = self.new_node()
        cdef int32_t target, _link
        self.copier.start(source, now)
        for _link in range(count):
            target = self.copier.link(&self.random)
            if target == NO_NODE:
                self.cut_short += 1
                break
            self.record_edge(source, target, ALPHA)
        return 0

    cdef int show_copier(self, int32_t first_node, int64_t first_edge, double now) except -1 nogil:
        """Tell the copier of the nodes and the edges from these on, which are committed."""
        cdef int32_t node, target
        cdef int64_t edge
        cdef double birth
        self.copier.graph.now = now
        for node in range(first_node, self.num_nodes):
            self.pulse.spend(1)
            birth = self.births[node] if self.timed else 0
            self.copier.graph.add_node(node, self.targets.sampler.score(node), birth)
        if first_node == 0:
            with gil:
                self.show_initial_edges()
            return 0
        for edge in range(first_edge, self.num_edges):
            target = self.target[edge]
            self.copier.graph.add_edge(self.source[edge], target)
            self.copier.graph.rescore(target, self.targets.sampler.score(target))
        return 0

    cdef int show_initial_edges(self) except -1:
        """Give the copier the links in order of source. Loops and edges of weight 0 are none."""
        cdef const int64_t[::1] edges = np.argsort(self.source[:self.num_edges], kind="stable")
        cdef int64_t i, edge
        with nogil:
            for i in range(self.num_edges):
                edge = edges[i]
                if self.source[edge] != self.target[edge] and self.weight_of(ANY_MODEL, edge) > 0:
                    self.copier.graph.add_edge(self.source[edge], self.target[edge])
        return 0

    cdef int take_alpha_steps(self, int32_t steps) except -1 nogil:
        """Take one step of PLAIN_ALPHA, and copy it for the others, which differ only in target.

        If the first step finds no target, the others are left to `take_steps`.
        """
        cdef int32_t first_node = self.num_nodes
        cdef int64_t first_edge = self.num_edges
        cdef double* table = self.row(PLAIN_ALPHA, 0)
        cdef double newborn_row[DIRECTED_WIDTH]
        cdef double newborn_score
        cdef int32_t* new_targets
        cdef int32_t done, node, target
        # Without the GIL, a local variable can hold the bag only as a bare pointer.
        cdef void* bag = <void*>self.targets.sampler

        self.step = 1
        self.take_step(PLAIN_ALPHA, ALPHA, 1)
        if self.cut_short:
            return 0
        if first_node + <int64_t>steps > self.node_capacity:
            out_of_room()
        if first_edge + steps > self.source.shape[0]:
            out_of_room()

        memcpy(newborn_row, self.row(PLAIN_ALPHA, first_node), sizeof(newborn_row))
        newborn_score = newborn_row[DIRECTED_SCORES + TARGETS]
        new_targets = &self.target[first_edge]
        for done in range(1, steps):
            if done % STEPS_PER_PULSE == 0:
                self.pulse.done = done
                self.pulse.spend(WORK_PER_EDGE * STEPS_PER_PULSE)
            node = first_node + done
            # Scores never fall, so this draw finds a node as the first one did.
            target = (<BagSampler>bag).draw_inline(&self.random)
            new_targets[done] = target
            memcpy(table + DIRECTED_WIDTH * <int64_t>node, newborn_row, sizeof(newborn_row))
            table[DIRECTED_WIDTH * <int64_t>target + IN_STRENGTH] += self.same_weight
            (<BagSampler>bag).size = node + 1
            (<BagSampler>bag).follow(node, 0, newborn_score)
            self.rescore_after_gain(PLAIN_ALPHA, target, IN_STRENGTH)

        self.record_alpha_edges(first_node, first_edge, steps)
        return 0

    cdef void record_alpha_edges(
        self, int32_t first_node, int64_t first_edge, int32_t steps
    ) noexcept nogil:
        """Fill in all but the targets of one alpha edge for each step."""
        cdef int32_t i
        for i in range(steps):
            self.source[first_edge + i] = first_node + i
        if self.has_scenarios:
            for i in range(steps):
                self.edge_scenarios[first_edge + i] = ALPHA
        if self.has_steps:
            for i in range(steps):
                self.edge_steps[first_edge + i] = i + 1
        self.step = steps
        self.num_nodes = first_node + steps
        self.num_edges = first_edge + steps

    cdef inline void begin_step(self, int32_t done) noexcept nogil:
        """Begin the step that follows ``done`` others."""
        self.pulse.done = done
        self.step = done + 1

    cdef inline int32_t count_of(self, int32_t done, int32_t steps) noexcept nogil:
        """The number of edges in the step that follows ``done`` others."""
        if self.counts.shape[0] == steps:
            return self.counts[done]
        return self.counts[0]

    cdef inline double time_of(self, int32_t done, int32_t steps) noexcept nogil:
        """The time of the step that follows ``done`` others, or NaN after the last step."""
        if done == steps:
            return NAN
        if self.timed:
            return self.times[done]
        return done

    cdef inline void announce(self, double now, int32_t newcomer) noexcept nogil:
        """Tell the samplers the time of the draws to come, and the node that makes them."""
        self.sources.sampler.on_step(now, newcomer)
        self.targets.sampler.on_step(now, newcomer)

    cdef int end_period(self, int32_t first_node, int64_t first_edge) except -1 nogil:
        """Commit the nodes and the edges from these on."""
        return self.commit(ANY_MODEL, UNKNOWN, first_node, first_edge, self.num_edges - first_edge)

    cdef inline int take_step(self, ModelKind kind, int scenario, int32_t count) except -1 nogil:
        """Draw ``count`` edges and commit them. A lone edge may have its scenario drawn already."""
        cdef int32_t first_node = self.num_nodes
        cdef int64_t first_edge = self.num_edges
        cdef int64_t added = self.draw_edges(kind, scenario, count, closes_triads=False)
        if count == 1 and added == 1:  # For this usual step the compiler can drop the loops.
            return self.commit(kind, scenario, first_node, first_edge, 1)
        return self.commit(kind, UNKNOWN, first_node, first_edge, added)

    cdef inline int64_t draw_edges(
        self, ModelKind kind, int known_scenario, int32_t count, bint closes_triads
    ) except -1 nogil:
        """Record the edges of a step, and count them. They do not change the scores yet."""
        cdef int64_t added = 0
        cdef int32_t left
        cdef int scenario, new_edges
        if self.one_newcomer:
            self.new_node()
        for left in range(count, 0, -1):
            self.pulse.spend(WORK_PER_EDGE)
            scenario = known_scenario
            if scenario == UNKNOWN:
                scenario = self.draw_scenario()
            new_edges = self.draw_edge(
                kind, scenario, more_follow=left > 1, closes_triads=closes_triads
            )
            if new_edges == 0:
                self.cut_short += 1
                break
            added += new_edges
        if count > 1:
            self.sources.unmask(kind, 0)
            self.targets.unmask(kind, 0)
        return added

    cdef inline int draw_edge(
        self, ModelKind kind, int scenario, bint more_follow, bint closes_triads
    ) except -1 nogil:
        """Record an edge and perhaps its reverse, and count them: 0 if no node can be drawn."""
        cdef int32_t source, target
        if scenario == ALPHA:
            target = self.draw_alpha_target(kind, closes_triads)
            if target == NO_NODE:
                return 0
            if self.one_newcomer:
                source = self.num_nodes - 1
            else:
                source = self.new_node()
        elif scenario == BETA:
            if self.source_first:
                source = self.sources.draw(kind, &self.random)
                target = self.draw_second_end(kind, self.targets, source)
            else:
                target = self.targets.draw(kind, &self.random)
                source = self.draw_second_end(kind, self.sources, target)
            if source == NO_NODE or target == NO_NODE:
                return 0
        elif scenario == GAMMA:
            source = self.sources.draw(kind, &self.random)
            if source == NO_NODE:
                return 0
            target = self.new_node()
        elif scenario == XI:
            source = self.new_node()
            target = self.new_node()
        else:
            source = self.new_node()
            target = source
        self.record_edge(source, target, scenario)

        if more_follow:  # A new node has no score yet, so masking it does nothing.
            if not self.sources.replace:
                self.sources.mask(kind, source)
            if not self.targets.replace:
                self.targets.mask(kind, target)
        if kind == ANY_MODEL and self.reciprocal and self.draw_reply(source, target):
            self.record_edge(target, source, RECIPROCAL)
            return 2
        return 1

    cdef inline int32_t draw_alpha_target(self, ModelKind kind, bint closes_triads) except -2 nogil:
        """Draw a new node's target, by closing a triangle or else by score."""
        cdef int32_t target
        if closes_triads:
            target = self.triads.draw_neighbour(&self.random)
            if target != NO_NODE:
                self.triads.note_link(target, by_score=False)
                return target
        target = self.targets.draw(kind, &self.random)
        if closes_triads and target != NO_NODE:
            self.triads.note_link(target, by_score=True)
        return target

    cdef inline int32_t draw_second_end(
        self, ModelKind kind, Side side, int32_t first_end
    ) except -2 nogil:
        """Draw the other end of a beta edge, unless the first could not be drawn."""
        if first_end == NO_NODE:
            return NO_NODE
        if self.beta_loops:
            return side.draw(kind, &self.random)
        return side.draw_except(kind, &self.random, first_end)

    cdef inline bint draw_reply(self, int32_t source, int32_t target) noexcept nogil:
        """Draw whether an edge is followed by its reverse."""
        cdef double probability
        if source == target and not self.reciprocal_loops:
            return False
        probability = self.reciprocal_probs[self.groups[target], self.groups[source]]
        return uniform(&self.random) < probability

    cdef inline int draw_scenario(self) noexcept nogil:
        """The scenario of the next edge.

        It is drawn one edge ahead, so that the CPU sees at once when it has guessed it wrong.
        """
        cdef int scenario = self.next_scenario
        cdef int following = ALPHA
        cdef double point
        cdef int i
        if self.only_scenario != UNKNOWN:
            return self.only_scenario
        point = uniform(&self.random)
        for i in range(NUM_SCENARIOS - 1):
            # Counting the thresholds passed needs no branch, which the CPU could not predict.
            following += point >= self.thresholds[i]
        self.next_scenario = following
        return scenario

    cdef inline int32_t new_node(self) except -1 nogil:
        if self.num_nodes == self.node_capacity:
            out_of_room()
        self.num_nodes += 1
        return self.num_nodes - 1

    cdef inline int record_edge(self, int32_t source, int32_t target, int scenario) except -1 nogil:
        cdef int64_t edge = self.num_edges
        if edge == self.source.shape[0]:
            out_of_room()
        self.source[edge] = source
        self.target[edge] = target
        if self.has_scenarios:
            self.edge_scenarios[edge] = scenario
        if self.has_steps:
            self.edge_steps[edge] = self.step
        self.num_edges += 1
        return 0


cdef int out_of_room() except -1 nogil:
    with gil:
        raise RuntimeError("the graph outgrew a bound that holds but for a chance of 1e-80")
