"""The growth loop of every preferential attachment model."""

cimport cython
from libc.float cimport DBL_MAX
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, seed_random, uniform
from nx_wdnet.generators.preference._evaluate cimport Evaluator
from nx_wdnet.generators.samplers._base cimport NO_NODE, NodeTable, Sampler

import numpy as np


cdef enum:
    ALPHA = 1, BETA, GAMMA, XI, RHO, RECIPROCAL

# A little short of the largest float, since a sampler's own sums round in another order.
cdef double LARGEST_TOTAL = DBL_MAX * (1 - 1e-6)


class ScoreError(Exception):
    """Its arguments: the index of the preference, the node, its score and the step."""


@cython.final
cdef class Side:
    """A preference with its sampler, and the nodes that are masked in it for now."""

    cdef Evaluator preference
    cdef Sampler sampler
    cdef int index
    cdef bint replace
    cdef int32_t[::1] masked
    cdef double[::1] saved
    cdef Py_ssize_t num_masked

    cdef inline int mask(self, int32_t node) except -1 nogil:
        if self.sampler.score(node) > 0:
            self.masked[self.num_masked] = node
            self.saved[self.num_masked] = self.sampler.score(node)
            self.num_masked += 1
            self.sampler.mask(node, 0)
        return 0

    cdef inline int unmask(self, Py_ssize_t keep) except -1 nogil:
        """Put back all but the first ``keep`` nodes."""
        while self.num_masked > keep:
            self.num_masked -= 1
            self.sampler.mask(self.masked[self.num_masked], self.saved[self.num_masked])
            self.sampler.pulse.spend(1)
        return 0

    cdef inline int32_t draw_except(self, Random* random, int32_t node) except -2 nogil:
        cdef Py_ssize_t keep = self.num_masked
        self.mask(node)
        node = self.sampler.draw(random)
        self.unmask(keep)
        return node


@cython.final
cdef class Growth:
    """One run of a ``Process`` on its ``Workspace``, whose arrays it fills."""

    cdef Side sources, targets  # one and the same when undirected
    cdef Pulse pulse
    cdef Random random
    cdef double thresholds[5]
    cdef int only_scenario
    cdef bint directed, beta_loops, source_first, one_newcomer
    cdef bint reciprocal, reciprocal_loops, weighted, has_fitness, has_history
    cdef const double[:, ::1] reciprocal_probs
    cdef const int32_t[::1] counts, groups
    cdef const double[::1] weight, fitness
    cdef int32_t[::1] source, target, steps
    cdef int8_t[::1] scenarios
    cdef double[:, ::1] nodes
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
        self.reciprocal = process.reciprocal_probs is not None
        self.reciprocal_probs = process.reciprocal_probs
        self.reciprocal_loops = process.reciprocal_loops

        self.counts, self.nodes = space.counts, space.nodes
        self.source, self.target, self.weight = space.source, space.target, space.weight
        self.scenarios, self.steps = space.scenario, space.step
        self.fitness, self.groups = space.fitness, space.group
        self.weighted = space.weight is not None
        self.has_fitness = space.fitness is not None
        self.has_history = space.step is not None
        self.node_capacity = space.node_capacity
        self.num_nodes, self.num_edges = space.initial_nodes, space.initial_edges

        sides = [self.new_side(i, process, space, sampler) for i, sampler in enumerate(samplers)]
        self.sources, self.targets = sides[0], sides[self.directed]

    cdef Side new_side(self, int index, process, space, Sampler sampler):
        cdef Side side = Side()
        cdef NodeTable table
        table.scores = &self.nodes[0, 1 + self.directed + index]
        table.stride, table.capacity = self.nodes.shape[1], self.node_capacity
        table.fitness = &self.fitness[0] if self.has_fitness else NULL
        table.groups = &self.groups[0] if self.reciprocal else NULL
        sampler.attach(table, self.pulse)
        side.index, side.sampler, side.replace = index, sampler, process.replace[index]
        side.preference = process.preferences[index].new_evaluator()
        if not (side.replace and self.beta_loops):
            most = 1 if side.replace else min(2 * space.most_per_step + 1, self.node_capacity)
            side.masked, side.saved = np.empty(most, dtype=np.int32), np.empty(most)
        return side

    def run(self, int32_t steps):
        """Score the initial graph, then take the steps."""
        cdef bint varies = self.counts.shape[0] == steps
        with nogil:
            self.commit(0, 0)
            while self.step < steps:
                self.pulse.done = self.step
                self.step += 1
                self.take_step(self.counts[self.step - 1 if varies else 0])

    def remove_fitness(self):
        """Leave the bare preferences in the table, in place of the scores. This ends the run."""
        cdef int32_t node
        if self.has_fitness:
            with nogil:
                for node in range(self.num_nodes):
                    self.nodes[node, 1 + self.directed] = self.preference(self.sources, node)
                    if self.directed:
                        self.nodes[node, 3] = self.preference(self.targets, node)

    cdef inline int take_step(self, int32_t count) except -1 nogil:
        cdef int64_t first_edge = self.num_edges
        cdef int32_t first_node = self.num_nodes, left
        if self.one_newcomer:
            self.new_node()
        for left in range(count, 0, -1):
            self.pulse.spend(4)
            if not self.grow_edge(left > 1):
                self.cut_short += 1
                break
        self.sources.unmask(0)
        self.targets.unmask(0)
        return self.commit(first_node, first_edge)

    cdef inline int grow_edge(self, bint more_follow) except -1 nogil:
        """Add an edge and perhaps its reverse; false if there is no node to draw."""
        cdef int scenario = self.only_scenario or self.draw_scenario()
        cdef int32_t u, v
        if scenario == ALPHA:
            v = self.targets.sampler.draw(&self.random)
            if v == NO_NODE:
                return False
            u = self.num_nodes - 1 if self.one_newcomer else self.new_node()
        elif scenario == BETA:
            if self.source_first:
                v = self.draw_pair(self.sources, self.targets, &u)
            else:
                u = self.draw_pair(self.targets, self.sources, &v)
            if u == NO_NODE or v == NO_NODE:
                return False
        elif scenario == GAMMA:
            u = self.sources.sampler.draw(&self.random)
            if u == NO_NODE:
                return False
            v = self.new_node()
        else:
            u = self.new_node()
            v = self.new_node() if scenario == XI else u
        self.record(u, v, scenario)
        if self.reciprocal and (u != v or self.reciprocal_loops):
            if uniform(&self.random) < self.reciprocal_probs[self.groups[v], self.groups[u]]:
                self.record(v, u, RECIPROCAL)
        if more_follow:  # a new node has no score yet, so masking it does nothing
            if not self.sources.replace:
                self.sources.mask(u)
            if not self.targets.replace:
                self.targets.mask(v)
        return True

    cdef inline int draw_scenario(self) noexcept nogil:
        cdef double point = uniform(&self.random)
        cdef int i, scenario = ALPHA
        for i in range(4):
            scenario += point >= self.thresholds[i]
        return scenario

    cdef inline int32_t draw_pair(self, Side first, Side second, int32_t* drawn) except -2 nogil:
        """Draw one end into ``drawn``, and return the other."""
        drawn[0] = first.sampler.draw(&self.random)
        if drawn[0] == NO_NODE:
            return NO_NODE
        if self.beta_loops:
            return second.sampler.draw(&self.random)
        return second.draw_except(&self.random, drawn[0])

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
        if self.has_history:
            self.scenarios[edge], self.steps[edge] = scenario, self.step
        self.num_edges += 1
        return 0

    cdef inline int commit(self, int32_t first_node, int64_t first_edge) except -1 nogil:
        """End a step: add its weights to the strengths, and only then score the nodes again."""
        cdef int64_t edge
        cdef int32_t node
        cdef double weight = 1
        for edge in range(first_edge, self.num_edges):
            self.pulse.spend(1)
            if self.weighted:
                weight = self.weight[edge]
            self.add_strength(self.source[edge], 0, weight)
            self.add_strength(self.target[edge], self.directed, weight)
        for node in range(first_node, self.num_nodes):
            self.rescore(self.sources, node)
            if self.directed:
                self.rescore(self.targets, node)
        for edge in range(first_edge, self.num_edges):
            if self.source[edge] < first_node:
                self.rescore_end(self.source[edge], False)
            if self.target[edge] < first_node:
                self.rescore_end(self.target[edge], self.directed)
        return 0

    cdef inline int add_strength(self, int32_t node, int column, double weight) except -1 nogil:
        self.nodes[node, column] += weight
        if self.nodes[node, column] > DBL_MAX:
            self.refuse(-1, node, 0)
        return 0

    cdef inline int rescore_end(self, int32_t node, bint gained_ins) except -1 nogil:
        if reads(self.sources.preference, gained_ins):
            self.rescore(self.sources, node)
        if self.directed and reads(self.targets.preference, gained_ins):
            self.rescore(self.targets, node)
        return 0

    cdef inline double preference(self, Side side, int32_t node) except? -1 nogil:
        self.pulse.spend(side.preference.cost)
        return side.preference.evaluate(self.nodes[node, 0], self.nodes[node, self.directed])

    cdef inline int rescore(self, Side side, int32_t node) except -1 nogil:
        cdef double score = self.preference(side, node)
        if self.has_fitness and score > 0:
            score *= self.fitness[node]
        if not 0 <= score <= DBL_MAX:
            self.refuse(side.index, node, score)
        side.sampler.update(node, score)
        if side.sampler.rough_total > LARGEST_TOTAL:
            self.refuse(side.index, node, score)
        return 0

    cdef int refuse(self, int index, int32_t node, double score) except -1 nogil:
        with gil:
            raise ScoreError(index, node, score, self.step)


cdef inline bint reads(Evaluator preference, bint ins) noexcept nogil:
    return preference.reads_ins if ins else preference.reads_outs


cdef int out_of_room() except -1 nogil:
    with gil:
        raise RuntimeError("the graph outgrew a bound that holds but for a chance of 1e-80")
