"""Refuse work that cannot fit in memory before the operating system kills the process."""

import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from .checks import describe

_ALWAYS_FITS = 2**25  # asking the system would cost more than such a request
_GIB = 2**30

# For cgroups v2 and v1: mount point, file with the cap, key in memory.stat for what is in use.
_CGROUP_V2 = ("sys/fs/cgroup", "memory.max", "anon")
_CGROUP_V1 = ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss")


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
    return min([_machine_room(root), *_container_room(root), *_ulimit_room(root)])


def _read_table(path: Path) -> dict[str, int]:
    """The numbers in a file of ``name value [kB]`` lines, in bytes; empty if there is none."""
    table = {}
    with suppress(OSError):
        for line in path.read_text(errors="replace").splitlines():
            name, *rest = line.split() or [""]
            if rest and rest[0].isdecimal():
                table[name.rstrip(":")] = int(rest[0]) * (1024 if rest[1:] == ["kB"] else 1)
    return table


def _machine_room(root: Path) -> float:
    table = _read_table(root / "proc/meminfo")
    if "MemAvailable" in table:
        return table["MemAvailable"] + table.get("SwapFree", 0)
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, OSError, ValueError):
        return math.inf  # Windows does not overcommit, so the allocation itself fails


def _container_room(root: Path) -> Iterator[int]:
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, cap_file, used_key = _CGROUP_V1 if controllers else _CGROUP_V2
        own = Path(group.lstrip("/"))
        for folder in (root / mount / level for level in (own, *own.parents)):
            with suppress(OSError, ValueError):  # no such group here, or its cap is "max"
                cap = int((folder / cap_file).read_text())
                yield cap - _read_table(folder / "memory.stat").get(used_key, 0)


def _ulimit_room(root: Path) -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for limit, used_key in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            cap = resource.getrlimit(limit)[0]
            if cap != resource.RLIM_INFINITY:
                yield cap - _read_table(root / "proc/self/status").get(used_key, 0)
