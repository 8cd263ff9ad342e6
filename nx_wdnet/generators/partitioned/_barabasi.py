"""The Barabási-Albert model, in partitions that are computed alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._util.checks import check_count, check_flag, check_real, show
from ..._util.types import Column, Offsets, Seed
from ...graph._answers import lazy_table
from ...graph._types import LazyFrame
from ._frame import MAX_ROWS, check_partition_size, draw_key, require_partition_memory
from ._targets import TargetKernel


@dataclass(frozen=True, kw_only=True)
class BarabasiModel:
    """The links of a newcomer, and the score that each kind of node begins with."""

    m: int
    centre_score: float
    leaf_score: float
    newcomer_score: float


def barabasi_albert_dask(
    n: int,
    m: int,
    *,
    directed: bool = False,
    zero_appeal: float | None = None,
    partition_size: int = 5_000_000,
    seed: Seed = None,
) -> LazyFrame:
    r"""Grow one Barabási-Albert graph in partitions, so that it need not fit in memory.

    The start is a star of ``m + 1`` nodes whose edges point to node 0. Each newcomer then draws
    ``m`` targets independently, in proportion to

    .. math:: d + \text{zero\_appeal},

    where :math:`d` is the degree (the in-degree if ``directed``) before the newcomer came. So the
    graph has no loops, but unlike that of `barabasi_albert_graph` it can have parallel edges, and
    each of them counts in the degrees.

    Parameters
    ----------
    n : int
        The number of nodes. Fewer nodes give the beginning of the same graph.
    m : int
        The links of each newcomer, from 1 to ``n - 1``.
    directed : bool
    zero_appeal : float, optional
        By default 0 if undirected and 1 if directed. No score may be negative, so it is at least
        -1 if undirected and at least 0 if directed.
    partition_size : int
        The rows of a partition, of 16 bytes each. It has no effect on the graph.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
        It is used at once, so a frame always computes to the same graph.

    Returns
    -------
    dask.dataframe.DataFrame
        A lazy row for each of the ``m * (n - m)`` edges, in the order of their making. The nodes
        are numbered from 0 by birth; ``source`` is the younger end and ``target`` the older.

    References
    ----------
    P. Sanders and C. Schulz (2016). Scalable generation of scale-free graphs. *Information
    Processing Letters* 116, 489-491.

    Examples
    --------
    >>> edges = wd.barabasi_albert_dask(10**9, 4, partition_size=10**6, seed=1)
    >>> len(edges)
    3999999984
    >>> edges.tail(2).source.tolist()
    [999999999, 999999999]
    """
    n = check_count("n", n, low=2)
    m = check_count("m", m, low=1)
    if m >= n:
        raise ValueError(f"m must be less than n, got m={m} and n={n}")
    num_rows = m * (n - m)
    if num_rows > MAX_ROWS:
        raise ValueError(f"n={show(n)} with m={show(m)} gives more than 2**61 edges")
    model = _model(m, directed=check_flag("directed", directed), zero_appeal=zero_appeal)
    partition_size = check_partition_size(partition_size, num_rows, request={"n": n, "m": m})
    rows = partial(partition, model, draw_key(seed))
    return lazy_table(rows, ["source", "target"], num_rows, partition_size)


def _model(m: int, *, directed: bool, zero_appeal: float | None) -> BarabasiModel:
    """Work out the scores at birth, and refuse an appeal that leaves no law to draw from."""
    if directed:
        # A newcomer has no in-degree, so without an appeal nobody would ever link to it.
        default_appeal, leaf_degree, newcomer_degree = 1, 0, 0
    else:
        default_appeal, leaf_degree, newcomer_degree = 0, 1, m
    if zero_appeal is None:
        zero_appeal = default_appeal
    appeal = check_real("zero_appeal", zero_appeal, low=-leaf_degree)
    if m + appeal == 0:
        raise ValueError(
            f"zero_appeal={show(zero_appeal)} with m={m} gives every node the score 0; "
            "it must be greater"
        )
    return BarabasiModel(
        m=m,
        centre_score=m + appeal,
        leaf_score=leaf_degree + appeal,
        newcomer_score=newcomer_degree + appeal,
    )


def partition(
    model: BarabasiModel, key: int, start: int, stop: int, names: Sequence[str]
) -> dict[str, Column]:
    """Compute the named columns of the edges from ``start`` to before ``stop``."""
    require_partition_memory(stop - start, names)
    columns: dict[str, Column] = {}
    for name in names:
        if name == "source":
            columns[name] = _sources(model.m, start, stop)
        else:
            columns[name] = _targets(model, key, start, stop)
    return columns


def _sources(m: int, start: int, stop: int) -> Offsets:
    """The first m edges come from the leaves 1 to m, and each m after them from one newcomer."""
    sources = np.arange(start, stop, dtype=np.int64)
    sources //= m
    sources += m
    leaves = np.arange(start, min(stop, m)) + 1
    sources[: len(leaves)] = leaves
    return sources


def _targets(model: BarabasiModel, key: int, start: int, stop: int) -> Offsets:
    targets = np.empty(stop - start, dtype=np.int64)
    num_in_star = max(model.m - start, 0)
    targets[:num_in_star] = 0
    kernel = TargetKernel(model, key=key)
    kernel.fill(start=max(start - model.m, 0), targets=targets[num_in_star:])
    return targets
