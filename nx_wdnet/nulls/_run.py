"""When the swap chain follows which law, and when it stops."""

from collections.abc import Callable

import numpy as np

from .._util.memory import require_memory
from .._util.types import Offsets
from ..graph._array_graph import ArrayGraph
from ._classes import Bounds
from ._simple import repair
from ._steering import Steering, as_arrays
from ._swaps import SwapChain

_SWAPS_PER_EDGE = 5  # each moves two edges, and changes the graph
_LEAST_SWEEPS, _STAGE_SWEEPS = 30, 10  # of a direct run, and of a stage of a thorough one
_ENOUGH_SWEEPS = 200  # after which swaps that are too few are reported, not waited for
_STEADY_SWEEPS = 5  # in a row that meet the target, after which the law is left alone
_LEAST_ATTEMPTS = 1000  # in a sweep of a thorough run
_ROUNDING = 1e-12


class Run:
    """A chain with its record. ``doubt`` says why it may not have mixed, if there is a reason."""

    def __init__(
        self,
        chain: SwapChain,
        graph: ArrayGraph,
        bounds: Bounds,
        tol: float,
        max_sweeps: int,
        history: bool,
        report: Callable[[int], object] | None,
    ) -> None:
        self._chain, self._graph, self._report = chain, graph, report
        self._targeted, self._max_sweeps = list(bounds), max_sweeps
        self._low, self._high = as_arrays(bounds)
        self._tol = tol + _ROUNDING
        self._attempts = self._edges = graph.number_of_edges()
        self._sweeps = self._made = 0
        self.trace = [chain.coefficients()]
        self.swaps: list[Offsets] | None = [np.empty((0, 2), np.int64)] if history else None
        self.doubt = ""

    @property
    def miss(self) -> float:
        """How far the coefficients are from the bounds."""
        return float(np.abs(self.trace[-1] - np.clip(self.trace[-1], self._low, self._high)).max())

    @property
    def on_target(self) -> bool:
        return self.miss <= self._tol

    def complete(self, steering: Steering | None) -> None:
        """Without steering, the chain follows the mixing that it was given."""
        if steering is None or steering.is_easy:
            self._direct(steering)
            if not self._chain.defects and not (steering and self.doubt):
                return
        if self._chain.defects:
            self._repair()
        if steering:
            self._thorough(steering)
        else:
            self._direct(None)

    def _direct(self, steering: Steering | None) -> None:
        """One law from the start, until the chain has mixed and is on target."""
        start, before = self._sweeps, self._made
        while self._sweeps < self._max_sweeps:
            if steering:
                steering.adjust(self._chain, self._sweeps, self.trace[-1], self.on_target)
            self._sweep()
            if self.on_target and self._has_mixed(start, before, _LEAST_SWEEPS):
                return
        if steering and not self._has_mixed(start, before, _LEAST_SWEEPS):
            self._cut_short()

    def _thorough(self, steering: Steering) -> None:
        """Forget the start, tighten the law until it meets the target, and sample from it.

        The graphs on target that a fixed law visits are a Markov chain of their own, with that law
        restricted to the target. So the run ends at a visit whose number is set beforehand. The
        first visit after a set time would favour the graphs that are easily reached from outside.
        """
        chain, self.doubt = self._chain, ""
        self._attempts = max(self._edges, _LEAST_ATTEMPTS)
        # In the last tenth of the sweeps, any graph on target is better than none.
        last = self._max_sweeps - self._max_sweeps // 10

        chain.steer(np.zeros(4), self._low, self._high, 0)
        start, before = self._sweeps, self._made
        while self._sweeps < start + (last - start) // 4:
            self._sweep()
            if self._sweeps - start >= _STAGE_SWEEPS and self._has_moved(before):
                break

        chain.watch(self._low - self._tol, self._high + self._tol)
        steering.loosen()
        start, steady = self._sweeps, 0
        while self._sweeps < last and steady < _STEADY_SWEEPS:
            steering.adjust(chain, self._sweeps - start, self.trace[-1], steady > 0)
            steady = steady + 1 if self._sweep() else 0

        start, before, visits = self._sweeps, self._made, 0
        while self._sweeps < last and not (
            visits and self._has_mixed(start, before, _STAGE_SWEEPS)
        ):
            visits += self._sweep()
        left = max(visits, 1)
        while self._sweeps < last and left:
            left -= self._sweep(left)

        if left:
            self._cut_short()
            while self._sweeps < self._max_sweeps and not self.on_target:
                steering.adjust(chain, self._sweeps, self.trace[-1], False)
                self._sweep(1)
        elif steering.has_stiffened:
            spread = np.ptp(self.trace[start:], axis=0)[self._targeted]
            if spread.max(initial=0) < _ROUNDING:
                self.doubt = (
                    "the target is so narrow that the chain froze on it, so the result may not be "
                    "uniform; pass a larger tol"
                )

    def _repair(self) -> None:
        """Swap loops and parallel edges away. This does not count towards max_sweeps."""
        repair(self._chain, self._edges, lambda attempts: self._swap(attempts, repair=True))
        self.trace.append(self._chain.coefficients())

    def _has_moved(self, before: int) -> bool:
        return self._made - before >= _SWAPS_PER_EDGE * self._edges

    def _has_mixed(self, start: int, before: int, least: int) -> bool:
        """Whether to stop waiting, given the sweeps and the swaps when the wait began."""
        sweeps, moved = self._sweeps - start, self._has_moved(before)
        if sweeps >= _ENOUGH_SWEEPS and not moved:
            self.doubt = (
                f"only {self._made - before} swap(s) changed the graph in {sweeps} sweeps, so the "
                "chain may not have mixed; the target or the degrees leave it little freedom"
            )
        return sweeps >= (least if moved else _ENOUGH_SWEEPS)

    def _cut_short(self) -> None:
        self.doubt = (
            f"max_sweeps={self._max_sweeps} ended the run before it had mixed; the result may "
            "depend on G, and may not be uniform"
        )

    def _sweep(self, quota: int = -1) -> int:
        """The number of attempts that ended on target. The sweep ends when it reaches the quota."""
        self._swap(self._attempts, quota)
        self._sweeps += 1
        self.trace.append(self._chain.coefficients())
        if self._report:
            self._report(self._sweeps)
        return self._chain.visits

    def _swap(self, attempts: int, quota: int = -1, repair: bool = False) -> None:
        rows = None
        if self.swaps is not None:  # room for this sweep, and for joining them all
            require_memory(48 * (self._made + 2 * attempts), {"history": True, "G": self._graph})
            rows = np.empty((2 * attempts, 2), dtype=np.int64)
        chain = self._chain
        made = chain.repair(attempts, rows) if repair else chain.sweep(attempts, rows, quota)
        self._made += made
        if self.swaps is not None and rows is not None:
            self.swaps.append(rows[:made].copy())
