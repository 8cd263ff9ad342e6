"""A preferential attachment process, in the terms that the growth loop needs."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import accumulate

from ..._util.state import PublicEnumType
from ..._util.types import Floats
from ...sampling.preference._aging import Aging
from ...sampling.preference._preference import Preference
from .._affinity import Affinity
from .._distributions import Distribution, DistributionLike
from ._copying import Copying

# The columns of the table of nodes, which has the strengths first and then the scores.
_DIRECTED_COLUMNS = ("out_strength", "in_strength", "source_preference", "target_preference")
_UNDIRECTED_COLUMNS = ("strength", "preference")


class Scenario(IntEnum, metaclass=PublicEnumType):
    """The codes in the ``scenario`` attribute of the edges that `pa_graph` grows.

    Examples
    --------
    >>> G = wd.pa_graph(1, seed=1)
    >>> [wd.Scenario(code).name for *_, code in G.edges(data="scenario")]
    ['INITIAL', 'ALPHA']
    """

    INITIAL = 0  #: An edge of the initial graph.
    ALPHA = 1  #: From a new node to a drawn one.
    BETA = 2  #: Between two drawn nodes.
    GAMMA = 3  #: From a drawn node to a new one.
    XI = 4  #: Between two new nodes.
    RHO = 5  #: A loop on a new node.
    RECIPROCAL = 6  #: The reverse of the edge before it.


@dataclass(frozen=True, kw_only=True, eq=False)
class SideFitness:
    """A fitness of the sources alone, or of the targets alone."""

    distribution: DistributionLike
    #: A value for each node of the initial graph, in its order. A node with NaN draws its own.
    initial: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Process:
    """The checked parameters of a model.

    ``preferences``, ``replace`` and ``agings`` have an entry for each side. A directed process has
    two sides, the sources and the targets, and an undirected one has one side for both ends.
    """

    preferences: tuple[Preference, ...]
    replace: tuple[bool, ...]  #: Whether a node can be drawn again within a step.
    agings: tuple[Aging | None, ...] = (None, None)
    weights: Distribution | None  #: None if new edges have no ``weight`` attribute.
    #: The probabilities of the scenarios alpha, beta, gamma, xi and rho.
    probabilities: tuple[float, ...] = (1.0, 0.0, 0.0, 0.0, 0.0)
    beta_loops: bool = True
    source_first: bool = True
    #: One factor on both of a node's scores: a distribution, or a value for each new node.
    fitness: Distribution | Floats | None = None
    #: In place of ``fitness``, an entry for each side, or none at all.
    side_fitness: tuple[SideFitness | None, ...] = ()
    groups: Distribution | None = None
    num_groups: int = 0
    reciprocal_probs: Floats | None = None
    reciprocal_loops: bool = False
    #: Whether all edges of a step start at one new node, as in the Barabási-Albert model. The
    #: result then records neither scenarios, steps, strengths nor preferences.
    one_newcomer: bool = False
    p_triangle: float = 0
    copying: Copying | None = None
    affinity: Affinity | None = None

    @property
    def directed(self) -> bool:
        """Whether sources and targets have scores of their own."""
        return len(self.preferences) == 2

    @property
    def table_columns(self) -> tuple[str, ...]:
        """The names of the columns in the table of nodes."""
        return _DIRECTED_COLUMNS if self.directed else _UNDIRECTED_COLUMNS

    @cached_property
    def fitness_keys(self) -> dict[str, int]:
        """The node attributes that hold a fitness, each with a side on which it acts."""
        if self.fitness is not None:
            return {"fitness": 0}
        names = ("source_fitness", "target_fitness") if self.directed else ("fitness",)
        sides = enumerate(self.side_fitness)
        return {names[side]: side for side, fitness in sides if fitness is not None}

    @cached_property
    def edge_keys(self) -> tuple[str, ...]:
        """The attributes that the process gives to edges."""
        keys = []
        if self.weights is not None:
            keys.append("weight")
        if not self.one_newcomer:
            keys += ["scenario", "step"]
        return tuple(keys)

    @cached_property
    def node_keys(self) -> tuple[str, ...]:
        """The attributes that the process gives to nodes."""
        keys: list[str] = []
        if not self.one_newcomer:
            keys += self.table_columns
        if self.groups is not None:
            keys.append("group")
        keys += self.fitness_keys
        return tuple(keys)

    @cached_property
    def thresholds(self) -> list[float]:
        """The cumulative probabilities of the scenarios.

        Dividing by the total makes them exactly 1 from the last possible scenario on, so that
        rounding cannot let an impossible one be drawn.
        """
        sums = list(accumulate(self.probabilities))
        return [value / sums[-1] for value in sums]

    @cached_property
    def only_scenario(self) -> int:
        """The code of the only possible scenario, or 0 if there are several."""
        numbered = enumerate(self.probabilities, start=Scenario.ALPHA)
        possible = [code for code, probability in numbered if probability > 0]
        return possible[0] if len(possible) == 1 else 0

    @cached_property
    def draws(self) -> tuple[bool, ...]:
        """For each side, whether a node is ever drawn from it."""
        alpha, beta, gamma, _, _ = self.probabilities
        draws_sources = beta > 0 or gamma > 0
        draws_targets = alpha > 0 or beta > 0
        if self.directed:
            return draws_sources, draws_targets
        return (draws_sources or draws_targets,)
