from collections.abc import Mapping

from ...._util._pulse import Pulse
from ._model import KernelInput

class Scores:
    def __init__(
        self, *, model: KernelInput, params: Mapping[str, float], differentiates: bool, pulse: Pulse
    ) -> None: ...
