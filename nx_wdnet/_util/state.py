"""How public classes are pickled: under their public name, as plain fields with a version."""

import copyreg
import pkgutil
from abc import ABCMeta
from dataclasses import fields
from enum import EnumType
from typing import Any, ClassVar, TypeAlias

from .alignment import aligned
from .indices import are_indices

State: TypeAlias = dict[str, Any]

_PACKAGE = "nx_wdnet"


class PublicType(ABCMeta):
    """The type of a class that pickles name as ``nx_wdnet.Name``, a path that never moves.

    Overwriting ``__module__`` would do that too, but `inspect` could then not find the source.
    It derives from ABCMeta so that a user's subclass can also have an abstract base.
    """

    def __repr__(cls) -> str:
        return f"<class '{_PACKAGE}.{cls.__name__}'>" if _is_ours(cls) else super().__repr__()


class PublicEnumType(EnumType):
    """The same, for an enumeration."""


def _is_ours(cls: type) -> bool:
    return cls.__module__.startswith(f"{_PACKAGE}.")


def _reduce_class(cls: type) -> Any:
    if not _is_ours(cls):
        return cls.__qualname__  # A user's subclass is found in its own module, as usual.
    return pkgutil.resolve_name, (f"{_PACKAGE}:{cls.__name__}",)


copyreg.pickle(PublicType, _reduce_class)
copyreg.pickle(PublicEnumType, _reduce_class)


def check_stored_indices(state: State, name: str, *, count: int, length: int | None = None) -> None:
    """Refuse a stored array, unless it is None or holds ``length`` indices below ``count``.

    Kernels trust their indices, so those of a damaged file would crash the interpreter.
    """
    values = state[name]
    if values is None:
        return
    if not are_indices(values, count) or length not in (None, len(values)):
        raise ValueError(f"this pickle is damaged: the indices in {name!r} do not fit its counts")


class Record:
    """A private dataclass that its owner stores as a dict, so that a pickle does not name it."""

    #: The fields that hold a Record or None, and the class of each.
    _stored_as_dict: ClassVar[dict[str, type["Record"]]] = {}

    def _state(self) -> State:
        """What is stored. A class that is no dataclass overrides this."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        for name in self._stored_as_dict:
            if state[name] is not None:
                state[name] = state[name]._state()
        return state

    def _restore(self, state: State) -> None:
        """Fill an empty instance, which may be frozen, from what `_state` gave."""
        for name, value in state.items():
            if name in self._stored_as_dict and value is not None:
                record = object.__new__(self._stored_as_dict[name])
                record._restore(value)
                value = record
            object.__setattr__(self, name, value)


class Versioned(Record, metaclass=PublicType):
    """A public class, pickled as its state and the version of that state.

    A change of state raises ``_state_version``, and `_migrate` brings older states up to date.
    """

    _state_version: ClassVar[int] = 1

    @classmethod
    def _migrate(cls, state: State, version: int) -> State:
        """Today's state, from one of an earlier version."""
        return state

    def __getstate__(self) -> State:
        return {**self._state(), "version": self._state_version}

    def __setstate__(self, stored: State) -> None:
        version = stored.get("version", 1)  # 0.1.0 wrote none for Resampled.
        if version > self._state_version:
            raise ValueError(
                f"this {type(self).__name__} was pickled in format version {version}, and this "
                f"release of nx_wdnet reads up to version {self._state_version}; upgrade nx_wdnet"
            )
        state = {name: aligned(value) for name, value in stored.items() if name != "version"}
        if version < self._state_version:
            state = self._migrate(state, version)
        self._restore(state)
