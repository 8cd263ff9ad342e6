"""Type aliases."""

import random
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
#: Positions of nodes, which are 32-bit to halve the memory of a graph.
Indices: TypeAlias = NDArray[np.int32]
#: Positions and counts of edges, of which there can be more than 2**31.
Offsets: TypeAlias = NDArray[np.int64]
#: The values of one attribute, of any dtype.
Column: TypeAlias = NDArray[Any]
Seed: TypeAlias = (
    int
    | np.integer[Any]
    | np.random.Generator
    | np.random.SeedSequence
    | np.random.RandomState
    | random.Random
    | None
)
