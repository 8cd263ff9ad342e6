"""How often each null model rejects pure noise, by each default statistic"""

import itertools
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import nx_wdnet as wd

from .timing import table

LEVEL = 0.05
TARGET = 0.10
REPLICATES = 39  # These are the fewest with which a p-value can reach the level.
GRAPHS = 80
# Among some 300 rates of 5%, a few exceed the target by chance. So a cell with such a rate is
# measured again, on this many fresh graphs, and both results are shown.
FRESH_GRAPHS = 200
ANNEALING = (
    250  # This is a twentieth of the default for graphs of this size, which saves most time.
)

#: The nodes and the edges of a graph, by its density and by whether it is directed.
SIZES = {
    ("sparse", True): (30, 90),
    ("sparse", False): (30, 90),
    ("dense", True): (15, 105),
    ("dense", False): (20, 95),
}
#: The standard deviation of the logarithm of a weight.
SPREADS = {"light": 0.5, "heavy": 2.0}


class Null(NamedTuple):
    name: str
    build: Callable[[wd.ArrayGraph], Any]
    directions: tuple[bool, ...]


class Cell(NamedTuple):
    """The outcome for one null model and one kind of noise."""

    rejections: dict[str, int]  # by statistic
    silent_rejections: dict[str, int]  # Of those, these came with no warning.
    warned: int


def nulls() -> Iterator[Null]:
    for keep in ("weights", "degrees", "strengths"):
        build = partial(wd.NullModel, keep=keep, annealing=ANNEALING)
        yield Null(keep, build, directions=(True, False))
        yield Null(f"{keep}, reciprocity", partial(build, reciprocity=True), directions=(True,))
    yield Null("MaxEntropyModel", wd.MaxEntropyModel, directions=(True, False))


def noise(*, directed: bool, density: str, weights: str, rng: np.random.Generator) -> wd.ArrayGraph:
    """A uniformly random simple graph, with independent lognormal weights."""
    nodes, edges = SIZES[density, directed]
    G = nx.gnm_random_graph(nodes, edges, directed=directed, seed=int(rng.integers(2**32)))
    A = wd.as_array_graph(G)
    A.edge_data["weight"] = rng.lognormal(sigma=SPREADS[weights], size=edges)
    return A


def run_cell(
    null: Null, draw: Callable[..., wd.ArrayGraph], *, graphs: int, rng: np.random.Generator
) -> Cell:
    rejections: Counter[str] = Counter()
    silent_rejections: Counter[str] = Counter()
    warned = 0
    for _ in range(graphs):
        G = draw(rng=rng)
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = wd.goodness_of_fit(G, null.build(G), replicates=REPLICATES, seed=rng)
        rejected = {name: int(p <= LEVEL) for name, p in result.p_value.items()}
        rejections.update(rejected)
        if caught:
            warned += 1
        else:
            silent_rejections.update(rejected)
    return Cell(rejections=rejections, silent_rejections=silent_rejections, warned=warned)


def describe(cell: Cell, *, graphs: int) -> list[str]:
    rates = {name: count / graphs for name, count in cell.rejections.items()}
    worst = max(rates, key=rates.__getitem__)
    misses = [
        f"{name} {rate:.1%} ({cell.silent_rejections[name] / graphs:.1%} with no warning)"
        for name, rate in rates.items()
        if rate > TARGET
    ]
    return [
        str(graphs),
        str(len(rates)),
        f"{np.mean(list(rates.values())):.1%}",
        f"{rates[worst]:.1%}",
        f"{cell.warned / graphs:.0%}",
        "; ".join(misses) or "none",
    ]


def rows(*, graphs: int, fresh_graphs: int) -> Iterator[list[str]]:
    seeds = itertools.count()
    for null in nulls():
        kinds = itertools.product(null.directions, ("sparse", "dense"), SPREADS)
        for directed, density, weights in kinds:
            draw = partial(noise, directed=directed, density=density, weights=weights)
            rng = np.random.default_rng(next(seeds))
            cell = run_cell(null, draw, graphs=graphs, rng=rng)
            direction = "directed" if directed else "undirected"
            yield [null.name, f"{direction}, {density}, {weights}", *describe(cell, graphs=graphs)]
            if max(cell.silent_rejections.values(), default=0) > TARGET * graphs:
                cell = run_cell(null, draw, graphs=fresh_graphs, rng=rng)
                yield ["", "the same, afresh", *describe(cell, graphs=fresh_graphs)]


def run(*, quick: bool, figure: Path | None) -> str:
    header = [
        "null",
        "noise",
        "graphs",
        "statistics",
        "mean rate",
        "highest rate",
        "warned",
        f"rates above {TARGET:.0%}",
    ]
    if quick:
        return table(header, rows(graphs=1, fresh_graphs=1))
    return table(header, rows(graphs=GRAPHS, fresh_graphs=FRESH_GRAPHS))
