"""Read and fill the C structure behind an ``igraph.Graph``.

This is the only module that relies on its layout. Call it only where ``_igraph_direct.allowed``
says so. The declarations follow C igraph 1.0.0 (``igraph_datatype.h``, ``igraph_vector_type.h`` and
``caching.h``) and python-igraph 1.0.0 (``attributes.h`` and ``graphobject.h``).
"""

from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uintptr_t
from libc.stdlib cimport free, malloc

from nx_wdnet._util._pages cimport ask_for_huge_pages
from nx_wdnet._util._grouping cimport groups_of, sort_both_ways

import numpy as np


cdef enum:
    FROM, TO, BY_FROM, BY_TO, FROM_OFFSETS, TO_OFFSETS, VECTORS


cdef struct Vector:  # igraph allocates it by malloc, and never with a size of 0
    int64_t* begin
    int64_t* end_of_storage
    int64_t* end


cdef struct Attributes:
    PyObject* dicts[3]  # of the graph, the vertices and the edges
    PyObject* name_index


cdef struct Cache:
    uint8_t values[7]
    uint32_t known  # a bit for each property, such as being simple or connected


cdef struct Graph:
    int64_t n
    uint8_t directed
    Vector vectors[VECTORS]  # an undirected edge goes from its larger end
    Attributes* attributes
    Cache* cache


cdef Graph* graph_of(G) except NULL:
    return <Graph*><uintptr_t>G._raw_pointer()


def fits(G, Py_ssize_t object_size):
    """Whether the structure has the size and the counts that it should. It follows no pointer."""
    cdef Graph* g = graph_of(G)
    if <char*>g != <char*><PyObject*>G + sizeof(PyObject):
        return False
    if object_size != sizeof(PyObject) + sizeof(Graph) + 4 * sizeof(PyObject*):
        return False
    lengths = [g.vectors[i].end - g.vectors[i].begin for i in range(VECTORS)]
    return (
        (g.n, g.directed) == (G.vcount(), G.is_directed())
        and lengths == [G.ecount()] * 4 + [G.vcount() + 1] * 2
        and all([g.vectors[i].end <= g.vectors[i].end_of_storage for i in range(VECTORS)])
        and g.attributes != NULL
        and g.cache != NULL
    )


def contents(G):
    """The six vectors as lists, and the mask of the cached properties."""
    cdef Graph* g = graph_of(G)
    vectors = [
        [g.vectors[i].begin[j] for j in range(g.vectors[i].end - g.vectors[i].begin)]
        for i in range(VECTORS)
    ]
    return vectors, g.cache.known


def attribute_lists(G):
    """The graph's own dicts of vertex and of edge attributes, which hold a list each."""
    cdef Attributes* attributes = graph_of(G).attributes
    return <object>attributes.dicts[1], <object>attributes.dicts[2]


def read_ends(G):
    """The ends of the edges, as ``get_edgelist`` has them. The vertices must fit 32 bits."""
    cdef Graph* g = graph_of(G)
    cdef Py_ssize_t i, end, size = g.vectors[FROM].end - g.vectors[FROM].begin
    ends = np.empty((2, size), dtype=np.int32)
    cdef int32_t[:, ::1] out = ends
    cdef const int64_t* stored
    if size != g.vectors[FROM].end - g.vectors[FROM].begin:
        raise RuntimeError("the graph was changed while it was read")
    for end in range(2):  # with the GIL, so that no other thread moves the vectors
        stored = g.vectors[end if g.directed else 1 - end].begin
        for i in range(size):
            out[end, i] = <int32_t>stored[i]
    return ends[0], ends[1]


def build(graph_class, int64_t n, source, target, bint directed):
    """The graph that the constructor would make of these edges, its indices in the same order."""
    G = graph_class.__new__(graph_class)  # an empty, undirected graph
    cdef Graph* g = graph_of(G)
    cdef Vector new[VECTORS]
    cdef int64_t i, size, edges = len(source)
    if not directed:
        source, target = np.maximum(source, target), np.minimum(source, target)
    cdef const int32_t[::1] tails = source, heads = target
    for i in range(VECTORS):
        new[i].begin = NULL
    try:
        for i in range(VECTORS):
            size = edges if i < FROM_OFFSETS else n + 1
            new[i].begin = <int64_t*>malloc(max(size, 1) * sizeof(int64_t))
            if new[i].begin == NULL:
                raise MemoryError(f"no memory for an igraph.Graph of {edges:,} edges")
            new[i].end, new[i].end_of_storage = new[i].begin + size, new[i].begin + max(size, 1)
            ask_for_huge_pages(new[i].begin, size * sizeof(int64_t))
        for i in range(edges):
            new[FROM].begin[i], new[TO].begin[i] = tails[i], heads[i]
        sort_both_ways(
            groups_of(tails, n, new[BY_FROM].begin, new[FROM_OFFSETS].begin),
            groups_of(heads, n, new[BY_TO].begin, new[TO_OFFSETS].begin),
        )
        for i in range(VECTORS):  # nothing can fail from here on
            g.vectors[i], new[i] = new[i], g.vectors[i]
        g.n, g.directed, g.cache.known = n, directed, 0
    finally:
        for i in range(VECTORS):
            free(new[i].begin)
    return G
