"""Node labels."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, check_count, show
from ._boxing import unboxed
from ._columns import as_sequence, plain_values


class DeferredLabels(Sequence[Hashable]):
    """Labels that are costly to read, and that a call may need only for a message."""

    def __init__(self, size: int, read: Callable[[], Sequence[Hashable]]) -> None:
        self._size, self._read = size, read

    @cached_property
    def values(self) -> Sequence[Hashable]:
        """The labels, in their compact form."""
        return compact_labels(self._read())

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]


def compact_labels(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """``range(n)`` if the labels are just that, else a tuple."""
    indices = range(len(labels))
    if type(labels) is range and labels == indices:
        return indices
    if len(labels) and type(labels[-1]) is int and labels[-1] == indices[-1]:
        numbers = unboxed(labels)
        if numbers is not None:
            return indices if (numbers == np.arange(len(labels))).all() else tuple(labels)
    if all(
        isinstance(label, int | np.integer) and label == i and not isinstance(label, bool)
        for i, label in enumerate(labels)
    ):
        return indices
    return tuple(labels)


def check_labels(labels: Iterable[Hashable]) -> Sequence[Hashable]:
    """A user's labels, which must be distinct and hashable."""
    if isinstance(labels, range) and labels.start == 0 and labels.step == 1:
        return range(check_count("the number of labels", max(labels.stop, 0), 0, MAX_INDEX))
    if hasattr(labels, "__array__"):
        labels = plain_values(as_sequence("labels", labels))
    try:
        names = tuple(labels)
        distinct = set(names)
    except TypeError:
        raise TypeError(f"labels must be a sequence of hashables, got {show(labels)}") from None
    if None in distinct:
        raise ValueError("labels must not hold None, which NetworkX does not take as a node")
    if len(distinct) < len(names):
        repeated = Counter(names).most_common(1)[0][0]
        raise ValueError(f"labels must be distinct, got {show(repeated)} more than once")
    return names
