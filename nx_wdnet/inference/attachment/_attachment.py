"""Estimate how the chance of being drawn depends on strength, assuming no form."""

import dataclasses
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..._util.checks import check_choice, check_flag, is_instance, show
from ..._util.memory import require_memory
from ..._util.state import Record, State, Versioned
from ..._util.tables import Table, Tabulated
from ..._util.types import Floats, Offsets
from ..._util.warn import warn, warn_ambiguous
from ...graph._answers import to_frame
from ...graph._caller import CallerGraph, is_name
from ...graph._columns import as_sequence, is_pair_view
from ...graph._types import DataFrame
from ..history._of_edges import TIES, log_of_edges
from ..history._of_nodes import check_edges_point_back, log_of_nodes, with_unlinked_nodes
from ..history._recorded import edge_keys_for
from ._binned import check_bins, fit_bins
from ._draws import NodeDraws

_BYTES_PER_EDGE = 300
_ROLE_OF_MODE = {"in": "target", "out": "source", "all": "node"}


@dataclass(frozen=True, eq=False, repr=False)
class AttachmentFunction(Tabulated, Versioned):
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
    # A plot needs the draws and the exact bins to tell what a fit with aging expects of the values.
    _history: NodeDraws | None = None
    _starts: Floats | None = None

    _state_version: ClassVar[int] = 2
    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {"_history": NodeDraws}

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        return state | {"_history": None, "_starts": None}

    def _rows(self) -> list[tuple[Any, ...]]:
        columns = (self.lower, self.strength, self.value, self.stderr, self.draws)
        lists = [column.tolist() for column in columns]
        return list(zip(*lists, strict=True))

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each bin."""
        header = ("lower", "strength", "value", "stderr", "draws")
        table: DataFrame = to_frame(header, self._rows()).reset_index()
        return table

    def _table(self) -> Table:
        header = ("from", "mean strength", "value", "std. error", "draws")
        return Table(header=header, rows=[tuple(map(float, row)) for row in self._rows()])


def attachment_function(
    G: Any,
    *,
    time: Any = "step",
    mode: str = "in",
    bins: Any = 20,
    weight: Hashable | None = "weight",
    ties: str = "frozen",
    reply_within: Any = None,
    replace: bool | None = None,
) -> AttachmentFunction:
    """Estimate a node's score as a function of its strength, assuming no form.

    It maximises the likelihood of `fit_pa`, or of `fit_barabasi_albert` if the times are the
    nodes', with one free score for each bin of strengths. The first is scaled to 1. The values
    include the effects of age and fitness: where old nodes are drawn less, the curve is flatter
    than the score. `plotting.attachment_function` allows for that when it draws a fit over them.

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
    replace : bool, optional
        Whether the draws are independent. If False, the targets of each newcomer are distinct, as
        in `fit_barabasi_albert`. By default they are taken so if only newcomers draw, and none of
        them draws a node twice.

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
    ties = check_choice("ties", ties, TIES)
    bins = check_bins(bins)
    if replace is not None:
        replace = check_flag("replace", replace)
    if time is None:
        raise TypeError("time must name an attribute, or give the times, got None")
    caller = CallerGraph(G, weight, time, edge_keys=edge_keys_for(time))
    graph = caller.graph
    if graph.directed:
        check_choice("mode", mode, ("in", "out"))
    else:
        check_choice("mode", mode, ("in", "out", "all"))
        mode = "all"
    require_memory(_BYTES_PER_EDGE * graph.number_of_edges(), {"G": graph})

    if _is_of_nodes(caller, time):
        _refuse_options_for_edges(mode=mode, ties=ties, reply_within=reply_within)
        log = log_of_nodes(with_unlinked_nodes(caller, time), time)
        check_edges_point_back(log)
        draws = NodeDraws.of(log, "target")
    else:
        log = log_of_edges(caller, time, ties=ties, reply_within=reply_within)
        draws = NodeDraws.of(log, _ROLE_OF_MODE[mode])
    del log  # The draws need only some of its arrays.
    if draws.count == 0:
        raise ValueError(
            f"no edge of G has a {draws.role} that is older than itself, so there is nothing to "
            "estimate; if times are tied, ties='ordered' takes the rows' order as true"
        )

    draws = dataclasses.replace(draws, distinct=_are_distinct(draws, replace=replace))
    scores = fit_bins(draws, bins)
    is_unidentified = np.isnan(scores.stderr)
    if is_unidentified.any():
        warn(
            f"the value is not identified in {is_unidentified.sum()} bin(s), the first from "
            f"strength {scores.lower[is_unidentified][0]:g}; fewer bins may help"
        )
    return AttachmentFunction(
        strength=scores.strength,
        value=scores.value,
        stderr=scores.stderr,
        lower=scores.lower,
        draws=scores.draws,
        mode=mode,
        _history=draws,
        _starts=scores.starts,
    )


def _are_distinct(draws: NodeDraws, *, replace: bool | None) -> bool:
    """Whether the draws are without replacement, by the argument ``replace`` or by the data."""
    if replace:
        return False
    if not draws.are_by_newcomers():
        obstacle = "some draws are made by older nodes"
    elif repeats := draws.repeats():
        obstacle = f"{repeats:,} edge(s) of G repeat another"
    else:
        return True
    if replace is None:
        return False
    raise ValueError(f"replace=False needs newcomers that draw distinct nodes, but {obstacle}")


def _is_of_nodes(caller: CallerGraph, time: Any) -> bool:
    """Whether ``time`` gives the times of the nodes. In doubt, it gives those of the edges."""
    graph = caller.graph
    if is_name(time):
        if graph._edge_column(time, argument="time") is not None:
            return False
        return graph._node_column(time, argument="time") is not None

    is_series = is_instance(time, "pandas", "Series")
    is_mapping = hasattr(time, "items") and not is_series
    is_table = hasattr(time, "columns")
    if is_mapping or is_table or is_pair_view(time):
        return True
    count = len(as_sequence("time", time))
    if count not in (graph.number_of_edges(), caller.num_rows):
        return is_series or count == caller.size
    if count == caller.size:
        warn_ambiguous(
            f"G has {count} nodes and as many edges, and time is read as the edges'; pass a dict "
            "for times of nodes, or name an attribute"
        )
    return False


def _refuse_options_for_edges(*, mode: str, ties: str, reply_within: Any) -> None:
    if mode == "out":
        option = f"mode={show(mode)}"
    elif ties != "frozen":
        option = f"ties={show(ties)}"
    elif reply_within is not None:
        option = f"reply_within={show(reply_within)}"
    else:
        return
    raise ValueError(f"{option} needs times of edges; time is of the nodes")
