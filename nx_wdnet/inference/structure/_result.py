"""The results of fitting by search."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from ..._util.progress import progress_bar
from ..._util.seeds import as_generator
from ..._util.state import Record, State, Versioned
from ..._util.tables import Table, Tabulated
from ..._util.types import Seed
from ..._util.warn import warn
from ...generators.walks._arw import arw_graph
from ...graph._answers import to_frame
from ...graph._array_graph import ArrayGraph
from ...graph._columns import column_from_values
from ...graph._output import Output
from ...graph._types import CreateUsing, DataFrame, DiGraphT
from ._growing import Recipe
from ._models import MODELS, WALK
from ._template import Template


@dataclass(frozen=True, eq=False, repr=False)
class StructureFit(Tabulated, Versioned):
    """The result of `fit_structure`. It prints as a table.

    Attributes
    ----------
    model : str
    params : dict
        As `fit_structure` lists them.
    distances : dict
        The means of `structure_distance` over 10 graphs that had no part in the search.
    distance : float
        Their Euclidean norm.
    ranges : dict
        By parameter, ``(low, high)``: the values that fit about as well as the estimate, if the
        other parameters may adjust.
    notes : dict
        By parameter, that its estimate is on the boundary of the search. Under ``model``, that G
        is plainly unlike the model's graphs.

    Examples
    --------
    >>> G = wd.barabasi_albert_graph(150, 3, directed=True, p_triangle=0.5, seed=1)
    >>> wd.fit_structure(G, "dms", time=[0] * 150, seed=1).generate(seed=2).number_of_nodes()
    150
    """

    _stored_as_dict: ClassVar[dict[str, type[Record]]] = {"_schedule": Template}

    params: dict[str, float]
    distance: float
    distances: dict[str, float]
    _schedule: Template
    _attribute: Hashable
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    model: str = "arw"

    def generate(
        self,
        *,
        seed: Seed = None,
        create_using: CreateUsing[DiGraphT] = None,
        progress: bool = False,
    ) -> DiGraphT:
        """A look-alike of the observed graph: its start, then its other nodes in order of time.

        The nodes count from 0. The arguments are those of `arw_graph`.
        """
        rng = as_generator(seed)
        template = self._schedule
        output = Output(create_using, directed=True, simple=True)
        codes, mean_links = template.draw(rng)
        newcomers = len(mean_links)
        with progress_bar(progress=progress, total=newcomers, unit="node") as report:
            recipe = Recipe(
                start=template.start, codes=codes, mean_links=mean_links, rng=rng, report=report
            )
            grown = MODELS[self.model].grow(self.params, recipe)
            if report:
                report(newcomers)
        if grown.gave_up:
            warn(
                f"{grown.gave_up} of {newcomers} newcomers gave up their walk with fewer than m "
                "links"
            )

        node_data = {}
        if template.values:
            node_data[self._attribute] = column_from_values(template.values)[codes]
        graph = ArrayGraph._wrap(
            source=grown.source,
            target=grown.target,
            labels=range(len(codes)),
            directed=True,
            node_data=node_data,
        )
        return output.build(graph)

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each parameter: ``estimate``, ``low``, ``high``, ``note``."""
        rows = []
        for name, value in self.params.items():
            low, high = self.ranges.get(name, (math.nan, math.nan))
            rows.append((name, value, low, high, self.notes.get(name, "")))
        frame = to_frame(("parameter", "estimate", "low", "high", "note"), rows)
        frame.attrs["notes"] = dict(self.notes)
        return frame

    def _table(self) -> Table:
        title = f"{MODELS[self.model].title} fitted to {len(self._schedule.codes):,} nodes"
        spans = {name: f"{low:.3g} to {high:.3g}" for name, (low, high) in self.ranges.items()}
        rows = [
            (name, value, spans.get(name, ""), self.notes.get(name, ""))
            for name, value in self.params.items()
        ]
        span_heading = "fits about as well" if spans else ""
        parts = ", ".join(f"{key} {value:.3g}" for key, value in self.distances.items())
        notes = [f"distance {self.distance:.3g}: {parts}"]
        notes += [f"{key}: {note}" for key, note in self.notes.items() if key not in self.params]
        return Table(title=title, header=("", "estimate", span_heading, ""), rows=rows, notes=notes)


class ARWFit(StructureFit):
    """The `StructureFit` of the attributed random walk, as `fit_arw` gives it.

    Its ``params`` are ``p_link``, or ``p_same`` and ``p_diff``; and ``p_jump`` and ``p_out``. Its
    ``ranges`` are empty if it was pickled by nx_wdnet 0.1.

    Examples
    --------
    >>> G = wd.arw_graph(150, 3, p_link=0.5, p_jump=0.3, p_out=0.8, seed=1)
    >>> print(wd.fit_arw(G, time=[0] * 150, seed=1).generate(seed=2).number_of_nodes())
    150
    """

    _state_version = 2

    def generate(
        self,
        *,
        seed: Seed = None,
        create_using: CreateUsing[DiGraphT] = None,
        progress: bool = False,
    ) -> DiGraphT:
        """A look-alike of the observed graph: its start, then its other nodes in order of time.

        The nodes count from 0. The arguments are those of `arw_graph`.
        """
        rng = as_generator(seed)
        template = self._schedule
        codes, mean_links = template.draw(rng)
        start = template.start
        options: dict[str, Any] = dict(self.params)
        if template.values:
            old = start.number_of_nodes()
            values = column_from_values(template.values)[codes]
            start = start._replace(node_data={self._attribute: values[:old]})
            options["attributes"] = values[old:]
            options["attribute"] = self._attribute
        return arw_graph(
            len(codes),
            mean_links,
            initial_graph=start,
            seed=rng,
            create_using=create_using,
            progress=progress,
            **options,
        )

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        """Version 1 has no ranges and no notes."""
        return state | {"ranges": {}, "notes": WALK.notes(state["params"])}
