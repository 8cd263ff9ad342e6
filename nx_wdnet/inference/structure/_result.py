"""The results of fitting by search."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from ..._util.progress import progress_bar
from ..._util.seeds import as_generator
from ..._util.state import restore_state
from ..._util.tables import format_table
from ..._util.types import Seed
from ..._util.warn import warn
from ...convert._columns import column_from_values
from ...convert._pandas import to_frame
from ...convert._parts import Parts
from ...generators.walks._arw import arw_graph
from ...graph._array_graph import ArrayGraph
from ...graph._output import Output
from ._models import MODELS, WALK, Draw
from ._schedule import Schedule


@dataclass(frozen=True, eq=False, repr=False)
class StructureFit:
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
        By parameter, that its estimate is on the boundary of the search.

    Examples
    --------
    >>> G = wd.barabasi_albert_graph(150, 3, directed=True, p_triangle=0.5, seed=1)
    >>> wd.fit_structure(G, "dms", time=[0] * 150, seed=1).generate(seed=2).number_of_nodes()
    150
    """

    _STATE_VERSION: ClassVar[int] = 1

    params: dict[str, float]
    distance: float
    distances: dict[str, float]
    _schedule: Schedule
    _attribute: Hashable
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    model: str = "arw"

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A look-alike of the observed graph: its start, then its other nodes in order of time.

        The nodes count from 0. The arguments are those of `arw_graph`.
        """
        rng, schedule = as_generator(seed), self._schedule
        output = Output(create_using, True, simple=True)
        codes, means = schedule.draw(rng)
        with progress_bar(progress, len(means), "node") as report:
            draw = Draw(schedule.start, codes, means, rng, report)
            source, target, gave_up = MODELS[self.model].grow(self.params, draw)
            if report:
                report(len(means))
        if gave_up:
            warn(f"{gave_up} of {len(means)} newcomers gave up their walk with fewer than m links")
        values = schedule.values
        data = {self._attribute: column_from_values(values)[codes]} if values else {}
        return output.build(Parts(source, target, range(len(codes)), True, {}, data, {}))

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each parameter: ``estimate``, ``low``, ``high``, ``note``."""
        rows = [
            (name, value, *self.ranges.get(name, (math.nan,) * 2), self.notes.get(name, ""))
            for name, value in self.params.items()
        ]
        return to_frame(("parameter", "estimate", "low", "high", "note"), rows)

    def __repr__(self) -> str:
        title = f"{MODELS[self.model].title} fitted to {len(self._schedule.codes):,} nodes"
        spans = {name: f"{low:.3g} to {high:.3g}" for name, (low, high) in self.ranges.items()}
        rows = [
            (name, value, spans.get(name, ""), self.notes.get(name, ""))
            for name, value in self.params.items()
        ]
        table = format_table(("", "estimate", "fits about as well" if spans else "", ""), rows)
        parts = ", ".join(f"{key} {value:.3g}" for key, value in self.distances.items())
        return f"{title}\n{table}\ndistance {self.distance:.3g}: {parts}"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": self._STATE_VERSION, "_schedule": vars(self._schedule)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, self._STATE_VERSION)
        vars(self)["_schedule"] = Schedule(**vars(self)["_schedule"])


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

    _STATE_VERSION = 2

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A look-alike of the observed graph: its start, then its other nodes in order of time.

        The nodes count from 0. The arguments are those of `arw_graph`.
        """
        rng, schedule = as_generator(seed), self._schedule
        codes, means = schedule.draw(rng)
        start, old = schedule.start, schedule.start.number_of_nodes()
        options: dict[str, Any] = dict(self.params)
        if schedule.values:
            values = column_from_values(schedule.values)[codes]
            data = {self._attribute: values[:old]}
            start = ArrayGraph(start.source, start.target, num_nodes=old, node_data=data)
            options |= {"attributes": values[old:], "attribute": self._attribute}
        options |= {"seed": rng, "create_using": create_using, "progress": progress}
        return arw_graph(len(codes), means, initial_graph=start, **options)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in super().__getstate__().items() if key != "model"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if state["version"] == 1:
            vars(self).update(ranges={}, notes=WALK.notes(self.params))


# Pickles name the public path, which never moves.
StructureFit.__module__ = ARWFit.__module__ = "nx_wdnet"
