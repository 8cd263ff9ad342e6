"""Compare samples with an exact distribution."""

from collections import Counter

import numpy as np
from scipy import stats

#: Tests are seeded, so this is the chance that a change of stream fails one for no reason.
LEVEL = 1e-4


def p_value(samples, law):
    """Chi-square, with rare outcomes pooled; 0 if an impossible outcome was seen."""
    counts = Counter(samples)
    if any(law.get(outcome, 0) == 0 for outcome in counts):
        return 0.0
    assert abs(sum(law.values()) - 1) < 1e-9
    total = counts.total()
    observed, expected = [0], [0.0]
    for outcome, probability in sorted(law.items(), key=lambda item: item[1]):
        if expected[-1] >= 10:
            observed.append(0)
            expected.append(0.0)
        observed[-1] += counts[outcome]
        expected[-1] += total * probability
    assert len(expected) > 1, "a law with one outcome tests nothing"
    return stats.chisquare(observed, np.array(expected) * total / sum(expected)).pvalue


def assert_follows(samples, law):
    assert p_value(samples, law) > LEVEL


class Discrete:
    """A distribution on a few values, which the package can draw from and a test can list."""

    def __init__(self, law):
        self.law = law
        self.values, self.sums = np.array(list(law)), np.cumsum(list(law.values()))

    def __call__(self, rng, size):
        return self.values[self.sums.searchsorted(rng.random(size))]


def law_of(distribution):
    return distribution.law if isinstance(distribution, Discrete) else {distribution: 1.0}
