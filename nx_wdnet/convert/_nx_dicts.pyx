"""Read and fill NetworkX's nested dicts directly, which its methods do several times slower.

This is the only module that relies on their layout (``_node``, ``_adj``, ``_pred``). The tests
hold it to the results of NetworkX's public methods, order and shared dicts included.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch

import numpy as np

from .._util._grouping import group_by


cdef enum:
    AHEAD = 8  # edges between a prefetch and its use


cdef inline int answer_interrupt(Py_ssize_t done) except -1:
    return PyErr_CheckSignals() if done & 0x3FFF == 0 else 0


def attribute_dicts(Py_ssize_t size, dict columns):
    """One dict per row of the columns (lists), without the values that are None."""
    cdef list keys = list(columns), lists = list(columns.values()), rows = []
    cdef dict row, blank = dict.fromkeys(keys)
    cdef Py_ssize_t i, k
    for i in range(size):
        answer_interrupt(i)
        row = blank.copy()  # which takes its table whole, with no hashing or growing
        for k in range(len(keys)):
            value = (<list>lists[k])[i]
            if value is None:
                del row[keys[k]]
            else:
                row[keys[k]] = value
        rows.append(row)
    return rows


def fill_graph(G, list labels, list node_dicts, source, target, list edge_dicts):
    """Add nodes and edges to an empty graph, using up ``edge_dicts``.

    Unless it is a multigraph, no two edges are parallel.
    """
    cdef bint multi = G.is_multigraph()
    G._node.update(zip(labels, node_dicts))
    G._adj.update(G._node)  # sizes the table at once; the values are replaced
    if G.is_directed():
        G._pred.update(G._node)
        _fill_rows(G._adj, labels, source, target, edge_dicts, multi, False)
        _fill_rows(G._pred, labels, target, source, edge_dicts, False, False)
    else:
        near, far = np.column_stack([source, target]), np.column_stack([target, source])
        _fill_rows(G._adj, labels, near.ravel(), far.ravel(), edge_dicts, multi, True)


cdef _fill_rows(dict rows, list labels, near, far, list entries, bint keyed, bint paired):
    """Give each node the dict of its neighbours, in the order of the edges.

    Filling one dict at a time keeps it in the cache. ``paired`` says that each edge is listed
    twice running, once from each end. With ``keyed``, an edge's entry is replaced at first sight
    by the dict that it shares with its parallel edges.
    """
    offsets, order = group_by(near, len(labels))
    cdef const int64_t[::1] starts = offsets, listed = order
    cdef const int32_t[::1] others = far[order]
    cdef Py_ssize_t node, i, edge
    cdef bint second_sight
    cdef dict row, parallel
    for node in range(len(labels)):
        answer_interrupt(node)
        row = {}
        for i in range(starts[node], starts[node + 1]):
            answer_interrupt(i)
            if i + 2 * AHEAD < others.shape[0]:
                prefetch(PySequence_Fast_ITEMS(labels) + others[i + 2 * AHEAD])
                prefetch(PySequence_Fast_ITEMS(entries) + (listed[i + 2 * AHEAD] >> paired))
                prefetch(PyList_GET_ITEM(labels, others[i + AHEAD]))
                prefetch(PyList_GET_ITEM(entries, listed[i + AHEAD] >> paired))
            edge = listed[i] >> paired
            second_sight = paired and (others[i] < node or others[i] == node and listed[i] & 1)
            if keyed and not second_sight:
                parallel = row.setdefault(labels[others[i]], {})
                parallel[len(parallel)] = entries[edge]
                entries[edge] = parallel
            else:
                row[labels[others[i]]] = entries[edge]
        rows[labels[node]] = row


def read_edges(G, rows, list labels, bint labels_are_indices):
    """Source and target indices and the attribute dict of each edge of G's adjacency ``rows``."""
    cdef bint directed = G.is_directed(), multi = G.is_multigraph()
    cdef dict index = {} if labels_are_indices else dict(zip(labels, range(len(labels))))
    cdef list edge_dicts = []
    cdef int32_t[:, ::1] ends = np.empty((2 * len(labels) + 16, 2), dtype=np.int32)
    cdef unsigned char[::1] done = np.zeros(len(labels), dtype=np.uint8)
    cdef Py_ssize_t size = 0, i, j
    for u, neighbours in rows.items():
        i = _position(u, index, len(labels))
        answer_interrupt(i << 10)
        for v, entry in neighbours.items():
            j = _position(v, index, len(labels))
            if done[j]:
                continue
            if multi:
                for data in entry.values():
                    edge_dicts.append(data)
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


def read_attribute(list dicts, key, default):
    """The value under ``key`` in each dict, or else ``default``; None if no dict has the key."""
    for holder in dicts:
        if key in holder:
            return [
                (<dict>d).get(key, default) if type(d) is dict else d.get(key, default)
                for d in dicts
            ]
