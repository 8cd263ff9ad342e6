"""A plan that is kept between calls carries nothing from one graph to the next."""

from functools import partial

import pytest
from graphs import contents

import nx_wdnet as wd

grow = partial(wd.barabasi_albert_graph, create_using=wd.ArrayGraph)


@pytest.mark.parametrize(
    "options", [{}, {"directed": True, "power": 0.5}, {"weights": 2.0, "fitness": 3}]
)
def test_a_kept_plan_grows_what_a_fresh_one_does(options):
    for seed in range(3):
        kept = grow(30, 2, seed, **options)
        fresh = grow(30.0, 2, seed, **options)  # Only a plan for an int is kept.
        assert contents(kept) == contents(fresh)
        kept.graph_data["mark"] = seed
        for column in (*kept.edge_data.values(), *kept.node_data.values()):
            column[:] = 7


def test_an_equal_argument_of_a_wrong_type_is_still_refused():
    grow(30, 1)
    with pytest.raises(TypeError, match="m must be a whole number, got True"):
        grow(30, m=True)
