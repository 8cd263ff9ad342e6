"""The growth loop of every preferential attachment model."""

cimport cython
from libc.float cimport DBL_MAX
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, seed_random, uniform
from nx_wdnet.generators.preference._evaluate cimport Evaluator, PowerEvaluator
from nx_wdnet.generators.samplers._bag cimport BagSampler
from nx_wdnet.generators.samplers._base cimport NO_NODE, NodeTable, Sampler

import numpy as np


cdef enum:
    UNKNOWN, ALPHA, BETA, GAMMA, XI, RHO, RECIPROCAL

# A little short of the largest float, since a sampler's own sums round in another order.
cdef double LARGEST_TOTAL = DBL_MAX * (1 - 1e-6)


cdef enum Kind:
    # The loop is written once, and inlined with each of these as a constant, so that the common
    # models do not pay for the tests that others need. A plain model has neither fitness nor
    # reciprocity, draws from bags, and has scores that cannot go wrong. The directed kinds take
    # one edge a step, and PLAIN_ALPHA has the alpha scenario alone, with equal weights.
    PLAIN_ALPHA, PLAIN_DIRECTED, PLAIN_UNDIRECTED, ANY_MODEL


class ScoreError(Exception):
    """Its arguments: the index of the preference, the node, its score and the step."""


@cython.final
cdef class Side:
    """A preference with its sampler, and the nodes that are masked in it for now."""

    cdef Evaluator preference
    cdef PowerEvaluator power  # the same preference, if it is one
    cdef Sampler sampler
    cdef double rough_total  # of the scores; it drifts, and serves only to foresee an overflow
    cdef bint replace, draws
    cdef int32_t[::1] masked
    cdef double[::1] saved
    cdef Py_ssize_t num_masked

    cdef bint is_plain(self, double most_strength, int32_t nodes) except -1:
        if self.power is None or (self.draws and not isinstance(self.sampler, BagSampler)):
            return False
        return self.power.stays_within(most_strength, LARGEST_TOTAL / (nodes + 1.0))

    cdef inline int set_score(self, Kind kind, int32_t node, double score) except -1 nogil:
        if kind == ANY_MODEL or not self.draws:
            return self.sampler.mask(node, score)
        return (<BagSampler>self.sampler).mask_inline(node, score)

    cdef inline int mask(self, Kind kind, int32_t node) except -1 nogil:
        if self.sampler.score(node) > 0:
            self.masked[self.num_masked] = node
            self.saved[self.num_masked] = self.sampler.score(node)
            self.num_masked += 1
            self.set_score(kind, node, 0)
        return 0

    cdef inline int unmask(self, Kind kind, Py_ssize_t keep) except -1 nogil:
        """Put back all but the first ``keep`` nodes."""
        while self.num_masked > keep:
            self.num_masked -= 1
            self.set_score(kind, self.masked[self.num_masked], self.saved[self.num_masked])
            self.sampler.pulse.spend(1)
        return 0

    cdef inline int32_t draw(self, Kind kind, Random* random) except -2 nogil:
        if kind == ANY_MODEL:
            return self.sampler.draw(random)
        return (<BagSampler>self.sampler).draw_inline(random)

    cdef inline int32_t draw_except(self, Kind kind, Random* random, int32_t node) except -2 nogil:
        cdef Py_ssize_t keep = self.num_masked
        self.mask(kind, node)
        node = self.sampler.draw(random)
        self.unmask(kind, keep)
        return node


@cython.final
cdef class Growth:
    """One run of a ``Process`` on its ``Workspace``, whose arrays it fills."""

    cdef Side sources, targets  # one and the same when undirected
    cdef Pulse pulse
    cdef Random random
    cdef double thresholds[5]
    cdef int only_scenario, next_scenario
    cdef bint directed, beta_loops, source_first, one_newcomer
    cdef bint reciprocal, reciprocal_loops, weighted, has_fitness, has_scenarios, has_steps
    cdef const double[:, ::1] reciprocal_probs
    cdef const int32_t[::1] counts, groups
    cdef const double[::1] weight, fitness
    cdef double same_weight  # of every new edge, or 0 if they differ
    cdef int32_t[::1] source, target, steps
    cdef int8_t[::1] scenarios
    cdef double[:, ::1] nodes
    cdef Kind kind
    cdef int32_t step, node_capacity
    cdef readonly int32_t num_nodes, cut_short
    cdef readonly int64_t num_edges

    def __init__(self, process, space, samplers, const uint64_t[::1] seed, Pulse pulse):
        self.pulse = pulse
        seed_random(&self.random, &seed[0])
        self.directed = len(process.preferences) == 2
        self.beta_loops, self.source_first = process.beta_loops, process.source_first
        self.one_newcomer = process.one_newcomer
        self.thresholds = process.thresholds
        self.only_scenario = process.only_scenario
        self.draw_scenario()  # fills next_scenario
        self.reciprocal = process.reciprocal_probs is not None
        self.reciprocal_probs = process.reciprocal_probs
        self.reciprocal_loops = process.reciprocal_loops

        self.counts, self.nodes = space.counts, space.nodes
        self.source, self.target, self.weight = space.source, space.target, space.weight
        self.scenarios, self.steps = space.scenario, space.step
        self.fitness, self.groups = space.fitness, space.group
        self.weighted = space.weight is not None
        self.same_weight = (process.weights.constant or 0) if process.weights else 1
        self.has_fitness = space.fitness is not None
        self.has_scenarios, self.has_steps = space.scenario is not None, space.step is not None
        self.node_capacity = space.node_capacity
        self.num_nodes, self.num_edges = space.initial_nodes, space.initial_edges

        sides = [self.new_side(i, process, space, kind()) for i, kind in enumerate(samplers)]
        self.sources, self.targets = sides[0], sides[self.directed]
        self.kind = self.find_kind()

    cdef Kind find_kind(self) except *:
        cdef double most = max(self.same_weight, 1.0)  # of any weight, and then of any strength
        cdef Py_ssize_t edge, edges = self.num_edges if self.same_weight else self.source.shape[0]
        if self.reciprocal or self.has_fitness:
            return ANY_MODEL
        for edge in range(edges if self.weighted else 0):
            if self.weight[edge] > most:
                most = self.weight[edge]
        most *= 4.0 * self.source.shape[0]  # two ends, and as much again for rounding
        if not self.sources.is_plain(most, self.node_capacity):
            return ANY_MODEL
        if not self.targets.is_plain(most, self.node_capacity):
            return ANY_MODEL
        if not self.directed:
            return PLAIN_UNDIRECTED
        return PLAIN_ALPHA if self.only_scenario == ALPHA and self.same_weight else PLAIN_DIRECTED

    cdef Side new_side(self, int index, process, space, Sampler sampler):
        cdef Side side = Side()
        cdef NodeTable table
        table.scores = &self.nodes[0, 1 + self.directed + index]
        table.stride, table.capacity = self.nodes.shape[1], self.node_capacity
        table.fitness = &self.fitness[0] if self.has_fitness else NULL
        table.groups = &self.groups[0] if self.reciprocal else NULL
        sampler.attach(table, self.pulse)
        side.sampler, side.replace = sampler, process.replace[index]
        side.draws = process.draws[index]
        side.preference = process.preferences[index].new_evaluator()
        if isinstance(side.preference, PowerEvaluator):
            side.power = side.preference
        if not (side.replace and self.beta_loops):
            most = 1 if side.replace else min(2 * space.most_per_step + 1, self.node_capacity)
            side.masked, side.saved = np.empty(most, dtype=np.int32), np.empty(most)
        return side

    def run(self, int32_t steps):
        """Score the initial graph, then take the steps."""
        cdef bint one_edge = self.counts.shape[0] == 1 and self.counts[0] == 1
        with nogil:
            self.commit(ANY_MODEL, UNKNOWN, 0, 0, self.num_edges)
            if self.kind == PLAIN_ALPHA and one_edge and steps:
                self.repeat_first(steps)
            if self.kind == PLAIN_DIRECTED and one_edge:
                self.take_steps(PLAIN_DIRECTED, steps, True)
            elif self.kind == PLAIN_UNDIRECTED:
                self.take_steps(PLAIN_UNDIRECTED, steps, False)
            elif one_edge:
                self.take_steps(ANY_MODEL, steps, True)
            else:
                self.take_steps(ANY_MODEL, steps, False)

    def remove_fitness(self):
        """Leave the bare preferences in the table, in place of the scores. This ends the run."""
        cdef int32_t node
        cdef double* row
        if self.has_fitness:
            with nogil:
                for node in range(self.num_nodes):
                    self.pulse.spend(1)
                    row = self.row(ANY_MODEL, node)
                    self.prefer(ANY_MODEL, self.sources, row, row + 1 + self.directed)
                    if self.directed:
                        self.prefer(ANY_MODEL, self.targets, row, row + 3)

    cdef inline bint is_directed(self, Kind kind) noexcept nogil:
        return self.directed if kind == ANY_MODEL else kind != PLAIN_UNDIRECTED

    cdef inline double* row(self, Kind kind, Py_ssize_t node) noexcept nogil:
        return &self.nodes[0, 0] + node * (4 if self.is_directed(kind) else 2)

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
        cdef int64_t first_edge = self.num_edges, added = 0
        cdef int32_t first_node = self.num_nodes, left
        cdef int grown
        if self.one_newcomer:
            self.new_node()
        for left in range(count, 0, -1):
            self.pulse.spend(4)
            grown = self.grow_edge(kind, scenario or self.draw_scenario(), left > 1)
            if grown == 0:
                self.cut_short += 1
                break
            added += grown
        if count == added == 1:  # the usual step, for which the compiler can drop the loops
            return self.commit(kind, scenario, first_node, first_edge, 1)
        if count > 1:
            self.sources.unmask(kind, 0)
            self.targets.unmask(kind, 0)
        return self.commit(kind, UNKNOWN, first_node, first_edge, added)

    cdef inline int grow_edge(self, Kind kind, int scenario, bint more_follow) except -1 nogil:
        """Add an edge and perhaps its reverse, and count them: 0 if there is no node to draw."""
        cdef int32_t u, v
        if scenario == ALPHA:
            v = self.targets.draw(kind, &self.random)
            if v == NO_NODE:
                return 0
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

    cdef inline int commit(
        self, Kind kind, int scenario, int32_t first_node, int64_t first_edge, int64_t edges
    ) except -1 nogil:
        """End a step: add its weights to the strengths, and only then score the nodes again.

        The scenario of a lone edge, if it is known, saves finding out which ends are new.
        """
        cdef bint directed = self.is_directed(kind)
        cdef int64_t i
        cdef int32_t node
        cdef double weight
        cdef bint old_source = scenario in (BETA, GAMMA), old_target = scenario in (ALPHA, BETA)
        cdef int32_t born = self.num_nodes - first_node
        if old_source or old_target:
            born = old_source != old_target
        for i in range(edges):
            weight = self.weight_of(kind, first_edge + i)
            self.add_strength(kind, self.source[first_edge + i], False, weight)
            self.add_strength(kind, self.target[first_edge + i], directed, weight)
        self.sources.sampler.size = self.targets.sampler.size = self.num_nodes
        for node in range(first_node, first_node + born):
            if edges != 1:
                self.pulse.spend(1)
            self.rescore(kind, self.sources, 0, node)
            if directed:
                self.rescore(kind, self.targets, 1, node)
        for i in range(edges):
            if edges != 1:
                self.pulse.spend(1)
            if old_source if scenario else self.source[first_edge + i] < first_node:
                self.rescore_end(kind, self.source[first_edge + i], False)
            if old_target if scenario else self.target[first_edge + i] < first_node:
                self.rescore_end(kind, self.target[first_edge + i], directed)
        return 0

    cdef inline double weight_of(self, Kind kind, int64_t edge) noexcept nogil:
        if kind != ANY_MODEL and self.same_weight:
            return self.same_weight
        if not self.weighted:
            return 1
        prefetch(&self.weight[edge] + 64)
        return self.weight[edge]

    cdef inline int add_strength(
        self, Kind kind, int32_t node, bint ins, double weight
    ) except -1 nogil:
        cdef double* strength = self.row(kind, node) + ins
        strength[0] += weight
        return self.refuse(-1, node, 0) if kind == ANY_MODEL and strength[0] > DBL_MAX else 0

    cdef inline int rescore_end(self, Kind kind, int32_t node, bint gained_ins) except -1 nogil:
        if reads(self.sources.preference, gained_ins):
            self.rescore(kind, self.sources, 0, node)
        if self.is_directed(kind) and reads(self.targets.preference, gained_ins):
            self.rescore(kind, self.targets, 1, node)
        return 0

    cdef inline int prefer(self, Kind kind, Side side, double* row, double* value) except -1 nogil:
        if kind != ANY_MODEL or side.power is not None:
            value[0] = side.power.value(row[0], row[self.is_directed(kind)])
        else:
            self.pulse.spend(side.preference.cost)
            value[0] = side.preference.evaluate(row[0], row[self.directed])
        return 0

    cdef inline int rescore(self, Kind kind, Side side, int index, int32_t node) except -1 nogil:
        cdef double* row = self.row(kind, node)
        cdef double* score = row + 1 + self.is_directed(kind) + index
        cdef double old = score[0], new
        self.prefer(kind, side, row, &new)
        if kind != ANY_MODEL:
            score[0] = new
            if index == 1 if kind == PLAIN_ALPHA else side.draws:
                (<BagSampler>side.sampler).follow(node, old, new)
            return 0
        if self.has_fitness and new > 0:
            new *= self.fitness[node]
        if not 0 <= new <= DBL_MAX:
            self.refuse(index, node, new)
        score[0] = new
        if side.draws:
            side.rough_total += new - old
            if side.rough_total > LARGEST_TOTAL:
                self.refuse(index, node, new)
            side.sampler.on_update(node, old, new)
        return 0

    cdef int refuse(self, int index, int32_t node, double score) except -1 nogil:
        with gil:
            raise ScoreError(index, node, score, self.step)


cdef inline bint reads(Evaluator preference, bint ins) noexcept nogil:
    return preference.reads_ins if ins else preference.reads_outs


cdef int out_of_room() except -1 nogil:
    with gil:
        raise RuntimeError("the graph outgrew a bound that holds but for a chance of 1e-80")
