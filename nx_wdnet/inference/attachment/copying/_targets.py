"""The set of targets of each newcomer, and the links among them."""

from dataclasses import dataclass

import numpy as np

from ...._util._grouping import group_by
from ...._util.types import Indices, Offsets
from .._draws import NodeDraws

_PAIRS_PER_BLOCK = 2**20  # So many references of targets are looked up at a time.


@dataclass(frozen=True, kw_only=True)
class TargetSets:
    """The newcomers with a draw, by period and then by kind, and their targets by number.

    Nothing here depends on the order of a newcomer's rows. An edge between two targets makes two
    *offers*: its source offers its target as a reference, and its target offers its source as a
    citer. The offers are grouped by the draw that is offered.
    """

    # These have an entry for each newcomer, and the first has one more.
    first_draw: Offsets
    period: Offsets
    kind: Indices
    draw_in_log: Offsets  # The position of one of its draws among those of `NodeDraws`.

    # These have an entry for each draw, and the second has one more.
    nodes: Indices
    first_offer: Offsets

    # These have an entry for each offer.
    giver: Indices  # The position, among the newcomer's targets, of the one that makes it.
    is_reference: Indices
    reverse: Offsets  # The other offer of the same edge.

    # The citers of node v are neighbours[first_neighbour[2 * v] :], in order of time, and its
    # references follow from first_neighbour[2 * v + 1].
    first_neighbour: Offsets
    neighbours: Indices

    @classmethod
    def of(cls, draws: NodeDraws) -> "TargetSets":
        """Read the draws of a directed graph without parallel edges."""
        kinds = np.zeros(len(draws.born), np.int32) if draws.kinds is None else draws.kinds
        senders = draws.sender[draws.is_drawn]
        nodes = draws.ends[draws.is_drawn]
        order = np.lexsort((nodes, senders, kinds[senders], draws.born[senders]))
        senders = senders[order]
        nodes = nodes[order]
        is_first = np.diff(senders, prepend=-1) != 0
        starts = np.flatnonzero(is_first)
        newcomer = is_first.cumsum() - 1

        by_time = np.lexsort((draws.ends, draws.sender))
        source = draws.sender[by_time]
        target = draws.ends[by_time]
        lists = np.concatenate([2 * target, 2 * source + 1]).astype(np.int32)
        first_neighbour, entries = group_by(lists, 2 * len(draws.born))
        neighbours = np.concatenate([source, target])[entries]

        citing, cited = _edges_among_targets(nodes, newcomer, first_neighbour, neighbours)
        offered = np.concatenate([cited, citing])
        givers = np.concatenate([citing, cited])
        first_offer, offers = group_by(offered.astype(np.int32), len(nodes))
        position_of_offer = np.argsort(offers)
        return cls(
            first_draw=np.append(starts, len(nodes)),
            period=draws.born[senders[starts]].astype(np.int64),
            kind=kinds[senders[starts]],
            draw_in_log=order[starts],
            nodes=nodes,
            first_offer=first_offer,
            giver=(givers - starts[newcomer[givers]])[offers].astype(np.int32),
            is_reference=(offers < len(cited)).astype(np.int32),
            reverse=np.roll(position_of_offer, len(cited))[offers],
            first_neighbour=first_neighbour,
            neighbours=neighbours,
        )

    @property
    def sizes(self) -> Offsets:
        """The number of each newcomer's targets."""
        return np.diff(self.first_draw)


def _edges_among_targets(
    nodes: Indices, newcomer: Offsets, first_neighbour: Offsets, neighbours: Indices
) -> tuple[Offsets, Offsets]:
    """The pairs of one newcomer's draws in which the first node links to the second."""
    num_nodes = len(first_neighbour) // 2
    keys = newcomer * num_nodes + nodes  # They are in rising order.
    first_reference = first_neighbour[2 * nodes + 1]
    counts = first_neighbour[2 * nodes + 2] - first_reference
    block = counts.cumsum() // _PAIRS_PER_BLOCK

    citing = []
    cited = []
    for draws in np.split(np.arange(len(nodes)), np.flatnonzero(np.diff(block)) + 1):
        sizes = counts[draws]
        owner = draws.repeat(sizes)
        rank = np.arange(len(owner)) - (sizes.cumsum() - sizes).repeat(sizes)
        wanted = newcomer[owner] * num_nodes + neighbours[first_reference[owner] + rank]
        found = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
        is_target = keys[found] == wanted
        citing.append(owner[is_target])
        cited.append(found[is_target])
    return np.concatenate(citing), np.concatenate(cited)
