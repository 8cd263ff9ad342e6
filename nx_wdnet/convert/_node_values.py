"""Per-node results for a graph that is no longer at hand, from the name of their container."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._util.checks import is_instance
from .._util.types import Floats
from ._pandas import to_series


def container_of(result: Any) -> str:
    """Name the type of a per-node result. A table other than a Series is named by its library."""
    if isinstance(result, dict):
        return "dict"
    if isinstance(result, list):
        return "list"
    if isinstance(result, np.ndarray):
        return "array"
    if is_instance(result, "pandas", "Series"):
        return "series"
    return type(result).__module__.partition(".")[0]


def in_container(container: str, labels: Sequence[Hashable], values: Floats) -> Any:
    """Return a value for each label, in a container that `container_of` named."""
    if container == "dict":
        return dict(zip(labels, values.tolist(), strict=True))
    if container == "list":
        return values.tolist()
    if container == "array":
        return values
    if container == "series":
        return to_series(labels, values)

    import narwhals.stable.v2 as nw

    nodes = list(labels)
    is_text = [isinstance(node, str) for node in nodes]
    if any(is_text) and not all(is_text):  # A column has one type.
        nodes = [str(node) for node in nodes]
    backend: Any = nw.Implementation.from_string(container)
    return nw.from_dict({"node": nodes, "value": values}, backend=backend).to_native()
