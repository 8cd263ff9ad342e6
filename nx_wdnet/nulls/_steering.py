"""TRANSITION: for benchmarks/rewiring.py."""

from typing import Any

from .assortativity import _steering


def Steering(*arguments: Any) -> Any:  # TRANSITION
    steering: Any = _steering.Steering(*arguments)
    adjust = steering.adjust
    steering.adjust = lambda chain, sweeps, values, on_target: adjust(
        chain, sweeps=sweeps, values=values, on_target=on_target
    )
    return steering
