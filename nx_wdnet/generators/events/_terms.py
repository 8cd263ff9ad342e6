"""The terms of the event model. The likelihood and the generator both read them from here."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import ClassVar, NamedTuple

import numpy as np

from ..._util.types import Indices

# The enumerations in _memory.pxd have the same values as the four below.


class Role(IntEnum):
    """The sum that a term is part of."""

    SENDER = 0  # S(i)
    RECEIVER = 1  # G(j)
    PAIR = 2  # C(i, j)
    EXPLORE = 3  # E(i) - 1

    @property
    def is_relative(self) -> bool:
        """Whether the sum is only ever divided by its own total, so that its size is arbitrary."""
        return self in (Role.SENDER, Role.RECEIVER)


class End(IntEnum):
    """The end of an event whose memory changes. For a pair, it is the i of C(i, j)."""

    SOURCE = 0
    TARGET = 1


class Events(IntEnum):
    """The events that a term remembers."""

    ALL = 0
    OPENING = 1  # The first between its two nodes, in either direction.
    ARRIVAL = 2  # The first of the node that remembers it.


class Effect(IntEnum):
    """What an event does to a term's value at every scale."""

    COUNT = 0  # It adds 1.
    LAST = 1  # It sets the value to 1.
    CLEAR = 2  # It sets the value to 0.


class Term:
    """A fading memory of some events, which each node or each pair keeps."""

    name: ClassVar[str]
    role: ClassVar[Role]
    effect: ClassVar[Effect]
    ends: ClassVar[tuple[End, ...]]
    events: ClassVar[Events] = Events.ALL
    #: An event at this end wipes the memory. Only one term may have it, and only of pairs.
    cleared_by: ClassVar[End | None] = None
    #: One term of each relative role sets the unit of the others, and so has no level.
    has_level: ClassVar[bool] = True
    is_default: ClassVar[bool] = True

    @property
    def decay(self) -> str:
        """The name of the term's decay. That of its level is its own."""
        return f"{self.name}_decay"

    @property
    def parameters(self) -> list[str]:
        """The names of its parameters."""
        return [self.name, self.decay] if self.has_level else [self.decay]


class Sent(Term):
    """Who has sent much lately sends again."""

    name = "sent"
    role = Role.SENDER
    effect = Effect.COUNT
    ends = (End.SOURCE,)
    has_level = False


class Received(Term):
    """Who has just received something sends."""

    name = "received"
    role = Role.SENDER
    effect = Effect.LAST
    ends = (End.TARGET,)


class Popular(Term):
    """Who has been approached by many lately is approached again."""

    name = "popular"
    role = Role.RECEIVER
    effect = Effect.COUNT
    ends = (End.TARGET,)
    events = Events.OPENING
    has_level = False


class Active(Term):
    """Who has just been seen is approached."""

    name = "active"
    role = Role.RECEIVER
    effect = Effect.LAST
    ends = (End.SOURCE, End.TARGET)


class Repeat(Term):
    """A sender returns to those whom it has written to."""

    name = "repeat"
    role = Role.PAIR
    effect = Effect.COUNT
    ends = (End.SOURCE,)


class Reply(Term):
    """A sender turns to those who have written to it."""

    name = "reply"
    role = Role.PAIR
    effect = Effect.LAST
    ends = (End.TARGET,)


class Explore(Term):
    """Who has approached many lately looks beyond its contacts again."""

    name = "explore"
    role = Role.EXPLORE
    effect = Effect.COUNT
    ends = (End.SOURCE,)
    events = Events.OPENING


class Unanswered(Term):
    """A sender turns to those who are still waiting for its answer."""

    name = "unanswered"
    role = Role.PAIR
    effect = Effect.LAST
    ends = (End.TARGET,)
    cleared_by = End.SOURCE
    is_default = False


class Approached(Term):
    """Who has been approached by many lately looks beyond its contacts too."""

    name = "approached"
    role = Role.EXPLORE
    effect = Effect.COUNT
    ends = (End.TARGET,)
    events = Events.OPENING
    is_default = False


class Newcomer(Term):
    """Who has just arrived looks beyond its contacts."""

    name = "newcomer"
    role = Role.EXPLORE
    effect = Effect.LAST
    ends = (End.SOURCE, End.TARGET)
    events = Events.ARRIVAL
    is_default = False


_ALL = (
    Sent(),
    Received(),
    Popular(),
    Active(),
    Repeat(),
    Reply(),
    Explore(),
    Unanswered(),
    Approached(),
    Newcomer(),
)

#: By name, in the order of a fit's table.
TERMS = {term.name: term for term in _ALL}


class _Rule(NamedTuple):
    """One change that an event may make. The struct in _memory.pxd has the same fields."""

    role: Role
    slot: int  # The term's position among those of its role.
    end: End
    events: Events
    effect: Effect
    may_be_cleared: bool


def of_role(terms: Iterable[Term], role: Role) -> list[Term]:
    """The terms of one sum, in the order of their slots."""
    return [term for term in terms if term.role is role]


def rules_of(terms: Sequence[Term], *, directed: bool) -> Indices:
    """The table that the kernels follow, with a row for each change that an event may make."""
    rules = []
    for term in terms:
        # An event without a direction counts both ways.
        ends = term.ends if directed else tuple(End)
        changes = [(end, term.events, term.effect) for end in ends]
        if term.cleared_by is not None:
            changes.append((term.cleared_by, Events.ALL, Effect.CLEAR))
        for end, events, effect in changes:
            rule = _Rule(
                role=term.role,
                slot=of_role(terms, term.role).index(term),
                end=end,
                events=events,
                effect=effect,
                may_be_cleared=term.cleared_by is not None,
            )
            rules.append(rule)
    return np.array(rules, dtype=np.int32)
