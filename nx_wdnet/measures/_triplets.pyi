from enum import IntEnum

from .._util.types import Floats, Indices, Offsets

class TripletValue(IntEnum):
    SUM = 0
    PRODUCT = 1
    MAXIMUM = 2
    MINIMUM = 3

def sum_closed(offsets: Offsets, heads: Indices, X: Floats, rule: TripletValue) -> float: ...
def sum_products(tails: Indices, heads: Indices, *, X: Floats, Y: Floats, size: int) -> float: ...
def sum_later_entries(
    tails: Indices, heads: Indices, *, X: Floats, order: Offsets, size: int
) -> float: ...
