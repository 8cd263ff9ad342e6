"""Names of columns and attributes, which match whatever their letter case and padding."""

import re
from collections.abc import Collection, Hashable, Mapping
from typing import TypeAlias

from ..._util.checks import show

#: The attributes to read, each with its value where it is not set; None for all of them.
Wanted: TypeAlias = Mapping[Hashable, object] | None

_BYTE_ORDER_MARK = "\ufeff"

# A name with one of these words is of a time or of an identifier, and so of no weight.
_TIME_WORDS = {"time", "timestamp", "date", "datetime", "day", "month", "year", "period"}
_IDENTIFIER_WORDS = {"id", "key", "index", "unnamed"}
_RULED_OUT = _TIME_WORDS | _IDENTIFIER_WORDS
_OWN_ATTRIBUTES = ("step", "scenario", "p_value")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")  # It splits both snake_case and CamelCase.


class AnySpelling(dict[Hashable, object]):
    """Wanted attributes whose names match in any letter case and padding.

    The names in a plain mapping, such as the backend passes, must match exactly.
    """


def plain_name(key: Hashable) -> Hashable:
    """Strip a name of case and padding. The name of a column with levels is its first level."""
    if isinstance(key, tuple) and key:
        key = key[0]
    if not isinstance(key, str):
        return key
    return key.replace(_BYTE_ORDER_MARK, "").strip().casefold()


def spellings(key: Hashable, present: Collection[Hashable]) -> list[Hashable]:
    """Return the name itself if it is present, or else those that differ only in spelling."""
    if key in present:
        return [key]
    if type(key) is not str:
        return []
    plain = plain_name(key)
    return [other for other in present if plain_name(other) == plain]


def find_name(argument: str, key: Hashable, present: Collection[Hashable]) -> Hashable | None:
    """Return the one name that ``argument=key`` stands for, or None."""
    found = spellings(key, present)
    if not found:
        return None
    if len(found) > 1:
        choices = " or ".join(map(show, found))
        raise ValueError(f"{argument}={show(key)} could be {choices}; name one exactly")
    return found[0]


def weight_candidates(present: Collection[Hashable]) -> list[Hashable]:
    """Return the names that do not rule out a weight, as those of times and identifiers do."""
    candidates = []
    for key in present:
        words = {word.lower() for word in _WORD.findall(str(key))}
        if plain_name(key) not in _OWN_ATTRIBUTES and words.isdisjoint(_RULED_OUT):
            candidates.append(key)
    return candidates


def names_to_read(wanted: Wanted, present: Collection[Hashable]) -> list[Hashable]:
    """Return the names of the attributes to read, in the order in which they are present."""
    if wanted is None:
        return list(present)
    if not isinstance(wanted, AnySpelling):
        return [key for key in present if key in wanted]
    chosen: set[Hashable] = set()
    for key in wanted:
        chosen.update(spellings(key, present))
    # Where "weight" is missing, those that might be it are read, so that a warning can name them.
    if "weight" in wanted and not spellings("weight", present):
        chosen.update(weight_candidates(present))
    return [key for key in present if key in chosen]


def check_name(argument: str, key: object, of: str = "a column") -> None:
    """Refuse what cannot name an attribute."""
    try:
        hash(key)
    except TypeError:
        raise TypeError(f"{argument} must be the name of {of} or None, got {show(key)}") from None
