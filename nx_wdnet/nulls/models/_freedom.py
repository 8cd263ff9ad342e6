"""How freely a graph's edges can be swapped, which sets the chain's length and the warnings."""

import math

import numpy as np

from ..._util.types import Column, Floats
from ..._util.warn import warn
from ...graph._array_graph import ArrayGraph
from ...graph._merge import pair_codes
from ._random_wiring import SETUP_SEED, RandomWiring
from ._reading import count_repeats
from ._replicates import RandomEdges

_TRIAL_ATTEMPTS = 20_000

_SWAPS_PER_EDGE = 10  # The default number of sweeps aims at this many.
_MOST_SWEEPS = 300
_SWEEPS_IF_STUCK = 10  # These serve where no attempt of the trial succeeded.
_LEAST_ATTEMPTS = 2000  # A tiny graph gets more than the most sweeps, to reach this many.

_LOW_SWAP_RATE = 0.03
_NEARLY_COMPLETE = 0.5  # of the edges that swaps would make are there already
_FEW_EDGES = 100  # Any graph with fewer may look nearly complete, and is not told so.
_MOST = 0.5  # A warning takes a replicate that keeps more than this share of the edges.
_MANY = 0.1  # It may also take one with more than this share of parallel edges.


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


def lack_of_freedom(
    graph: ArrayGraph, *, swap_rate: float, simple: bool, has_parallels: bool
) -> str | None:
    """Return why the replicates may be much like the graph, if there is a reason."""
    if swap_rate < _LOW_SWAP_RATE:
        return "G admits almost no swap"
    if has_parallels and not simple:
        return None  # Parallel edges are no surprise in the replicates of a multigraph.
    if graph.number_of_edges() < _FEW_EDGES:
        return None
    if _share_already_present(graph) > _NEARLY_COMPLETE:
        return "G is nearly complete where its edges are"
    return None


def warn_of_trial(
    graph: ArrayGraph, trial: RandomEdges, *, reason: str, weights: Floats | None, keep: str
) -> None:
    """Warn of what is wrong with a trial replicate. ``weights`` is None if they are all equal."""
    replicate = graph._replace(source=trial.source, target=trial.target)
    old_pairs = pair_codes(graph)
    new_pairs = pair_codes(replicate)
    same_pairs = _share_in_common(old_pairs, new_pairs)
    same_weights = same_pairs
    if weights is not None:
        _, ranks = np.unique(weights, return_inverse=True)
        _, pairs = np.unique([old_pairs, new_pairs], return_inverse=True)
        old_edges, new_edges = pairs.reshape(2, -1) * len(weights)
        new_ranks = ranks if trial.weight_order is None else ranks[trial.weight_order]
        same_weights = _share_in_common(old_edges + ranks, new_edges + new_ranks)
    new_parallels = (count_repeats(replicate)[0] - count_repeats(graph)[0]) / len(old_pairs)

    if new_parallels > _MANY:
        effect = "have many parallel edges"
        found = f"{new_parallels:.0%} of the edges of a trial replicate are new parallels"
    elif same_weights > _MOST:
        effect = "are much like it, and keep most of its edges"
        found = f"a trial replicate has {same_weights:.0%} of its edges as they are"
    elif same_pairs > _MOST and keep == "degrees":
        effect = "differ mainly in where the weights lie"
        found = (
            f"a trial replicate has {same_pairs:.0%} of its edges, and {same_weights:.0%} with "
            "their weight"
        )
    else:
        return
    remedy = "keep='weights' would work"
    if weights is None:
        remedy += ", given weights"
    warn(f"{reason}, and {found}, so the replicates {effect}; {remedy}")


def _share_in_common(old: Column, new: Column) -> float:
    """Return the share of the old codes that the new ones match, one for one."""
    old_codes, old_counts = np.unique(old, return_counts=True)
    new_codes, new_counts = np.unique(new, return_counts=True)
    _, in_old, in_new = np.intersect1d(old_codes, new_codes, return_indices=True)
    return float(np.minimum(old_counts[in_old], new_counts[in_new]).sum() / len(old))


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
