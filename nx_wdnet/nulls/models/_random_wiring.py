"""Draw a uniformly random wiring with the degrees of a graph."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Column, Indices, Offsets
from ...graph._array_graph import ArrayGraph
from ...graph._merge import pair_codes
from ..swaps._simple import make_simple, require_simple_degrees
from ..swaps._uniform import UniformChain
from ..swaps._wiring import Wiring
from ._mutual import split_by_reciprocity

#: The seed of the work that prepares a model, which is thus the same for every replicate.
SETUP_SEED = 0

_QUICK_EDGES = 10_000  # With no more edges, a shuffle reports only that it is done.
_MOST_REPORTS = 100


@dataclass(frozen=True, kw_only=True)
class RandomWiring:
    """The wirings that swaps can reach from ``start``, under the options of `NullModel`."""

    start: ArrayGraph
    simple: bool
    groups: Indices | None
    reciprocity: bool = False

    @cached_property
    def _singles_and_pairs(self) -> tuple[Offsets, Offsets]:
        return split_by_reciprocity(self.start)

    def chain(self, rng: np.random.Generator) -> UniformChain:
        """Return a new chain, at the start."""
        if self.reciprocity:
            singles, pairs = self._singles_and_pairs
            dyads = self.start._replace(directed=False, edge_data={})
            dyads = dyads._only_edges(np.concatenate([singles, pairs[:, 0]]))
            wiring = Wiring(dyads, simple=True, groups=self.groups, num_single=len(singles))
        else:
            wiring = Wiring(self.start, simple=self.simple, groups=self.groups)
        return UniformChain(wiring, kernel_seed(rng))

    def starting_at(self, source: Indices, target: Indices) -> Self:
        """Return the same options with another start."""
        return replace(self, start=self.start._replace(source=source, target=target))

    def with_simple_start(self) -> Self:
        """Swap the loops and parallel edges of the start away, or raise."""
        require_simple_degrees(self.start)
        chain = self.chain(np.random.default_rng(SETUP_SEED))
        make_simple(chain.wiring, chain.repair)
        return self.starting_at(*chain.wiring.edges())

    def draw(
        self, *, sweeps: int, rng: np.random.Generator, report: Report
    ) -> tuple[Indices, Indices]:
        """Return the sources and the targets after ``sweeps`` attempts per edge."""
        if sweeps == 0:
            return self.start.source, self.start.target
        chain = self.chain(rng)
        num_edges = self.start.number_of_edges()
        sweeps_per_report = sweeps
        if num_edges > _QUICK_EDGES:
            sweeps_per_report = (sweeps + _MOST_REPORTS - 1) // _MOST_REPORTS
        for done in range(0, sweeps, sweeps_per_report):
            count = min(sweeps_per_report, sweeps - done)
            chain.shuffle(count * num_edges)
            if report is not None:
                report(done + count)
        source, target = chain.wiring.edges()
        if self.reciprocity:
            return self._edges_of_dyads(source, target, rng=rng)
        return source, target

    def _edges_of_dyads(
        self, source: Indices, target: Indices, *, rng: np.random.Generator
    ) -> tuple[Indices, Indices]:
        """Make two edges of each mutual pair, and give each edge of the start its source again."""
        singles, pairs = self._singles_and_pairs
        first_pair = len(singles)
        mutual = pairs.ravel()
        sources = np.concatenate([source[first_pair:], target[first_pair:]])
        targets = np.concatenate([target[first_pair:], source[first_pair:]])
        new_target = np.empty_like(self.start.target)
        new_target[singles] = target[:first_pair]
        new_target[mutual] = targets[deal_by_kind(self.start.source[mutual], sources, rng=rng)]
        return self.start.source, new_target

    def deal(
        self, source: Indices, target: Indices, *, rng: np.random.Generator
    ) -> tuple[Indices, Indices]:
        """Shuffle the drawn edges among the places that swaps could give each of them.

        A directed edge keeps its source, and with ``reciprocity`` whether it is returned. An
        undirected edge keeps only its two groups.
        """
        if self.start.directed:
            kinds = 2 * source.astype(np.int64)
            if self.reciprocity:
                singles, _ = self._singles_and_pairs
                kinds[singles] += 1
        elif self.groups is None:
            kinds = np.zeros(len(source), dtype=np.int64)
        else:
            between_groups = self.start._replace(
                source=self.groups[source], target=self.groups[target]
            )
            kinds = pair_codes(between_groups)
        dealt = deal_by_kind(kinds, kinds, rng=rng)
        return source[dealt], target[dealt]


def deal_by_kind(places: Column, items: Column, *, rng: np.random.Generator) -> Offsets:
    """Return for each place a random item of its kind. Each kind has as many of both."""
    shuffled = rng.permutation(len(items))
    dealt = np.empty(len(items), dtype=np.int64)
    dealt[np.argsort(places, kind="stable")] = shuffled[np.argsort(items[shuffled], kind="stable")]
    return dealt
