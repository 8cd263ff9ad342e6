from typing import Any

from ..._util._pulse import Pulse
from ..._util.types import Indices, Offsets

class StrongComponents:
    labels: Any  # This is a memoryview.
    def __init__(self, offsets: Offsets, tails: Indices, pulse: Pulse) -> None: ...
