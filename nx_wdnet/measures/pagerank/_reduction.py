"""Eliminate a large component's nodes, many at a time and without a subtraction.

A walker who steps onto an eliminated node is passed on to wherever it would next meet the rest.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.memory import require_memory
from ..._util.types import Column, Floats
from ._equations import TRAP, ComponentEquations, eliminate

_BLOCK = 128  # A dense round eliminates so many nodes.
_MOST_DENSE = 6000  # A dense matrix has at most so many nodes.
_DENSITY = 0.03  # It pays once this share of its entries are arcs.
_BYTES_PER_DENSE_ENTRY = 24  # A round holds up to three matrices.

# Sparse rounds may leave this multiple of the arcs that they started with, and so many more.
_MOST_GROWTH = 2
_SPARE_ARCS = 2_000_000
_LEAST_PROGRESS = 0.004  # A round that eliminates a smaller share of the nodes is not worth it.


@dataclass(frozen=True, kw_only=True)
class _EliminationRound:
    """What it takes to find the visits to one round's nodes from those to the nodes it kept."""

    gone: Column | slice
    kept: Column | slice
    from_inflow: Floats  # the visits to each gone node by walkers who have met no kept one
    from_kept: Any  # the matrix of visits to gone nodes that follow from one to a kept node


class Reduction:
    """A component's equations on ever fewer nodes.

    ``moves`` is the matrix of the chances of a step, with a row for each tail. It starts sparse and
    may end dense. ``leak`` and ``inflow`` are as in `ComponentEquations`.
    """

    def __init__(self, equations: ComponentEquations) -> None:
        from scipy import sparse

        size = equations.size
        num_arcs = equations.offsets[size]
        shares = np.array(equations.shares[:num_arcs])
        tails = np.array(equations.tails[:num_arcs])
        offsets = equations.offsets[: size + 1]
        self.moves: Any = sparse.csc_array((shares, tails, offsets), shape=(size, size)).tocsr()
        self.moves.sum_duplicates()
        self.leak = np.array(equations.leak[:size])
        self.inflow = np.array(equations.inflow[:size])
        self.traps = 0
        self._rounds: list[_EliminationRound] = []

    @property
    def size(self) -> int:
        """The number of nodes that are left."""
        return len(self.leak)

    def eliminate_nodes(self) -> bool:
        """Eliminate what time and memory allow, and return whether that is every node."""
        most_arcs = _MOST_GROWTH * self.moves.nnz + _SPARE_ARCS
        rng = np.random.default_rng(0)
        while self.size > _BLOCK and self.moves.nnz < _DENSITY * self.size**2:
            chosen = self._independent_nodes(rng, most_new_arcs=most_arcs - self.moves.nnz)
            if chosen.sum() < _LEAST_PROGRESS * self.size:
                break
            self._eliminate_sparse(gone=np.flatnonzero(chosen), kept=np.flatnonzero(~chosen))

        if self.size > _MOST_DENSE:
            return False
        require_memory(
            _BYTES_PER_DENSE_ENTRY * self.size**2,
            {"the nodes of a slowly mixing component": self.size},
        )
        self.moves = self.moves.toarray()
        while self.size > 0:
            self._eliminate_dense(gone=slice(_BLOCK), kept=slice(_BLOCK, None))
        return True

    def _independent_nodes(self, rng: np.random.Generator, *, most_new_arcs: int) -> Column:
        """Return a mask of nodes with no arc between them, whose elimination adds few arcs."""
        out_degrees = np.diff(self.moves.indptr)
        tails = np.arange(self.size).repeat(out_degrees)
        heads = self.moves.indices
        in_degrees = np.bincount(heads, minlength=self.size)

        # A node's arcs give way to one from each of its predecessors to each of its successors.
        fill_in = in_degrees * out_degrees - in_degrees - out_degrees
        cost = fill_in + rng.random(self.size)  # Ties are broken at random.
        chosen = fill_in <= max(np.median(fill_in), 0)

        # Where an arc joins two chosen nodes, the dearer one is dropped.
        clashes = np.flatnonzero(chosen[tails] & chosen[heads])
        tails = tails[clashes]
        heads = heads[clashes]
        dearer = np.where(cost[tails] > cost[heads], tails, heads)
        chosen[dearer] = False

        cheapest_first = np.flatnonzero(chosen)[np.argsort(cost[chosen])]
        new_arcs = fill_in[cheapest_first].clip(min=0).cumsum()
        chosen[cheapest_first[new_arcs > max(most_new_arcs, 0)]] = False
        return chosen

    def _eliminate_sparse(self, *, gone: Column, kept: Column) -> None:
        from scipy import sparse

        leaving = self.moves[gone][:, kept]
        kept_rows = self.moves[kept]
        # No arc joins two of these nodes, so a walker stays at one until it leaks or leaves.
        pivots = self.leak[gone] + leaving.sum(axis=1)
        self.traps += int(np.count_nonzero(pivots < TRAP))
        stays = sparse.diags_array(1 / pivots)
        detours = self._pass_on(
            gone=gone, kept=kept, entering=kept_rows[:, gone], stays=stays, leaving=leaving
        )
        moves = kept_rows[:, kept] + detours

        # A detour back to its own start is a loop, and the equations leave loops out.
        tails = np.arange(len(kept)).repeat(np.diff(moves.indptr))
        moves.data[moves.indices == tails] = 0
        moves.eliminate_zeros()
        self.moves = moves

    def _eliminate_dense(self, *, gone: slice, kept: slice) -> None:
        moves = self.moves
        leaving = moves[gone, kept]
        stays = np.eye(len(leaving))  # Each row turns from an inflow at one node into its visits.
        self.traps += eliminate(
            moves=moves[gone, gone].copy(),
            leak=self.leak[gone] + leaving.sum(axis=1),
            flows=stays,
        )
        self.moves = moves[kept, kept]
        self.moves += self._pass_on(
            gone=gone, kept=kept, entering=moves[kept, gone], stays=stays, leaving=leaving
        )

    def _pass_on(
        self, *, gone: Column | slice, kept: Column | slice, entering: Any, stays: Any, leaving: Any
    ) -> Any:
        """Move the leak and inflow of the gone nodes to the kept ones, and record the round.

        ``entering`` and ``leaving`` are the moves into and out of the gone nodes. ``stays`` has the
        visits to them, by point of entry. Return the moves between kept nodes by way of gone ones.
        """
        from_inflow = self.inflow[gone] @ stays
        from_kept = entering @ stays
        self._rounds.append(
            _EliminationRound(gone=gone, kept=kept, from_inflow=from_inflow, from_kept=from_kept)
        )
        self.leak = self.leak[kept] + from_kept @ self.leak[gone]
        self.inflow = self.inflow[kept] + from_inflow @ leaving
        return from_kept @ leaving

    def remaining_equations(self) -> ComponentEquations:
        """Return the equations of the nodes that are left, with their inflow scaled to sum to 1."""
        by_head = self.moves.tocsc()
        return ComponentEquations(
            offsets=by_head.indptr.astype(np.int64),
            tails=by_head.indices.astype(np.int32),
            shares=by_head.data,
            moving=self.leak + self.moves.sum(axis=1),
            leak=self.leak,
            inflow=self.inflow / self.inflow.sum(),
        )

    def expand(self, visits: Floats) -> Floats:
        """Return the visits to all nodes, from those to the nodes that are left."""
        for step in reversed(self._rounds):
            expanded = np.empty(len(step.from_inflow) + len(visits))
            expanded[step.gone] = step.from_inflow + visits @ step.from_kept
            expanded[step.kept] = visits
            visits = expanded
        return visits
