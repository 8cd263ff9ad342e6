"""Node labels: check them, number them, and match numbers with their spellings as text."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, show
from ..._util.types import Column, Indices
from ._boxing import unboxed
from ._columns import as_sequence, column_from_values, is_missing, is_numpy_integer, plain_values

# The digits are limited so that no text is slow to convert, or overflows a float.
_NUMBER = re.compile(
    r"""
    \s* [-+]?
    (?:
        (?P<integer> \d{1,99} )
      | (?: \d{1,99} \.? \d* | \. \d+ ) (?: [eE] [-+]? \d{1,2} )?
    )
    \s*
    """,
    re.ASCII | re.VERBOSE,
)


class DeferredLabels(Sequence[Hashable]):
    """Labels that are costly to read, and that a call may need only for a message."""

    def __init__(self, size: int, read: Callable[[], Sequence[Hashable]]) -> None:
        self._size = size
        self._read = read

    @cached_property
    def values(self) -> Sequence[Hashable]:
        """The labels, in their compact form."""
        return compact_labels(self._read())

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]


def compact_labels(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Return ``range(n)`` if the labels are just the integers from 0 in order, else a tuple."""
    indices = range(len(labels))
    if type(labels) is range and labels == indices:
        return indices
    if _are_indices(labels):
        return indices
    return tuple(labels)


def _are_indices(labels: Sequence[Hashable]) -> bool:
    size = len(labels)
    # The last label shows whether it is worth comparing all of them at once, as an array.
    if size > 0 and type(labels[-1]) is int and labels[-1] == size - 1:
        numbers = unboxed(labels)
        if numbers is not None:
            return bool((numbers == np.arange(size)).all())
    for index, label in enumerate(labels):
        is_integer = type(label) is int or is_numpy_integer(type(label))
        if not is_integer or label != index:
            return False
    return True


def check_labels(labels: Iterable[Hashable], name: str = "labels") -> Sequence[Hashable]:
    """Check that a user's labels are distinct and hashable, and return them."""
    if isinstance(labels, range) and labels.start == 0 and labels.step == 1:
        size = check_count("the number of labels", max(labels.stop, 0), low=0, high=MAX_INDEX)
        return range(size)
    if hasattr(labels, "__array__"):
        labels = plain_values(as_sequence("labels", labels))
    try:
        checked = tuple(labels)
        distinct = set(checked)
    except TypeError:
        raise TypeError(f"{name} must be a sequence of hashables, got {show(labels)}") from None
    if None in distinct:
        raise ValueError(f"{name} must not hold None, which NetworkX does not take as a node")
    if len(distinct) < len(checked):
        repeated, _ = Counter(checked).most_common(1)[0]
        raise ValueError(f"{name} must be distinct, got {show(repeated)} more than once")
    return checked


def is_category(value: Any) -> bool:
    """Tell whether a value is present, hashable and equal to itself."""
    try:
        hash(value)
        return value is not None and bool(value == value)
    except TypeError:
        return False


def encode(values: Sequence[Hashable]) -> tuple[Indices, list[Hashable]]:
    """Return codes from 0 in order of first appearance, and the value behind each code."""
    code_of = {value: code for code, value in enumerate(dict.fromkeys(values))}
    codes = np.fromiter(map(code_of.__getitem__, values), dtype=np.int32, count=len(values))
    return codes, list(code_of)


def factorize(values: Column) -> tuple[Column, Column]:
    """`encode` an array, by pandas if that is loaded. A missing value gets the code -1."""
    pandas = sys.modules.get("pandas")
    if pandas is not None:
        return pandas.factorize(values)
    codes, distinct = encode(plain_values(values))
    is_present = np.array([not is_missing(value) for value in distinct], dtype=bool)
    new_codes = np.where(is_present, is_present.cumsum() - 1, -1)
    present = list(compress(distinct, is_present))
    return new_codes[codes], column_from_values(present)


def as_text(label: Hashable) -> Hashable:
    """Spell a label as a file would have it, so that 1, 1.0, "1" and " 01" agree."""
    if isinstance(label, tuple):
        return tuple(map(as_text, label))
    if isinstance(label, str):
        number = number_in(label)
        if number is not None:
            label = number
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    return str(label).strip()


def number_in(text: str) -> int | float | None:
    """Return the number that a text spells, if any."""
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    if match["integer"]:
        return int(text)
    return float(text)


def numbers_as_text(codes: Column, labels: list[Hashable]) -> tuple[Column, list[Hashable]]:
    """Join the numbers of one column with their spellings in another, which was read as text.

    If there is any such pair, every label becomes text, as it was in the file. Returns the new
    codes and labels.
    """
    types = set(map(type, labels))
    if str not in types or types.isdisjoint({int, float}):
        return codes, labels

    numbers = {label for label in labels if type(label) in (int, float)}
    spelling_of: dict[Hashable, Hashable] = {}
    for label in labels:
        if type(label) is not str:
            continue
        number = number_in(label)
        if number not in numbers:
            continue
        # Of several spellings, such as "01" and "1", the usual one wins, and else the first.
        if number not in spelling_of or label == as_text(number):
            spelling_of[number] = label
    if not spelling_of:
        return codes, labels

    for unspelt in numbers.difference(spelling_of):
        spelling_of[unspelt] = as_text(unspelt)
    new_codes, texts = encode([spelling_of.get(label, label) for label in labels])
    return new_codes[codes], texts


def positions_among(labels: Sequence[Hashable], others: Sequence[Hashable]) -> Indices:
    """Return where each label is in ``others``, or -1. A number also matches its spelling."""
    position_of = {label: i for i, label in enumerate(others)}
    exact = (position_of.get(label, -1) for label in labels)
    positions = np.fromiter(exact, dtype=np.int32, count=len(labels))
    unmatched = np.flatnonzero(positions < 0).tolist()
    if not unmatched or len(others) == 0:
        return positions

    taken = set(positions.tolist())
    free_by_text = {as_text(other): i for i, other in enumerate(others) if i not in taken}
    for node in unmatched:
        text = as_text(labels[node])
        if text not in free_by_text:
            continue
        # Two texts that differ, such as "01" and "1", are two labels.
        other = others[free_by_text[text]]
        if isinstance(other, str) != isinstance(labels[node], str):
            positions[node] = free_by_text.pop(text)
    return positions
