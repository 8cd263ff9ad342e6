# The nodes' strengths and scores, kept true to the edges at the end of each step.

from libc.float cimport DBL_MAX
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.sampling.preference._evaluate cimport Evaluator, PowerEvaluator
from nx_wdnet.sampling.samplers._bag cimport BagSampler
from nx_wdnet.sampling.samplers._base cimport NodeTable, Sampler

import numpy as np

include "_side.pxi"


cdef enum:
    UNKNOWN, ALPHA, BETA, GAMMA, XI, RHO, RECIPROCAL


class ScoreError(Exception):
    """Its arguments: the index of the preference, the node, its score and the step."""


cdef class Scores:
    """The graph so far, in the arrays of a ``Workspace``, and the samplers that follow it."""

    cdef Side sources, targets  # one and the same when undirected
    cdef Pulse pulse
    cdef bint directed, reciprocal, weighted, has_fitness
    cdef const int32_t[::1] groups
    cdef const double[::1] weight, fitness
    cdef double same_weight  # of every new edge, or 0 if they differ
    cdef int32_t[::1] source, target
    cdef double[:, ::1] nodes
    cdef int32_t step, node_capacity
    cdef readonly int32_t num_nodes
    cdef readonly int64_t num_edges

    cdef int attach(self, process, space, samplers, Pulse pulse) except -1:
        self.pulse, self.directed = pulse, len(process.preferences) == 2
        self.reciprocal = process.reciprocal_probs is not None
        self.source, self.target, self.weight = space.source, space.target, space.weight
        self.nodes, self.fitness, self.groups = space.nodes, space.fitness, space.group
        self.weighted = space.weight is not None
        self.same_weight = (process.weights.constant or 0) if process.weights else 1
        self.has_fitness = space.fitness is not None
        self.node_capacity = space.node_capacity
        self.num_nodes, self.num_edges = space.initial_nodes, space.initial_edges
        sides = [self.new_side(i, process, space, sampler) for i, sampler in enumerate(samplers)]
        self.sources, self.targets = sides[0], sides[self.directed]
        return 0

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
        if not (side.replace and process.beta_loops):
            most = 1 if side.replace else min(2 * space.most_per_step + 1, self.node_capacity)
            side.masked, side.saved = np.empty(most, dtype=np.int32), np.empty(most)
        return side

    cdef Kind find_kind(self, int only_scenario) except *:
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
        return PLAIN_ALPHA if only_scenario == ALPHA and self.same_weight else PLAIN_DIRECTED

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
