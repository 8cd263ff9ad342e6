"""Turn any kind of seed into a NumPy generator, and that into a kernel's state."""

import random

import numpy as np
from numpy.typing import NDArray

from .checks import show
from .types import Seed


def as_generator(seed: Seed) -> np.random.Generator:
    """The generator behind ``seed``. A seed that has a state is advanced by its use."""
    if isinstance(seed, np.random.Generator):
        return seed
    if isinstance(seed, (int, np.integer)) and not isinstance(seed, bool):
        if seed < 0:
            raise ValueError(f"seed must be at least 0, got {show(seed)}")
        return np.random.default_rng(seed)
    if seed is None or isinstance(seed, np.random.SeedSequence | np.random.BitGenerator):
        return np.random.default_rng(seed)
    if isinstance(seed, np.random.RandomState):
        return np.random.default_rng(int.from_bytes(seed.bytes(16), "little"))
    if isinstance(seed, random.Random):
        return np.random.default_rng(seed.getrandbits(128))
    raise TypeError(
        "seed must be an int, None, a NumPy Generator, SeedSequence or RandomState, or a "
        f"random.Random, got {show(seed)}"
    )


def kernel_seed(rng: np.random.Generator) -> NDArray[np.uint64]:
    """Three random words, to start a kernel's own stream (see ``_random.pxd``)."""
    return rng.random(3).view(np.uint64)


def spawn_seeds(rng: np.random.Generator, count: int) -> list[int]:
    """Seeds of independent streams. They are plain ints, so that a user can type one in again."""
    root = np.random.SeedSequence(kernel_seed(rng).tolist())
    return [int(child.generate_state(1, np.uint64)[0]) for child in root.spawn(count)]
