"""The exact law of a tiny preferential attachment run, by following every branch.

This is written from the model's definition and shares no code with the package.
"""

from collections import defaultdict
from itertools import product
from types import SimpleNamespace

from laws import law_of

DEFAULTS = {
    **dict.fromkeys(["alpha", "beta", "gamma", "xi", "rho"], 0),
    **dict.fromkeys(["beta_loops", "source_first", "directed"], True),
    **dict.fromkeys(["source_replace", "target_replace", "replace"], True),
    **dict.fromkeys(["weights", "edges_per_step", "fitness"], 1),
    "source_preference": (1, 1, 0, 0, 1),
    "target_preference": (0, 0, 1, 1, 1),
    "preference": (1, 1),
    "group_probs": [1],
    "reciprocal_probs": [[0]],
    "reciprocal_loops": False,
    **dict.fromkeys(["source_aging", "target_aging", "aging", "times", "births"]),
}


def pa_law(steps, edges, nodes, **arguments):
    """From ``edges`` (u, v, weight) and ``nodes`` (fitness, group) to {new edges: probability}.

    A new edge is (u, v, weight, scenario, step).
    """
    model = SimpleNamespace(**{**DEFAULTS, **arguments})
    states = {(tuple((*edge, 0, 0) for edge in edges), tuple(nodes)): 1.0}
    for step in range(1, steps + 1):
        following = defaultdict(float)
        for state, p in states.items():
            scores = _aged_scores(model, model.times or range(1, steps + 1), step, *state)
            for count, q in law_of(model.edges_per_step).items():
                for after, r in _rest_of_step(
                    model, step, scores, state, count=count, banned=(set(), set())
                ):
                    following[after] += p * q * r
        states = following
    law = defaultdict(float)
    for (grown, _), p in states.items():
        law[grown[len(edges) :]] += p
    return {outcome: p for outcome, p in law.items() if p}


def _aged_scores(model, times, step, edges, nodes):
    """On the graph as it was before the period. An aging is a function of one age."""
    now = times[step - 1]
    edges = [edge for edge in edges if edge[4] == 0 or times[edge[4] - 1] < now]
    births = dict(enumerate(model.births or ()))
    for u, v, _, _, when in edges:
        for node in (u, v):
            births.setdefault(node, times[when - 1] if when else times[0] - 1)
    agings = (model.source_aging, model.target_aging) if model.directed else [model.aging] * 2
    return [
        [score * (aging(now - births[node]) if aging else 1) for node, score in enumerate(scores)]
        for scores, aging in zip(_scores(model, edges, nodes[: len(births)]), agings, strict=True)
    ]


def _scores(model, edges, nodes):
    sources, targets = [], []
    for node, (fitness, _) in enumerate(nodes):
        outs = sum(edge[2] for edge in edges if edge[0] == node)
        ins = sum(edge[2] for edge in edges if edge[1] == node)
        for scores, f in (sources, model.source_preference), (targets, model.target_preference):
            if not model.directed:
                g = model.preference
                value = g(outs + ins) if callable(g) else (outs + ins) ** g[0] + g[1]
            else:
                value = (
                    f(outs, ins) if callable(f) else f[0] * outs ** f[1] + f[2] * ins ** f[3] + f[4]
                )
            scores.append(fitness * value)
    return sources, targets


def draws(scores, banned):
    """(node, probability), or (None, 1) if nothing can be drawn."""
    live = {node: s for node, s in enumerate(scores) if s > 0 and node not in banned}
    return [(node, s / sum(live.values())) for node, s in live.items()] or [(None, 1.0)]


def _ends(model, scores, new, no_source, no_target):
    """(scenario, u, v, probability)."""
    sources, targets = scores
    for v, p in draws(targets, no_target):
        yield 1, new, v, p * model.alpha
    for u, p in draws(sources, no_source):
        yield 3, u, new, p * model.gamma
    yield 4, new, new + 1, model.xi
    yield 5, new, new, model.rho
    order = [(sources, no_source), (targets, no_target)][:: 1 if model.source_first else -1]
    for first, p in draws(*order[0]):
        also = set() if model.beta_loops and model.replace else {first}
        for second, q in draws(order[1][0], order[1][1] | also):
            u, v = (first, second) if model.source_first else (second, first)
            yield 2, u, v, p * q * model.beta


def _rest_of_step(model, step, scores, state, *, count, banned):
    no_source, no_target = banned
    if count == 0:
        yield state, 1.0
        return
    edges, nodes = state
    kinds = [
        ((fitness, group), p * q)
        for fitness, p in law_of(model.fitness).items()
        for group, q in enumerate(model.group_probs)
    ]
    for scenario, u, v, p in _ends(model, scores, len(nodes), no_source, no_target):
        if p == 0:
            continue
        if u is None or v is None:
            yield state, p
            continue
        both = set() if model.replace else {u, v}
        now_banned = (
            no_source | both | (set() if model.source_replace else {u}),
            no_target | both | (set() if model.target_replace else {v}),
        )
        for born in product(kinds, repeat=max(0, max(u, v) + 1 - len(nodes))):
            grown, q = nodes, p
            for kind, r in born:
                grown, q = (*grown, kind), q * r
            for added, r in _weighted_edges(model, step, scenario, u, v, nodes=grown):
                after = (edges + added, grown)
                for final, s in _rest_of_step(
                    model, step, scores, after, count=count - 1, banned=now_banned
                ):
                    yield final, q * r * s


def _weighted_edges(model, step, scenario, u, v, *, nodes):
    back = model.reciprocal_probs[nodes[v][1]][nodes[u][1]] * (u != v or model.reciprocal_loops)
    for weight, p in law_of(model.weights).items():
        edge = (u, v, weight, scenario, step)
        yield (edge,), p * (1 - back)
        for other, q in law_of(model.weights).items() if back else ():
            yield (edge, (v, u, other, 6, step)), p * q * back
