"""Sum over the draws in blocks, so that NumPy's intermediate arrays stay in the cache."""

from collections.abc import Callable

import numpy as np

from ..estimation._solver import LogLikelihood

_DRAWS_PER_BLOCK = 8192


def sum_in_blocks(of_block: Callable[[slice], LogLikelihood], *, draws: int) -> LogLikelihood:
    """Add up the log-likelihood of independent draws, given that of any slice of them."""
    if draws <= _DRAWS_PER_BLOCK:
        return of_block(slice(None))
    starts = range(0, draws, _DRAWS_PER_BLOCK)
    parts = [of_block(slice(start, start + _DRAWS_PER_BLOCK)) for start in starts]
    return LogLikelihood(
        value=float(np.sum([part.value for part in parts])),
        gradient=np.sum([part.gradient for part in parts], axis=0),
        information=np.sum([part.information for part in parts], axis=0),
    )
