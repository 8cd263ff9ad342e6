from ..._util.types import Indices
from ...graph._array_graph import ArrayGraph

class Wiring:
    def __init__(
        self,
        graph: ArrayGraph,
        *,
        simple: bool,
        groups: Indices | None = None,
        classes: tuple[Indices, Indices] | None = None,
        num_single: int | None = None,
    ) -> None: ...
    @property
    def num_edges(self) -> int: ...
    @property
    def defects(self) -> int: ...
    def edges(self) -> tuple[Indices, Indices]: ...
