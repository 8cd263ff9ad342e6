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

from ._consistency import changed_error


cdef enum:  # The graph's vectors, in the order of igraph's fields from, to, oi, ii, os and is.
    FROM
    TO
    BY_FROM
    BY_TO
    FROM_OFFSETS
    TO_OFFSETS
    N_VECTORS


cdef enum:  # The dicts of attributes, in python-igraph's order.
    GRAPH_DICT
    VERTEX_DICT
    EDGE_DICT
    N_DICTS


cdef enum:
    N_CACHED_PROPERTIES = 7
    N_TRAILING_POINTERS = 4  # These follow the C structure in the Python object.


cdef struct Vector:  # igraph allocates it by malloc, and never with a size of 0.
    int64_t* begin
    int64_t* end_of_storage
    int64_t* end


cdef struct Attributes:
    PyObject* dicts[N_DICTS]
    PyObject* name_index


cdef struct Cache:
    uint8_t values[N_CACHED_PROPERTIES]
    uint32_t known  # It has a bit for each property, such as being simple or connected.


cdef struct Graph:
    int64_t n
    uint8_t directed
    Vector vectors[N_VECTORS]  # An undirected edge goes from its larger end.
    Attributes* attributes
    Cache* cache


cdef Graph* _structure_of(G) except NULL:
    return <Graph*><uintptr_t>G._raw_pointer()


cdef Py_ssize_t _length(Vector vector) noexcept:
    return vector.end - vector.begin


cdef int64_t _proper_length(int vector, int64_t n_vertices, int64_t n_edges) noexcept:
    if vector == FROM_OFFSETS or vector == TO_OFFSETS:
        return n_vertices + 1
    return n_edges


def fits(G, Py_ssize_t object_size):
    """Tell whether the structure has the size and the counts that it should.

    This follows no pointer, so it is safe on a structure of another layout.
    """
    cdef Graph* graph = _structure_of(G)
    cdef Py_ssize_t trailing_size = N_TRAILING_POINTERS * sizeof(PyObject*)
    cdef int i
    if <char*>graph != <char*><PyObject*>G + sizeof(PyObject):
        return False
    if object_size != sizeof(PyObject) + sizeof(Graph) + trailing_size:
        return False
    if graph.n != G.vcount() or graph.directed != G.is_directed():
        return False
    for i in range(N_VECTORS):
        if _length(graph.vectors[i]) != _proper_length(i, G.vcount(), G.ecount()):
            return False
        if graph.vectors[i].end > graph.vectors[i].end_of_storage:
            return False
    return graph.attributes != NULL and graph.cache != NULL


def contents(G):
    """Return the six vectors as lists, and the mask of the cached properties."""
    cdef Graph* graph = _structure_of(G)
    cdef Vector vector
    vectors = []
    for i in range(N_VECTORS):
        vector = graph.vectors[i]
        vectors.append([vector.begin[j] for j in range(_length(vector))])
    return vectors, graph.cache.known


def attribute_lists(G):
    """Return the graph's own dicts of vertex and of edge attributes, which hold a list each."""
    cdef Attributes* attributes = _structure_of(G).attributes
    return <object>attributes.dicts[VERTEX_DICT], <object>attributes.dicts[EDGE_DICT]


def read_ends(G):
    """Return the edges' ends, as ``get_edgelist`` has them. The vertices must fit 32 bits."""
    cdef Graph* graph = _structure_of(G)
    cdef Py_ssize_t n_edges = _length(graph.vectors[FROM])
    ends = np.empty((2, n_edges), dtype=np.int32)
    cdef int32_t[:, ::1] view = ends
    if n_edges != _length(graph.vectors[FROM]):
        raise RuntimeError("the graph was changed while it was read")

    cdef const int64_t* source = graph.vectors[FROM].begin
    cdef const int64_t* target = graph.vectors[TO].begin
    if not graph.directed:  # get_edgelist gives the smaller end first.
        source, target = target, source

    # The GIL is held, so that no other thread moves the vectors.
    cdef Py_ssize_t edge
    for edge in range(n_edges):
        view[0, edge] = <int32_t>source[edge]
    for edge in range(n_edges):
        view[1, edge] = <int32_t>target[edge]
    return ends[0], ends[1]


cdef bint _allocate(Vector* vector, int64_t length) noexcept:
    """Give a vector room for ``length`` integers, and tell whether there was memory for it."""
    cdef int64_t capacity = max(length, 1)
    vector.begin = <int64_t*>malloc(capacity * sizeof(int64_t))
    if vector.begin == NULL:
        return False
    vector.end = vector.begin + length
    vector.end_of_storage = vector.begin + capacity
    ask_for_huge_pages(vector.begin, length * sizeof(int64_t))
    return True


def build(graph_class, int64_t n, source, target, *, bint directed):
    """Return the graph that the constructor would make, with its indices in the same order."""
    G = graph_class.__new__(graph_class)  # This is an empty, undirected graph.
    cdef Graph* graph = _structure_of(G)
    cdef Vector vectors[N_VECTORS]
    cdef int64_t n_edges = len(source)
    cdef int64_t edge
    cdef uint32_t largest_end = 0
    cdef int i
    if not directed:
        source, target = np.maximum(source, target), np.minimum(source, target)
    cdef const int32_t[::1] sources = source
    cdef const int32_t[::1] targets = target
    if sources.shape[0] != n_edges or targets.shape[0] != n_edges:
        raise changed_error("the graph")

    for i in range(N_VECTORS):
        vectors[i].begin = NULL
    try:
        for i in range(N_VECTORS):
            if not _allocate(&vectors[i], _proper_length(i, n, n_edges)):
                raise MemoryError(f"no memory for an igraph.Graph of {n_edges:,} edges")
        for edge in range(n_edges):
            vectors[FROM].begin[edge] = sources[edge]
            vectors[TO].begin[edge] = targets[edge]
            # A negative index is a huge one when it is read as unsigned.
            largest_end = max(largest_end, <uint32_t>sources[edge], <uint32_t>targets[edge])
        if n_edges > 0 and largest_end >= n:
            raise changed_error("the graph")
        sort_both_ways(
            groups_of(sources, n, vectors[BY_FROM].begin, vectors[FROM_OFFSETS].begin),
            groups_of(targets, n, vectors[BY_TO].begin, vectors[TO_OFFSETS].begin),
        )
        # Nothing can fail from here on. After the swap it is the old vectors that are freed.
        for i in range(N_VECTORS):
            graph.vectors[i], vectors[i] = vectors[i], graph.vectors[i]
        graph.n = n
        graph.directed = directed
        graph.cache.known = 0
    finally:
        for i in range(N_VECTORS):
            free(vectors[i].begin)
    return G
