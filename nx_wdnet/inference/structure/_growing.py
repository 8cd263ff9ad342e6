"""Grow the edges of one graph of each model, from its parameters and the observed template."""

import math
from dataclasses import dataclass

import numpy as np

from ..._util.progress import Report
from ..._util.types import Floats, Indices
from ...generators.attachment._barabasi import barabasi_albert_graph
from ...generators.walks._arw import grow_arw
from ...generators.walks._fire import grow_forest_fire
from ...generators.walks._plain import grow_random_walk
from ...generators.walks._relay import grow_relay
from ...generators.walks._run import GrownEdges, round_links
from ...graph._array_graph import ArrayGraph

Params = dict[str, float]

_FIRST_LENGTH = 7  # Of the walks of Herrera and Zufiria.


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """What one graph is grown from, beside the model's parameters."""

    start: ArrayGraph
    codes: Indices  # Of every node's attribute.
    mean_links: Floats  # Of each newcomer.
    rng: np.random.Generator
    report: Report
    most_edges: float = math.inf  # A fire that makes more is refused.


def attributed_walk(params: Params, recipe: Recipe) -> GrownEdges:
    """As `arw_graph`."""
    if "p_link" in params:
        p_same = p_diff = params["p_link"]
    else:
        p_same = params["p_same"]
        p_diff = params["p_diff"]
    return grow_arw(
        recipe.start,
        values=recipe.codes,
        means=recipe.mean_links,
        p_same=p_same,
        p_diff=p_diff,
        p_jump=params["p_jump"],
        p_out=params["p_out"],
        rng=recipe.rng,
        report=recipe.report,
    )


def attachment(params: Params, recipe: Recipe) -> GrownEdges:
    """As `barabasi_albert_graph`."""
    start = recipe.start
    size = len(recipe.codes)
    old = start.number_of_nodes()
    links = round_links(recipe.mean_links, older=np.arange(old, size), rng=recipe.rng)
    attributes = None
    if "affinity" in params:
        start = start._replace(node_data={"attribute": recipe.codes[:old]})
        attributes = recipe.codes[old:]
    graph = barabasi_albert_graph(
        size,
        links,
        seed=recipe.rng,
        initial_graph=start,
        directed=True,
        zero_appeal=params["zero_appeal"],
        p_triangle=params.get("p_triangle", 0),
        attributes=attributes,
        affinity=params.get("affinity"),
        create_using=ArrayGraph,
    )
    return GrownEdges(source=graph.source, target=graph.target, gave_up=0)


def relay_linking(params: Params, recipe: Recipe) -> GrownEdges:
    """As `relay_linking_graph`."""
    return grow_relay(
        recipe.start,
        means=recipe.mean_links,
        rate=params["rate"],
        p_relay=params["p_relay"],
        zero_appeal=params["zero_appeal"],
        rng=recipe.rng,
        report=recipe.report,
    )


def random_walk(params: Params, recipe: Recipe) -> GrownEdges:
    """As `random_walk_graph`, with one ``length``, or with lengths 1 and 2 by ``p_short``."""
    size = len(recipe.codes)
    if "length" in params:
        lengths = np.full(size, params["length"])
        first_length = None
    else:
        is_short = recipe.rng.random(size) < params["p_short"]
        lengths = np.where(is_short, 1, 2)
        first_length = _FIRST_LENGTH
    return grow_random_walk(
        recipe.start,
        means=recipe.mean_links,
        lengths=lengths.astype(np.int32),
        first_length=first_length,
        rng=recipe.rng,
        report=recipe.report,
    )


def forest_fire(params: Params, recipe: Recipe) -> GrownEdges:
    """As `forest_fire_graph`, which does not follow the observed out-degrees."""
    return grow_forest_fire(
        recipe.start,
        n=len(recipe.codes),
        p_forward=params["p_forward"],
        backward_ratio=params["backward_ratio"],
        rng=recipe.rng,
        report=recipe.report,
        most_edges=recipe.most_edges,
    )
