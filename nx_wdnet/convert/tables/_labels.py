"""Node labels."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, show
from ..._util.types import Column, Indices
from ..._util.warn import warn_ambiguous
from .._boxing import unboxed
from ._columns import as_sequence, column_from_values, is_missing, is_numpy_integer, plain_values

_NUMBER = re.compile(
    r"\s*[-+]?(?:(?P<whole>\d{1,99})|(?:\d{1,99}\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*", re.ASCII
)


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
        (type(label) is int or is_numpy_integer(type(label))) and label == i
        for i, label in enumerate(labels)
    ):
        return indices
    return tuple(labels)


def check_labels(labels: Iterable[Hashable], name: str = "labels") -> Sequence[Hashable]:
    """A user's labels, which must be distinct and hashable."""
    if isinstance(labels, range) and labels.start == 0 and labels.step == 1:
        return range(check_count("the number of labels", max(labels.stop, 0), 0, MAX_INDEX))
    if hasattr(labels, "__array__"):
        labels = plain_values(as_sequence("labels", labels))
    try:
        names = tuple(labels)
        distinct = set(names)
    except TypeError:
        raise TypeError(f"{name} must be a sequence of hashables, got {show(labels)}") from None
    if None in distinct:
        raise ValueError(f"{name} must not hold None, which NetworkX does not take as a node")
    if len(distinct) < len(names):
        repeated = Counter(names).most_common(1)[0][0]
        raise ValueError(f"{name} must be distinct, got {show(repeated)} more than once")
    return names


def is_category(value: Any) -> bool:
    """Whether a value is present, hashable and equal to itself."""
    try:
        hash(value)
        return value is not None and bool(value == value)
    except TypeError:
        return False


def encode(values: Sequence[Hashable]) -> tuple[Indices, list[Hashable]]:
    """Codes from 0 in order of first appearance, and the value behind each code."""
    codes = {value: code for code, value in enumerate(dict.fromkeys(values))}
    return np.fromiter(map(codes.__getitem__, values), np.int32, len(values)), list(codes)


def factorize(values: Column) -> tuple[Column, Column]:
    """`encode` for an array, by pandas if that is loaded. A missing value has the code -1."""
    if pandas := sys.modules.get("pandas"):
        return pandas.factorize(values)
    codes, distinct = encode(plain_values(values))
    present = np.array([not is_missing(value) for value in distinct], dtype=bool)
    renumbered = np.where(present, present.cumsum() - 1, -1)
    return renumbered[codes], column_from_values(list(compress(distinct, present)))


def as_text(label: Hashable) -> Hashable:
    """A label as a file would have it, so that 1, 1.0, "1" and " 01" agree."""
    if isinstance(label, tuple):
        return tuple(map(as_text, label))
    number = number_in(label) if isinstance(label, str) else label
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    return str(label if number is None else number).strip()


def number_in(text: str) -> int | float | None:
    """The number that a text spells, if any."""
    match = _NUMBER.fullmatch(text)
    return None if match is None else int(text) if match["whole"] else float(text)


def numbers_as_text(
    indices: Column, labels: list[Hashable], may_be_mixed: bool
) -> tuple[Column, list[Hashable]]:
    """Join the numbers of one column with their spellings in another, which was read as text.

    If there is any such pair, every label becomes text, as it was in the file.
    """
    types = set(map(type, labels)) if may_be_mixed else set()
    if str not in types or not types & {int, float}:
        return indices, labels
    numbers = {label for label in labels if type(label) in (int, float)}
    spelt: dict[Hashable, Hashable] = {}
    for label in labels:
        number = number_in(label) if type(label) is str else None
        if number in numbers and (number not in spelt or label == as_text(number)):
            spelt[number] = label
    if not spelt:
        return indices, labels
    codes, labels = encode([spelt.get(x, as_text(x)) if x in numbers else x for x in labels])
    return codes[indices], labels


def positions_among(labels: Sequence[Hashable], others: Sequence[Hashable]) -> Indices:
    """Where each label is in ``others``, or -1. A number also matches its spelling as text."""
    exact = {label: i for i, label in enumerate(others)}
    places = np.fromiter((exact.get(label, -1) for label in labels), np.int32, len(labels))
    if (missing := np.flatnonzero(places < 0).tolist()) and len(others):
        taken = set(places.tolist())
        spare = {as_text(x): i for i, x in enumerate(others) if i not in taken}
        for node in missing:
            place = spare.get(as_text(labels[node]), -1)
            if place >= 0 and isinstance(others[place], str) != isinstance(labels[node], str):
                places[node] = spare.pop(as_text(labels[node]))
    return places


def _folded(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\ufeff", "").replace("\u200b", "")
    return "".join(text.casefold().split())


def warn_of_look_alikes(labels: Sequence[Hashable], what: str, remedy: str) -> None:
    """Warn if labels differ only in spaces, case or Unicode form, or as 1 and "1" do."""
    if isinstance(labels, range) or len(labels) < 2:
        return
    texts: Any = labels
    try:
        joined = "\0".join(texts)  # all at once, which is many times sooner
        if (folded := _folded(joined)) == joined or folded.upper() == joined:
            return
    except TypeError:
        if not any(issubclass(kind, str) for kind in set(map(type, labels))):
            return
        texts = [label for label in labels if isinstance(label, str) or type(label) is int]
        folded = _folded("\0".join(map(str, texts)))
    keys = folded.split("\0")
    if len(keys) != len(texts):
        keys = [_folded(str(text)) for text in texts]
    if surplus := len(keys) - len(set(keys)):
        first: dict[str, Hashable] = {}
        pairs = ((first.setdefault(key, text), text) for key, text in zip(keys, texts, strict=True))
        one, other = next(pair for pair in pairs if pair[0] != pair[1])
        warn_ambiguous(
            f"{surplus:,} of {what} differ from another only in spaces, letter case, Unicode form "
            f"or type, such as {one!a} and {other!a}, and are kept apart; {remedy}"
        )
