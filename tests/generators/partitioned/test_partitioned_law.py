"""The partitioned generator has the law of the sequential one."""

from unittest import mock

import numpy as np
import pytest
from laws import LEVEL, Discrete, assert_follows
from pa_law import pa_law
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.generators.partitioned import _frame
from nx_wdnet.generators.partitioned._edges import PartitionKernel, philox_words


def test_philox_gives_the_known_answers_of_random123():
    ones = 2**64 - 1
    assert philox_words(0, 0, 0) == (0xCA00A0459843D731, 0x66C24222C9A845B5)
    assert philox_words(ones, ones, ones) == (0x65B021D60CD8310F, 0x4D02F3222F86DF20)
    digits = 0x243F6A8885A308D3, 0x13198A2E03707344, 0xA4093822299F31D0
    assert philox_words(*digits) == (0x0A5E742C2997341C, 0xB0F883D38000DE5D)


def tables(**arguments):
    """Catch the kernel's tables on their way to Dask."""
    with mock.patch.object(_frame, "lazy_table") as lazy_table:
        wd.PAModel(**arguments).generate_dask(0)
    compute_partition = lazy_table.call_args.args[0]
    model, _key = compute_partition.args
    return model


def grow(model, key, steps, settled):
    """With the nodes numbered by birth."""
    size = steps + 1
    ends = np.empty((2, size), np.int64)
    weights = np.empty(size)
    scenarios = np.empty(size, np.int8)
    kernel = PartitionKernel(model, key=key, settled=settled)
    kernel.fill(
        start=0, size=size, sources=ends[0], targets=ends[1], weights=weights, scenarios=scenarios
    )
    return *np.unique(ends).searchsorted(ends), weights, scenarios


FIVE = {"alpha": 0.2, "beta": 0.4, "gamma": 0.2, "xi": 0.1, "rho": 0.1}
CASES = {
    "alpha": (4, {"alpha": 1, "target_preference": (0, 0, 1, 1, 0.5)}, {1: 1}),
    "light": (3, {"alpha": 0.5, "beta": 0.5, "target_preference": (0, 0, 1, 1, 0)}, {0.25: 1}),
    "five": (3, FIVE | {"source_preference": (1, 1, 0, 0, 3)}, {2: 1}),
    "weights": (2, FIVE, {0.5: 0.3, 1: 0.2, 6: 0.5}),
    "mixed": (3, {"beta": 0.6, "rho": 0.4, "target_preference": (3, 1, 0.5, 1, 0.2)}, {2: 1}),
    "uniform": (3, {"alpha": 0.4, "beta": 0.6, "target_preference": (0, 0, 0, 0, 2)}, {1: 1}),
    "undirected": (2, FIVE | {"directed": False, "preference": (1, 2)}, {0.5: 0.4, 3: 0.6}),
    "negative": (3, FIVE | {"directed": False, "preference": (1, -0.8)}, {1: 1}),
}


@pytest.mark.parametrize("settled", [2, 9])
@pytest.mark.parametrize("case", CASES)
def test_every_outcome_of_a_few_steps(case, settled):
    steps, arguments, weights = CASES[case]
    law = pa_law(steps, [(0, 1, 1)], [(1, 0)] * 2, **arguments, weights=Discrete(weights))
    model = tables(
        **arguments, weights=stats.rv_discrete(values=(list(weights), list(weights.values())))
    )
    rows = (
        zip(
            *(column.tolist() for column in grow(model, key, steps, settled)),
            range(9),
            strict=False,
        )
        for key in range(12_000)
    )
    assert_follows((tuple(edges)[1:] for edges in rows), law)


@pytest.mark.parametrize("directed", [True, False])
def test_larger_graphs_are_like_those_of_generate(directed):
    arguments = FIVE | {"directed": directed, "weights": wd.Resampled([0.5, 1, 1, 2, 3, 9])}
    model, sequential, steps = tables(**arguments), wd.PAModel(**arguments), 1500

    def summary(source, target, weights):
        ins, outs = (np.bincount(ends, weights) for ends in (target, source))
        return ins.max(), outs.max(), np.mean(ins == 0), source.mean(), np.sum(source == target)

    ours = np.array([summary(*grow(model, key, steps, 50)[:3]) for key in range(500)])
    theirs = wd.simulate(
        lambda **options: sequential.generate(steps, **options),
        lambda A: summary(A.source, A.target, A.edge_data["weight"]),
        500,
        seed=1,
    )
    assert stats.mannwhitneyu(ours, theirs).pvalue.min() > LEVEL


def test_late_edges_follow_the_limit():
    """With ins + 1, a share sqrt(x) of the targets at step t were born before x * t."""
    targets = np.empty(20_000, np.int64)
    kernel = PartitionKernel(tables(), key=1, settled=4096)
    kernel.fill(start=2**60, size=len(targets), targets=targets)
    assert stats.kstest(np.sqrt(targets / 2**61), "uniform").pvalue > LEVEL
    assert len(set(targets // 2 % 64)) == 64


@pytest.mark.parametrize("weights", [1e-40, 1e40, wd.Resampled([1e-20] * 50 + [1e20])])
def test_no_scale_of_weights_makes_a_draw_crawl(weights):
    model = tables(**FIVE, weights=weights, target_preference="ins")
    _, target, _, scenario = grow(model, 1, 9000, 4096)
    drawn = target[np.isin(scenario, [1, 2])]
    assert (drawn == 1).all() == (weights == 1e-40)
