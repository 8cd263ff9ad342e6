import sys
from types import SimpleNamespace

import psutil
import pytest
from processes import output_of

import nx_wdnet as wd
from nx_wdnet._util import memory

MEMINFO = {"proc/meminfo": "MemTotal: 9000 kB\nMemAvailable: 5000 kB\nSwapFree: 1000 kB\n"}
V2 = {"proc/self/cgroup": "0::/jobs/one\n", "sys/fs/cgroup/jobs/one/memory.max": "max\n"}
ONE = "sys/fs/cgroup/jobs/one/"


@pytest.mark.parametrize(
    ("files", "room"),
    [
        ({}, 6000 * 1024),
        (V2, 6000 * 1024),
        (
            V2
            | {"sys/fs/cgroup/jobs/memory.max": "700\n"}
            | {"sys/fs/cgroup/jobs/memory.stat": "anon 200\nfile 400\n"},
            500,
        ),
        (
            {"proc/self/cgroup": "5:cpu:/a\n4:memory:/docker/unmounted\n"}
            | {"sys/fs/cgroup/memory/memory.limit_in_bytes": "900\n"}
            | {"sys/fs/cgroup/memory/memory.stat": "total_rss 100\n"},
            800,
        ),
        (V2 | {f"{ONE}memory.swap.max": "0\n"}, 5000 * 1024),
        (V2 | {f"{ONE}memory.max": "700\n", f"{ONE}memory.stat": "anon 200\nshmem 50\n"}, 450),
        (
            V2
            | {f"{ONE}memory.max": "700\n", f"{ONE}memory.swap.max": "max\n"}
            | {
                "sys/fs/cgroup/jobs/memory.max": "max\n",
                "sys/fs/cgroup/jobs/memory.swap.max": "90\n",
            }
            | {"sys/fs/cgroup/jobs/memory.swap.current": "30\n"},
            760,
        ),
        (V2 | {f"{ONE}memory.max": "700\n", f"{ONE}memory.swap.max": "max\n"}, 700 + 1000 * 1024),
        (
            {"proc/self/cgroup": "4:memory:/\n"}
            | {"sys/fs/cgroup/memory/memory.limit_in_bytes": "900\n"}
            | {"sys/fs/cgroup/memory/memory.memsw.limit_in_bytes": "1200\n"}
            | {"sys/fs/cgroup/memory/memory.stat": "total_rss 100\ntotal_shmem 20\ntotal_swap 5\n"},
            1075,
        ),
    ],
)
def test_the_tightest_cap_counts(tmp_path, files, room):
    for name, text in (MEMINFO | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory._available_on_linux(tmp_path) == room


def test_this_machine_has_less_available_than_is_installed():
    installed = psutil.virtual_memory().total
    swap = memory._available_by_psutil() - psutil.virtual_memory().available
    assert 0 < memory.available_memory() < installed + max(swap, 0)


@pytest.mark.parametrize("system", ["win32", "darwin"])
@pytest.mark.parametrize(("swap", "shown"), [(2**29, "1.5"), (None, "1.0")])
def test_other_systems_count_only_what_is_available(system, swap, shown, monkeypatch):
    def swap_memory():
        if swap is None:
            raise RuntimeError("PdhAddEnglishCounterW failed")
        return SimpleNamespace(total=2**40, free=swap)

    machine = SimpleNamespace(total=2**40, available=2**30)
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(psutil, "virtual_memory", lambda: machine)
    monkeypatch.setattr(psutil, "swap_memory", swap_memory)
    with pytest.raises(MemoryError, match=f"but {shown} GiB is available"):
        wd.pa_graph(10**7)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_ulimit_counts_and_so_does_the_type_of_the_result():
    printed = output_of("""
        import os, resource, networkx, nx_wdnet as wd
        wd.pa_graph(1)
        used = int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**30, resource.RLIM_INFINITY))
        print(wd.pa_graph(2e6, create_using=wd.ArrayGraph).number_of_edges())
        try:
            wd.pa_graph(2e6)
        except MemoryError as error:
            print(error)
    """)
    assert printed.startswith("2000001\nsteps=2000000.0 with edges_per_step=1 needs about")
