from typing import Any

def barabasi_albert_targets(
    ends: list[Any], *, first: int, stop: int, m: int, seed: Any
) -> list[Any]: ...
def powerlaw_cluster_ends(
    *, n: int, m: int, p: float, seed: Any
) -> tuple[list[int], list[int]]: ...
def scale_free_ends(
    *,
    sources: list[Any],
    targets: list[Any],
    nodes: list[Any],
    n: float,
    next_label: int,
    alpha: float,
    beta: float,
    delta_in: float,
    delta_out: float,
    seed: Any,
) -> None: ...
