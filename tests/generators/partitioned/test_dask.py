import math
import random
import sys

import numpy as np
import pandas as pd
import pytest
from processes import output_of
from scipy import stats

import nx_wdnet as wd

MODEL = wd.PAModel(alpha=0.3, beta=0.4, gamma=0.2, rho=0.1, weights=stats.randint(1, 4))


def edges(**arguments):
    return wd.PAModel(alpha=0.5, beta=0.5, **arguments).generate_dask(300, seed=1).compute()


def test_the_graph_depends_on_the_seed_alone():
    whole = MODEL.generate_dask(9000, seed=1).compute()
    frame = MODEL.generate_dask(9000, partition_size=1000, seed=1)
    assert frame.npartitions == 9
    assert frame.dtypes.tolist() == whole.dtypes.tolist() == ["i8", "i8", "f8", "i1", "i8"]
    assert list(whole) == ["source", "target", "weight", "scenario", "step"]
    pd.testing.assert_frame_equal(frame.compute(), whole)
    pd.testing.assert_frame_equal(frame.loc[4000:4200].compute(), whole.loc[4000:4200])
    pd.testing.assert_frame_equal(MODEL.generate_dask(70, seed=1).compute(), whole[:71])
    for names in (["target"], ["step", "source"], "weight"):
        assert frame[names].compute().equals(whole[names])
    assert len(frame) == 9001
    assert not MODEL.generate_dask(9000, seed=2).compute().equals(whole)
    assert whole.target[-4:].tolist() == [17995, 11323, 868, 1175]  # users publish seeds


def test_no_seed_is_fixed_when_the_frame_is_made():
    frame = MODEL.generate_dask(100)
    assert frame.compute().equals(frame.compute())
    assert not frame.compute().equals(MODEL.generate_dask(100).compute())


def test_nodes_are_named_by_their_birth():
    table = MODEL.generate_dask(5000, seed=1).compute()
    assert table.iloc[0].tolist() == [0, 1, 1, 0, 0]
    assert ((table.source == 2 * table.step) == table.scenario.isin([0, 1, 5])).all()
    assert ((table.target == 2 * table.step + 1) == table.scenario.isin([0, 3])).all()
    assert wd.as_array_graph(table).number_of_nodes() == 1 + (table.scenario != 2).sum()
    assert wd.fit_pa(table).params["delta_in"] == pytest.approx(1, abs=0.25)
    assert len(MODEL.generate_dask(0).compute()) == 1


def test_a_lazy_frame_is_no_graph():
    for call in (wd.weighted_pagerank, wd.as_array_graph):
        with pytest.raises(TypeError, match=r"lazy Dask frame.*G.compute\(\)"):
            call(MODEL.generate_dask(10**11))


@pytest.mark.parametrize(
    "spelling",
    [
        "2 + ins",
        "(ins + 2) / 4",
        "1 + ins**1 - -1 + 0 * outs",
        "2 * (ins + sqrt(4))",
        (1, 0, 1, 1, 1),
        (0, 2, 1, 1, 2),
        lambda outs, ins: np.float64(2) + ins,
        lambda outs, ins: ins + np.array(2.0),
    ],
)
def test_any_spelling_of_a_linear_preference(spelling):
    assert edges(target_preference=spelling).equals(edges(target_preference="ins + 2"))


@pytest.mark.parametrize(
    ("weights", "values"),
    [
        (2.5, {2.5}),
        (stats.binom(2, 0.5, 1.1), {1.1, 2.1, 3.1}),
        (stats.binom(2, 0.5, loc=0.5), {0.5, 1.5, 2.5}),
        (stats.rv_discrete(values=([0, 0.5, 3], [0, 0.5, 0.5])), {0.5, 3}),
        (stats.rv_discrete(values=([0.5, 3], [0.5, 0.5]))(loc=1), {1.5, 4}),
        (wd.Resampled([3, 2, 3]), {2, 3}),
    ],
)
def test_finite_weights(weights, values):
    assert set(edges(weights=weights).weight[1:]) == values
    grown = wd.pa_graph(300, weights=weights, seed=1, create_using=wd.ArrayGraph)
    assert set(grown.edge_data["weight"][1:]) == values


def test_a_computation_that_reads_no_column_gets_none():
    frame = MODEL.generate_dask(99, partition_size=30, seed=1)
    assert frame.assign(n=1)[["n"]].sum().compute().to_dict() == {"n": 100}
    assert frame[[]].compute().shape == (100, 0)
    assert len(frame) == 100


@pytest.mark.parametrize(
    "arguments",
    [
        *({"target_preference": p} for p in ("ins**2 + 1", "ins * outs + 1", "9 - ins", "0")),
        *({"source_preference": p} for p in ("min(outs, 9)", "outs - 1", "1 + (outs > 0)")),
        {"target_preference": lambda outs, ins: 1 if ins == 0 else ins},
        {"target_preference": lambda outs, ins: math.sqrt(ins)},
        {"target_preference": lambda outs, ins: ins + random.random()},
        {"preference": "s - 1", "directed": False},
        {"replace": False, "directed": False},
        {"beta_loops": False},
        {"edges_per_step": 2},
        {"fitness": stats.uniform()},
        {"reciprocal_probs": [[0.1]]},
        {"target_aging": "exp(-age)"},
        *({"weights": w} for w in (stats.gamma(2), stats.poisson(1, loc=1), stats.binom(3, 0.5))),
        {"weights": stats.Uniform(a=1, b=2)},
        {"weights": lambda rng, size: np.ones(size)},
        {"weights": stats.zipfian(2, 10**5)},
    ],
)
def test_a_refusal_names_the_argument_in_the_way(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        edges(**arguments)


def test_other_refusals(monkeypatch):
    with pytest.raises(ValueError, match=r"weights=poisson\(2, loc=1\); for a continuous or unb"):
        edges(weights=stats.poisson(2, loc=1))
    with pytest.raises(ValueError, match=r"partition_size=1 cuts.*at least 101"):
        MODEL.generate_dask(10**9, partition_size=1)
    with pytest.raises(ValueError, match="new nodes are rare"):
        wd.PAModel(alpha=0.001, beta=0.999, target_preference="1").generate_dask(9)
    monkeypatch.setitem(sys.modules, "dask.dataframe", None)
    with pytest.raises(ImportError, match=r"pip install .*\[dask\]"):
        MODEL.generate_dask(9)


def test_parquet_is_the_same_after_a_worker_dies(tmp_path):
    printed = output_of(f"""
        import os
        import pandas as pd, nx_wdnet as wd
        from dask.distributed import Client, LocalCluster

        frame = wd.PAModel(alpha=0.5, beta=0.5).generate_dask(99_999, partition_size=9000, seed=1)
        marker, folder = {str(tmp_path / "lost")!r}, {str(tmp_path / "edges")!r}

        def die_once(part):
            if 50_000 in part.index and not os.path.exists(marker):
                open(marker, "x").close()
                os._exit(1)
            return part

        options = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
        with LocalCluster(n_workers=2, **options) as cluster, Client(cluster):
            frame.map_partitions(die_once, meta=frame._meta).to_parquet(folder, write_index=False)
            print(len(frame), len(frame.partitions[-1].target))
        written = pd.read_parquet(folder).sort_values("step", ignore_index=True)
        print(written.equals(frame.compute()), os.path.exists(marker))
    """)
    assert printed.split()[-4:] == ["100000", "1000", "True", "True"]
