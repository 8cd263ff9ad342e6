"""Rank fits by search, by how far their graphs are from the observed one."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import show
from ..._util.state import Versioned
from ..._util.tables import Table, Tabulated
from ...graph._answers import to_frame
from ...graph._types import DataFrame
from ._result import StructureFit
from ._template import Template

_CAVEAT = (
    "a distance is a mean over 10 graphs and has no penalty for parameters, so fit again with "
    "another seed before you rely on a small difference"
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StructureComparison(Tabulated, Versioned):
    """The result of `compare_fits` for results of `fit_structure`. It prints as a table.

    Its ``distance``, ``distances`` and ``free_parameters`` are dicts by the name of the fit, from
    the lowest distance to the highest.

    Examples
    --------
    >>> G = wd.random_walk_graph(300, 3, length=1, seed=1)
    >>> models = ("dms", "saramaki_kaski")
    >>> fits = {model: wd.fit_structure(G, model, time=[0] * 300, seed=1) for model in models}
    >>> wd.compare_fits(fits).best
    'saramaki_kaski'
    """

    distance: dict[Hashable, float]
    distances: dict[Hashable, dict[str, float]]
    free_parameters: dict[Hashable, int]

    @property
    def best(self) -> Hashable:
        """The name of the fit with the lowest distance."""
        return next(iter(self.distance))

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each fit, and a column for the distance and for each part."""
        header = ("fit", "free_parameters", "distance", *self.distances[self.best])
        frame = to_frame(header, self._rows())
        frame.attrs["notes"] = {"distance": _CAVEAT}
        return frame

    def _rows(self) -> list[tuple[Any, ...]]:
        return [
            (name, self.free_parameters[name], distance, *self.distances[name].values())
            for name, distance in self.distance.items()
        ]

    def _table(self) -> Table:
        header = ("", "parameters", "distance", *self.distances[self.best])
        # The table aligns only floats as numbers.
        rows = [(name, *map(float, numbers)) for name, *numbers in self._rows()]
        return Table(header=header, rows=rows, notes=[_CAVEAT])


def rank_by_distance(fits: Mapping[Any, StructureFit]) -> StructureComparison:
    """Rank the fits, if they are of the same graph."""
    first_name, first = next(iter(fits.items()))
    for name, fit in fits.items():
        if not _is_same_graph(fit._schedule, first._schedule):
            raise ValueError(
                f"fits {show(first_name)} and {show(name)} are not of the same graph, times and "
                "attribute, so their distances do not compare"
            )
    ranked = sorted(fits, key=lambda name: fits[name].distance)
    return StructureComparison(
        distance={name: fits[name].distance for name in ranked},
        distances={name: dict(fits[name].distances) for name in ranked},
        free_parameters={name: len(fits[name].params) for name in ranked},
    )


def _is_same_graph(first: Template, second: Template) -> bool:
    """As far as a fit's template can tell."""
    if (first.values is None) != (second.values is None):
        return False
    if not np.array_equal(np.sort(np.bincount(first.codes)), np.sort(np.bincount(second.codes))):
        return False
    return _newcomers(first) == _newcomers(second)


def _newcomers(template: Template) -> list[tuple[int, int]]:
    """Each newcomer's period and out-degree, in order."""
    return sorted(zip(template.period.tolist(), template.out_degree.tolist(), strict=True))
