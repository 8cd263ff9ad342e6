"""Read and fill NetworkX's nested dicts directly, which its methods do several times slower.

This is the only module that relies on their layout (``_node``, ``_adj``, ``_pred``). The tests
hold it to the results of NetworkX's public methods, order and shared dicts included.
"""

from cpython.dict cimport PyDict_GetItemWithError
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport int32_t

import numpy as np

from nx_wdnet._util._portable cimport prefetch


cdef enum:
    AHEAD = 8  # edges between a prefetch and its use


cdef inline int answer_interrupt(Py_ssize_t done) except -1:
    return PyErr_CheckSignals() if done & 0x3FFF == 0 else 0


def attribute_dicts(Py_ssize_t size, dict columns):
    """One dict per row of the columns (lists), without the values that are None."""
    cdef list keys = list(columns), lists = list(columns.values()), rows = []
    cdef dict row
    cdef Py_ssize_t i, k
    for i in range(size):
        answer_interrupt(i)
        row = {}
        for k in range(len(keys)):
            value = (<list>lists[k])[i]
            if value is not None:
                row[keys[k]] = value
        rows.append(row)
    return rows


def fill_graph(G, list labels, list node_dicts, const int32_t[::1] source,
               const int32_t[::1] target, list edge_dicts):
    """Add nodes and edges to an empty graph. Unless it is a multigraph, no two are parallel."""
    cdef bint directed = G.is_directed(), multi = G.is_multigraph()
    cdef list successors = attribute_dicts(len(labels), {})
    cdef list predecessors = attribute_dicts(len(labels), {}) if directed else successors
    cdef Py_ssize_t i, size = source.shape[0]
    cdef int32_t ahead
    cdef PyObject* found
    cdef dict row
    G._node.update(zip(labels, node_dicts))
    G._adj.update(zip(labels, successors))
    if directed:
        G._pred.update(zip(labels, predecessors))
    for i in range(size):
        answer_interrupt(i)
        if i + 2 * AHEAD < size:
            ahead = target[i + AHEAD]
            prefetch(PyList_GET_ITEM(predecessors, ahead))
            prefetch(PyList_GET_ITEM(labels, ahead))
        u, v = labels[source[i]], labels[target[i]]
        row = <dict>successors[source[i]]
        entry = edge_dicts[i]
        if multi:
            found = PyDict_GetItemWithError(row, v)
            if found != NULL:
                (<dict>found)[len(<dict>found)] = entry
                continue
            entry = {0: entry}
        row[v] = entry
        (<dict>predecessors[target[i]])[u] = entry


def read_edges(G, list labels, bint labels_are_indices):
    """Source and target indices and the attribute dict of each edge, in ``G.edges`` order."""
    cdef bint directed = G.is_directed(), multi = G.is_multigraph()
    cdef dict index = {} if labels_are_indices else dict(zip(labels, range(len(labels))))
    cdef list edge_dicts = []
    cdef int32_t[:, ::1] ends = np.empty((2 * len(labels) + 16, 2), dtype=np.int32)
    cdef unsigned char[::1] done = np.zeros(len(labels), dtype=np.uint8)
    cdef Py_ssize_t size = 0, i, j
    for u, neighbours in G._adj.items():
        answer_interrupt(0)
        i = _position(u, index, len(labels))
        for v, entry in neighbours.items():
            j = _position(v, index, len(labels))
            if done[j]:
                continue
            if multi:
                edge_dicts.extend(entry.values())
            else:
                edge_dicts.append(entry)
            if len(edge_dicts) > ends.shape[0]:
                ends = np.resize(ends, (2 * len(edge_dicts), 2))
            while size < len(edge_dicts):
                ends[size, 0], ends[size, 1] = i, j
                size += 1
        done[i] = not directed
    pairs = np.asarray(ends)[:size]
    return pairs[:, 0].copy(), pairs[:, 1].copy(), edge_dicts


cdef inline Py_ssize_t _position(node, dict index, Py_ssize_t size) except -1:
    cdef Py_ssize_t position = index[node] if index else int(node)
    if not 0 <= position < size:
        raise KeyError(node)
    return position


def read_attribute(list dicts, key):
    """The value under ``key`` in each dict, or None."""
    return [(<dict>d).get(key) if type(d) is dict else d.get(key) for d in dicts]
