"""The ``attributes`` argument of the generators: a value for every node."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._util.checks import check_probabilities, check_sum_is_one, show
from .._util.types import Column, Indices
from ..convert._columns import as_sequence, plain_values
from ..convert._labels import encode, is_category
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph, is_name


def check_attribute_name(attribute: object) -> None:
    """Refuse what cannot name a node attribute."""
    if not is_name(attribute) or attribute is None:
        raise TypeError(f"attribute must be the name of a node attribute, got {show(attribute)}")


def check_attributes(attributes: Any) -> Mapping[Hashable, float] | Column | None:
    """None, the probability of each value, or an array of values."""
    if attributes is None:
        return None
    if isinstance(attributes, Mapping):
        shares = check_probabilities("the values of attributes", list(attributes.values()), 1)
        check_sum_is_one("the probabilities in attributes", shares)
        values, checked = (
            list(attributes),
            dict(zip(attributes, shares / shares.sum(), strict=True)),
        )
    else:
        column = as_sequence("attributes", attributes)
        values = plain_values(column)
    for value in values:
        if not is_category(value):
            raise ValueError(
                f"attributes must hold hashable values other than None and NaN, got {show(value)}"
            )
    return checked if isinstance(attributes, Mapping) else column


def node_values(
    attributes: Mapping[Hashable, float] | Column,
    initial: ArrayGraph | None,
    attribute: Hashable,
    n: int,
    rng: np.random.Generator,
) -> tuple[Indices, list[Hashable]]:
    """A code for each of the n nodes, and the value behind each code.

    The nodes of a default start (``initial`` is None) draw theirs from the newcomers' shares.
    """
    old: list[Hashable] = []
    if initial is not None:
        caller = CallerGraph(initial, name="initial_graph")
        old = plain_values(caller.values("attribute", attribute))
        for node in (node for node, value in enumerate(old) if not is_category(value)):
            raise caller.refuse("attribute", node, old[node], "a hashable value other than NaN")
    count = n - len(old)
    if isinstance(attributes, Mapping):
        new = list(attributes)
        picks = rng.choice(len(new), count, p=list(attributes.values()))
    else:
        new = plain_values(attributes)
        picks = np.append(rng.integers(len(new) or 1, size=count - len(new)), np.arange(len(new)))
        if count and not new:
            raise ValueError("attributes must have at least one value, got none")
    codes, distinct = encode(old + new)
    return np.append(codes[: len(old)], codes[len(old) :][picks]), distinct
