"""How freely a graph's edges can be swapped, which sets the chain's length and the warnings."""

import math

import numpy as np

from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._merge import pair_codes
from ._random_wiring import SETUP_SEED, RandomWiring

_TRIAL_ATTEMPTS = 20_000

_SWAPS_PER_EDGE = 10  # The default number of sweeps aims at this many.
_MOST_SWEEPS = 300
_SWEEPS_IF_STUCK = 10  # These serve where no attempt of the trial succeeded.
_LEAST_ATTEMPTS = 2000  # A tiny graph gets more than the most sweeps, to reach this many.

_LOW_SWAP_RATE = 0.03
_NEARLY_COMPLETE = 0.5  # of the edges that swaps would make are there already
_FEW_EDGES = 100  # Any graph with fewer may look nearly complete, and is not told so.


def trial_swap_rate(wiring: RandomWiring) -> float:
    """Return the share of the attempts that change the wiring, in a short trial."""
    chain = wiring.chain(np.random.default_rng(SETUP_SEED))
    return chain.shuffle(_TRIAL_ATTEMPTS) / _TRIAL_ATTEMPTS


def default_sweeps(*, swap_rate: float, num_edges: int) -> int:
    """Return the number of sweeps that should make enough swaps.

    The number is set beforehand. A chain that stopped after a number of successful swaps would
    favour the graphs that admit many, and so would not be uniform.
    """
    if swap_rate > 0:
        sweeps = math.ceil(min(_SWAPS_PER_EDGE / swap_rate, _MOST_SWEEPS))
    else:
        sweeps = _SWEEPS_IF_STUCK
    return max(sweeps, math.ceil(_LEAST_ATTEMPTS / num_edges))


def warn_of_little_freedom(
    graph: ArrayGraph, *, swap_rate: float, simple: bool, has_parallels: bool, has_weights: bool
) -> None:
    """Warn if the graph admits almost no swap, or is nearly complete."""
    remedy = "keep='weights' would work"
    if not has_weights:
        remedy += ", given weights"

    if swap_rate < _LOW_SWAP_RATE:
        warn(
            f"G admits almost no swap ({swap_rate:.1%} of the attempts succeed), so its degrees "
            f"all but fix its wiring, and the replicates are much like it; {remedy}"
        )
        return

    if has_parallels and not simple:
        return  # Parallel edges are no surprise in the replicates of a multigraph.
    if graph.number_of_edges() < _FEW_EDGES:
        return
    present = _share_already_present(graph)
    if present > _NEARLY_COMPLETE:
        effect = "keep most of its edges" if simple else "have many parallel edges"
        warn(
            f"G is nearly complete where its edges are: {present:.0%} of those that swaps would "
            f"make are there already, so the replicates {effect}; {remedy}"
        )


def _share_already_present(graph: ArrayGraph) -> float:
    """Estimate the chance that one edge's source is joined to another edge's target."""
    rng = np.random.default_rng(SETUP_SEED)
    first_edges, second_edges = rng.integers(graph.number_of_edges(), size=(2, _TRIAL_ATTEMPTS))
    proposals = ArrayGraph._wrap(
        source=graph.source[first_edges],
        target=graph.target[second_edges],
        labels=graph.labels,
        directed=graph.directed,
    )
    proposed = pair_codes(proposals)
    present = np.sort(pair_codes(graph))
    nearest = present.take(present.searchsorted(proposed), mode="clip")
    return float(np.mean(nearest == proposed))
