"""A preferential attachment process, in the terms that the growth loop needs."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import accumulate

from ..._util.types import Floats
from ...sampling.preference._aging import Aging
from ...sampling.preference._preference import Preference
from .._affinity import Affinity
from .._distributions import Distribution

_NODE_COLUMNS = {
    True: ("out_strength", "in_strength", "source_preference", "target_preference"),
    False: ("strength", "preference"),
}


class Scenario(IntEnum):
    """The codes in the ``scenario`` attribute of the edges that `pa_graph` grows.

    Examples
    --------
    >>> G = wd.pa_graph(1, seed=1)
    >>> [wd.Scenario(code).name for *_, code in G.edges(data="scenario")]
    ['INITIAL', 'ALPHA']
    """

    __module__ = "nx_wdnet"

    INITIAL = 0  #: An edge of the initial graph.
    ALPHA = 1  #: From a new node to a drawn one.
    BETA = 2  #: Between two drawn nodes.
    GAMMA = 3  #: From a drawn node to a new one.
    XI = 4  #: Between two new nodes.
    RHO = 5  #: A loop on a new node.
    RECIPROCAL = 6  #: The reverse of the edge before it.


@dataclass(frozen=True)
class Process:
    """Checked parameters.

    ``preferences``, ``replace`` and ``agings`` are (source, target), or one for both.
    With ``one_newcomer``, a step's edges all start at one new node, and no history is kept.
    """

    preferences: tuple[Preference, ...]
    replace: tuple[bool, ...]
    weights: Distribution | None
    probabilities: tuple[float, ...] = (1.0, 0.0, 0.0, 0.0, 0.0)
    beta_loops: bool = True
    source_first: bool = True
    fitness: Distribution | None = None
    groups: Distribution | None = None
    num_groups: int = 0
    reciprocal_probs: Floats | None = None
    reciprocal_loops: bool = False
    one_newcomer: bool = False
    agings: tuple[Aging | None, ...] = (None, None)
    p_triangle: float = 0
    affinity: Affinity | None = None

    @property
    def directed(self) -> bool:
        """Whether sources and targets have scores of their own."""
        return len(self.preferences) == 2

    @cached_property
    def edge_keys(self) -> tuple[str, ...]:
        """The attributes that it gives to edges."""
        return ("weight",) * bool(self.weights) + ("scenario", "step") * (not self.one_newcomer)

    @cached_property
    def node_keys(self) -> tuple[str, ...]:
        """The attributes that it gives to nodes, the columns of the table of nodes first."""
        table = () if self.one_newcomer else _NODE_COLUMNS[self.directed]
        return table + ("group",) * bool(self.groups) + ("fitness",) * bool(self.fitness)

    @cached_property
    def thresholds(self) -> list[float]:
        """Running sums of the probabilities. From the last possible scenario on they are 1."""
        sums = list(accumulate(self.probabilities))
        return [value / sums[-1] for value in sums]

    @cached_property
    def only_scenario(self) -> int:
        """The code of the scenario, if only one is possible; else 0."""
        possible = [code for code, p in enumerate(self.probabilities, Scenario.ALPHA) if p]
        return possible[0] if len(possible) == 1 else 0

    @cached_property
    def draws(self) -> tuple[bool, ...]:
        """For each preference, whether a node is ever drawn by it."""
        alpha, beta, gamma = map(bool, self.probabilities[:3])
        return (beta or gamma, alpha or beta) if self.directed else (alpha or beta or gamma,)
