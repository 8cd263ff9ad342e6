from .._util.types import Floats, Indices

def add_at(
    sums: Floats, ends: Indices, weights: Floats | None, unless: Indices | None = None
) -> None: ...

class Feature:
    def __init__(self, values: Floats, mass: Floats) -> None: ...
    @property
    def variation(self) -> float: ...

def correlation(
    x: Feature,
    y: Feature,
    source: Indices,
    target: Indices,
    weights: Floats | None,
    both_ways: bool = False,
) -> float: ...
