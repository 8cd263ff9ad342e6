"""Warn of labels that a reader would take for one node, and that are kept as two."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

from ..._util.warn import warn_ambiguous

_BYTE_ORDER_MARK = "\ufeff"
_ZERO_WIDTH_SPACE = "\u200b"
# The labels are joined by this and folded as one text, which is many times faster.
_SEPARATOR = "\0"


def warn_of_look_alikes(labels: Sequence[Hashable], what: str, remedy: str) -> None:
    """Warn if labels differ only in spaces, case or Unicode form, or as 1 and "1" do."""
    if isinstance(labels, range) or len(labels) < 2:
        return
    suspects: Sequence[Any] = labels
    try:
        joined = _SEPARATOR.join(suspects)
    except TypeError:  # Not every label is text.
        types = set(map(type, labels))
        if not any(issubclass(kind, str) for kind in types):
            return
        suspects = [label for label in labels if isinstance(label, str) or type(label) is int]
        folded = _fold(_SEPARATOR.join(map(str, suspects)))
    else:
        folded = _fold(joined)
        # Distinct texts in one letter case, with nothing else to fold, stay distinct.
        if folded == joined or folded.upper() == joined:
            return

    keys = folded.split(_SEPARATOR)
    if len(keys) != len(suspects):  # A label holds the separator itself.
        keys = [_fold(str(label)) for label in suspects]
    n_look_alikes = len(keys) - len(set(keys))
    if n_look_alikes > 0:
        one, other = _first_pair(suspects, keys)
        if str(one) == f" {other}" or str(other) == f" {one}":
            remedy = (
                f"read_csv(..., skipinitialspace=True) drops a space after a comma; or {remedy}"
            )
        warn_ambiguous(
            f"{n_look_alikes:,} of {what} differ from another only in spaces, letter case, Unicode "
            f"form or type, such as {one!a} and {other!a}, and are kept apart; {remedy}"
        )


def _fold(text: str) -> str:
    """Remove the differences of spacing, letter case and Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        text = text.replace(_BYTE_ORDER_MARK, "").replace(_ZERO_WIDTH_SPACE, "")
    return "".join(text.casefold().split())


def _first_pair(labels: Sequence[Hashable], keys: list[str]) -> tuple[Hashable, Hashable]:
    """Return the first two labels that differ and have the same key. There must be such a pair."""
    first_with_key: dict[str, Hashable] = {}
    for key, label in zip(keys, labels, strict=True):
        first = first_with_key.setdefault(key, label)
        if first != label:
            break
    return first, label
