from .._util.types import Column, Floats, Indices, Offsets

def link_pairs(
    source: Indices, target: Indices, weights: Floats | None, *, size: int, directed: bool
) -> tuple[Offsets, Indices, Column, Column]: ...
