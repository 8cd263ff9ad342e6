from collections.abc import Callable
from typing import Any

from ..._util.types import Floats, Indices
from ._components import StrongComponents
from ._equations import ComponentEquations

class PageRankWalk:
    components: StrongComponents
    traps: int
    # These are memoryviews.
    offsets: Any
    tails: Any
    exits: Any
    def __init__(
        self, *, tails: Indices, heads: Indices, weights: Floats, lost: Floats
    ) -> None: ...
    def visits(
        self,
        prior: Floats,
        *,
        damping: float,
        restart: float,
        max_residual: float,
        max_sweeps: int,
        may_eliminate: bool,
        fallback: Callable[[ComponentEquations], Floats],
    ) -> Floats: ...
