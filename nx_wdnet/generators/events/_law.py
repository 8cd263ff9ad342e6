"""The event model's terms, scales and parameters, checked and ready for the kernels."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import check_flag, check_real, show
from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Floats, Indices
from ...graph._timeline import Timeline
from ._chances import Chances
from ._growth import EventGrowth
from ._memory import MOST_SCALES, Memory
from ._terms import TERMS, Role, Term, of_role, rules_of

#: This stands for an end of an event that is still to be drawn.
TO_DRAW = -1

#: Beyond this, the logarithm of a weight would let sums overflow or lose parts that matter.
LARGEST_LOG_WEIGHT = 250.0

_SHORTEST_SCALE = 1e-290  # Its inverse is finite.
_AFFINITY_RANGE = (1e-100, 1e100)
_DATES = Timeline(np.empty(0, dtype="datetime64[D]"))


@dataclass(frozen=True, kw_only=True)
class Law:
    """``params`` has the parameters of the terms, and "triangle" and "affinity" if they apply."""

    terms: tuple[Term, ...]
    scales: Floats  # They ascend.
    directed: bool
    params: dict[str, float]

    @classmethod
    def read(cls, params: Any, *, scales: Any, directed: Any) -> Self:
        """Check the arguments of an `EventModel`, whose terms are those that ``params`` names."""
        directed = check_flag("directed", directed)
        every_name = [*parameters_of(TERMS.values()), "triangle", "affinity"]
        values = check_parameters("params", params, every_name)
        terms = tuple(term for term in TERMS.values() if values.keys() & set(term.parameters))
        for name in parameters_of(terms):
            if name not in values:
                raise ValueError(
                    f"params lacks {name!r}; a term needs both its level and its decay, "
                    f"got {show(params)}"
                )
        check_terms("params", terms, directed=directed)
        law = cls(terms=terms, scales=read_scales(scales), directed=directed, params=values)
        if not law.is_in_range:
            raise ValueError(
                f"params gives some term a weight beyond exp({LARGEST_LOG_WEIGHT:g}) or its "
                f"inverse at these scales, which floats cannot sum; got {show(params)}"
            )
        return law

    def with_params(self, params: dict[str, float]) -> Self:
        """The same terms and scales, with other values of the parameters."""
        return replace(self, params=params)

    def log_weights(self, role: Role) -> Floats:
        """``level - decay * log(scale)``, with a row for each term of a role.

        In a relative role the largest is made 0, which changes no probability.
        """
        terms = of_role(self.terms, role)
        levels = [self.params[term.name] if term.has_level else 0.0 for term in terms]
        decays = [self.params[term.decay] for term in terms]
        logs = np.reshape(levels, (-1, 1)) - np.outer(decays, np.log(self.scales))
        return logs - logs.max() if role.is_relative else logs

    @property
    def is_in_range(self) -> bool:
        """Whether floats can hold the weights and their sums."""
        return all((np.abs(self.log_weights(role)) <= LARGEST_LOG_WEIGHT).all() for role in Role)

    def memory(self, *, nodes: int, kinds: Indices | None, keeps_lists: bool) -> Memory:
        """An empty memory for so many nodes. It lists each one's contacts only if asked to."""
        rules = rules_of(self.terms, directed=self.directed)
        return Memory(
            rules=rules, scales=self.scales, nodes=nodes, kinds=kinds, keeps_lists=keeps_lists
        )

    def chances(self, *, nodes: int, kinds: Indices | None, report: Report = None) -> Chances:
        """An empty memory, with the weights that turn it into probabilities."""
        return Chances(
            self.memory(nodes=nodes, kinds=kinds, keeps_lists=True),
            weights=[np.exp(self.log_weights(role)) for role in Role],
            triangle=self.params.get("triangle", 0.0),
            affinity=self.params.get("affinity", 1.0),
            pulse=Pulse(report),
        )

    def draw(
        self,
        *,
        source: Indices,
        target: Indices,
        times: Floats,
        kinds: Indices | None,
        rng: np.random.Generator,
        report: Report = None,
    ) -> None:
        """Fill in each end that is `TO_DRAW`.

        The given ends number the nodes as they appear, and the times count from the first event.
        """
        nodes = int(max(source.max(), target.max())) + 1
        chances = self.chances(nodes=nodes, kinds=kinds, report=report)
        EventGrowth(chances, kernel_seed(rng)).fill(source=source, target=target, times=times)
        if report:
            report(len(times))


def parameters_of(terms: Iterable[Term]) -> list[str]:
    """The names of the levels and decays of these terms."""
    return [name for term in terms for name in term.parameters]


def range_of(name: str) -> tuple[float, float]:
    """The lowest and the highest value of a parameter."""
    if name == "triangle":
        return 0.0, 1.0
    if name == "affinity":
        return _AFFINITY_RANGE
    return -math.inf, math.inf


def check_parameters(argument: str, given: Any, names: list[str]) -> dict[str, float]:
    """Read a mapping from some of these names to values, and give it in their order."""
    if not hasattr(given, "items"):
        raise TypeError(f"{argument} must map names of parameters to values, got {show(given)}")
    values: Mapping[Any, Any] = dict(given.items())
    for name in values:
        if name not in names:
            raise ValueError(
                f"{argument} names {show(name)}, which is no parameter of this model; it takes "
                f"{', '.join(names)}"
            )
    return {
        name: check_real(f"{argument}[{name!r}]", values[name], *range_of(name))
        for name in names
        if name in values
    }


def check_terms(argument: str, terms: tuple[Term, ...], *, directed: bool) -> None:
    """Refuse terms with which no log could arise."""
    names = [term.name for term in terms]
    for role in (Role.SENDER, Role.RECEIVER):
        if not of_role(terms, role):
            options = " or ".join(repr(term.name) for term in of_role(TERMS.values(), role))
            raise ValueError(
                f"{argument} has only the terms {names}, which leave every new contact without "
                f"any chance of a {role.name.lower()}; add {options}"
            )
    for term in terms:
        if term.cleared_by is not None and not directed:
            raise ValueError(
                f"{argument} has the term {term.name!r}, which needs events with a direction"
            )


def read_scales(scales: Any, times: Timeline = _DATES) -> Floats:
    """Read a sequence of spans, in the unit of these times, and sort it."""
    if isinstance(scales, str | bytes | Mapping) or not np.iterable(scales):
        raise TypeError(
            f"scales must be a sequence of spans of time, such as [1, 10, 100], got {show(scales)}"
        )
    spans = np.sort([times.read_span("each of scales", span) for span in scales])
    is_distinct = (spans[1:] > spans[:-1]).all()
    if not (1 <= len(spans) <= MOST_SCALES and is_distinct and spans[0] >= _SHORTEST_SCALE):
        raise ValueError(
            f"scales must be from 1 to {MOST_SCALES} distinct, positive spans, got {show(scales)}"
        )
    return spans
