"""Probabilities that are estimated by shares: of the scenarios, and of a reply."""

import math
from collections.abc import Mapping

from ...generators.attachment._pa_arguments import SCENARIOS
from ._estimate import BOUNDARY, FIXED, ScoreFit


def boundary_shares(params: Mapping[str, float]) -> dict[str, str]:
    """Notes for the scenarios that never or always occur."""
    return {name: BOUNDARY for name in SCENARIOS if params[name] in (0, 1)}


def fit_shares(counts: Mapping[str, int], fixed: Mapping[str, float]) -> ScoreFit:
    """The outcomes that are not ``fixed`` share what those leave."""
    held = {name: fixed[name] for name in counts if name in fixed}
    rest = 1 - math.fsum(held.values())
    rest = 0.0 if abs(rest) < 1e-9 else rest
    trials = sum(count for name, count in counts.items() if name not in held)
    free = [name for name in counts if name not in held]
    if rest < 0 or (rest > 0 and not free):
        raise ValueError(f"the probabilities in fixed must allow a sum of 1, got {held}")
    fit = ScoreFit({}, dict.fromkeys(counts, math.nan), dict.fromkeys(held, FIXED))
    for name, count in counts.items():
        share = count / trials if trials else 1 / max(len(free), 1)
        fit.estimates[name] = probability = held.get(name, rest * share)
        if count and probability == 0:
            raise ValueError(f"fixed={held} gives {name} no chance, but G has {count} such edge(s)")
        fit.log_likelihood += count * math.log(probability) if count else 0
        if name not in held:
            if trials and 0 < share < 1:
                fit.stderr[name] = rest * math.sqrt(share * (1 - share) / trials)
            else:
                fit.notes[name] = BOUNDARY
    return fit
