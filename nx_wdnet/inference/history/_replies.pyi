from ..._util.types import Floats, Indices, Offsets

def match_replies(
    *,
    order: Offsets,
    source: Indices,
    target: Indices,
    times: Floats,
    span: float,
    initial_edges: int,
) -> Offsets: ...
