"""Elimination of a large component's nodes, many at a time and without a subtraction.

A walker who steps onto an eliminated node is passed on to wherever it would next meet the rest.
"""

from typing import Any

import numpy as np

from ..._util.memory import require_memory
from ..._util.types import Floats
from ._visits import TRAP, Component, eliminate

_BLOCK = 128
_MOST_DENSE, _DENSITY = 6000, 0.03  # the most nodes of a dense matrix, and when it pays
_MOST_GROWTH, _SPARE_ARCS = 2, 2_000_000  # the arcs that elimination may leave
_LEAST_PROGRESS = 0.004  # the share of the nodes that makes a sparse round worth its time


class Reduction:
    """A component's equations on ever fewer nodes. A row of ``moves`` is a tail."""

    def __init__(self, part: Component) -> None:
        from scipy import sparse

        size, arcs = part.size, part.first[part.size]
        entries = np.array(part.shares[:arcs]), np.array(part.tails[:arcs]), part.first[: size + 1]
        self.moves: Any = sparse.csc_array(entries, shape=(size, size)).tocsr()
        self.moves.sum_duplicates()
        self.leak, self.inflow = np.array(part.leak[:size]), np.array(part.inflow[:size])
        self.traps = 0
        self._steps: list[tuple[Any, Any, Floats, Any]] = []

    def run(self) -> bool:
        """Eliminate what time and memory allow. Whether that is every node."""
        most_arcs = _MOST_GROWTH * self.moves.nnz + _SPARE_ARCS
        rng = np.random.default_rng(0)
        while (size := len(self.leak)) > _BLOCK and self.moves.nnz < _DENSITY * size**2:
            chosen = self._independent(rng, most_arcs - self.moves.nnz)
            if chosen.sum() < _LEAST_PROGRESS * size:
                break
            self._remove_sparse(np.flatnonzero(chosen), np.flatnonzero(~chosen))
        if size > _MOST_DENSE:
            return False
        require_memory(24 * size**2, {"the nodes of a slowly mixing component": size})
        self.moves = self.moves.toarray()
        while len(self.leak):
            self._remove_dense(slice(_BLOCK), slice(_BLOCK, None))
        return True

    def _independent(self, rng: np.random.Generator, room: int) -> Any:
        """A mask of nodes with no arc between them, which add few arcs, and ``room`` at most."""
        size, heads, outs = len(self.leak), self.moves.indices, np.diff(self.moves.indptr)
        ins, tails = np.bincount(heads, minlength=size), np.arange(size).repeat(outs)
        added = ins * outs - ins - outs
        rank = added + rng.random(size)
        chosen = added <= max(np.median(added), 0)
        both = np.flatnonzero(chosen[tails] & chosen[heads])
        tails, heads = tails[both], heads[both]
        chosen[np.where(rank[tails] > rank[heads], tails, heads)] = False
        cheapest = np.flatnonzero(chosen)[np.argsort(rank[chosen])]
        chosen[cheapest[added[cheapest].clip(0).cumsum() > max(room, 0)]] = False
        return chosen

    def _remove_sparse(self, gone: Any, kept: Any) -> None:
        from scipy import sparse

        onward, rest = self.moves[gone][:, kept], self.moves[kept]
        pivots = self.leak[gone] + onward.sum(axis=1)
        self.traps += int((pivots < TRAP).sum())
        stays = sparse.diags_array(1 / pivots)
        moves = rest[:, kept] + self._pass_on(gone, kept, rest[:, gone], stays, onward)
        tails = np.arange(len(kept)).repeat(np.diff(moves.indptr))
        moves.data[moves.indices == tails] = 0
        moves.eliminate_zeros()
        self.moves = moves

    def _remove_dense(self, gone: slice, kept: slice) -> None:
        moves, onward = self.moves, self.moves[gone, kept]
        stays = np.eye(len(onward))
        self.traps += eliminate(moves[gone, gone].copy(), self.leak[gone] + onward.sum(1), stays)
        self.moves = moves[kept, kept]
        self.moves += self._pass_on(gone, kept, moves[kept, gone], stays, onward)

    def _pass_on(self, gone: Any, kept: Any, entering: Any, stays: Any, onward: Any) -> Any:
        """Give the moves by way of ``gone``. ``stays`` has the visits to it, by point of entry."""
        direct, through = self.inflow[gone] @ stays, entering @ stays
        self._steps.append((gone, kept, direct, through))
        self.leak = self.leak[kept] + through @ self.leak[gone]
        self.inflow = self.inflow[kept] + direct @ onward
        return through @ onward

    def rest(self) -> Component:
        """The equations of the nodes that are left. Their inflow is scaled to sum to 1."""
        arcs, moving = self.moves.tocsc(), self.leak + self.moves.sum(axis=1)
        first, tails = arcs.indptr.astype(np.int64), arcs.indices.astype(np.int32)
        inflow = self.inflow / self.inflow.sum()
        return Component(first, tails, arcs.data, moving, self.leak, inflow)

    def expand(self, visits: Floats) -> Floats:
        """The visits to all nodes, from those to the nodes that are left."""
        for gone, kept, direct, through in reversed(self._steps):
            more = np.empty(len(direct) + len(visits))
            more[gone], more[kept] = direct + visits @ through, visits
            visits = more
        return visits
