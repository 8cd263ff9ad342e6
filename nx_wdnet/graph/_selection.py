"""The arguments ``edge_attrs`` and ``node_attrs``: which attributes a result is to have."""

from collections.abc import Collection, Hashable, Iterable
from typing import TypeAlias

import numpy as np

from .._util.checks import show
from .._util.types import Column

#: True for all attributes, False for none, a name, or several.
Attrs: TypeAlias = bool | str | Iterable[Hashable]


class Selection:
    """The checked argument ``name``."""

    def __init__(self, name: str, value: Attrs) -> None:
        self._name = name
        self._keys: dict[Hashable, None] | None
        if isinstance(value, (bool, np.bool_)):
            self._keys = None if value else {}
            return
        try:
            self._keys = dict.fromkeys([value] if isinstance(value, str) else value)
        except TypeError:
            raise TypeError(
                f"{name} must be True, False or names of attributes, got {show(value)}"
            ) from None

    def __contains__(self, key: Hashable) -> bool:
        return self._keys is None or key in self._keys

    def count(self, present: Collection[Hashable]) -> int:
        """How many of a graph's attributes are chosen. Refuse a name that is not among them."""
        for key in self._keys or ():
            if key not in present:
                known = f"choose from {show(list(present))}" if present else "the graph has none"
                raise ValueError(f"{self._name} names {show(key)}, which is no attribute; {known}")
        return len(present if self._keys is None else self._keys)

    def of(self, data: dict[Hashable, Column]) -> dict[Hashable, Column]:
        """The chosen columns."""
        if self._keys is None:
            return data
        return {key: column for key, column in data.items() if key in self}
