"""Type aliases."""

import random
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.int64]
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
