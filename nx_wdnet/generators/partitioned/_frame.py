"""A graph as a lazy table of edges."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._util.alignment import aligned
from ..._util.checks import check_count
from ..._util.memory import require_memory
from ..._util.seeds import as_generator
from ..._util.types import Column, Seed
from ...convert._dask import lazy_table
from ._edges import Edges
from ._model import LinearModel

_COLUMNS = {"source": "i8", "target": "i8", "weight": "f8", "scenario": "i1", "step": "i8"}
_SETTLED = 4096  # see Edges; a change would give another graph for a seed
_MOST_PARTITIONS = 10**7  # Dask lists them all at once


def partition(
    model: LinearModel, key: int, start: int, stop: int, names: Sequence[str]
) -> dict[str, Column]:
    """These columns of the edges from ``start`` to before ``stop``."""
    require_memory(8 * len(names) * (stop - start), {"partition_size": stop - start})
    columns = {name: np.empty(stop - start, _COLUMNS[name]) for name in names if name != "step"}
    source, target, weight, scenario, _ = map(columns.get, _COLUMNS)
    Edges(aligned(model), key, _SETTLED).fill(start, source, target, weight, scenario, stop - start)
    if "step" in names:
        columns["step"] = np.arange(start, stop, dtype=np.int64)
    return {name: columns[name] for name in names}


def edge_frame(model: LinearModel, steps: int, partition_size: int, seed: Seed) -> Any:
    """See `PAModel.generate_dask`."""
    rows = check_count("steps", steps, 0, 2**61) + 1
    size = check_count("partition_size", partition_size, 1, 2**61)
    if rows > size * _MOST_PARTITIONS:
        raise ValueError(
            f"partition_size={size} cuts steps={rows - 1} into over {_MOST_PARTITIONS:,} "
            f"partitions; it must be at least {-(-rows // _MOST_PARTITIONS)}"
        )
    key = int(as_generator(seed).integers(2**64, dtype=np.uint64))
    return lazy_table(partial(partition, model, key), list(_COLUMNS), rows, size)
