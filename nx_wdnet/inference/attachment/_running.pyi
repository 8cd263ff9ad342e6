from ..._util.types import Floats, Indices, Offsets
from ._fading import Fading
from ._totals import Changes

def strengths_before(
    ends: Indices, weights: Floats, period: Offsets, nodes: int
) -> tuple[Floats, Floats]: ...
def decayed_sums(
    *,
    gaps: Floats,
    births: Changes,
    ends: Changes,
    birth_terms: Floats,
    end_terms: Floats,
    fading: Fading,
    columns: Offsets,
) -> Floats: ...
def future_sums(*, gaps: Floats, changes: Changes, weights: Floats, fading: Fading) -> Floats: ...
