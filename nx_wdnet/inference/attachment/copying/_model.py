"""What the kernels read of the data and of the total score."""

from dataclasses import dataclass

from ...._util.types import Floats, Indices, Offsets
from ._targets import TargetSets


@dataclass(frozen=True, kw_only=True)
class KernelInput:
    """The history of the graph and the nodes' fitness, which do not depend on the parameters."""

    sets: TargetSets
    is_power_law: bool  # Otherwise the aging is exponential, with the rate 0 if there is none.
    now: Floats  # For each newcomer, the time from which ages are counted.

    # These have an entry for each edge, in order of time.
    ends: Indices
    end_period: Offsets
    strength_after: Floats

    # These have an entry for each node.
    births: Floats
    kinds: Indices
    log_fitness: Floats


@dataclass(frozen=True, kw_only=True)
class LogTotals:
    """For each newcomer, log B and its derivatives in the parameters of the score."""

    value: Floats
    slopes: Floats
    curvatures: Floats
