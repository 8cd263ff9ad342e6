"""The numbers of threads, ours and BLAS's."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import joblib
import numpy as np
import pytest
import scipy.linalg  # noqa: F401  (so that its BLAS is there from the start)
from distributed import Client
from processes import assert_interruptible
from threadpoolctl import threadpool_info, threadpool_limits

import nx_wdnet as wd
from nx_wdnet._util.threads import run_threads, thread_count


def counts():
    return [thread_count(n_jobs) for n_jobs in (None, 1, 3, 20, -1, -2, -20)]


@pytest.fixture
def eight_cores(monkeypatch):
    monkeypatch.setattr(joblib, "cpu_count", lambda: 8)


@pytest.mark.usefixtures("eight_cores")
def test_kernel_threads_do_not_follow_joblibs_backend(monkeypatch):
    expected = [1, 1, 3, 8, 8, 7, 1]
    assert counts() == expected
    with joblib.parallel_config("sequential"):
        assert counts() == expected
    with joblib.parallel_config(n_jobs=5):
        assert counts() == [5, *expected[1:]]
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with (
        Client(processes=False, protocol="tcp", n_workers=1, **options),
        joblib.parallel_config("dask"),
    ):
        assert counts() == expected
    monkeypatch.setitem(joblib.parallel.mp.current_process()._config, name="daemon", value=True)
    with ThreadPoolExecutor(1) as pool:  # as in a worker, which may start no process
        assert pool.submit(counts).result() == expected


@pytest.mark.usefixtures("eight_cores")
def test_an_error_in_a_later_thread_stops_the_first():
    finished = []

    def work(part, parts, pulse):
        if part == 1:
            raise ZeroDivisionError
        for _ in range(2000):
            time.sleep(0.01)
            pulse.report(0)
        finished.append(part)

    with pytest.raises(ZeroDivisionError):
        run_threads(work, n_jobs=2)
    assert finished == []


@pytest.mark.parametrize(
    "call",
    [
        "wd.weighted_betweenness_centrality(G, n_jobs=2)",
        "interruptibly(time.sleep, 600)",
        "wd.simulate(partial(wd.pa_graph, 10**5), wd.weighted_clustering, 10**4, n_jobs=2)",
    ],
)
def test_ctrl_c_ends_a_wait_for_other_threads(call):
    setup = """
        from functools import partial
        import joblib
        from nx_wdnet._util.threads import interruptibly
        joblib.cpu_count = lambda: 2
        joblib.parallel_config("threading")
        G = wd.barabasi_albert_graph(10**5, 3, seed=1, create_using=wd.ArrayGraph)
        wd.simulate, wd.weighted_betweenness_centrality, wd.weighted_clustering
    """
    assert_interruptible(setup, call)


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_an_ensemble_is_the_same_to_the_last_bit_for_any_workers(backend):
    def statistic(G):
        values = np.sin(np.arange(10**5) + G.target[-1])
        threads = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
        return values @ np.roll(values, 7), max(threads, default=1)

    run = partial(wd.simulate, partial(wd.pa_graph, 9), statistic, 4, seed=1)
    options = {"inner_max_num_threads": 2} if backend == "loky" else {}
    with threadpool_limits(2):
        before, alone = threadpool_info(), run()
        with joblib.parallel_config(backend, **options):
            assert run(n_jobs=2).tolist() == alone.tolist()
        assert threadpool_info() == before
    assert set(alone[:, 1]) == {1}
