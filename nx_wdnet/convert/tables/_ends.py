"""Which columns of a table hold the two ends of its edges."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from ._names import find_name, plain_name

# The usual names of the two columns, in order of preference.
_USUAL_NAMES = (("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"))


class EndColumns(NamedTuple):
    """The arguments ``source`` and ``target``: names of columns, or None for the usual ones."""

    source: Hashable | None = None
    target: Hashable | None = None

    @property
    def are_default(self) -> bool:
        """Whether the caller named neither column."""
        return self.source is None and self.target is None

    def among(self, names: Sequence[Hashable]) -> list[tuple[Hashable, Hashable]]:
        """Return the pairs of these columns that could be the ends, the likeliest first."""
        pairs: list[tuple[Hashable, Hashable]] = []
        for usual_source, usual_target in _USUAL_NAMES:
            wanted_source = usual_source if self.source is None else self.source
            wanted_target = usual_target if self.target is None else self.target
            source = find_name("source", wanted_source, names)
            target = find_name("target", wanted_target, names)
            if source is not None and target is not None and (source, target) not in pairs:
                pairs.append((source, target))
        return pairs


DEFAULT_ENDS = EndColumns()


def has_usual_ends(names: Sequence[Any]) -> bool:
    """Tell whether these names include a usual pair for the two ends."""
    plain_names = {plain_name(name) for name in names if isinstance(name, str)}
    return any(plain_names.issuperset(pair) for pair in _USUAL_NAMES)
