"""Ctrl-C stops each kernel of copying."""

import pytest
from processes import assert_interruptible

SETUP = """
import numpy as np
from dataclasses import replace
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.attachment._draws import NodeDraws
from nx_wdnet.inference.attachment._likelihood import ScoreLikelihood
from nx_wdnet.inference.attachment.copying._likelihood import SetLikelihood
from nx_wdnet.inference.history._of_nodes import log_of_nodes

# The last node links to all the others, so that its order alone takes minutes.
size = 50_000
G = wd.ArrayGraph(np.full(size, size), np.arange(size))
log = log_of_nodes(CallerGraph(G), np.arange(size + 1) // size)
draws = replace(NodeDraws.of(log, "target"), distinct=True)
sets = SetLikelihood(draws, of_score=ScoreLikelihood(draws, aging=None, unit=1), aging=None)
params = dict.fromkeys(["delta", "power", "aging_scale", "affinity"], 1) | {"aging": 0}
params |= dict.fromkeys(["references", "citers", "selectivity"], 0.5)
rng = np.random.default_rng(1)
"""


@pytest.mark.parametrize(
    ("setup", "call"),
    [
        (SETUP, "sets.sample(params, count=32, rng=rng)"),
        (SETUP, "sets.value(params, rng)"),
        (
            "copying = {'references': 1e-3}",
            "wd.barabasi_albert_graph(10**6, 5, 1, directed=True, copying=copying, method='linear',"
            " create_using=wd.ArrayGraph)",
        ),
    ],
    ids=["sampling", "annealing", "growth"],
)
def test_ctrl_c(setup, call):
    assert_interruptible(setup, call)
