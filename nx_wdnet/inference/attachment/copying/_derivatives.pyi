from ...._util.types import Floats, Indices
from ._law import CopyingLaw

def differentiate(
    law: CopyingLaw, *, orders: Indices, when_sampled: Floats
) -> tuple[float, Floats, Floats, Floats]: ...
def differentiate_by_fitness(
    law: CopyingLaw, *, orders: Indices, when_sampled: Floats
) -> tuple[float, Floats, Floats]: ...
