from collections.abc import Callable
from typing import Any

from ..._util.types import Floats, Indices

TRAP: float

def eliminate(moves: Floats, leak: Floats, flows: Floats) -> int: ...

class Component:
    first: Any
    tails: Any
    shares: Any
    moving: Any
    leak: Any
    inflow: Any
    size: int
    def __init__(
        self, first: Any, tails: Any, shares: Floats, moving: Floats, leak: Floats, inflow: Floats
    ) -> None: ...
    def sweep(self, x: Floats) -> tuple[float, float]: ...

class Walk:
    first: Any
    tails: Any
    labels: Any
    exits: Any
    traps: int
    def __init__(self, tails: Indices, heads: Indices, weights: Floats, lost: Floats) -> None: ...
    def visits(
        self,
        prior: Floats,
        damping: float,
        restart: float,
        residual: float,
        sweeps: int,
        eliminating: bool,
        otherwise: Callable[[Component], Floats],
    ) -> Floats: ...
