"""TRANSITION: for benchmarks/rewiring.py."""

from typing import Any

from .swaps._metropolis import MetropolisChain
from .swaps._wiring import Wiring


def SwapChain(graph: Any, classes: Any, log_mixing: Any, simple: Any, seed: Any) -> Any:
    return MetropolisChain(  # TRANSITION
        Wiring(graph, simple=simple, classes=classes.of_nodes),
        seed,
        source_features=classes.sources.features,
        target_features=classes.targets.features,
        log_mixing=log_mixing,
    )
