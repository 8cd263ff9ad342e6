from collections.abc import Sequence

from ..._util._pulse import Pulse
from ..._util.types import Floats, Indices
from ._memory import Memory

class Chances:
    def __init__(
        self,
        memory: Memory,
        *,
        weights: Sequence[Floats],
        triangle: float,
        affinity: float,
        pulse: Pulse,
    ) -> None: ...
    def remember(self, *, source: Indices, target: Indices, times: Floats) -> None: ...
    def of_targets(self, source: int, *, time: float) -> Floats: ...
    def ranks(
        self, *, source: Indices, target: Indices, times: Floats, directed: bool
    ) -> Floats: ...
