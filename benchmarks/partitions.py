"""One graph in Dask partitions, beside KaGen"""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import dask.dataframe as dd
import kagen
import numpy as np
import pandas as pd
from dask.distributed import Client, LocalCluster
from scipy import stats

import nx_wdnet as wd

from .timing import COMPARISON, comparison, race, seconds, table

PEERS = ("dask", "kagen")
TO_FRAME = "model → DataFrame"
# The Python package of KaGen 1.3 gives this list even with directed=True.
KAGEN = "generate_ba, model → sorted list of distinct edges, both ways"
PLAIN = wd.PAModel()
WEIGHTED = wd.PAModel(alpha=0.2, beta=0.6, gamma=0.2, weights=stats.randint(1, 5))


def totals(part: pd.DataFrame) -> pd.DataFrame:
    """A summary that needs every column."""
    return part.max().to_frame().T.assign(weight=part.weight.sum())


def summary(model: wd.PAModel, steps: int, size: int) -> pd.DataFrame:
    return model.generate_dask(steps, partition_size=size, seed=1).map_partitions(totals).compute()


def last_partition(model: wd.PAModel, steps: int, size: int) -> Callable[[], pd.DataFrame]:
    last = model.generate_dask(steps - 1, partition_size=size, seed=1).partitions[-1].optimize()
    return partial(last.compute, scheduler="sync")


def one_core(scale: int) -> Iterator[list[str]]:
    steps, size = 10**7 // scale, 5 * 10**6 // scale
    frame = PLAIN.generate_dask(steps - 1, partition_size=size, seed=1)
    calls = {
        "ours": partial(frame.compute, scheduler="sync"),
        "theirs": partial(kagen.generate_ba, steps, 1, seed=1),
    }
    ours, theirs = race(calls, 2).values()
    yield comparison(f"alpha = 1, {steps:,} edges", TO_FRAME, ours, KAGEN, theirs)


def both_ways(frame: dd.DataFrame, n: int) -> np.ndarray:
    """List the edges as KaGen does: in both directions, sorted, and without parallel ones."""
    edges = frame.compute(scheduler="sync")
    source, target = edges.source.to_numpy(), edges.target.to_numpy()
    keys = np.concatenate([source * n + target, target * n + source])
    keys.sort()
    is_first = np.append(True, keys[1:] != keys[:-1])
    return np.column_stack(np.divmod(keys[is_first], n))


def barabasi_rows(scale: int) -> Iterator[list[str]]:
    size = 5 * 10**6 // scale
    for m in (4, 16):
        n = 2 * size // m
        frame = wd.barabasi_albert_dask(n, m, partition_size=size, seed=1)
        calls = {
            TO_FRAME: partial(frame.compute, scheduler="sync"),
            "model → KaGen's list, by NumPy": partial(both_ways, frame, n),
        }
        costs = race(calls | {"theirs": partial(kagen.generate_ba, n, m, seed=1)}, 2)
        work = f"Barabási-Albert, m = {m}, {len(frame):,} edges"
        for path in calls:
            yield comparison(work, path, costs[path], KAGEN, costs["theirs"])


def late_partitions(scale: int) -> Iterator[list[str]]:
    size = 5 * 10**6 // scale
    for name, model in (("alpha = 1", PLAIN), ("weighted", WEIGHTED)):
        calls = {steps: last_partition(model, steps // scale, size) for steps in (10**8, 10**11)}
        early, late = (cost.seconds for cost in race(calls, 3).values())
        stored = len(calls[10**11]().to_parquet(index=False)) / size
        times = [seconds(early), seconds(late), f"{late / early:.2f}"]
        yield [name, *times, f"{size / late:,.0f}", f"{stored:.1f}"]


def peak_megabytes() -> float:
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def on_cluster(workers: int, call: Callable[[], Any]) -> tuple[float, float, Any]:
    """The time, the greatest memory that a worker's process has held, and the result."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
        summary(PLAIN, 1000, 10)  # the workers' imports
        start = time.perf_counter()
        result = call()
        return time.perf_counter() - start, max(client.run(peak_megabytes).values()), result


def cluster_rows(scale: int, folder: str) -> Iterator[list[str]]:
    size, steps = 5 * 10**6 // scale, 2 * 10**8 // scale
    times: dict[tuple[str, int], float] = {}

    def row(work: str, workers: int, call: Callable[[], Any], expected: int | None) -> list[str]:
        spent, peak, result = on_cluster(workers, call)
        assert expected is None or result == expected
        times[work, workers] = spent
        return [work, str(workers), seconds(spent), f"{peak:,.0f} MB"]

    work = f"alpha = 1, {steps:,} steps → a summary of all columns"
    one, two = (
        row(work, workers, lambda: summary(PLAIN, steps, size).weight.sum(), steps + 1)
        for workers in (1, 2)
    )
    two[2] += f", {times[work, 1] / times[work, 2]:.2f} times as fast"
    yield from (one, two)
    steps //= 5
    frame = WEIGHTED.generate_dask(steps, partition_size=size, seed=1)
    write = partial(frame.to_parquet, folder, write_index=False)
    work, *cost = row(f"weighted, {steps:,} steps → Parquet", 2, write, None)
    written = sum(path.stat().st_size for path in Path(folder).iterdir())
    yield [f"{work} of {written / steps:.1f} bytes an edge", *cost]
    read = dd.read_parquet(folder).map_partitions(totals).step.max().compute
    yield row("that Parquet → a summary of all columns", 2, read, steps)


def limit_rows(scale: int) -> Iterator[list[str]]:
    """With ins + 1, a share 4 / ((k + 1)(k + 2)(k + 3)) of the nodes ends with in-degree k."""
    steps = 10**8 // scale
    targets = PLAIN.generate_dask(steps, seed=1).target.compute().to_numpy()
    counts = np.bincount(np.bincount(targets // 2, minlength=steps + 1))
    for k in (*range(4), 10, 100):
        limit = 4 / ((k + 1) * (k + 2) * (k + 3))
        z = (counts[k] - steps * limit) / (steps * limit * (1 - limit)) ** 0.5
        assert abs(z) < 5
        yield [str(k), f"{counts[k] / steps:.6g}", f"{limit:.6g}", f"{z:.1f}"]


def run(*, quick: bool, figure: Path | None) -> str:
    scale = 100 if quick else 1
    late = ["the last partition", "of 10^8 steps", "of 10^11", "ratio", "edges a second at 10^11"]
    late.append("Parquet bytes an edge at 10^11")
    limit = ["in-degree", "share of the nodes", "limit", "binomial standard errors apart"]
    with tempfile.TemporaryDirectory() as folder:
        tables = [
            table(COMPARISON, chain(one_core(scale), barabasi_rows(scale))),
            table(late, late_partitions(scale)),
            table(["work", "workers", "time", "peak of a worker"], cluster_rows(scale, folder)),
            table(limit, limit_rows(scale)),
        ]
    return "\n\n".join(tables)
