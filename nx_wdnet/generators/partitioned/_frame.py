"""A graph as a lazy table of edges, whose partitions Dask computes one by one."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ..._util.alignment import aligned
from ..._util.checks import check_count, describe
from ..._util.memory import require_memory
from ..._util.seeds import as_generator
from ..._util.types import Column, Seed
from ...graph._answers import lazy_table
from ...graph._types import LazyFrame
from ._edges import PartitionKernel
from ._model import LinearModel

_DTYPES = {
    "source": np.int64,
    "target": np.int64,
    "weight": np.float64,
    "scenario": np.int8,
    "step": np.int64,
}
_BYTES_PER_CELL = 8  # at most
_SETTLED = 4096  # See PartitionKernel. A change would give another graph for a seed.
MAX_ROWS = 2**61  # The nodes' numbers reach twice the rows, and must fit in an int64.
_MAX_PARTITIONS = 10**7  # Dask lists them all at once.


def partition(
    model: LinearModel, key: int, start: int, stop: int, names: Sequence[str]
) -> dict[str, Column]:
    """Compute the named columns of the edges from ``start`` to before ``stop``."""
    size = stop - start
    require_partition_memory(size, names)
    columns: dict[str, Column] = {}
    for name in names:
        if name == "step":
            columns[name] = np.arange(start, stop, dtype=_DTYPES[name])
        else:
            columns[name] = np.empty(size, dtype=_DTYPES[name])
    # The arrays that a worker has unpickled may be misaligned.
    kernel = PartitionKernel(aligned(model), key=key, settled=_SETTLED)
    kernel.fill(
        start=start,
        size=size,
        sources=columns.get("source"),
        targets=columns.get("target"),
        weights=columns.get("weight"),
        scenarios=columns.get("scenario"),
    )
    return columns


def edge_frame(model: LinearModel, steps: int, partition_size: int, seed: Seed) -> LazyFrame:
    """Make the table that `PAModel.generate_dask` returns."""
    steps = check_count("steps", steps, low=0, high=MAX_ROWS)
    num_rows = steps + 1  # The first row is the initial edge.
    partition_size = check_partition_size(partition_size, num_rows, request={"steps": steps})
    rows = partial(partition, model, draw_key(seed))
    return lazy_table(rows, list(_DTYPES), num_rows, partition_size)


def check_partition_size(partition_size: int, num_rows: int, *, request: Mapping[str, int]) -> int:
    """Return the size as an int, unless it makes too many partitions of the graph requested."""
    partition_size = check_count("partition_size", partition_size, low=1, high=MAX_ROWS)
    least_size = (num_rows + _MAX_PARTITIONS - 1) // _MAX_PARTITIONS
    if partition_size < least_size:
        raise ValueError(
            f"partition_size={partition_size} cuts {describe(request)} into over "
            f"{_MAX_PARTITIONS:,} partitions; it must be at least {least_size}"
        )
    return partition_size


def require_partition_memory(size: int, names: Sequence[str]) -> None:
    require_memory(_BYTES_PER_CELL * len(names) * size, {"partition_size": size})


def draw_key(seed: Seed) -> int:
    """Draw the key of Philox, which decides the whole graph."""
    return int(as_generator(seed).integers(2**64, dtype=np.uint64))
