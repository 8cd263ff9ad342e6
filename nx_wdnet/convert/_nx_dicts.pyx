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
    PREFETCH_DISTANCE = 8  # The number of edges between a prefetch and its use.
    ITEMS_PER_SIGNAL_CHECK = 1 << 14
    ROWS_PER_SIGNAL_CHECK = 16  # A row that is read may hold very many edges.
    SPARE_EDGES = 16


cdef inline int _answer_interrupt(size_t done, size_t interval) except -1:
    if done % interval == 0:
        return PyErr_CheckSignals()
    return 0


def attribute_dicts(Py_ssize_t size, dict columns):
    """Return one dict per row of the columns (lists), without the values that are None."""
    cdef list keys = list(columns)
    cdef list lists = list(columns.values())
    cdef dict template = dict.fromkeys(keys)
    cdef list rows = []
    cdef dict row
    cdef Py_ssize_t i, k
    for i in range(size):
        _answer_interrupt(i, ITEMS_PER_SIGNAL_CHECK)
        row = template.copy()  # A copy takes the hash table whole, with no hashing or growing.
        for k in range(len(keys)):
            value = (<list>lists[k])[i]
            if value is None:
                del row[keys[k]]
            else:
                row[keys[k]] = value
        rows.append(row)
    return rows


def fill_graph(G, *, list labels, list node_dicts, source, target, list edge_dicts):
    """Add nodes and edges to an empty graph, using up ``edge_dicts``.

    Unless it is a multigraph, no two edges may be parallel.
    """
    cdef bint multigraph = G.is_multigraph()
    G._node.update(zip(labels, node_dicts))
    G._adj.update(G._node)  # This sizes the hash table at once; the values are replaced below.
    if G.is_directed():
        G._pred.update(G._node)
        _fill_rows(
            G._adj, labels, source, target, edge_dicts, group_parallel=multigraph, both_ways=False
        )
        # The parallel edges are grouped by then, and the predecessors share the same dicts.
        _fill_rows(
            G._pred, labels, target, source, edge_dicts, group_parallel=False, both_ways=False
        )
    else:
        near = np.column_stack([source, target]).ravel()
        far = np.column_stack([target, source]).ravel()
        _fill_rows(G._adj, labels, near, far, edge_dicts, group_parallel=multigraph, both_ways=True)


cdef _fill_rows(
    dict rows, list labels, near, far, list entries, bint group_parallel, bint both_ways
):
    """Give each node the dict of its neighbours, in the order of the edges.

    Listing i makes ``far[i]`` a neighbour of ``near[i]``. With ``both_ways``, edge e has the
    listings 2e and 2e + 1, one from each end; otherwise it has the listing e. With
    ``group_parallel``, an edge's entry is replaced, when it is first met, by the dict that it
    shares with its parallel edges.

    Filling one node's dict at a time keeps that dict in the processor's cache.
    """
    offsets, order = group_by(near, len(labels))
    cdef const int64_t[::1] starts = offsets
    cdef const int64_t[::1] listings = order
    cdef const int32_t[::1] neighbours = far[order]
    cdef int shift = 1 if both_ways else 0  # A listing, shifted right by this, is its edge.
    cdef Py_ssize_t node, neighbour, edge, i, soon, later
    cdef dict row, parallel_edges
    for node in range(len(labels)):
        _answer_interrupt(node, ITEMS_PER_SIGNAL_CHECK)
        row = {}
        for i in range(starts[node], starts[node + 1]):
            _answer_interrupt(i, ITEMS_PER_SIGNAL_CHECK)

            # An object is fetched in two stages: first its place in the list, then itself.
            soon = i + PREFETCH_DISTANCE
            later = soon + PREFETCH_DISTANCE
            if later < neighbours.shape[0]:
                prefetch(PySequence_Fast_ITEMS(labels) + neighbours[later])
                prefetch(PySequence_Fast_ITEMS(entries) + (listings[later] >> shift))
                prefetch(PyList_GET_ITEM(labels, neighbours[soon]))
                prefetch(PyList_GET_ITEM(entries, listings[soon] >> shift))

            neighbour = neighbours[i]
            edge = listings[i] >> shift
            if not group_parallel or (both_ways and _was_met(node, neighbour, listings[i])):
                row[labels[neighbour]] = entries[edge]
            else:
                parallel_edges = row.setdefault(labels[neighbour], {})
                parallel_edges[len(parallel_edges)] = entries[edge]
                entries[edge] = parallel_edges
        rows[labels[node]] = row


cdef inline bint _was_met(Py_ssize_t node, Py_ssize_t neighbour, int64_t listing) noexcept:
    """Tell whether an undirected edge has been met from its other end already."""
    if neighbour == node:  # Both listings of a loop are in one row, and the odd one is second.
        return listing % 2 == 1
    return neighbour < node


def read_edges(G, rows, list labels, *, bint labels_are_indices):
    """Return the source, the target and the attribute dict of each edge in G's adjacency rows."""
    cdef bint directed = G.is_directed()
    cdef bint multigraph = G.is_multigraph()
    cdef Py_ssize_t n_nodes = len(labels)
    cdef dict positions = {}
    if not labels_are_indices:
        positions = dict(zip(labels, range(n_nodes)))

    # Counting the edges would take a pass of its own, so this array grows as needed.
    cdef int32_t[:, ::1] ends = np.empty((2 * n_nodes + SPARE_EDGES, 2), dtype=np.int32)
    # An undirected edge stands in the rows of both its ends, and is read from the first.
    cdef unsigned char[::1] has_all_edges_read = np.zeros(n_nodes, dtype=np.uint8)
    cdef list edge_dicts = []
    cdef Py_ssize_t n_edges = 0
    cdef Py_ssize_t source, target
    for node, neighbours in rows.items():
        source = _position(node, positions, n_nodes)
        _answer_interrupt(source, ROWS_PER_SIGNAL_CHECK)
        for neighbour, entry in neighbours.items():
            target = _position(neighbour, positions, n_nodes)
            if has_all_edges_read[target]:
                continue
            if multigraph:
                for data in entry.values():
                    edge_dicts.append(data)
            else:
                edge_dicts.append(entry)
            if len(edge_dicts) > ends.shape[0]:
                ends = np.resize(ends, (2 * len(edge_dicts), 2))
            while n_edges < len(edge_dicts):
                ends[n_edges, 0] = source
                ends[n_edges, 1] = target
                n_edges += 1
        if not directed:
            has_all_edges_read[source] = True
    pairs = np.asarray(ends)[:n_edges]
    return pairs[:, 0].copy(), pairs[:, 1].copy(), edge_dicts


cdef inline Py_ssize_t _position(node, dict positions, Py_ssize_t n_nodes) except -1:
    """Return a node's index. Where ``positions`` is empty, each node is its own index."""
    cdef Py_ssize_t position
    if positions:
        position = positions[node]
    else:
        position = int(node)
    if not 0 <= position < n_nodes:
        raise KeyError(node)
    return position


def read_attribute(list dicts, key, default):
    """Return the value under ``key`` in each dict, or else ``default``; None if no dict has it."""
    for data in dicts:
        if key in data:
            return [_get(each, key, default) for each in dicts]
    return None


cdef inline _get(data, key, default):
    if type(data) is dict:  # The cast lets Cython skip the look-up of the method.
        return (<dict>data).get(key, default)
    return data.get(key, default)
