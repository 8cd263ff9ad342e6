"""The ``attributes`` argument of the generators, which gives every node a value."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import check_probabilities, check_sum_is_one, show
from .._util.types import Column, Indices
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, is_name
from ..graph._columns import as_sequence, column_from_values, encode, is_category, plain_values

#: The probability of each value, or the values themselves in order of arrival.
CheckedAttributes: TypeAlias = Mapping[Hashable, float] | Column


@dataclass(frozen=True, kw_only=True)
class NodeValues:
    """The value of every node, as a code that indexes ``distinct``."""

    codes: Indices
    distinct: list[Hashable]

    def column(self) -> Column:
        """Return the values themselves, in node order."""
        return column_from_values(self.distinct)[self.codes]


def check_attribute_name(attribute: object) -> None:
    """Refuse what cannot name a node attribute."""
    if attribute is None or not is_name(attribute):
        raise TypeError(f"attribute must be the name of a node attribute, got {show(attribute)}")


def check_attributes(attributes: Any) -> CheckedAttributes | None:
    """Check a mapping from value to probability, or a sequence of values."""
    if attributes is None:
        return None
    if isinstance(attributes, Mapping):
        shares = check_probabilities("the values of attributes", list(attributes.values()), 1)
        check_sum_is_one("the probabilities in attributes", shares)
        _check_categories(attributes)
        return dict(zip(attributes, shares / shares.sum(), strict=True))
    column = as_sequence("attributes", attributes)
    _check_categories(plain_values(column))
    return column


def _check_categories(values: Iterable[Any]) -> None:
    for value in values:
        if not is_category(value):
            raise ValueError(
                f"attributes must hold hashable values other than None and NaN, got {show(value)}"
            )


def draw_node_values(
    attributes: CheckedAttributes,
    *,
    initial: ArrayGraph | None,
    attribute: Hashable,
    n: int,
    rng: np.random.Generator,
) -> NodeValues:
    """Give each of the n nodes a value.

    The nodes of an initial graph have theirs in ``attribute``. Those of a default start
    (``initial`` is None) draw theirs from the newcomers' shares.
    """
    old_values: list[Hashable] = []
    if initial is not None:
        old_values = _initial_values(initial, attribute)
    num_missing = n - len(old_values)

    # Each node without a value picks a position in `offered`.
    if isinstance(attributes, Mapping):
        offered = list(attributes)
        picks = rng.choice(len(offered), size=num_missing, p=list(attributes.values()))
    else:
        offered = plain_values(attributes)
        if num_missing and not offered:
            raise ValueError("attributes must have at least one value, got none")
        start_picks = rng.integers(max(len(offered), 1), size=num_missing - len(offered))
        picks = np.append(start_picks, np.arange(len(offered)))

    codes, distinct = encode(old_values + offered)
    old_codes = codes[: len(old_values)]
    offered_codes = codes[len(old_values) :]
    return NodeValues(codes=np.append(old_codes, offered_codes[picks]), distinct=distinct)


def _initial_values(initial: ArrayGraph, attribute: Hashable) -> list[Hashable]:
    caller = CallerGraph(initial, name="initial_graph")
    values = plain_values(caller.values("attribute", attribute))
    for node, value in enumerate(values):
        if not is_category(value):
            raise caller.refuse("attribute", node, value, "a hashable value other than NaN")
    return values
