"""Estimate how the chance of being drawn depends on strength, assuming no form."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import check_choice, is_instance, show
from ..._util.memory import require_memory
from ..._util.state import restore_state
from ..._util.tables import format_table
from ..._util.types import Floats, Offsets
from ..._util.warn import warn, warn_ambiguous
from ...convert._columns import as_sequence, is_pair_view
from ...convert._libraries import Tabular
from ...convert._names import find_name
from ...convert._pandas import to_frame
from ...graph._caller import CallerGraph, is_name
from ._binned import check_bins, fit_bins
from ._cohorts import read_cohorts
from ._history import RECORDS, TIES, read_history

_STATE_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class AttachmentFunction:
    """The result of `attachment_function`: arrays with an entry for each bin. It prints as a table.

    Attributes
    ----------
    strength : ndarray
        The mean strength of the nodes in the bin, over the times when they could be drawn.
    value, stderr : ndarray
        The score of such a node relative to one in the first bin, and its standard error.
    lower : ndarray
        The strength at which the bin starts. It ends where the next starts.
    draws : ndarray
        How often a node in it was drawn.
    mode : {"in", "out", "all"}

    Examples
    --------
    >>> result = wd.attachment_function(wd.pa_graph(1000, seed=1), bins=[0, 1, 2, 10])
    >>> result.strength[:2], result.value[0].item()
    (array([0., 1.]), 1.0)
    """

    strength: Floats
    value: Floats
    stderr: Floats
    lower: Floats
    draws: Offsets
    mode: str

    def _rows(self) -> list[tuple[Any, ...]]:
        columns = self.lower, self.strength, self.value, self.stderr, self.draws
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each bin."""
        header = ("lower", "strength", "value", "stderr", "draws")
        return to_frame(header, self._rows()).reset_index()

    def __repr__(self) -> str:
        header = ("from", "mean strength", "value", "std. error", "draws")
        return format_table(header, [tuple(map(float, row)) for row in self._rows()])

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)


AttachmentFunction.__module__ = "nx_wdnet"  # pickles name the public path, which never moves


def _is_of_nodes(caller: CallerGraph, time: Any) -> bool:
    graph = caller.graph
    if is_name(time):
        is_of_edges = find_name("time", time, graph.edge_data) is not None
        return not is_of_edges and find_name("time", time, graph.node_data) is not None
    is_series = is_instance(time, "pandas", "Series")
    if is_pair_view(time) or (hasattr(time, "items") and not is_series):
        return True
    rows = len(caller.origin.G) if isinstance(caller.origin, Tabular) else None
    count = len(as_sequence("time", time))
    is_of_edges = count in (graph.number_of_edges(), rows)
    if is_of_edges and count == caller.size:
        warn_ambiguous(
            f"G has {count} nodes and as many edges, and time is read as the edges'; pass a dict "
            "for times of nodes, or name an attribute"
        )
    return not is_of_edges and (is_series or count == caller.size)


def attachment_function(
    G: Any,
    *,
    time: Any = "step",
    mode: str = "in",
    bins: Any = 20,
    weight: Hashable | None = "weight",
    ties: str = "frozen",
    reply_within: Any = None,
) -> AttachmentFunction:
    """Estimate a node's score as a function of its strength, assuming no form.

    It maximises the likelihood of `fit_pa`, or of `fit_barabasi_albert` if the times are the
    nodes', with one free score for each bin of strengths. The first is scaled to 1. Aging and
    fitness are not allowed for: where old nodes are drawn less, the curve is too flat.

    Parameters
    ----------
    G : graph
    time : attribute name, sequence or mapping
        Of the edges, as in `fit_pa`; or, if no edge has that attribute or the values are not one
        per edge, of the nodes, as in `fit_barabasi_albert`.
    mode : {"in", "out"}
        Targets by their in-strength, or sources by their out-strength. An undirected graph has one
        score for both ends, whatever the mode.
    bins : int or sequence of numbers
        The most bins: one for strength 0, and the rest evenly spaced in the logarithm. Or the
        strengths at which they start. A bin from which no node was drawn joins the one below it,
        and such bins at the low end are left out.
    weight : hashable or None
    ties, reply_within
        As in `fit_pa`, for times of edges.

    Returns
    -------
    AttachmentFunction

    Warns
    -----
    RuntimeWarning
        If a value is not identified, as when a bin's nodes were drawn whenever they could be. Its
        error is then ``nan``.

    References
    ----------
    T. Pham, P. Sheridan and H. Shimodaira (2015). PAFit: a statistical method for measuring
    preferential attachment in temporal complex networks. *PLoS ONE* 10, e0137796.

    Examples
    --------
    >>> G = wd.pa_graph(50_000, target_preference="ins + 1", seed=1)
    >>> wd.attachment_function(G).value[:3].round()
    array([1., 2., 3.])
    """
    ties, bins = check_choice("ties", ties, TIES), check_bins(bins)
    if time is None:
        raise TypeError("time must name an attribute, or give the times, got None")
    caller = CallerGraph(G, weight, time, edge_keys=[*[time] * is_name(time), *RECORDS])
    directed = caller.graph.directed
    check_choice("mode", mode, ("in", "out") if directed else ("in", "out", "all"))
    require_memory(300 * caller.graph.number_of_edges(), {"G": caller.graph})
    if _is_of_nodes(caller, time):
        given = {"mode": (mode if directed else "in", "in"), "ties": (ties, "frozen")}
        for name, (value, default) in (given | {"reply_within": (reply_within, None)}).items():
            if value is not default and value != default:
                raise ValueError(f"{name}={show(value)} needs times of edges; time is of the nodes")
        cohorts = read_cohorts(caller, time)
        cohorts.check()
        draws = cohorts.draws()
    else:
        draws = read_history(caller, time, ties, reply_within).draws(mode)
    if draws.count == 0:
        raise ValueError(
            f"no edge of G has a {draws.role} that is older than itself, so there is nothing to "
            "estimate; if times are tied, ties='ordered' takes the rows' order as true"
        )
    result = AttachmentFunction(*fit_bins(draws, bins), mode if directed else "all")
    if (unknown := np.isnan(result.stderr)).any():
        warn(
            f"the value is not identified in {unknown.sum()} bin(s), the first from strength "
            f"{result.lower[unknown][0]:g}; fewer bins may help"
        )
    return result
