from ...._util.types import Floats, Indices
from ._law import Law

def differentiate(
    law: Law, *, orders: Indices, when_sampled: Floats
) -> tuple[float, Floats, Floats, Floats]: ...
def differentiate_by_fitness(
    law: Law, *, orders: Indices, when_sampled: Floats
) -> tuple[float, Floats, Floats]: ...
