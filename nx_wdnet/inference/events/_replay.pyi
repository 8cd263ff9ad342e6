from ..._util._pulse import Pulse
from ..._util.types import Floats, Indices
from ...generators.events._memory import Memory

class Replay:
    def __init__(self, memory: Memory, *, pulse: Pulse) -> None: ...
    def write(
        self,
        *,
        source: Indices,
        target: Indices,
        times: Floats,
        every: int,
        forward: dict[str, Floats],
        backward: dict[str, Floats] | None,
    ) -> None: ...
