from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ...sampling.preference._aging import CheckedAging
from ...sampling.samplers._base import Sampler
from ._process import Process
from ._workspace import Workspace

class AttachmentLoop:
    num_nodes: int
    num_edges: int
    cut_short: int
    def __init__(
        self,
        *,
        process: Process,
        space: Workspace,
        samplers: Sequence[Sampler],
        agings: Sequence[CheckedAging | None],
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
    def run(self, steps: int) -> None: ...
    def remove_fitness(self) -> None: ...
