"""Building a large graph leaves the interpreter's allocator and collector as they were."""

import ctypes
import gc

import networkx as nx
import pytest

import nx_wdnet as wd


def arena_allocator():
    fields = (ctypes.c_void_p * 3)()  # These are its context and its two functions.
    ctypes.pythonapi.PyObject_GetArenaAllocator(fields)
    return list(fields)


def test_the_allocator_is_not_replaced_while_a_graph_is_built():
    class Watching(nx.DiGraph):
        def add_edges_from(self, edges):
            self.allocator = arena_allocator()
            super().add_edges_from(edges)

    before = arena_allocator()
    G = wd.ArrayGraph([0], [1], num_nodes=70_000).to_networkx(create_using=Watching)
    assert G.allocator == before


@pytest.mark.parametrize("collecting", [True, False])
def test_the_collector_is_left_as_it_was(collecting):
    if not collecting:
        gc.disable()
    try:
        wd.ArrayGraph([0], [1]).to_networkx()
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
