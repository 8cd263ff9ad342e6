"""The models that can be fitted, and the parameters that a point of the unit cube stands for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._util.types import Floats
from ...generators.walks._run import GrownEdges
from ._growing import (
    Params,
    Recipe,
    attachment,
    attributed_walk,
    forest_fire,
    random_walk,
    relay_linking,
)

# Beyond these, walks get long and their graphs barely change.
_LEAST_P_LINK = 0.015
_MOST_P_JUMP = 0.95
_OF_CLUSTERING = ("clustering_ks", "clustering_wre")
_NEAR_BOUND = 0.001  # An estimate this close to a face of the cube is on the boundary.


@dataclass(frozen=True, kw_only=True)
class Axis:
    """The values that are searched. With ``per_node``, the ends are over the number of nodes."""

    low: float
    high: float
    scale: Literal["linear", "log", "whole"] = "linear"
    per_node: bool = False

    def at(self, coordinate: float, size: int) -> float:
        """The value for a coordinate from 0 to 1, in a graph of ``size`` nodes."""
        if self.scale == "whole":
            choices = self.high - self.low + 1
            return int(min(self.low + coordinate * choices, self.high))
        if self.scale == "log":
            value = self.low * (self.high / self.low) ** coordinate
            return value / size if self.per_node else value
        return self.low + coordinate * (self.high - self.low)


def _boundary_note(low: float, high: float) -> str:
    return f"on the boundary of the search, {low:.3g} to {high:.3g}"


@dataclass(frozen=True, kw_only=True)
class Model:
    """A way to grow a graph, with an axis for each of its parameters."""

    title: str
    grow: Callable[[Params, Recipe], GrownEdges]
    axes: dict[str, Axis]
    # Without a parameter that closes triangles, a model's clustering is next to nothing at every
    # point. Chasing it would only pull the estimates away from what the in-degrees say.
    fits_clustering: bool = True

    def fitted_part(self, distances: dict[str, float]) -> dict[str, float]:
        """Those of the distances that the search minimises."""
        if self.fits_clustering:
            return distances
        return {name: value for name, value in distances.items() if name not in _OF_CLUSTERING}

    def dimensions(self, *, has_attribute: bool) -> int:
        """The number of parameters to search. Without an attribute, ``affinity`` is none."""
        if "affinity" in self.axes and not has_attribute:
            return len(self.axes) - 1
        return len(self.axes)

    def parameters(self, point: Floats, size: int) -> Params:
        """What a point stands for, in a graph of ``size`` nodes."""
        coordinates = np.clip(point, 0, 1).tolist()
        return {
            name: axis.at(coordinate, size)
            for (name, axis), coordinate in zip(self.axes.items(), coordinates, strict=False)
        }

    def notes(self, params: Params, size: int) -> dict[str, str]:
        """A note for each estimate at an end of what is searched."""
        notes = {}
        for name, value in params.items():
            axis = self.axes[name]
            is_inside = axis.at(_NEAR_BOUND, size) < value < axis.at(1 - _NEAR_BOUND, size)
            if not is_inside:
                notes[name] = _boundary_note(axis.at(0, size), axis.at(1, size))
        return notes


class AttributedWalkModel(Model):
    """The attributed random walk, whose link probabilities are not searched one by one.

    The axes are the larger link probability on a log scale, ``p_jump``, ``p_out`` and, with an
    attribute, the share ``p_same / (p_same + p_diff)``.
    """

    def dimensions(self, *, has_attribute: bool) -> int:
        return 4 if has_attribute else 3

    def parameters(self, point: Floats, size: int = 0) -> Params:
        coordinates = np.clip(point, 0, 1).tolist()
        larger = _LEAST_P_LINK ** (1 - coordinates[0])
        moves = {"p_jump": _MOST_P_JUMP * coordinates[1], "p_out": coordinates[2]}
        if len(coordinates) == 3:
            return {"p_link": larger} | moves
        share = coordinates[3]
        total = larger / max(share, 1 - share)
        return {"p_same": min(total * share, 1), "p_diff": min(total * (1 - share), 1)} | moves

    def notes(self, params: Params, size: int = 0) -> dict[str, str]:
        bounds = dict.fromkeys(params, (0.0, 1.0))
        bounds["p_jump"] = (0.0, _MOST_P_JUMP)
        links = [name for name in params if name not in ("p_jump", "p_out")]
        larger = max(links, key=lambda name: params[name])
        bounds[larger] = (_LEAST_P_LINK, 1.0)
        return {
            name: _boundary_note(low, high)
            for name, (low, high) in bounds.items()
            if not low + _NEAR_BOUND < params[name] < high - _NEAR_BOUND
        }


_APPEAL = {"zero_appeal": Axis(low=0.05, high=200, scale="log")}
_TRIANGLE = {"p_triangle": Axis(low=0, high=1)}
# This axis comes last in a model, so that a point without it still fits the others.
_AFFINITY = {"affinity": Axis(low=0.001, high=10, scale="log")}
_RELAY = {
    "rate": Axis(low=0.1, high=1000, scale="log", per_node=True),
    "p_relay": Axis(low=0, high=0.95),
}

WALK = AttributedWalkModel(title="Attributed random walk", grow=attributed_walk, axes={})
FOREST_FIRE = Model(
    title="Forest Fire",
    grow=forest_fire,
    axes={"p_forward": Axis(low=0, high=0.8), "backward_ratio": Axis(low=0, high=1)},
)
MODELS = {
    "arw": WALK,
    "dms": Model(
        title="Dorogovtsev-Mendes-Samukhin", grow=attachment, axes=_APPEAL, fits_clustering=False
    ),
    "kim_altmann": Model(
        title="Kim-Altmann", grow=attachment, axes=_APPEAL | _AFFINITY, fits_clustering=False
    ),
    "relay_linking": Model(title="Relay Linking", grow=relay_linking, axes=_RELAY | _APPEAL),
    "holme_kim": Model(title="Holme-Kim", grow=attachment, axes=_APPEAL | _TRIANGLE),
    "san": Model(
        title="Social Attribute Network",
        grow=attachment,
        axes=_APPEAL | _TRIANGLE | _AFFINITY,
    ),
    "herrera_zufiria": Model(
        title="Herrera-Zufiria", grow=random_walk, axes={"p_short": Axis(low=0, high=1)}
    ),
    "saramaki_kaski": Model(
        title="Saramäki-Kaski",
        grow=random_walk,
        axes={"length": Axis(low=1, high=8, scale="whole")},
    ),
    "forest_fire": FOREST_FIRE,
}
