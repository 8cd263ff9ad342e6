"""Statistics of any shape, as one row of numbers and back."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from ..._util.checks import as_floats, is_real, show, to_float
from ..._util.types import Floats
from ...convert._columns import column_from_values, is_pair_view


def _numbers(name: Hashable, value: Any) -> Floats:
    try:
        array = column_from_values(value) if type(value) is list else np.asarray(value)
        array = np.array(value) if array.dtype.kind == "O" else array
        if array.dtype.kind in "biuf" or (
            array.dtype.kind == "O" and all(map(is_real, array.flat))
        ):
            return as_floats(array).reshape(array.shape)
    except ValueError:  # rows of different lengths
        pass
    raise TypeError(
        f"statistics[{name!r}] must return a number, or an array or a mapping of numbers, "
        f"got {show(value)}"
    )


def _mapping(value: Any) -> dict[Hashable, Any] | None:
    return dict(value.items() if hasattr(value, "items") else value) if _is_keyed(value) else None


def _is_keyed(value: Any) -> bool:
    return hasattr(value, "items") or is_pair_view(value)


class Layout:
    """The shapes and keys of the observed values, which every replicate is held to."""

    def __init__(self, observed: Mapping[Any, Any]) -> None:
        self.forms: dict[Any, tuple[int, ...] | list[Hashable]] = {
            name: list(_mapping(value) or ()) if _is_keyed(value) else _numbers(name, value).shape
            for name, value in observed.items()
        }
        sizes = [len(f) if isinstance(f, list) else math.prod(f) for f in self.forms.values()]
        ends = np.cumsum(sizes).tolist()
        self.places = {k: slice(e - n, e) for k, n, e in zip(self.forms, sizes, ends, strict=True)}
        self.size = sum(sizes)

    def flatten(self, values: Mapping[Any, Any]) -> Floats:
        """A name or a key that ``values`` lacks is NaN, or 0 in a Counter. Others are left out."""
        row = np.full(self.size, np.nan)
        for name in self.forms.keys() & values.keys():
            form, value = self.forms[name], values[name]
            if type(value) is float and form == ():
                row[self.places[name]] = value
                continue
            mapping = _mapping(value)
            if isinstance(form, list) and mapping is not None:
                absent = 0 if isinstance(value, Counter) else math.nan
                value, form = [mapping.get(key, absent) for key in form], (len(form),)
            numbers = _numbers(name, to_float(value) if is_real(value) else value)
            if numbers.shape != form:
                wanted = "a mapping" if isinstance(form, list) else f"the shape {form}"
                raise ValueError(
                    f"statistics[{name!r}] must always return {wanted}, as it does for G, got "
                    f"the shape {numbers.shape}; a mapping may have keys that come and go"
                )
            row[self.places[name]] = numbers.ravel()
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
        parts = [
            np.transpose(list(values.values())) if _is_keyed(values) else values
            for name, values in simulated.items()
            if self.places[name].stop > self.places[name].start
        ]
        return np.hstack([np.reshape(part, (len(part), -1)) for part in parts])

    def keys(self, name: Hashable) -> Iterator[Hashable]:
        """What tells a statistic's entries apart; None for a number."""
        form = self.forms[name]
        if isinstance(form, list):
            return iter(form)
        return (i[0] if len(i) == 1 else i or None for i in np.ndindex(form))
