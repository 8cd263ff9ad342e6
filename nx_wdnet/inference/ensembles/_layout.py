"""Statistics of any shape, as one row of numbers and back."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import as_floats, is_real, show, to_float
from ..._util.types import Column, Floats
from ...graph._columns import column_from_values, is_pair_view

#: The shape of a statistic that is a number or an array, or the keys of one that is a mapping.
Form: TypeAlias = tuple[int, ...] | list[Hashable]


def _as_array(value: Any) -> Column | None:
    """The value as an array of real numbers, or None if it is not one."""
    try:
        array = column_from_values(value) if type(value) is list else np.asarray(value)
        if array.dtype.kind == "O":
            array = np.array(value)  # Nested lists become further axes.
    except ValueError:  # The rows have different lengths.
        return None
    if array.dtype.kind == "O":
        return array if all(map(is_real, array.flat)) else None
    return array if array.dtype.kind in "biuf" else None


def _as_numbers(name: Hashable, value: Any) -> Floats:
    array = _as_array(value)
    if array is None:
        raise TypeError(
            f"statistics[{name!r}] must return a number, or an array or a mapping of numbers, "
            f"got {show(value)}"
        )
    return as_floats(array).reshape(array.shape)


def as_mapping(value: Any) -> dict[Hashable, Any] | None:
    """A mapping, a Series or one of NetworkX's views of pairs as a dict, and else None."""
    if hasattr(value, "items"):
        return dict(value.items())
    return dict(value) if is_pair_view(value) else None


def _entries(name: Hashable, value: Any, form: Form) -> Floats:
    """A replicate's value of one statistic, in the order of the observed entries."""
    shape = form
    mapping = as_mapping(value)
    if isinstance(form, list) and mapping is not None:
        absent = 0 if isinstance(value, Counter) else math.nan
        value = [mapping.get(key, absent) for key in form]
        shape = (len(form),)
    elif is_real(value):
        value = to_float(value)

    numbers = _as_numbers(name, value)
    if numbers.shape != shape:
        wanted = "a mapping" if isinstance(shape, list) else f"the shape {shape}"
        raise ValueError(
            f"statistics[{name!r}] must always return {wanted}, as it does for G, got "
            f"the shape {numbers.shape}; a mapping may have keys that come and go"
        )
    return numbers.ravel()


class Layout:
    """The shapes and keys of the observed statistics, which every replicate is held to.

    ``forms`` has the form of each statistic, and ``places`` its part of a row of ``size`` numbers.
    """

    def __init__(self, observed: Mapping[Any, Any]) -> None:
        self.forms: dict[Any, Form] = {}
        self.places: dict[Any, slice] = {}
        self.size = 0
        for name, value in observed.items():
            mapping = as_mapping(value)
            if mapping is None:
                numbers = _as_numbers(name, value)
                self.forms[name] = numbers.shape
                entries = numbers.size
            else:
                self.forms[name] = list(mapping)
                entries = len(mapping)
            self.places[name] = slice(self.size, self.size + entries)
            self.size += entries

    def is_number(self, name: Hashable) -> bool:
        """Whether a statistic is a single number."""
        return self.forms[name] == ()

    def is_mapping(self, name: Hashable) -> bool:
        """Whether a statistic's entries have keys."""
        return isinstance(self.forms[name], list)

    def flatten(self, values: Mapping[Any, Any]) -> Floats:
        """A name or a key that ``values`` lacks is NaN, or 0 in a Counter. Others are left out."""
        row = np.full(self.size, np.nan)
        for name in self.forms.keys() & values.keys():
            value = values[name]
            if type(value) is float and self.is_number(name):
                row[self.places[name]] = value  # The commonest case needs no checks.
            else:
                row[self.places[name]] = _entries(name, value, self.forms[name])
        return row

    def unflatten(self, rows: Floats) -> dict[Any, Any]:
        """From one row, plain values in the observed forms; from many, arrays of them."""
        values: dict[Any, Any] = {}
        for name, form in self.forms.items():
            part = rows[..., self.places[name]]
            if isinstance(form, list):
                entries = part.tolist() if rows.ndim == 1 else part.T
                values[name] = dict(zip(form, entries, strict=True))
            else:
                part = part.reshape(rows.shape[:-1] + form)
                values[name] = part if part.ndim else part.item()
        return values

    def stack(self, simulated: Mapping[Any, Any]) -> Floats:
        """The rows that `unflatten` was given."""
        parts = []
        for name, place in self.places.items():
            if place.start == place.stop:
                continue
            part = simulated[name]
            if self.is_mapping(name):
                part = np.transpose(list(part.values()))
            parts.append(np.reshape(part, (len(part), -1)))
        return np.hstack(parts)

    def keys(self, name: Hashable) -> list[Hashable]:
        """What tells a statistic's entries apart: keys, indices, or None for a single number."""
        form = self.forms[name]
        if isinstance(form, list):
            return list(form)
        if len(form) == 0:
            return [None]
        if len(form) == 1:
            return list(range(form[0]))
        return list(np.ndindex(form))
