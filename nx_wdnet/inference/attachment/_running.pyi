from ..._util.types import Floats, Indices, Offsets

def strengths_before(ends: Indices, weights: Floats, period: Offsets, size: int) -> Floats: ...
def match_replies(
    order: Offsets, source: Indices, target: Indices, times: Floats, span: float, initial: int
) -> Offsets: ...
def decayed_sums(
    gaps: Floats,
    offsets: Offsets,
    ages: Floats,
    terms: Floats,
    rates: Floats,
    ladder: bool,
    mixtures: Floats,
) -> Floats: ...
