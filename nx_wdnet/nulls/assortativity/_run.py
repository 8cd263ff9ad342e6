"""When the swap chain follows which law, and when it stops."""

from dataclasses import dataclass

import numpy as np

from ..._util.memory import require_memory
from ..._util.progress import Report
from ..._util.types import Floats, Offsets
from ...graph._array_graph import ArrayGraph
from ..swaps._metropolis import MetropolisChain
from ..swaps._simple import make_simple
from ._bounds import NUM_COEFFICIENTS, Bounds, greatest_miss, lows_and_highs
from ._steering import Steering

_SWAPS_PER_EDGE = 5  # A chain has mixed only after this many, each of which moves two edges.
_DIRECT_SWEEPS = 30  # A direct run takes at least this many.
_STAGE_SWEEPS = 10  # So do the shuffle and the sampling of a thorough run.
_ENOUGH_SWEEPS = 200  # After this many, swaps that are too few are reported and not waited for.
_STEADY_SWEEPS = 5  # After this many in a row that meet the target, the law is left alone.
_LEAST_ATTEMPTS = 1000  # A sweep of a thorough run has this many, however few the edges are.

# A thorough run keeps one part in ten of max_sweeps in reserve, and gives at most one part in four
# of the rest to its shuffle.
_RESERVE_PARTS = 10
_SHUFFLE_PARTS = 4

_BYTES_PER_SWAP = 48  # This is a row of the history, with the copies that joining the rows makes.
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class _StageStart:
    """How many sweeps and swaps had been made when a stage of the run began."""

    sweeps: int
    swaps: int
    trace_row: int  # A repair adds a row to the trace, but no sweep.


class RewiringRun:
    """A chain on its way to a target, with its record.

    Attributes
    ----------
    trace : list of arrays
        The four coefficients at the start, and after each sweep and any repair.
    history : list of arrays, or None
        For each sweep, a row for each swap with the two ends that it exchanged.
    doubt : str or None
        Why the chain may not have mixed, if there is a reason.
    """

    def __init__(
        self,
        chain: MetropolisChain,
        *,
        graph: ArrayGraph,
        bounds: Bounds,
        tol: float,
        max_sweeps: int,
        keeps_history: bool,
        report: Report,
    ) -> None:
        self._chain = chain
        self._graph = graph
        self._targeted = list(bounds)
        self._low, self._high = lows_and_highs(bounds)
        self._tol = tol + _ROUNDING
        self._max_sweeps = max_sweeps
        self._report = report

        self._num_edges = graph.number_of_edges()
        self._attempts_per_sweep = self._num_edges
        self._sweeps = 0
        self._swaps = 0
        self.trace: list[Floats] = [chain.coefficients()]
        self.history: list[Offsets] | None = None
        if keeps_history:
            self.history = [np.empty((0, 2), dtype=np.int64)]
        self.doubt: str | None = None

    @property
    def miss(self) -> float:
        """The greatest distance of a coefficient from its bounds."""
        return greatest_miss(self.trace[-1], low=self._low, high=self._high)

    @property
    def on_target(self) -> bool:
        return self.miss <= self._tol

    def follow_mixing(self) -> None:
        """Run a chain that was given a mixing, and so needs no steering."""
        self._run_directly(steering=None)
        if self._chain.wiring.defects > 0:
            self._repair()
            self._run_directly(steering=None)

    def steer_to_target(self, steering: Steering) -> None:
        """Run directly if the target is easy, and thoroughly if it is not or if that fails."""
        if steering.is_easy:
            self._run_directly(steering)
            if self._chain.wiring.defects == 0 and self.doubt is None:
                return
        if self._chain.wiring.defects > 0:
            self._repair()
        self._run_thoroughly(steering)

    def _run_directly(self, steering: Steering | None) -> None:
        """Aim at the target from the start, until the chain has mixed and is on target."""
        start = self._begin_stage()
        while self._sweeps < self._max_sweeps:
            if steering is not None:
                steering.adjust(
                    self._chain,
                    sweeps=self._sweeps,
                    values=self.trace[-1],
                    on_target=self.on_target,
                )
            self._sweep()
            if self.on_target and self._may_stop(start, least_sweeps=_DIRECT_SWEEPS):
                return
        if steering is not None and not self._may_stop(start, least_sweeps=_DIRECT_SWEEPS):
            self._note_cut_short()

    def _run_thoroughly(self, steering: Steering) -> None:
        """Forget the start, tighten the law until it meets the target, and sample from it."""
        self.doubt = None
        self._attempts_per_sweep = max(self._num_edges, _LEAST_ATTEMPTS)
        deadline = self._max_sweeps - self._max_sweeps // _RESERVE_PARTS

        self._forget_start(most_sweeps=(deadline - self._sweeps) // _SHUFFLE_PARTS)
        self._chain.count_visits(low=self._low - self._tol, high=self._high + self._tol)
        self._tighten(steering, deadline=deadline)
        start = self._begin_stage()
        is_sampled = self._sample(start, deadline=deadline)

        if not is_sampled:
            self._note_cut_short()
            self._reach_target(steering)
        elif steering.has_stiffened and self._is_frozen(start):
            self.doubt = (
                "the target is so narrow that the chain froze on it, so the result may not be "
                "uniform; pass a larger tol"
            )

    def _forget_start(self, *, most_sweeps: int) -> None:
        """Shuffle with no tilt and no penalty."""
        no_tilt = np.zeros(NUM_COEFFICIENTS)
        self._chain.steer(tilt=no_tilt, low=self._low, high=self._high, stiffness=0)
        start = self._begin_stage()
        for sweeps in range(1, most_sweeps + 1):
            self._sweep()
            if sweeps >= _STAGE_SWEEPS and self._has_swapped_enough(start):
                return

    def _tighten(self, steering: Steering, *, deadline: int) -> None:
        """Stiffen a loose law until the chain visits the target in sweep after sweep."""
        steering.loosen()
        start = self._begin_stage()
        steady_sweeps = 0
        while self._sweeps < deadline and steady_sweeps < _STEADY_SWEEPS:
            steering.adjust(
                self._chain,
                sweeps=self._sweeps - start.sweeps,
                values=self.trace[-1],
                on_target=steady_sweeps > 0,
            )
            visits = self._sweep()
            if visits > 0:
                steady_sweeps += 1
            else:
                steady_sweeps = 0

    def _sample(self, start: _StageStart, *, deadline: int) -> bool:
        """Draw a graph on target from the present law, and say whether there was time for that.

        The graphs on target that a fixed law visits are a Markov chain of their own, with that law
        restricted to the target. So the run ends at a visit whose number is set beforehand. The
        first visit after a set time would favour the graphs that are easily reached from outside.
        """
        # Count the visits that the chain makes while it mixes, and then make as many again.
        visits = 0
        while self._sweeps < deadline:
            if visits > 0 and self._may_stop(start, least_sweeps=_STAGE_SWEEPS):
                break
            visits += self._sweep()
        visits_left = max(visits, 1)
        while self._sweeps < deadline and visits_left > 0:
            visits_left -= self._sweep(quota=visits_left)
        return visits_left == 0

    def _reach_target(self, steering: Steering) -> None:
        """Spend the last sweeps on any graph on target, which is better than none."""
        while self._sweeps < self._max_sweeps and not self.on_target:
            steering.adjust(
                self._chain, sweeps=self._sweeps, values=self.trace[-1], on_target=False
            )
            self._sweep(quota=1)

    def _repair(self) -> None:
        """Swap loops and parallel edges away. This does not count towards max_sweeps."""

        def repair(attempts: int) -> None:
            rows = self._room_for_history(attempts)
            made = self._chain.repair(attempts, history=rows)
            self._record_swaps(made, rows)

        make_simple(self._chain.wiring, repair)
        self.trace.append(self._chain.coefficients())

    def _begin_stage(self) -> _StageStart:
        return _StageStart(sweeps=self._sweeps, swaps=self._swaps, trace_row=len(self.trace) - 1)

    def _has_swapped_enough(self, start: _StageStart) -> bool:
        return self._swaps - start.swaps >= _SWAPS_PER_EDGE * self._num_edges

    def _may_stop(self, start: _StageStart, *, least_sweeps: int) -> bool:
        """Say whether the stage has mixed, or has waited so long that a doubt is noted instead."""
        sweeps = self._sweeps - start.sweeps
        if self._has_swapped_enough(start):
            return sweeps >= least_sweeps
        if sweeps < _ENOUGH_SWEEPS:
            return False
        self.doubt = (
            f"only {self._swaps - start.swaps} swap(s) changed the graph in {sweeps} sweeps, so "
            "the chain may not have mixed; the target or the degrees leave it little freedom"
        )
        return True

    def _is_frozen(self, start: _StageStart) -> bool:
        """Say whether no targeted coefficient has moved in the stage."""
        spreads = np.ptp(self.trace[start.trace_row :], axis=0)
        return bool(spreads[self._targeted].max(initial=0) < _ROUNDING)

    def _note_cut_short(self) -> None:
        self.doubt = (
            f"max_sweeps={self._max_sweeps} ended the run before it had mixed; the result may "
            "depend on G, and may not be uniform"
        )

    def _sweep(self, quota: int | None = None) -> int:
        """Make a sweep and return its visits to the target. It ends when they reach the quota."""
        rows = self._room_for_history(self._attempts_per_sweep)
        made = self._chain.sweep(self._attempts_per_sweep, history=rows, quota=quota)
        self._record_swaps(made, rows)
        self._sweeps += 1
        self.trace.append(self._chain.coefficients())
        if self._report is not None:
            self._report(self._sweeps)
        return self._chain.visits

    def _room_for_history(self, attempts: int) -> Offsets | None:
        """Return empty rows for the swaps of these attempts, or None if no history is kept."""
        if self.history is None:
            return None
        most_swaps = 2 * attempts  # A reversed triangle is two swaps.
        size = _BYTES_PER_SWAP * (self._swaps + most_swaps)
        require_memory(size, {"history": True, "G": self._graph})
        return np.empty((most_swaps, 2), dtype=np.int64)

    def _record_swaps(self, made: int, rows: Offsets | None) -> None:
        self._swaps += made
        if self.history is not None and rows is not None:
            self.history.append(rows[:made].copy())
