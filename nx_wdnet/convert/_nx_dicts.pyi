from collections.abc import Hashable
from typing import Any

from .._util.types import Indices

def attribute_dicts(size: int, columns: dict[Hashable, list[Any]]) -> list[dict[Hashable, Any]]: ...
def fill_graph(
    G: Any,
    *,
    labels: list[Hashable],
    node_dicts: list[dict[Hashable, Any]],
    source: Indices,
    target: Indices,
    edge_dicts: list[dict[Hashable, Any]],
) -> None: ...
def read_edges(
    G: Any, rows: Any, labels: list[Hashable], *, labels_are_indices: bool
) -> tuple[Indices, Indices, list[Any]]: ...
def read_attribute(dicts: list[Any], key: Hashable, default: object) -> list[Any] | None: ...
