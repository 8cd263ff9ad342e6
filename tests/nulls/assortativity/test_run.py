"""The record of a rewiring."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import nx_wdnet as wd
from nx_wdnet.nulls.assortativity._run import RewiringRun


class StuckAfterOneSweep:
    """A chain whose coefficients change in its repair and in its first sweep, and never again."""

    wiring = SimpleNamespace(num_edges=3, defects=0)
    visits = 1

    def __init__(self):
        self.values = iter([0.1, 0.2])

    def coefficients(self):
        return np.full(4, next(self.values, 0.3))

    def repair(self, attempts, history):
        return 0

    def sweep(self, attempts, history, quota):
        return 0


def test_a_frozen_chain_is_seen_after_a_repair():
    options = {"tol": 0, "max_sweeps": 9, "keeps_history": False, "report": None}
    graph = wd.ArrayGraph([0, 1, 2], [1, 2, 0])
    run = RewiringRun(StuckAfterOneSweep(), graph=graph, bounds={0: (0.3, 0.3)}, **options)
    run._repair()
    moving = run._begin_stage()
    run._sweep()
    stuck = run._begin_stage()
    run._sweep()
    assert (run._is_frozen(moving), run._is_frozen(stuck)) == (False, True)


@pytest.mark.parametrize("directed", [True, False])
def test_a_rewiring_prints_as_a_table(directed):
    G = nx.gnm_random_graph(60, 300, directed=directed, seed=1)
    target = {("out", "in"): 0.2} if directed else 0.2
    result = wd.rewire_assortativity(G, target, tol=0.02, simple=True, seed=1)
    name = "assortativity_out_in" if directed else "assortativity"
    (row,) = [line.split() for line in str(result).splitlines() if line.startswith(name)]
    expected = [nx.degree_assortativity_coefficient(X) for X in (G, result.graph)]
    assert list(map(float, row[1:])) == pytest.approx(expected, abs=1e-4)
    assert "<table>" in result._repr_html_()
