"""Time calls and measure their memory, each in a process of its own."""

import ctypes
import gc
import multiprocessing
import os
import platform
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

Call = Callable[[], object]


class Cost(NamedTuple):
    seconds: float
    peak_bytes: float  # beyond what the process held before the call


_pending: list[Call] = []


def _status(key: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(key))


def _run_pending() -> Cost:
    gc.freeze()  # the parent's objects are none of this call's business
    ctypes.CDLL(None).malloc_trim(0)  # or pages that the parent freed would hide the peak
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _status("VmRSS")
    start = time.perf_counter()
    result = _pending[-1]()
    seconds = time.perf_counter() - start
    peak = _status("VmHWM") - before
    if seconds < 0.1:  # a first call pays for the fork, so time a run of later ones
        calls = min(1000, int(0.2 / seconds))
        start = time.perf_counter()
        for _ in range(calls):
            result = _pending[-1]()
        seconds = (time.perf_counter() - start) / calls
    _pending.append(lambda: result)  # the process ends without paying to free it
    return Cost(seconds, peak)


def measure(call: Call, spare: float = 0) -> Cost:
    """One call in a forked process, so that no call inherits another's heap. Linux only.

    ``spare`` bytes are touched and freed first. A virtual machine hands free pages back to its
    host within seconds, and which call has to fetch them again would be a matter of luck.
    """
    np.ones(int(spare), dtype=np.uint8)
    _pending.append(call)
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            return pool.submit(_run_pending).result()
    finally:
        _pending.pop()


def race(calls: Mapping[str, Call], rounds: int) -> dict[str, Cost]:
    """Each call's quickest round, since other load only adds time. The calls take turns."""
    best = {name: measure(call) for name, call in calls.items()}
    for _ in range(rounds - 1):
        for name, call in calls.items():
            best[name] = min(best[name], measure(call, 1.5 * best[name].peak_bytes))
    return best


def seconds(value: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if value >= size or unit == "µs":
            break
    return f"{value / size:.{3 if value < 999 * size else 4}g} {unit}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table, printed row by row as it is measured."""
    lines = []
    for part in ([header, ["---"] * len(header)], rows):
        for row in part:
            lines.append(f"| {' | '.join(map(str, row))} |")
            print(lines[-1], flush=True)
    print()
    return "\n".join(lines)


COMPARISON = ("work", "in → out", "ours", "peak", "peer, in → out", "time", "peak", "times faster")


def comparison(work: str, path: str, ours: Cost, peer: str, theirs: Cost) -> list[str]:
    """A row under `COMPARISON`. ``path`` says what goes in and comes out, and so does ``peer``."""
    mine, other = ([seconds(c.seconds), f"{c.peak_bytes / 1e6:,.0f} MB"] for c in (ours, theirs))
    return [work, path, *mine, peer, *other, f"{theirs.seconds / ours.seconds:.2f}"]


def duel(work: str, path: str, ours: Call, peer: str, theirs: Call, *, rounds: int) -> list[str]:
    """Race a call against a peer that takes and gives the same types, for a `comparison`."""
    costs = race({"ours": ours, "theirs": theirs}, rounds)
    return comparison(work, path, costs["ours"], f"{peer}, the same", costs["theirs"])


def machine(*peers: str) -> str:
    """The hardware and versions behind the figures."""
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    packages = ("numpy", "scipy", "networkx", "igraph", *peers)
    return (
        f"{(names or [platform.machine()])[0]}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in packages)}."
    )
