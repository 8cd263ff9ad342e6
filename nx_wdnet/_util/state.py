"""The version stamp on pickled state."""

from typing import Any

from .alignment import aligned


def check_state_version(owner: object, state: dict[str, Any], known: int) -> None:
    """Refuse state that a later release wrote, since its meaning is unknown here."""
    if state["version"] > known:
        raise ValueError(
            f"this {type(owner).__name__} was pickled in format version {state['version']}, and "
            f"this release of nx_wdnet reads up to version {known}; upgrade nx_wdnet"
        )


def restore_state(owner: object, state: dict[str, Any], known: int) -> None:
    """Make a checked state the attributes of its owner, which may be frozen."""
    check_state_version(owner, state, known)
    vars(owner).update({key: aligned(value) for key, value in state.items() if key != "version"})
