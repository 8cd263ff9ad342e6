"""Refuse work that cannot fit in memory before the operating system kills the process."""

import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .checks import describe

_ALWAYS_FITS = 2**25  # asking the system would cost more than such a request
_GIB = 2**30


class _Cgroup(NamedTuple):
    """The names of a version's files."""

    mount: str
    cap: str
    held: tuple[str, ...]  # keys of memory.stat, for what cannot be dropped as a file's cache can
    swap_cap: str


_CGROUP_V2 = _Cgroup("sys/fs/cgroup", "memory.max", ("anon", "shmem"), "memory.swap.max")
_CGROUP_V1 = _Cgroup(
    "sys/fs/cgroup/memory",
    "memory.limit_in_bytes",
    ("total_rss", "total_shmem"),
    "memory.memsw.limit_in_bytes",  # of memory and swap together
)


class TooLargeError(MemoryError, ValueError):
    """An argument asks for more memory than there is."""


def require_memory(size: float, request: Mapping[str, object]) -> None:
    """Raise if ``size`` more bytes cannot be had; ``request`` holds the arguments to blame."""
    if size > _ALWAYS_FITS and size > (available := available_memory()):
        raise TooLargeError(
            f"{describe(request)} needs about {size / _GIB:,.1f} GiB of memory, but "
            f"{max(available, 0) / _GIB:,.1f} GiB is available; ask for less"
        )


def available_memory(root: Path = Path("/")) -> float:
    """Bytes that this process can still take, under the machine's, container's and its own caps."""
    rooms = [_machine_room(root), *_container_rooms(root)]
    memory, swap, both = map(min, zip(*rooms, strict=True))
    return min(memory + max(swap, 0), both, *_ulimit_room(root))


def _read_table(path: Path) -> dict[str, int]:
    """The numbers in a file of ``name value [kB]`` lines, in bytes; empty if there is none."""
    table = {}
    with suppress(OSError):
        for line in path.read_text(errors="replace").splitlines():
            name, *rest = line.split() or [""]
            if rest and rest[0].isdecimal():
                table[name.rstrip(":")] = int(rest[0]) * (1024 if rest[1:] == ["kB"] else 1)
    return table


def _read_number(path: Path) -> float | None:
    """Infinite for "max", and None if there is no such file."""
    with suppress(OSError, ValueError):
        text = path.read_text().strip()
        return math.inf if text == "max" else int(text)
    return None


def _machine_room(root: Path) -> tuple[float, float, float]:
    """The room in memory, in swap, and in both together."""
    table = _read_table(root / "proc/meminfo")
    if "MemAvailable" in table:
        return table["MemAvailable"], table.get("SwapFree", 0), math.inf
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), 0, math.inf
    except (AttributeError, OSError, ValueError):
        return math.inf, 0, math.inf  # Windows does not overcommit, so the allocation itself fails


def _container_rooms(root: Path) -> Iterator[tuple[float, float, float]]:
    """The same for this process's cgroup, and for each one above it."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        names, own = _CGROUP_V1 if controllers else _CGROUP_V2, Path(group.lstrip("/"))
        for folder in (root / names.mount / level for level in (own, *own.parents)):
            cap, swap_cap = _read_number(folder / names.cap), _read_number(folder / names.swap_cap)
            if cap is None:
                continue
            stat = _read_table(folder / "memory.stat") if cap < math.inf else {}
            held = sum(stat.get(key, 0) for key in names.held)
            if swap_cap is None:  # nothing says that it may swap beyond its cap
                yield cap - held, math.inf, cap - held
            elif controllers:
                yield cap - held, math.inf, swap_cap - held - stat.get("total_swap", 0)
            else:
                swapped = _read_number(folder / "memory.swap.current") or 0
                yield cap - held, swap_cap - swapped, math.inf


def _ulimit_room(root: Path) -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for limit, used_key in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            cap = resource.getrlimit(limit)[0]
            if cap != resource.RLIM_INFINITY:
                yield cap - _read_table(root / "proc/self/status").get(used_key, 0)
