"""Draw a uniformly random wiring with the degrees of a graph."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Indices
from ...graph._array_graph import ArrayGraph
from ..swaps._simple import make_simple, require_simple_degrees
from ..swaps._uniform import UniformChain
from ..swaps._wiring import Wiring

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

    def chain(self, rng: np.random.Generator) -> UniformChain:
        """Return a new chain, at the start."""
        wiring = Wiring(self.start, simple=self.simple, groups=self.groups)
        return UniformChain(wiring, kernel_seed(rng))

    def with_simple_start(self) -> Self:
        """Swap the loops and parallel edges of the start away, or raise."""
        require_simple_degrees(self.start)
        chain = self.chain(np.random.default_rng(SETUP_SEED))
        make_simple(chain.wiring, chain.repair)
        source, target = chain.wiring.edges()
        return replace(self, start=self.start._replace(source=source, target=target))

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
        return chain.wiring.edges()
