# The nodes' strengths and scores, which are brought up to date at the end of each step.

from libc.float cimport DBL_MAX
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.sampling.preference._evaluate cimport Evaluator, PowerEvaluator
from nx_wdnet.sampling.samplers._bag cimport BagSampler
from nx_wdnet.sampling.samplers._base cimport NodeTable, Sampler

import numpy as np

from nx_wdnet.generators.attachment._score_error import ScoreError

include "_side.pxi"


cdef enum:
    # These are the codes of `Scenario`. UNKNOWN stands for one that is not drawn yet, or several.
    UNKNOWN, ALPHA, BETA, GAMMA, XI, RHO, RECIPROCAL


cdef enum:
    # The index of each side. An undirected graph has only the first, for both ends of its edges.
    SOURCES, TARGETS


cdef enum:
    # A row of the table of nodes is (out-strength, in-strength, source score, target score), or
    # (strength, score) if the graph is undirected. That one strength counts as the out-strength.
    OUT_STRENGTH = 0
    IN_STRENGTH = 1
    DIRECTED_SCORES = 2  # The column of the first score.
    DIRECTED_WIDTH = 4
    UNDIRECTED_SCORES = 1
    UNDIRECTED_WIDTH = 2


cdef enum:
    WEIGHTS_AHEAD = 64  # How far ahead of its use a weight is fetched into the cache.


cdef class ScoredGraph:
    """The graph so far, in the arrays of a ``Workspace``, and the samplers that follow it."""

    cdef Side sources, targets  # They are one and the same if the graph is undirected.
    cdef Pulse pulse
    cdef bint directed, reciprocal, weighted, has_fitness
    cdef const int32_t[::1] groups
    cdef const double[::1] weight
    cdef list fitness  # It owns the arrays that the sides point into.
    cdef double same_weight  # The weight of every new edge, or 0 if they differ.
    cdef int32_t[::1] source, target
    cdef double[:, ::1] nodes
    cdef int32_t step  # The current step, counted from 1; 0 stands for the initial graph.
    cdef int32_t node_capacity
    cdef readonly int32_t num_nodes
    cdef readonly int64_t num_edges

    cdef int attach(self, process, space, samplers, Pulse pulse) except -1:
        """Take hold of the arrays, and give each side its sampler."""
        self.pulse = pulse
        self.directed = process.directed
        self.reciprocal = process.reciprocal_probs is not None

        self.num_nodes = space.initial_nodes
        self.node_capacity = space.node_capacity
        self.nodes = space.nodes
        self.groups = space.group
        self.fitness = space.fitness
        self.has_fitness = bool(process.fitness_keys)

        self.num_edges = space.initial_edges
        self.source = space.source
        self.target = space.target
        self.weight = space.weight
        self.weighted = space.weight is not None
        if process.weights is None:
            self.same_weight = 1
        elif process.weights.constant is None:
            self.same_weight = 0
        else:
            self.same_weight = process.weights.constant

        self.sources = self.new_side(SOURCES, process, space, samplers[SOURCES])
        if self.directed:
            self.targets = self.new_side(TARGETS, process, space, samplers[TARGETS])
        else:
            self.targets = self.sources
        return 0

    cdef Side new_side(self, int index, process, space, Sampler sampler):
        """Join a sampler to the column of its side's scores."""
        cdef NodeTable table
        cdef const double[::1] fitness = self.fitness[index]
        table.scores = self.score_in(ANY_MODEL, self.row(ANY_MODEL, 0), index)
        table.stride = self.nodes.shape[1]
        table.capacity = self.node_capacity
        table.fitness = NULL if fitness is None else &fitness[0]
        table.groups = &self.groups[0] if self.reciprocal else NULL
        sampler.attach(table, self.pulse)

        cdef Side side = Side()
        side.sampler = sampler
        side.fitness = table.fitness
        side.replace = process.replace[index]
        side.draws = process.draws[index]
        side.preference = process.preferences[index].new_evaluator()
        if isinstance(side.preference, PowerEvaluator):
            side.power = side.preference

        if not side.replace:
            # A step can mask both ends of each edge, and one more node while it avoids a loop.
            most_masked = min(2 * space.most_per_step + 1, self.node_capacity)
        elif not process.beta_loops:
            most_masked = 1
        else:
            return side
        side.masked_nodes = np.empty(most_masked, dtype=np.int32)
        side.masked_scores = np.empty(most_masked)
        return side

    cdef ModelKind find_kind(self, int only_scenario) except *:
        """The most special kind that the model has, if its steps have one edge each."""
        if self.reciprocal or self.has_fitness:
            return ANY_MODEL
        # An edge adds to a strength at most twice, and another factor of 2 allows for rounding.
        cdef double most_strength = self.largest_weight() * (4.0 * self.source.shape[0])
        if not self.sources.is_plain(most_strength, self.node_capacity):
            return ANY_MODEL
        if not self.targets.is_plain(most_strength, self.node_capacity):
            return ANY_MODEL
        if not self.directed:
            return PLAIN_UNDIRECTED
        if only_scenario == ALPHA and self.same_weight:
            return PLAIN_ALPHA
        return PLAIN_DIRECTED

    cdef double largest_weight(self) noexcept:
        """The largest weight of an initial edge or of one to come, but at least 1."""
        cdef double largest = max(self.same_weight, 1.0)
        cdef Py_ssize_t edge
        cdef Py_ssize_t edges_to_read = self.source.shape[0]
        if self.same_weight:
            edges_to_read = self.num_edges
        if self.weighted:
            for edge in range(edges_to_read):
                if self.weight[edge] > largest:
                    largest = self.weight[edge]
        return largest

    def remove_fitness(self):
        """Leave the bare preferences in the table, in place of the scores. This ends the run."""
        cdef int32_t node
        cdef double* row
        if not self.has_fitness:
            return
        with nogil:
            for node in range(self.num_nodes):
                self.pulse.spend(1)
                row = self.row(ANY_MODEL, node)
                self.evaluate(ANY_MODEL, self.sources, row, self.score_in(ANY_MODEL, row, SOURCES))
                if self.directed:
                    self.evaluate(
                        ANY_MODEL, self.targets, row, self.score_in(ANY_MODEL, row, TARGETS)
                    )

    cdef inline bint is_directed(self, ModelKind kind) noexcept nogil:
        """Whether the graph is directed, which the compiler knows for a plain model."""
        if kind == ANY_MODEL:
            return self.directed
        return kind != PLAIN_UNDIRECTED

    cdef inline double* row(self, ModelKind kind, Py_ssize_t node) noexcept nogil:
        """A node's row in the table."""
        cdef int width = DIRECTED_WIDTH if self.is_directed(kind) else UNDIRECTED_WIDTH
        return &self.nodes[0, 0] + node * width

    cdef inline double* score_in(self, ModelKind kind, double* row, int index) noexcept nogil:
        """Where a row has its score for the side with this index."""
        cdef int first = DIRECTED_SCORES if self.is_directed(kind) else UNDIRECTED_SCORES
        return row + first + index

    cdef inline int target_column(self, ModelKind kind) noexcept nogil:
        """The column of the strength that an edge adds to at its target."""
        return IN_STRENGTH if self.is_directed(kind) else OUT_STRENGTH

    cdef inline int commit(
        self, ModelKind kind, int scenario, int32_t first_node, int64_t first_edge, int64_t edges
    ) except -1 nogil:
        """End a step: add its weights to the strengths, and only then score the nodes again.

        The step added the nodes from ``first_node`` on, and ``edges`` edges from ``first_edge`` on.
        The scenario of a lone edge, if it is known, saves finding out which of its ends are new.
        """
        cdef int target_column = self.target_column(kind)
        cdef bint source_is_old = scenario in (BETA, GAMMA)
        cdef bint target_is_old = scenario in (ALPHA, BETA)
        cdef int32_t node
        cdef int32_t new_nodes = self.num_nodes - first_node
        cdef int64_t i, edge
        cdef double weight
        # With these constants the compiler can drop the loop over the new nodes.
        if scenario == BETA:
            new_nodes = 0
        elif scenario in (ALPHA, GAMMA):
            new_nodes = 1

        for i in range(edges):
            edge = first_edge + i
            weight = self.weight_of(kind, edge)
            self.add_strength(kind, self.source[edge], OUT_STRENGTH, weight)
            self.add_strength(kind, self.target[edge], target_column, weight)

        self.sources.sampler.size = self.num_nodes
        self.targets.sampler.size = self.num_nodes
        for node in range(first_node, first_node + new_nodes):
            if edges != 1:  # The work for a lone edge was counted when it was drawn.
                self.pulse.spend(1)
            self.rescore(kind, self.sources, SOURCES, node)
            if self.is_directed(kind):
                self.rescore(kind, self.targets, TARGETS, node)

        for i in range(edges):
            edge = first_edge + i
            if edges != 1:
                self.pulse.spend(1)
            if scenario == UNKNOWN:
                source_is_old = self.source[edge] < first_node
                target_is_old = self.target[edge] < first_node
            if source_is_old:
                self.rescore_after_gain(kind, self.source[edge], OUT_STRENGTH)
            if target_is_old:
                self.rescore_after_gain(kind, self.target[edge], target_column)
        return 0

    cdef inline double weight_of(self, ModelKind kind, int64_t edge) noexcept nogil:
        """The weight of an edge. The initial edges are always committed as ANY_MODEL."""
        if kind != ANY_MODEL and self.same_weight:
            return self.same_weight
        if not self.weighted:
            return 1
        prefetch(&self.weight[edge] + WEIGHTS_AHEAD)
        return self.weight[edge]

    cdef inline int add_strength(
        self, ModelKind kind, int32_t node, int column, double weight
    ) except -1 nogil:
        cdef double* strength = self.row(kind, node) + column
        strength[0] += weight
        if kind == ANY_MODEL and strength[0] > DBL_MAX:
            self.refuse_strength(node)
        return 0

    cdef inline int rescore_after_gain(
        self, ModelKind kind, int32_t node, int column
    ) except -1 nogil:
        """Score a node again on the sides whose preference reads the strength that has grown."""
        if reads_strength(self.sources.preference, column):
            self.rescore(kind, self.sources, SOURCES, node)
        if self.is_directed(kind) and reads_strength(self.targets.preference, column):
            self.rescore(kind, self.targets, TARGETS, node)
        return 0

    cdef inline int evaluate(
        self, ModelKind kind, Side side, double* row, double* preference
    ) except -1 nogil:
        """Write the side's preference for the strengths in a row."""
        cdef double outs = row[OUT_STRENGTH]
        cdef double ins = row[self.target_column(kind)]
        if kind != ANY_MODEL or side.power is not None:
            preference[0] = side.power.value(outs, ins)
        else:
            self.pulse.spend(side.preference.cost)
            preference[0] = side.preference.evaluate(outs, ins)
        return 0

    cdef inline int rescore(
        self, ModelKind kind, Side side, int index, int32_t node
    ) except -1 nogil:
        """Set a node's score to its preference times its fitness, and tell the side's sampler."""
        cdef double* row = self.row(kind, node)
        cdef double* score = self.score_in(kind, row, index)
        cdef double old = score[0]
        cdef double new
        cdef bint draws
        self.evaluate(kind, side, row, &new)

        if kind != ANY_MODEL:
            score[0] = new
            if kind == PLAIN_ALPHA:  # The compiler then knows that only targets are drawn.
                draws = index == TARGETS
            else:
                draws = side.draws
            if draws:
                (<BagSampler>side.sampler).follow(node, old, new)
            return 0

        if side.fitness != NULL and new > 0:  # A fitness of 0 must not hide a negative preference.
            new *= side.fitness[node]
        if not 0 <= new <= DBL_MAX:
            self.refuse_score(index, node, new)
        score[0] = new
        if side.draws:
            side.rough_total += new - old
            if side.rough_total > LARGEST_TOTAL:
                self.refuse_score(index, node, new)
            side.sampler.on_update(node, old, new)
        return 0

    cdef int refuse_strength(self, int32_t node) except -1 nogil:
        with gil:
            raise ScoreError(node=node, step=self.step)

    cdef int refuse_score(self, int index, int32_t node, double score) except -1 nogil:
        with gil:
            raise ScoreError(node=node, step=self.step, side=index, score=score)


cdef inline bint reads_strength(Evaluator preference, int column) noexcept nogil:
    """Whether a preference depends on the strength in this column."""
    if column == IN_STRENGTH:
        return preference.reads_ins
    return preference.reads_outs
