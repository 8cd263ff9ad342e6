"""What a model may tell `goodness_of_fit` about itself."""

from collections.abc import Hashable, Sequence
from typing import Any

from ..._util.types import Seed
from ...graph._array_graph import ArrayGraph
from ..estimation._result import check_direction

_FAMILIES_OF_A_FIT = ("degrees", "wiring", "ages")


class TestedModel:
    """Anything with a ``generate`` method, and its answers to the questions of `goodness_of_fit`.

    A model answers through private methods, so it needs no base class and no import from this
    layer. Each is optional.

    ``_directed() -> bool``
        Whether its graphs are directed. A G of the other kind is refused.
    ``_completed(graph) -> ArrayGraph``
        G with the nodes that the model knows and G lacks, as a table lacks those without edges.
    ``_as_fitted(graph) -> ArrayGraph``
        What the model sees of the completed G. It may warn.
    ``_warn_of_repeats(graph) -> bool``
        Warns of G's parallel edges or loops in its own words, and says whether it did.
    ``_kept_labels() -> Sequence``
        The labels of its graphs' nodes, if those are the nodes of the graph that it was made from.
    ``_unbiased(*, seed, n_jobs) -> model``
        The model whose graphs are drawn, if its own estimates are known to be biased.
    ``_refitted(graph) -> model``
        The same kind of model, fitted to one of its own graphs. See `_drift`.
    ``_weight_name() -> Hashable | None``
        The attribute that holds the weights, in G and in its graphs. By default it is "weight".
    ``_statistic_families() -> Sequence[str]``
        Its default statistics, as keys of ``_statistics.FAMILIES``.
    """

    def __init__(self, fit: Any) -> None:
        self.fit = fit

    def _ask(self, method: str, *arguments: Any, default: Any) -> Any:
        answer = getattr(self.fit, method, None)
        return default if answer is None else answer(*arguments)

    def check_direction(self, graph: ArrayGraph) -> None:
        check_direction(graph, directed=self._ask("_directed", default=graph.directed))

    def completed(self, graph: ArrayGraph) -> ArrayGraph:
        return self._ask("_completed", graph, default=graph)

    def as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        return self._ask("_as_fitted", graph, default=graph)

    def warn_of_repeats(self, graph: ArrayGraph) -> bool:
        return self._ask("_warn_of_repeats", graph, default=False)

    def kept_labels(self) -> Sequence[Hashable] | None:
        return self._ask("_kept_labels", default=None)

    def unbiased(self, *, seed: Seed, n_jobs: int | None) -> Any:
        if hasattr(self.fit, "_unbiased"):
            return self.fit._unbiased(seed=seed, n_jobs=n_jobs)
        return self.fit

    def can_refit(self) -> bool:
        return hasattr(self.fit, "_refitted")

    def weight_name(self) -> Hashable | None:
        return self._ask("_weight_name", default="weight")

    def statistic_families(self) -> tuple[str, ...]:
        return tuple(self._ask("_statistic_families", default=_FAMILIES_OF_A_FIT))
