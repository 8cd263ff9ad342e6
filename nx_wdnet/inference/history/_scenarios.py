"""Count the scenarios of a log, where tied times may hide which edge brought a node.

The number of new nodes in a moment is known, but a node with several edges in its first moment may
have come with any of them. Nothing here depends on the order of the rows within a moment.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize

from ..._util.types import Column, Floats, Indices, Offsets
from ...generators.attachment._pa_arguments import SCENARIOS
from ...generators.attachment._process import Scenario
from ._log import EdgeLog

_NEARLY_ZERO = 1e-12
_PRIOR_EVENTS = 0.5  # This keeps a rate that was seen in few nodes near that of all.
_HIGHEST_ACTIVITY = 1e12
_IMPLAUSIBLE_ERRORS = 4
_UNIFORM_VARIANCE = 1 / 12  # Of a share of which nothing is known.


@dataclass(frozen=True, kw_only=True)
class ScenarioCounts:
    """The steps of each scenario, which are expected numbers where some are hidden.

    Each of ``doubts`` is an independent error of the counts, as the change that one standard
    deviation of it makes in each.
    """

    counts: dict[str, float]
    doubts: list[dict[str, float]] = field(default_factory=list)
    hidden_nodes: int = 0  # Their edges do not show on which side they arrived.
    is_clumped: bool = False  # Newborns gain more edges at once than the model can explain.


@dataclass(frozen=True, kw_only=True)
class _Newcomers:
    """The edges of each node in its first moment, and those that it gains in the next."""

    outs: Offsets
    ins: Offsets
    pairs: Offsets  # Tied pairs, whose direction is hidden.
    loops: Offsets
    next_outs: Offsets
    next_ins: Offsets
    meets_newborn: Column  # Only then can it have come by scenario xi.
    is_in_dyad: Column  # Its one edge is to a new node that has no other, so it is of scenario xi.

    @property
    def is_lone(self) -> Column:
        """A mask of the nodes that have one edge in their first moment."""
        return self.outs + self.ins + self.pairs + self.loops == 1


@dataclass(frozen=True, kw_only=True)
class _Sides:
    """How many nodes arrived as sources, and how many of those stayed lone in their moment."""

    sources: float
    lone_sources: float
    variance: float = 0.0  # Of ``sources``, beyond what it would have if nothing were hidden.
    hidden_nodes: int = 0


def count_scenarios(log: EdgeLog) -> ScenarioCounts:
    """Count the steps of `EdgeLog.counted_steps`, in a log that was made from times of edges."""
    assert log.moment is not None
    steps = np.flatnonzero(log.counted_steps())
    is_paired = np.zeros(len(steps), dtype=bool)
    if log.replies is not None:
        is_paired = log.replies.opens_tied_pair[steps]
    moment = log.moment[steps]
    starts_moment = np.diff(moment, prepend=-1) > 0
    if starts_moment.all() and not is_paired.any():
        tally = np.bincount(log.scenarios[steps], minlength=len(Scenario)).tolist()
        return ScenarioCounts(counts={name: tally[Scenario[name.upper()]] for name in SCENARIOS})

    earlier = slice(steps[0])
    old_nodes = 1 + int(
        max(log.source[earlier].max(initial=-1), log.target[earlier].max(initial=-1))
    )
    nodes = _newcomers(
        source=log.source[steps],
        target=log.target[steps],
        moment=starts_moment.cumsum() - 1,
        is_paired=is_paired,
        new_nodes=slice(old_nodes, len(log.born)),
    )
    sizes = np.diff(np.flatnonzero(starts_moment), append=len(steps))
    earlier_steps = int(np.count_nonzero(log.scenarios[earlier] != Scenario.RECIPROCAL))
    return _from_newcomers(nodes, sizes=sizes, earlier_steps=earlier_steps, directed=log.directed)


def _newcomers(
    *, source: Indices, target: Indices, moment: Offsets, is_paired: Column, new_nodes: slice
) -> _Newcomers:
    born = np.full(new_nodes.stop, len(moment))
    np.minimum.at(born, source, moment)
    np.minimum.at(born, target, moment)
    born[: new_nodes.start] = -2  # So an old node is neither in its first moment nor in its second.

    def ends_at(nodes: Indices, among: Column, *, age: int = 0) -> Offsets:
        is_counted = among & (moment == born[nodes] + age)
        return np.bincount(nodes[is_counted], minlength=len(born))

    is_loop = source == target
    is_plain = ~is_loop & ~is_paired
    outs = ends_at(source, is_plain)
    ins = ends_at(target, is_plain)
    pairs = ends_at(source, is_paired) + ends_at(target, is_paired)
    loops = ends_at(source, is_loop)

    is_lone = outs + ins + pairs + loops == 1
    joins_newborns = ~is_loop & (born[source] == moment) & (born[target] == moment)
    meets_newborn = ends_at(source, joins_newborns) + ends_at(target, joins_newborns) > 0
    is_dyad = joins_newborns & is_lone[source] & is_lone[target]
    is_in_dyad = ends_at(source, is_dyad) + ends_at(target, is_dyad) > 0
    return _Newcomers(
        outs=outs[new_nodes],
        ins=ins[new_nodes],
        pairs=pairs[new_nodes],
        loops=loops[new_nodes],
        next_outs=ends_at(source, is_plain, age=1)[new_nodes],
        next_ins=ends_at(target, is_plain, age=1)[new_nodes],
        meets_newborn=meets_newborn[new_nodes],
        is_in_dyad=is_in_dyad[new_nodes],
    )


def _from_newcomers(
    nodes: _Newcomers, *, sizes: Offsets, earlier_steps: int, directed: bool
) -> ScenarioCounts:
    """``sizes`` has the number of steps in each moment."""
    # A newborn node is next to never drawn at both ends of an edge. So if scenario rho occurs at
    # all, as a node with nothing but loops shows, it brought the newborns that have loops.
    has_loop = nodes.loops > 0
    has_only_loops = nodes.outs + nodes.ins + nodes.pairs == 0
    came_by_loop = has_loop & has_only_loops.any()
    rho = int(np.count_nonzero(came_by_loop))

    is_open = ~came_by_loop & ~nodes.is_in_dyad
    open_nodes = int(np.count_nonzero(is_open))
    lone_nodes = int(np.count_nonzero(is_open & nodes.is_lone))
    if directed:
        sides = _split_by_side(nodes, is_open)
    else:
        sides = _Sides(sources=open_nodes / 2, lone_sources=lone_nodes / 2)
    sources = sides.sources
    targets = open_nodes - sources

    # An edge of scenario xi is seen as a dyad only if neither of its nodes gains another at once.
    dyads = int(np.count_nonzero(nodes.is_in_dyad)) // 2
    unseen = 0.0
    unseen_variance = 0.0
    is_clumped = False
    if dyads > 0:
        lone_shares = [
            (sides.lone_sources + dyads) / (sources + dyads),
            (lone_nodes - sides.lone_sources + dyads) / (targets + dyads),
        ]
        seen = _chance_that_both_stay_lone(lone_shares, sizes=sizes, earlier_steps=earlier_steps)
        possible = int(np.count_nonzero(is_open & nodes.meets_newborn)) / 2
        expected = dyads * (1 / seen - 1)
        unseen = min(expected, possible, sources, targets)
        is_clumped = expected - unseen > _IMPLAUSIBLE_ERRORS * math.sqrt(expected / seen)
        unseen_variance = unseen / seen

    counts = {
        "alpha": sources - unseen,
        "beta": max(int(sizes.sum()) - open_nodes - dyads - rho + unseen, 0),
        "gamma": targets - unseen,
        "xi": dyads + unseen,
        "rho": rho,
    }
    doubts = []
    if sides.variance > 0:
        error = math.sqrt(sides.variance)
        doubts.append({"alpha": error, "gamma": -error})
    if unseen_variance > 0:
        error = math.sqrt(unseen_variance)
        doubts.append({"alpha": -error, "beta": error, "gamma": -error, "xi": error})
    if not directed:
        for shares in (counts, *doubts):
            shares["alpha"] += shares["gamma"]
            shares["gamma"] = 0
    return ScenarioCounts(
        counts=counts, doubts=doubts, hidden_nodes=sides.hidden_nodes, is_clumped=is_clumped
    )


def _split_by_side(nodes: _Newcomers, is_open: Column) -> _Sides:
    """Estimate how many of these nodes arrived as sources, by the likelihood of a mixture.

    Let a node without in-edges gain one at the rate b, and one without out-edges at the rate a. A
    node with o out-edges and i in-edges in its first moment was drawn for all but the one that
    brought it. So it came as a source, against as a target, with the odds ``alpha * o * b`` to
    ``gamma * i * a``, whatever the score. A tied pair counts half on each side.
    """
    if not is_open.any():
        return _Sides(sources=0, lone_sources=0)
    log_ratio, log_ratio_variance = _log_ratio_of_rates(nodes)
    tilt = math.exp(log_ratio / 2)
    # Nodes with the same edges are taken together, so that no sum depends on their order.
    edges = np.column_stack([nodes.outs, nodes.ins, nodes.pairs, nodes.loops])[is_open]
    kinds, sizes = _distinct_rows(edges)
    outs, ins, pairs, _ = kinds.T
    as_source = outs * tilt + pairs / 2
    as_target = ins / tilt + pairs / 2
    is_hidden = (as_source > 0) & (as_target > 0)
    is_lone = kinds.sum(axis=1) == 1
    total = int(sizes.sum())
    hidden_nodes = int(sizes[is_hidden].sum())

    # A node with several edges may have come by scenario xi as any dyad did, so the dyads count in
    # its prior. A lone node that is in no dyad is like the other nodes that are in none.
    dyads = np.where(is_lone, 0, np.count_nonzero(nodes.is_in_dyad) // 2)

    def prior(share: float) -> Floats:
        return (share * total + dyads) / (total + 2 * dyads)

    def posterior(share: float) -> Floats:
        for_source = prior(share) * as_source
        return for_source / (for_source + (1 - prior(share)) * as_target)

    has_plain_source = (as_target == 0).any()
    has_plain_target = (as_source == 0).any()
    if not (has_plain_source and has_plain_target):
        # A side on which no node plainly arrived is taken not to occur, unless that goes for both.
        is_unknown = not (has_plain_source or has_plain_target)
        share = 0.5 if is_unknown else float(has_plain_source)
        return _Sides(
            sources=share * total,
            lone_sources=share * int(sizes[is_lone].sum()),
            variance=_UNIFORM_VARIANCE * total**2 if is_unknown else 0.0,
            hidden_nodes=hidden_nodes,
        )

    # This is the fixed point of EM: the share is the mean of the posteriors that it gives.
    share = optimize.brentq(
        lambda share: sizes @ posterior(share) - share * total, _NEARLY_ZERO, 1 - _NEARLY_ZERO
    )
    chances = posterior(share)
    # By Louis's formula, the hidden sides take this share of the information away.
    spreads = sizes * chances * (1 - chances)
    missing = float(spreads.sum())
    if_all_known = (total + 2 * dyads) * prior(share) * (1 - prior(share))
    kept_share = max(1 - float((spreads / if_all_known).sum()), 1 / total)
    # The log odds of a node move by this much with the logarithm of the ratio of rates.
    leaning = (outs * tilt / np.maximum(as_source, _NEARLY_ZERO)) / 2
    leaning += (ins / tilt / np.maximum(as_target, _NEARLY_ZERO)) / 2
    by_log_ratio = float(spreads @ leaning) / kept_share
    return _Sides(
        sources=float(sizes @ chances),
        lone_sources=float(sizes[is_lone] @ chances[is_lone]),
        variance=missing / kept_share + by_log_ratio**2 * log_ratio_variance,
        hidden_nodes=hidden_nodes,
    )


def _distinct_rows(rows: Offsets) -> tuple[Offsets, Offsets]:
    """The distinct rows and the count of each. This is much faster than `np.unique` by axis."""
    ordered = rows[np.lexsort(rows.T)]
    starts = np.flatnonzero(np.diff(ordered, axis=0, prepend=-1).any(axis=1))
    return ordered[starts], np.diff(starts, append=len(rows))


def _log_ratio_of_rates(nodes: _Newcomers) -> tuple[float, float]:
    """Estimate log(b / a) and its variance, from what newborns gain in their second moment."""
    is_one_sided = (nodes.pairs == 0) & (nodes.loops == 0)
    first_ins = nodes.next_ins[is_one_sided & (nodes.ins == 0)]
    first_outs = nodes.next_outs[is_one_sided & (nodes.outs == 0)]
    events = int(first_ins.sum() + first_outs.sum())
    common_rate = (events + _PRIOR_EVENTS) / (len(first_ins) + len(first_outs) + 1)

    log_rates = []
    variance = 0.0
    for gains in (first_ins, first_outs):
        gained = int(gains.sum()) + _PRIOR_EVENTS
        log_rates.append(math.log(gained / (len(gains) + _PRIOR_EVENTS / common_rate)))
        squares = int(gains @ gains) - int(gains.sum()) ** 2 / max(len(gains), 1)
        variance += (squares + _PRIOR_EVENTS) / gained**2
    return log_rates[0] - log_rates[1], variance


def _chance_that_both_stay_lone(
    lone_shares: list[float], *, sizes: Offsets, earlier_steps: int
) -> float:
    """The chance for two nodes of one edge, from the chance for each. They share their birth.

    The total score grows as the number of steps. So a node that is born at step x stays lone until
    step y with the chance ``(x / y)**activity``, and the activities of two nodes add.
    """
    last_step = earlier_steps + sizes.cumsum()
    is_long = sizes > 1
    long_sizes = sizes[is_long]
    log_growth = np.log(last_step[is_long] / (last_step[is_long] - long_sizes + 1))

    def lone_share(activity: float) -> float:
        # This is the mean over x in each moment.
        means = np.expm1(-(activity + 1) * log_growth) / ((activity + 1) * np.expm1(-log_growth))
        return 1 - float(long_sizes @ (1 - means)) / int(sizes.sum())

    def activity_for(share: float) -> float:
        if share >= lone_share(0):
            return 0.0
        if share <= lone_share(_HIGHEST_ACTIVITY):
            return _HIGHEST_ACTIVITY
        root = optimize.brentq(
            lambda x: lone_share(math.expm1(x)) - share, 0, math.log1p(2 * _HIGHEST_ACTIVITY)
        )
        return math.expm1(root)

    return max(lone_share(sum(map(activity_for, lone_shares))), _NEARLY_ZERO)
