from ..._util._pulse import Pulse
from ..._util.types import Floats, Indices
from ...generators.events._memory import Memory

class Replay:
    def __init__(self, memory: Memory, *, has_triangle: bool, pulse: Pulse) -> None: ...
    def write(
        self, *, source: Indices, target: Indices, times: Floats, every: int, out: Floats
    ) -> None: ...
