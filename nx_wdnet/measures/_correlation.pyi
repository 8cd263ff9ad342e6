from .._util.types import Column, Floats, Indices

class Feature:
    def __init__(self, values: Column, mass: Column) -> None: ...
    @property
    def variation(self) -> float: ...

def correlation(
    x: Feature,
    y: Feature,
    source: Indices,
    target: Indices,
    weights: Floats | None,
    *,
    both_ways: bool = False,
) -> float: ...
