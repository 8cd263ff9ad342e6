import pytest
from processes import output_of

from nx_wdnet._util.memory import available_memory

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
    assert available_memory(tmp_path) == room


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
