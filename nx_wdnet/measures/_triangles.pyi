from .._util.types import Floats, Indices, Offsets

def product_diagonal(
    offsets: Offsets, heads: Indices, X: Floats, Y: Floats, Z: Floats
) -> Floats: ...
