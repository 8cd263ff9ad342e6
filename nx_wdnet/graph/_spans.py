"""Lengths of time that are written as text, such as "2h" or "1 day 12 hours"."""

import re

from .._util.checks import show

_SECONDS_IN_A_DAY = 86_400

# The spellings of each unit, by its length in seconds. Months and years have no fixed length.
_SPELLINGS = {
    1e-9: ("ns", "nanosecond", "nanoseconds"),
    1e-6: ("us", "microsecond", "microseconds"),
    1e-3: ("ms", "millisecond", "milliseconds"),
    1: ("s", "sec", "secs", "second", "seconds"),
    60: ("m", "min", "mins", "minute", "minutes"),
    3600: ("h", "H", "hr", "hrs", "hour", "hours"),
    _SECONDS_IN_A_DAY: ("d", "D", "day", "days"),
    7 * _SECONDS_IN_A_DAY: ("w", "W", "week", "weeks"),
}
_SECONDS = {word: seconds for seconds, words in _SPELLINGS.items() for word in words}
_PART = re.compile(r"\s*(\d+(?:\.\d*)?|\.\d+)\s*([A-Za-z]+)\s*")


def days_in_text(name: str, text: str) -> float:
    """Read the argument ``name``, which is one or more numbers that each have a unit."""
    seconds = 0.0
    position = 0
    while True:
        part = _PART.match(text, position)
        if part is None or part[2] not in _SECONDS:
            raise ValueError(
                f"{name} must be a length of time such as '2h' or '1d 12h', in the units ns, us, "
                f"ms, s, min, h, d or w; got {show(text)}"
            )
        seconds += float(part[1]) * _SECONDS[part[2]]
        position = part.end()
        if position == len(text):
            return seconds / _SECONDS_IN_A_DAY
