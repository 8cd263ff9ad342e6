from ..._util.types import Floats, Indices

MOST_SCALES: int

class Memory:
    def __init__(
        self,
        *,
        rules: Indices,
        scales: Floats,
        nodes: int,
        kinds: Indices | None,
        keeps_lists: bool,
    ) -> None: ...
