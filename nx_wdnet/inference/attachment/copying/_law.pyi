from collections.abc import Mapping

from ...._util._pulse import Pulse
from ._model import KernelInput, LogTotals

class CopyingLaw:
    num_newcomers: int
    most_targets: int
    most_offers: int
    def __init__(
        self,
        *,
        model: KernelInput,
        params: Mapping[str, float],
        totals: LogTotals,
        differentiates: bool,
        pulse: Pulse,
    ) -> None: ...
