"""The models that can be fitted: what a point of the unit cube stands for, and how each grows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._util.progress import Report
from ..._util.types import Floats, Indices
from ...generators.attachment._barabasi import barabasi_albert_graph
from ...generators.walks._arrivals import Grown, round_links
from ...generators.walks._arw import walk
from ...generators.walks._fire import burn
from ...generators.walks._plain import plain_walk
from ...generators.walks._relay import relay
from ...graph._array_graph import ArrayGraph

Params = dict[str, float]

_LEAST_LINK, _MOST_JUMP = 0.015, 0.95  # beyond these, walks get long and graphs barely change
_NEAR_BOUND = 0.001
_FIRST_LENGTH = 7  # of Herrera and Zufiria's walks


class Draw(NamedTuple):
    """What a graph is grown from. A fire that makes more than ``most_edges`` is refused."""

    start: ArrayGraph
    codes: Indices  # of every node's attribute
    means: Floats  # of each newcomer's links
    rng: np.random.Generator
    report: Report
    most_edges: float = math.inf


class Axis(NamedTuple):
    """The values that are searched. With ``per_node``, the ends are over the number of nodes."""

    low: float
    high: float
    scale: str = "linear"  # or "log", or "whole"
    per_node: bool = False

    def at(self, x: float, size: int) -> float:
        """The value for a coordinate from 0 to 1."""
        if self.scale == "whole":
            return int(min(self.low + x * (self.high - self.low + 1), self.high))
        if self.scale == "log":
            return self.low * (self.high / self.low) ** x / (size if self.per_node else 1)
        return self.low + x * (self.high - self.low)


def _boundary_note(low: float, high: float) -> str:
    return f"on the boundary of the search, {low:.3g} to {high:.3g}"


@dataclass(frozen=True)
class Model:
    """Without an attribute, an ``affinity`` is not searched."""

    title: str
    grow: Callable[[Params, Draw], Grown]
    axes: dict[str, Axis]

    def _names(self, attributed: bool) -> list[str]:
        return [name for name in self.axes if attributed or name != "affinity"]

    def dimensions(self, attributed: bool) -> int:
        """Of the cube."""
        return len(self._names(attributed))

    def parameters(self, point: Floats, size: int) -> Params:
        """What a point stands for, in a graph of so many nodes."""
        coordinates = zip(self.axes, np.clip(point, 0, 1).tolist(), strict=False)
        return {name: self.axes[name].at(x, size) for name, x in coordinates}

    def notes(self, params: Params, size: int) -> dict[str, str]:
        """A note for each estimate at an end of what is searched."""
        return {
            name: _boundary_note(axis.at(0, size), axis.at(1, size))
            for name, axis in self.axes.items()
            if name in params
            and not axis.at(_NEAR_BOUND, size) < params[name] < axis.at(1 - _NEAR_BOUND, size)
        }


def probabilities(point: Floats) -> tuple[float, float, float, float]:
    """(p_same, p_diff, p_jump, p_out) for a point in the unit cube of 3 or 4 dimensions."""
    link, jump, out, *rest = np.clip(point, 0, 1).tolist()
    share = rest[0] if rest else 0.5  # p_same / (p_same + p_diff)
    scale = _LEAST_LINK ** (1 - link) / max(share, 1 - share)
    return min(scale * share, 1), min(scale * (1 - share), 1), _MOST_JUMP * jump, out


class AttributedWalk(Model):
    """Its two link probabilities are searched as their larger one and their ratio."""

    def dimensions(self, attributed: bool) -> int:
        return 3 + attributed

    def parameters(self, point: Floats, size: int = 0) -> Params:
        same, diff, jump, out = probabilities(point)
        links = {"p_same": same, "p_diff": diff} if len(point) == 4 else {"p_link": same}
        return links | {"p_jump": jump, "p_out": out}

    def notes(self, params: Params, size: int = 0) -> dict[str, str]:
        bounds = dict.fromkeys(params, (0.0, 1.0)) | {"p_jump": (0.0, _MOST_JUMP)}
        bounds[max(list(params)[:-2], key=params.__getitem__)] = _LEAST_LINK, 1.0
        return {
            name: _boundary_note(low, high)
            for name, (low, high) in bounds.items()
            if not low + _NEAR_BOUND < params[name] < high - _NEAR_BOUND
        }


def _walk(params: Params, draw: Draw) -> Grown:
    *links, jump, out = params.values()
    chances = links[0], links[-1], jump, out
    return walk(draw.start, draw.codes, draw.means, chances, draw.rng, draw.report)


def _attach(params: Params, draw: Draw) -> Grown:
    start, size, old = draw.start, len(draw.codes), draw.start.number_of_nodes()
    links = round_links(draw.means, np.arange(old, size), draw.rng)
    if "affinity" in params:
        data = {"attribute": draw.codes[:old]}
        start = ArrayGraph(start.source, start.target, num_nodes=old, node_data=data)
    graph = barabasi_albert_graph(
        size,
        links,
        draw.rng,
        start,
        directed=True,
        zero_appeal=params["zero_appeal"],
        p_triangle=params.get("p_triangle", 0),
        attributes=draw.codes[old:] if "affinity" in params else None,
        affinity=params.get("affinity"),
        create_using=ArrayGraph,
    )
    return graph.source, graph.target, 0


def _relay(params: Params, draw: Draw) -> Grown:
    parameters = params["rate"], params["p_relay"], params["zero_appeal"]
    return relay(draw.start, draw.means, parameters, draw.rng, draw.report)


def _walk_plainly(params: Params, draw: Draw) -> Grown:
    size = len(draw.codes)
    if "length" in params:
        lengths, first = np.full(size, params["length"]), None
    else:
        lengths, first = 1 + (draw.rng.random(size) >= params["p_short"]), _FIRST_LENGTH
    return plain_walk(
        draw.start, draw.means, lengths.astype(np.int32), first, draw.rng, draw.report
    )


def _burn(params: Params, draw: Draw) -> Grown:
    parameters = params["p_forward"], params["backward_ratio"]
    size, most = len(draw.codes), draw.most_edges
    return burn(draw.start, size, parameters, draw.rng, draw.report, most_edges=most)


_APPEAL = {"zero_appeal": Axis(0.05, 200, "log")}
_TRIANGLE = {"p_triangle": Axis(0, 1)}
_AFFINITY = {"affinity": Axis(0.001, 10, "log")}  # last, so that it can be left out
_RELAY = {"rate": Axis(0.1, 1000, "log", per_node=True), "p_relay": Axis(0, 0.95)}
_FIRE = {"p_forward": Axis(0, 0.8), "backward_ratio": Axis(0, 1)}

WALK = AttributedWalk("Attributed random walk", _walk, {})
MODELS = {
    "arw": WALK,
    "dms": Model("Dorogovtsev-Mendes-Samukhin", _attach, _APPEAL),
    "kim_altmann": Model("Kim-Altmann", _attach, _APPEAL | _AFFINITY),
    "relay_linking": Model("Relay Linking", _relay, _RELAY | _APPEAL),
    "holme_kim": Model("Holme-Kim", _attach, _APPEAL | _TRIANGLE),
    "san": Model("Social Attribute Network", _attach, _APPEAL | _TRIANGLE | _AFFINITY),
    "herrera_zufiria": Model("Herrera-Zufiria", _walk_plainly, {"p_short": Axis(0, 1)}),
    "saramaki_kaski": Model("Saramäki-Kaski", _walk_plainly, {"length": Axis(1, 8, "whole")}),
    "forest_fire": Model("Forest Fire", _burn, _FIRE),
}
