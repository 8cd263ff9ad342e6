"""Names of columns and attributes, which match whatever their letter case and padding."""

import re
from collections.abc import Collection, Hashable, Mapping
from typing import TypeAlias

from ..._util.checks import show

#: The attributes to read, each with its value where it is not set; None for all of them.
Wanted: TypeAlias = Mapping[Hashable, object] | None

# What people call a weight. pandas calls it 0 after ``groupby(...).size().reset_index()``.
_LIKE_WEIGHT = {
    *("w", "wt", "wgt", "weights", "edge_weight", "value", "values", "val", "count", "counts"),
    *("n", "len", "size", "freq", "frequency", "strength", "amount", "flow", "volume", "total", 0),
}
_AGGREGATE = re.compile(r"weight[_ .].*|.*[_ ]weight|(.*_)?(sum|count)|count_all")


class AnySpelling(dict[Hashable, object]):
    """Wanted attributes, in any spelling. A plain mapping, as from the backend, is exact."""


def plain_name(key: Hashable) -> Hashable:
    """A name without case and padding. That of a column with levels is its first level."""
    if isinstance(key, tuple) and key:
        key = key[0]
    return key.replace("\ufeff", "").strip().casefold() if isinstance(key, str) else key


def spellings(key: Hashable, present: Collection[Hashable]) -> list[Hashable]:
    """The name itself if it is present, or else those that differ only in spelling."""
    if key in present:
        return [key]
    plain = plain_name(key)
    return [other for other in present if plain_name(other) == plain] if type(key) is str else []


def find_name(argument: str, key: Hashable, present: Collection[Hashable]) -> Hashable | None:
    """The one name that ``argument=key`` stands for, or None."""
    found = spellings(key, present)
    if len(found) > 1:
        raise ValueError(
            f"{argument}={show(key)} could be {' or '.join(map(show, found))}; name one exactly"
        )
    return found[0] if found else None


def like_weight(present: Collection[Hashable]) -> list[Hashable]:
    """The names that often mean a weight."""
    return [
        key
        for key in present
        if (plain := plain_name(key)) in _LIKE_WEIGHT
        or (isinstance(plain, str) and _AGGREGATE.fullmatch(plain))
    ]


def names_to_read(wanted: Wanted, present: Collection[Hashable]) -> list[Hashable]:
    """Which attributes to read. In place of a missing "weight" come those that might be it."""
    if wanted is None:
        return list(present)
    if not isinstance(wanted, AnySpelling):
        return [key for key in present if key in wanted]
    picked = {other for key in wanted for other in spellings(key, present)}
    if "weight" in wanted and not spellings("weight", present):
        picked.update(like_weight(present))
    return [key for key in present if key in picked]


def check_name(argument: str, key: object, of: str = "a column") -> None:
    """Refuse what cannot name an attribute."""
    try:
        hash(key)
    except TypeError:
        raise TypeError(f"{argument} must be the name of {of} or None, got {show(key)}") from None
