"""The coordinates in which the event model is searched, which no unit of time affects."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import expit

from ..._util.types import Floats
from ...generators.events._law import Law
from ...generators.events._terms import of_role
from ..estimation._solver import SearchRange
from ._likelihood import EventLikelihood

_LARGEST_LOG = 25.0  # Of a level, an affinity or the odds of a triangle.
_DECAY_RANGE = (-2.0, 4.0)
_FIRST_DECAY = 0.7
_FIRST_TRIANGLE_LOG_ODDS = -2.0


class Coordinates:
    """One coordinate for each free parameter.

    A level is the logarithm of a term's weight at the scale 1, which may lie far from the data's
    scales and then moves in step with the decay. Its coordinate is that at the middle scale. The
    affinity has its logarithm, and the triangle its log-odds.
    """

    def __init__(self, law: Law, fixed: Mapping[str, float]) -> None:
        self.law = law
        self.fixed = fixed
        self.free = [name for name in law.params if name not in fixed]
        self.positions = [list(law.params).index(name) for name in self.free]

        # The free parameters, on the scale of the derivatives, are offset + matrix @ x.
        self.matrix = np.eye(len(self.free))
        self.offset = np.zeros(len(self.free))
        middle = float(np.log(law.scales).mean())
        for term in law.terms:
            if term.name not in self.free:
                continue
            self._tie(term.name, term.decay, factor=middle)
            if term.role.is_relative:
                self._tie(term.name, of_role(law.terms, term.role)[0].decay, factor=-middle)

        is_decay = np.array([name.endswith("_decay") for name in self.free], dtype=bool)
        self.range = SearchRange(
            low=np.where(is_decay, _DECAY_RANGE[0], -_LARGEST_LOG),
            high=np.where(is_decay, _DECAY_RANGE[1], _LARGEST_LOG),
            scale=np.where(is_decay, 0.25, 1.0),
        )
        self.start = np.where(is_decay, _FIRST_DECAY, 0.0)
        if "triangle" in self.free:
            self.start[self.free.index("triangle")] = _FIRST_TRIANGLE_LOG_ODDS

    def _tie(self, level: str, decay: str, *, factor: float) -> None:
        row = self.free.index(level)
        if decay in self.fixed:
            self.offset[row] += factor * self.fixed[decay]
        else:
            self.matrix[row, self.free.index(decay)] += factor

    def law_at(self, x: Floats) -> Law:
        """The model at a point."""
        values = dict(zip(self.free, (self.offset + self.matrix @ x).tolist(), strict=True))
        if "triangle" in values:
            values["triangle"] = float(expit(values["triangle"]))
        if "affinity" in values:
            values["affinity"] = math.exp(values["affinity"])
        values.update(self.fixed)
        return self.law.with_params({name: values[name] for name in self.law.params})

    def of_derivatives(self, likelihood: EventLikelihood) -> EventLikelihood:
        """The same likelihood, with its derivatives in these coordinates."""
        information = likelihood.information[np.ix_(self.positions, self.positions)]
        return replace(
            likelihood,
            gradient=self.matrix.T @ likelihood.gradient[self.positions],
            information=self.matrix.T @ information @ self.matrix,
        )

    def jacobian(self, x: Floats) -> Floats:
        """The derivative of each free parameter, by row, in each coordinate."""
        params = self.law_at(x).params
        jacobian = self.matrix.copy()
        if "triangle" in self.free:
            jacobian[self.free.index("triangle")] *= params["triangle"] * (1 - params["triangle"])
        if "affinity" in self.free:
            jacobian[self.free.index("affinity")] *= params["affinity"]
        return jacobian
