from ..._util.types import Floats, Indices, Offsets

def strengths_before(
    ends: Indices, weights: Floats, period: Offsets, nodes: int
) -> tuple[Floats, Floats]: ...
def decayed_sums(
    *,
    gaps: Floats,
    offsets: Offsets,
    ages: Floats,
    terms: Floats,
    rates: Floats,
    mixtures: Floats,
    is_ladder: bool,
) -> Floats: ...
