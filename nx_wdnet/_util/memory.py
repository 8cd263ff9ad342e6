"""Refuse work that cannot fit in memory before the operating system kills the process."""

import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .checks import describe

_ALWAYS_FITS = 2**25  # Asking the system would cost more than a request for so few bytes.
_KIB = 2**10
_GIB = 2**30


@dataclass(frozen=True, kw_only=True)
class _Room:
    """The bytes that one limit leaves free in memory, in swap, and in the two together."""

    memory: float
    swap: float = math.inf
    total: float = math.inf


@dataclass(frozen=True, kw_only=True)
class _CgroupFiles:
    """Where one version of Linux's control groups keeps its figures."""

    mount: str
    memory_cap: str
    swap_cap: str
    #: These keys of memory.stat count what cannot be dropped, as the cache of a file can.
    held_keys: tuple[str, ...]


_CGROUP_V1 = _CgroupFiles(
    mount="sys/fs/cgroup/memory",
    memory_cap="memory.limit_in_bytes",
    swap_cap="memory.memsw.limit_in_bytes",
    held_keys=("total_rss", "total_shmem"),
)
_CGROUP_V2 = _CgroupFiles(
    mount="sys/fs/cgroup",
    memory_cap="memory.max",
    swap_cap="memory.swap.max",
    held_keys=("anon", "shmem"),
)


class TooLargeError(MemoryError, ValueError):
    """An argument asks for more memory than there is."""


def require_memory(size: float, request: Mapping[str, object]) -> None:
    """Raise if ``size`` more bytes cannot be had. ``request`` holds the arguments to blame."""
    if size <= _ALWAYS_FITS:
        return
    available = available_memory()
    if size > available:
        raise TooLargeError(
            f"{describe(request)} needs about {size / _GIB:,.1f} GiB of memory, but "
            f"{max(available, 0) / _GIB:,.1f} GiB is available; ask for less"
        )


def available_memory() -> float:
    """Return the bytes that the limits of the machine, container and process still allow."""
    if sys.platform == "linux":
        return _available_on_linux(Path("/"))
    return _available_by_psutil()


def _available_by_psutil() -> float:
    """Return the memory that is free or can be freed, and the free swap."""
    import psutil

    memory = psutil.virtual_memory().available
    try:
        swap = psutil.swap_memory().free
    except (OSError, RuntimeError):  # Windows may have its performance counters turned off.
        swap = 0
    return memory + max(swap, 0)


def _available_on_linux(root: Path) -> float:
    """Read the limits from the system's files, since psutil knows nothing of containers."""
    rooms = [_machine_room(root), *_container_rooms(root)]
    memory = min(room.memory for room in rooms)
    swap = min(room.swap for room in rooms)
    total = min(room.total for room in rooms)
    return min(memory + max(swap, 0), total, _ulimit_room(root))


def _read_table(path: Path) -> dict[str, int]:
    """Read a file of ``name value [kB]`` lines, in bytes. A missing file gives an empty table."""
    try:
        lines = path.read_text(errors="replace").splitlines()
    except OSError:
        return {}
    table = {}
    for line in lines:
        match line.split():
            case [name, value, "kB"] if value.isdecimal():
                table[name.rstrip(":")] = int(value) * _KIB
            case [name, value, *_] if value.isdecimal():
                table[name.rstrip(":")] = int(value)
    return table


def _read_number(path: Path) -> float | None:
    """Read a file of one number, in which "max" is infinite. A missing file gives None."""
    with suppress(OSError, ValueError):
        text = path.read_text().strip()
        return math.inf if text == "max" else int(text)
    return None


def _machine_room(root: Path) -> _Room:
    table = _read_table(root / "proc/meminfo")
    if "MemAvailable" in table:
        return _Room(memory=table["MemAvailable"], swap=table.get("SwapFree", 0))
    # Without /proc, as in some sandboxes, only the installed memory is known.
    installed = math.inf
    if sys.platform != "win32":
        installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return _Room(memory=installed, swap=0)


def _container_rooms(root: Path) -> Iterator[_Room]:
    """Yield the room in this process's control group, and in each one above it."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", maxsplit=2)
        if not controllers:  # Version 2 has one hierarchy, and so names no controllers.
            files = _CGROUP_V2
        elif "memory" in controllers.split(","):
            files = _CGROUP_V1
        else:
            continue
        own_group = Path(group.lstrip("/"))
        for level in (own_group, *own_group.parents):
            room = _cgroup_room(root / files.mount / level, files)
            if room is not None:
                yield room


def _cgroup_room(folder: Path, files: _CgroupFiles) -> _Room | None:
    """Return the room in one control group, or None if it does not control memory."""
    memory_cap = _read_number(folder / files.memory_cap)
    if memory_cap is None:
        return None
    usage = _read_table(folder / "memory.stat") if memory_cap < math.inf else {}
    held = sum(usage.get(key, 0) for key in files.held_keys)
    memory = memory_cap - held

    swap_cap = _read_number(folder / files.swap_cap)
    if swap_cap is None:  # Nothing says that the group may swap beyond its cap.
        return _Room(memory=memory, total=memory)
    if files is _CGROUP_V1:  # This version caps memory and swap together.
        return _Room(memory=memory, total=swap_cap - held - usage.get("total_swap", 0))
    swapped = _read_number(folder / "memory.swap.current") or 0
    return _Room(memory=memory, swap=swap_cap - swapped)


def _ulimit_room(root: Path) -> float:
    """Return the room under the process's own limits on its address space and its data."""
    room = math.inf
    if sys.platform != "win32":
        import resource

        for limit, used_key in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            cap, _ = resource.getrlimit(limit)
            if cap != resource.RLIM_INFINITY:
                used = _read_table(root / "proc/self/status").get(used_key, 0)
                room = min(room, cap - used)
    return room
