from ..._util.types import Floats, Offsets

def race_integrals(
    *, odds: Floats, offsets: Offsets, slopes: Floats
) -> tuple[Floats, Floats, Floats, Floats]: ...
