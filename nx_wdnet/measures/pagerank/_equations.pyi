from typing import Any

from ..._util.types import Floats, Indices, Offsets

TRAP: float

def eliminate(*, moves: Floats, leak: Floats, flows: Floats) -> int: ...

class ComponentEquations:
    size: int
    # These are memoryviews.
    offsets: Any
    tails: Any
    shares: Any
    moving: Any
    leak: Any
    inflow: Any
    def __init__(
        self,
        *,
        offsets: Offsets,
        tails: Indices,
        shares: Floats,
        moving: Floats,
        leak: Floats,
        inflow: Floats,
    ) -> None: ...
    def sweep(self, visits: Floats) -> tuple[float, float]: ...
