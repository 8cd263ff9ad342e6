"""What the memory held before each event. None of it depends on the parameters."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._util._pulse import Pulse
from ..._util.types import Column, Floats
from ...generators.events._law import Law
from ...generators.events._terms import Role, of_role
from ..history._log import EdgeLog
from ._events import has_old_source, has_old_target
from ._replay import Replay

_BLOCK = 4096  # Events. Fewer would spend the time in Python, and more would leave the cache.
_TRIANGLE_COLUMNS = 2

_ROLES = {
    "sender": Role.SENDER,
    "senders": Role.SENDER,
    "pair": Role.PAIR,
    "pairs": Role.PAIR,
    "explore": Role.EXPLORE,
    "receiver": Role.RECEIVER,
    "alike": Role.RECEIVER,
    "unlike": Role.RECEIVER,
}


@dataclass(frozen=True, kw_only=True)
class Traces:
    """For some events i -> j, the raw material of each sum in the model, with a row an event.

    The first column is the logarithm of a factor on the others, which are by term and then scale.
    That factor has the fading at the longest scale, which could underflow.
    """

    sender: Floats  # S(i)
    senders: Floats  # The sum of S.
    pair: Floats  # C(i, j)
    pairs: Floats  # The sum over k of C(i, k).
    explore: Floats  # E(i) - 1
    receiver: Floats  # G(j)
    alike: Floats  # The sum of G over the other nodes of i's kind. Without kinds, that is all.
    unlike: Floats | None = None  # The sum of G over the other kinds.
    # This has two plain columns: i's contacts that have another, and the chance of j in two steps.
    triangle: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Block:
    """The traces of some events. If those have no direction, ``backward`` has them as j -> i."""

    forward: Traces
    backward: Traces | None
    has_old_source: Column
    has_old_target: Column
    kinds_differ: Column | None


def bytes_per_event(law: Law) -> int:
    """What the traces of one event take."""
    directions = 1 if law.directed else 2
    return directions * sum(_widths(law).values()) * np.dtype(float).itemsize


def blocks_of(log: EdgeLog, law: Law, *, every: int = 1) -> Iterator[Block]:
    """Go once through the log, and give the traces of one event in ``every``."""
    has_triangle = "triangle" in law.params
    memory = law.memory(nodes=len(log.born), kinds=log.kinds, keeps_lists=has_triangle)
    replay = Replay(memory, pulse=Pulse())
    widths = _widths(law)
    for start in range(0, len(log.source), _BLOCK * every):
        passing = slice(start, start + _BLOCK * every)
        kept = slice(passing.start, passing.stop, every)
        scenarios = log.scenarios[kept]
        forward = _empty(widths, events=len(scenarios))
        backward = None if law.directed else _empty(widths, events=len(scenarios))
        replay.write(
            source=log.source[passing],
            target=log.target[passing],
            times=log.clock[passing],
            every=every,
            forward=forward,
            backward=backward,
        )
        kinds_differ = None
        if log.kinds is not None:
            kinds_differ = log.kinds[log.source[kept]] != log.kinds[log.target[kept]]
        yield Block(
            forward=Traces(**forward),
            backward=None if backward is None else Traces(**backward),
            has_old_source=has_old_source(scenarios),
            has_old_target=has_old_target(scenarios),
            kinds_differ=kinds_differ,
        )


def _widths(law: Law) -> dict[str, int]:
    widths = {
        name: 1 + len(of_role(law.terms, role)) * len(law.scales) for name, role in _ROLES.items()
    }
    if "affinity" not in law.params:
        del widths["unlike"]
    if "triangle" in law.params:
        widths["triangle"] = _TRIANGLE_COLUMNS
    return widths


def _empty(widths: dict[str, int], *, events: int) -> dict[str, Floats]:
    return {name: np.empty((events, width)) for name, width in widths.items()}
