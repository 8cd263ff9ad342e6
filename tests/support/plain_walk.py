"""The attributed random walk in plain Python, written from the model's definition."""

import random
from collections import defaultdict


def _seed_node(node, values, same, chance_of_same, rng):
    """``same`` has the older nodes of the newcomer's own value."""
    if not 0 < len(same) < node:
        return rng.randrange(node)
    if rng.random() < chance_of_same:
        return rng.choice(same)
    while True:
        other = rng.randrange(node)
        if values[other] != values[node]:
            return other


def plain_arw(edges, values, links, *, p_same, p_diff, p_jump, p_out, seed):
    """All edges, once a newcomer has arrived for each of ``links``; ``values`` covers all nodes."""
    rng, edges = random.Random(seed), list(edges)
    successors, predecessors, members = defaultdict(list), defaultdict(list), defaultdict(list)

    def connect(new):
        for u, v in new:
            successors[u].append(v)
            predecessors[v].append(u)

    def pick_seed(node):
        return _seed_node(node, values, members[values[node]], p_same / (p_same + p_diff), rng)

    connect(edges)
    for node, value in enumerate(values):
        wanted = min(links[node - len(values)], node) if node >= len(values) - len(links) else 0
        linked = {}
        at = start = pick_seed(node) if wanted else None
        for _ in range(round(1000 / max(p_same, p_diff))):
            if len(linked) == wanted:
                break
            if rng.random() < (p_same if values[at] == value else p_diff):
                linked[node, at] = None
            if rng.random() < p_jump:
                at = start
            else:
                ways = successors[at], predecessors[at]
                options = ways[0] or ways[1] if rng.random() < p_out else ways[1] or ways[0]
                at, start = (rng.choice(options), start) if options else (pick_seed(node),) * 2
        connect(linked)
        edges += linked
        members[value].append(node)
    return edges
