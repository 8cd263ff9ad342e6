"""Users publish seeds, so a seed keeps its graph from one release to the next.

A digest in reference/streams.json changes only if its law was wrong, and the changelog says so.
"""

import json
from pathlib import Path

import pytest
from streams import CALLS, digest, ring, run

RELEASED = json.loads((Path(__file__).parent / "reference" / "streams.json").read_text())


@pytest.mark.parametrize("name", sorted(RELEASED.keys() | CALLS.keys()))
def test_a_seed_keeps_its_graph(name):
    assert run(name) == RELEASED[name]


def test_a_digest_sees_an_end_a_weight_and_an_attribute():
    graphs = [ring(9) for _ in range(4)]
    graphs[1].add_edge(0, 5, **graphs[1].edges[0, 1])
    graphs[1].remove_edge(0, 1)
    graphs[2].edges[0, 1]["weight"] += 1e-6
    graphs[3].nodes[4]["kind"] = "c"
    assert len({digest(G) for G in graphs}) == 4
