"""The arguments ``edge_attrs`` and ``node_attrs``: which attributes a result is to have."""

from collections.abc import Collection, Hashable, Iterable
from typing import TypeAlias

import numpy as np

from .._util.checks import show
from .._util.types import Column

#: True for all attributes, False for none, a name, or several.
Attrs: TypeAlias = bool | str | Iterable[Hashable]


class Selection:
    """The attributes that the argument ``name`` chooses."""

    def __init__(self, name: str, value: Attrs) -> None:
        self._name = name
        # The names are the keys of a dict, which keeps their order. None chooses every attribute.
        self._keys: dict[Hashable, None] | None
        if isinstance(value, (bool, np.bool_)):
            self._keys = None if value else {}
        elif isinstance(value, str):
            self._keys = {value: None}
        else:
            try:
                self._keys = dict.fromkeys(value)
            except TypeError:
                raise TypeError(
                    f"{name} must be True, False or names of attributes, got {show(value)}"
                ) from None

    @property
    def is_all(self) -> bool:
        """Whether every attribute is chosen."""
        return self._keys is None

    def __contains__(self, key: Hashable) -> bool:
        return self._keys is None or key in self._keys

    def count(self, present: Collection[Hashable]) -> int:
        """Count the chosen attributes of a graph, and refuse a name that is not among them."""
        if self._keys is None:
            return len(present)
        for key in self._keys:
            if key not in present:
                hint = f"choose from {show(list(present))}" if present else "the graph has none"
                raise ValueError(f"{self._name} names {show(key)}, which is no attribute; {hint}")
        return len(self._keys)

    def of(self, data: dict[Hashable, Column]) -> dict[Hashable, Column]:
        """Return the chosen columns."""
        if self._keys is None:
            return data
        return {key: column for key, column in data.items() if key in self._keys}
