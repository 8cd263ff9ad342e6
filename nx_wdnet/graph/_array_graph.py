"""The graph type that every algorithm is written against."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import (
    MAX_INDEX,
    as_floats,
    check_choice,
    check_count,
    check_flag,
    first_invalid,
    show,
)
from .._util.memory import require_memory
from .._util.state import State, Versioned
from .._util.types import Column, Floats, Indices, Offsets
from ..convert._igraph import igraph_class
from ..convert._pandas import to_pandas
from ..convert._parts import Parts
from ..convert.tables._columns import as_sequence, check_columns
from ..convert.tables._labels import DeferredLabels, check_labels, compact_labels
from ..convert.tables._names import find_name, spellings
from ._adjacency import adjacency
from ._merge import has_parallel_edges, pair_codes
from ._output import Output
from ._selection import Attrs
from ._types import CreateUsing, DataFrame, IGraph, MultiGraphT, SparseMatrix
from ._weights import edge_weights, warn_of_unused_weights, weight_key

_INDEX_DTYPE = np.dtype(np.int32)
_DEGREE_BYTES_PER_NODE = 16


class ArrayGraph(Versioned):
    """A multigraph held as two arrays of node indices, with attributes in columns.

    It takes a small fraction of the memory of a NetworkX graph and no time to hand to a kernel.
    Its nodes and edges are fixed; its attributes may be changed.

    Parameters
    ----------
    source, target : array_like of int
        The ends of each edge, as node indices from 0. They are copied.
    num_nodes : int, optional
        At most ``2**31 - 1``. By default the number of labels, or else the largest index plus 1.
    directed : bool
    labels : sequence of hashables, optional
        A distinct label for each node. By default a node's label is its index.
    edge_data, node_data : mapping, optional
        Attribute name to one value per edge or node; None stands for "not set".
        NumPy arrays are not copied.
    graph_data : mapping, optional
        Attributes of the whole graph.

    Attributes
    ----------
    edge_data, node_data : dict
        Attribute name to array.
    graph_data : dict

    Examples
    --------
    >>> G = wd.ArrayGraph([0, 1], [1, 2], labels="abc", edge_data={"weight": [0.5, 2.0]})
    >>> G
    <ArrayGraph: directed, 3 nodes, 2 edges; edge_data: 'weight'>
    >>> list(G.to_networkx().edges(data="weight"))
    [('a', 'b', 0.5), ('b', 'c', 2.0)]
    """

    __networkx_backend__ = "wdnet"

    edge_data: dict[Hashable, Column]
    node_data: dict[Hashable, Column]
    graph_data: dict[Hashable, Any]

    _source: Indices
    _target: Indices
    _labels: Sequence[Hashable]
    _directed: bool
    _multigraph: bool | None  # It is None until it is known.
    _order: str  # This says where the order of the nodes comes from; see `Parts`.

    def __init__(
        self,
        source: ArrayLike,
        target: ArrayLike,
        *,
        num_nodes: int | None = None,
        directed: bool = True,
        labels: Iterable[Hashable] | None = None,
        edge_data: Mapping[Any, Any] | None = None,
        node_data: Mapping[Any, Any] | None = None,
        graph_data: Mapping[Any, Any] | None = None,
    ) -> None:
        if labels is not None:
            labels = check_labels(labels)
        if num_nodes is not None:
            num_nodes = check_count("num_nodes", num_nodes, low=0, high=MAX_INDEX)
        if labels is not None:
            if num_nodes is not None and len(labels) != num_nodes:
                raise ValueError(
                    f"labels must have one label per node (num_nodes={num_nodes}), "
                    f"got {len(labels)}"
                )
            num_nodes = len(labels)

        source = _check_indices("source", source, num_nodes)
        target = _check_indices("target", target, num_nodes)
        if len(source) != len(target):
            raise ValueError(
                f"source and target must have the same length, got {len(source)} and {len(target)}"
            )
        if num_nodes is None:
            largest_index = max(source.max(initial=-1), target.max(initial=-1))
            num_nodes = int(largest_index) + 1
        if graph_data is not None and not isinstance(graph_data, Mapping):
            raise TypeError(f"graph_data must be a mapping, got {show(graph_data)}")

        self._directed = check_flag("directed", directed)
        self._source = _frozen(source)
        self._target = _frozen(target)
        self._labels = range(num_nodes) if labels is None else compact_labels(labels)
        self._multigraph = None
        self._order = "chosen"
        self.edge_data = check_columns("edge_data", edge_data, length=len(source), unit="edge")
        self.node_data = check_columns("node_data", node_data, length=num_nodes, unit="node")
        self.graph_data = dict(graph_data or {})

    @staticmethod
    def _wrap(
        *,
        source: Indices,
        target: Indices,
        labels: Sequence[Hashable],
        directed: bool,
        edge_data: dict[Hashable, Column] | None = None,
        node_data: dict[Hashable, Column] | None = None,
        graph_data: Mapping[Hashable, Any] | None = None,
    ) -> ArrayGraph:
        """Wrap arrays that the package made itself, with no check or copy.

        The ends must be contiguous, of type int32 and below ``len(labels)``, and every column must
        have its right length.
        """
        graph = object.__new__(ArrayGraph)
        graph._source = _frozen(source)
        graph._target = _frozen(target)
        graph._labels = labels if type(labels) is DeferredLabels else compact_labels(labels)
        graph._directed = directed
        graph._multigraph = None
        graph._order = "chosen"
        graph.edge_data = edge_data or {}
        graph.node_data = node_data or {}
        graph.graph_data = dict(graph_data or {})
        return graph

    @staticmethod
    def _from_parts(parts: Parts) -> ArrayGraph:
        """Wrap what a converter has read."""
        graph = ArrayGraph._wrap(
            source=parts.source,
            target=parts.target,
            labels=parts.labels,
            directed=parts.directed,
            edge_data=parts.edge_data,
            node_data=parts.node_data,
            graph_data=parts.graph_data,
        )
        graph._multigraph = parts.multigraph
        graph._order = parts.order
        return graph

    def _replace(
        self,
        *,
        source: Indices | None = None,
        target: Indices | None = None,
        labels: Sequence[Hashable] | None = None,
        directed: bool | None = None,
        edge_data: dict[Hashable, Column] | None = None,
        node_data: dict[Hashable, Column] | None = None,
        graph_data: Mapping[Hashable, Any] | None = None,
    ) -> ArrayGraph:
        """Return a graph with these fields, on the terms of `_wrap`, that shares the other arrays.

        Its dicts of attributes are its own, and its order of nodes counts as chosen.
        """
        graph = object.__new__(ArrayGraph)
        graph._source = self._source if source is None else _frozen(source)
        graph._target = self._target if target is None else _frozen(target)
        graph._labels = self.labels if labels is None else compact_labels(labels)
        graph._directed = self._directed if directed is None else directed
        graph._multigraph = None
        graph._order = "chosen"
        graph.edge_data = dict(self.edge_data if edge_data is None else edge_data)
        graph.node_data = dict(self.node_data if node_data is None else node_data)
        graph.graph_data = dict(self.graph_data if graph_data is None else graph_data)
        return graph

    def _copy(self) -> ArrayGraph:
        """Return a graph with copies of the columns. The ends are read-only, and so are shared."""
        graph = self._replace(
            edge_data={key: column.copy() for key, column in self.edge_data.items()},
            node_data={key: column.copy() for key, column in self.node_data.items()},
        )
        graph._order = self._order
        return graph

    def _only_edges(self, kept: Column) -> ArrayGraph:
        """Return the graph with all its nodes and the edges of a mask or an array of positions."""
        return self._replace(
            source=self._source[kept],
            target=self._target[kept],
            edge_data={key: column[kept] for key, column in self.edge_data.items()},
        )

    def _merged(self, weights: Iterable[Hashable] = ("weight",)) -> ArrayGraph:
        """Keep the first edge of each pair of nodes, with the pair's total of each weight."""
        _, first_edges, pairs = np.unique(pair_codes(self), return_index=True, return_inverse=True)
        if len(first_edges) == self.number_of_edges():
            return self._replace()
        order = np.argsort(first_edges)
        merged = self._only_edges(first_edges[order])
        for weight in weights:
            key = weight_key(self, weight)
            totals = np.bincount(pairs, weights=edge_weights(self, weight, name="the graph"))
            merged.edge_data[weight if key is None else key] = totals[order]
        return merged

    def _edge_column(self, key: Hashable, *, argument: str) -> Column | None:
        """Return the edge attribute ``key``, whatever its letter case and padding, or None.

        If two attributes match, the error blames ``argument``.
        """
        return self.edge_data.get(find_name(argument, key, self.edge_data))

    def _node_column(self, key: Hashable, *, argument: str) -> Column | None:
        """Return the node attribute ``key``, which is found as in `_edge_column`, or None."""
        return self.node_data.get(find_name(argument, key, self.node_data))

    def _describe_size(self) -> str:
        """Return a text such as "directed, 3 nodes, 2 edges"."""
        kind = "directed" if self._directed else "undirected"
        return f"{kind}, {self.number_of_nodes():,} nodes, {self.number_of_edges():,} edges"

    def _become(self, other: ArrayGraph) -> None:
        """Take over the contents of another graph, as an instance in ``create_using`` does."""
        self._source = other._source
        self._target = other._target
        self._labels = other._labels
        self._directed = other._directed
        self._multigraph = other._multigraph
        self._order = other._order
        self.edge_data = other.edge_data
        self.node_data = other.node_data
        self.graph_data = other.graph_data

    def _checked(self) -> Self:
        """Check the columns again, since the user may have replaced them, and return the graph."""
        num_edges = len(self._source)
        edge_data = check_columns("edge_data", self.edge_data, length=num_edges, unit="edge")
        self.edge_data.update(edge_data)
        num_nodes = len(self._labels)
        node_data = check_columns("node_data", self.node_data, length=num_nodes, unit="node")
        self.node_data.update(node_data)
        return self

    @property
    def source(self) -> Indices:
        """The index of each edge's source, in order of creation. Read-only."""
        return self._source.view()

    @property
    def target(self) -> Indices:
        """The index of each edge's target, in order of creation. Read-only."""
        return self._target.view()

    @property
    def labels(self) -> Sequence[Hashable]:
        """Each node's label: a tuple, or ``range(n)`` if the labels are the indices."""
        if isinstance(self._labels, DeferredLabels):
            self._labels = self._labels.values
        return self._labels

    @property
    def directed(self) -> bool:
        """Whether the edges have a direction."""
        return self._directed

    def number_of_nodes(self) -> int:
        """The number of nodes, isolated ones included."""
        return len(self._labels)

    def number_of_edges(self) -> int:
        """The number of edges; parallel edges count one by one."""
        return len(self._source)

    def is_directed(self) -> bool:
        """The same as `directed`, by NetworkX's name for it."""
        return self._directed

    def is_multigraph(self) -> bool:
        """Whether there are parallel edges, or this was converted from a NetworkX multigraph."""
        if self._multigraph is None:
            self._multigraph = has_parallel_edges(self)
        return self._multigraph

    def degree(self, mode: str = "all") -> Offsets:
        """Each node's number of edges, as an array. Parallel edges count one by one.

        Parameters
        ----------
        mode : {"all", "out", "in"}
            With ``"all"``, and in an undirected graph, a loop counts twice, as in NetworkX.
        """
        return self._sum_at_ends(mode, weights=None)

    def strength(self, mode: str = "all", *, weight: Hashable | None = "weight") -> Floats:
        """Each node's sum of ``weight``, over the edges that `degree` counts, as an array."""
        sums = self._sum_at_ends(mode, weights=self._weights(weight))
        return sums.astype(np.float64, copy=False)  # Without edges, NumPy gives integers.

    def _sum_at_ends(self, mode: str, weights: Floats | None) -> Column:
        check_choice("mode", mode, ("all", "out", "in"))
        num_nodes = len(self._labels)
        require_memory(_DEGREE_BYTES_PER_NODE * num_nodes, {"the graph": self})
        if self._directed and mode != "all":
            ends = self._source if mode == "out" else self._target
            return np.bincount(ends, weights=weights, minlength=num_nodes)
        at_source = np.bincount(self._source, weights=weights, minlength=num_nodes)
        at_target = np.bincount(self._target, weights=weights, minlength=num_nodes)
        return at_source + at_target

    def simplify(self, *, weight: Hashable | None = "weight", loops: bool = False) -> ArrayGraph:
        """A new graph in which parallel edges are one, with the attributes of the first.

        Parameters
        ----------
        weight : hashable or None
            The attribute to add up; an edge without it weighs 1, so an unweighted graph gets the
            number of edges merged. With None the result has no weights.
        loops : bool
            Whether to keep loops.

        Examples
        --------
        >>> messages = wd.ArrayGraph([0, 0, 1, 1], [1, 1, 0, 1])
        >>> messages.simplify().edge_data["weight"], messages.simplify(weight=None).edge_data
        (array([2., 1.]), {})
        """
        keeps_loops = check_flag("loops", loops)
        weights = self._weights(weight)
        kept = (self._source != self._target) | keeps_loops
        graph = self._only_edges(kept)
        graph.node_data = {key: column.copy() for key, column in self.node_data.items()}
        if weight is None:
            for key in spellings("weight", self.edge_data):
                del graph.edge_data[key]
            simple = graph._merged(weights=[])
        else:
            key = weight_key(self, weight)
            graph.edge_data[weight if key is None else key] = weights[kept]
            simple = graph._merged(weights=[weight])
        simple._order = self._order
        return simple

    def to_networkx(
        self,
        *,
        create_using: CreateUsing[MultiGraphT] = None,
        edge_attrs: Attrs = True,
        node_attrs: Attrs = True,
    ) -> MultiGraphT:
        """This graph in NetworkX, with its labels and attributes.

        Parameters
        ----------
        create_using : class or instance, optional
            By default ``nx.MultiDiGraph`` or ``nx.MultiGraph``. In ``nx.DiGraph`` or ``nx.Graph``
            parallel edges merge: their weights add, and other attributes are the first edge's.
        edge_attrs, node_attrs : bool, str or iterable of names
            The attributes to take along: all of them, none, or those named.
        """
        output = Output(
            create_using,
            directed=self._directed,
            edge_attrs=edge_attrs,
            node_attrs=node_attrs,
            networkx_only=True,
        )
        return output.build(self._checked())

    def to_igraph(self, *, edge_attrs: Attrs = True, node_attrs: Attrs = True) -> IGraph:
        """This graph as an ``igraph.Graph``, with its attributes.

        Labels other than ``0..n-1`` become the vertex attribute ``name``; a node attribute that
        was itself called ``name`` then becomes ``name_``.

        Parameters
        ----------
        edge_attrs, node_attrs : bool, str or iterable of names
            As in `to_networkx`. Labels are kept either way.
        """
        output = Output(
            igraph_class(), directed=self._directed, edge_attrs=edge_attrs, node_attrs=node_attrs
        )
        return output.build(self._checked())

    def to_scipy(self, *, weight: Hashable | None = "weight") -> SparseMatrix:
        """The adjacency matrix, as a ``scipy.sparse.csr_array`` whose row is the source.

        Parallel edges add up. An undirected edge stands on both sides of the diagonal, a loop once.

        Parameters
        ----------
        weight : hashable or None
            The edge attribute to use; None for 1 everywhere.
        """
        return adjacency(self, self._weights(weight))

    def _weights(self, weight: Hashable | None) -> Floats:
        weights = edge_weights(self._checked(), weight, name="the graph")
        warn_of_unused_weights(self, weight, name="the graph")
        return weights

    def to_pandas(self) -> DataFrame:
        """The edges as a DataFrame: labels in ``source`` and ``target``, then the attributes."""
        return to_pandas(self._checked())

    def __repr__(self) -> str:
        phrases = [self._describe_size()]
        for name, data in (("edge_data", self.edge_data), ("node_data", self.node_data)):
            if data:
                phrases.append(f"{name}: {', '.join(map(repr, data))}")
        return f"<ArrayGraph: {'; '.join(phrases)}>"

    def _state(self) -> State:
        return {
            "source": self._source,
            "target": self._target,
            "num_nodes": len(self._labels),
            "directed": self._directed,
            "labels": None if isinstance(self.labels, range) else self.labels,
            "multigraph": self._multigraph,
            "edge_data": self.edge_data,
            "node_data": self.node_data,
            "graph_data": self.graph_data,
        }

    def _restore(self, state: State) -> None:
        # Kernels trust the indices, so a stored graph is checked as a new one is.
        ArrayGraph.__init__(
            self,
            source=state["source"],
            target=state["target"],
            num_nodes=state["num_nodes"],
            directed=state["directed"],
            labels=state["labels"],
            edge_data=state["edge_data"],
            node_data=state["node_data"],
            graph_data=state["graph_data"],
        )
        self._multigraph = state["multigraph"]


def _frozen(indices: Indices) -> Indices:
    """View the array through a read-only buffer. Kernels trust it, so no flag may unlock it."""
    return np.frombuffer(indices.data.toreadonly(), _INDEX_DTYPE)


def _check_indices(name: str, values: Any, num_nodes: int | None) -> Indices:
    """Return a copy of a user's node indices, which must be whole and below ``num_nodes``."""
    array = as_sequence(name, values)
    if len(array) == 0:
        return np.empty(0, dtype=np.int32)
    if array.dtype.kind not in "iu":
        is_mask = array.dtype.kind == "b"
        wrong = 0 if is_mask else first_invalid(as_floats(array), whole=True)
        if wrong is not None:
            raise TypeError(
                f"{name} must hold whole numbers (node indices), got {show(array[wrong])}; "
                "give the nodes' names as labels"
            )
    bound = MAX_INDEX if num_nodes is None else num_nodes
    # One pass settles the usual case, since a negative index is a huge one when read as unsigned.
    if array.dtype == _INDEX_DTYPE and int(array.view(np.uint32).max()) < bound:
        return array.copy()
    for extreme in (array.min(), array.max()):
        if not 0 <= int(extreme) < bound:
            raise ValueError(
                f"{name} must hold node indices of at least 0 and below {bound}, "
                f"got {show(extreme)}"
            )
    return array.astype(np.int32, order="C")
