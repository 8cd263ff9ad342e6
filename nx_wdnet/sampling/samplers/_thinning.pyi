from ..._util.types import Floats
from ...generators._affinity import Affinity
from ..preference._aging import CheckedAging
from ._base import Sampler

class ThinningSampler(Sampler):
    def __init__(
        self,
        *,
        aging: CheckedAging | None,
        births: Floats | None,
        initial_nodes: int,
        affinity: Affinity | None,
        scans: bool,
    ) -> None: ...
