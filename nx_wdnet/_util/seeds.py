"""Turn any kind of seed into a NumPy generator, and that into a kernel's state."""

import random

import numpy as np
from numpy.typing import NDArray

from .checks import show
from .types import Seed

_SEED_BITS = 128  # This many bits are drawn from a generator of another kind.
_KERNEL_SEED_WORDS = 3


def as_generator(seed: Seed) -> np.random.Generator:
    """Return the generator behind ``seed``. A seed that has a state is advanced by its use."""
    if isinstance(seed, np.random.Generator):
        return seed
    if isinstance(seed, (int, np.integer)) and not isinstance(seed, bool):
        if seed < 0:
            raise ValueError(f"seed must be at least 0, got {show(seed)}")
        return np.random.default_rng(seed)
    if seed is None or isinstance(seed, np.random.SeedSequence | np.random.BitGenerator):
        return np.random.default_rng(seed)
    if isinstance(seed, np.random.RandomState):
        entropy = int.from_bytes(seed.bytes(_SEED_BITS // 8), byteorder="little")
        return np.random.default_rng(entropy)
    if isinstance(seed, random.Random):
        return np.random.default_rng(seed.getrandbits(_SEED_BITS))
    raise TypeError(
        "seed must be an int, None, a NumPy Generator, SeedSequence or RandomState, or a "
        f"random.Random, got {show(seed)}"
    )


def kernel_seed(rng: np.random.Generator) -> NDArray[np.uint64]:
    """Draw the random words that start a kernel's own stream (see ``_random.pxd``)."""
    return rng.random(_KERNEL_SEED_WORDS).view(np.uint64)


def spawn_seeds(rng: np.random.Generator, count: int) -> list[int]:
    """Draw seeds of independent streams, as plain ints that a user can type in again."""
    root = np.random.SeedSequence(kernel_seed(rng).tolist())
    return [int(child.generate_state(n_words=1, dtype=np.uint64)[0]) for child in root.spawn(count)]
