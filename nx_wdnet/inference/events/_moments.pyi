from ..._util.types import Floats

def sum_over_scales(
    trace: Floats, *, weights: Floats, log_scales: Floats
) -> tuple[Floats, Floats]: ...
