from typing import Any

import numpy as np

from ..._util.types import Indices

NODE_DTYPE: np.dtype[Any]

class WalkKernel:
    def run(self) -> tuple[Indices, Indices, int]: ...
