"""Tables from real files that could be read wrongly in silence, or refused without a remedy."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import nx_wdnet as wd

EDGES = pd.DataFrame({"source": np.arange(12) % 5, "target": np.arange(12) % 7})
NUMBERS = np.array([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8])
WEIGHTED = EDGES.assign(weight=NUMBERS * 1.0)
STRENGTHS = WEIGHTED.groupby("source").weight.sum().reindex(range(7), fill_value=0).to_dict()


def read(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


@pytest.mark.parametrize("name", ["passengers", "trips", "edge.weight", "TradeValue", "Größe"])
@pytest.mark.parametrize("kind", ["pandas", "polars", "networkx"])
def test_any_column_of_numbers_could_be_the_weight(name, kind):
    G = EDGES.assign(**{name: NUMBERS}, carrier="AA")
    if kind == "polars":
        G = pl.from_pandas(G)
    elif kind == "networkx":
        G = nx.from_pandas_edgelist(G, edge_attr=True)
    with pytest.warns(UserWarning, match=f"has '{name}'; pass weight='{name}'"):
        wd.weighted_pagerank(G)
    wd.weighted_pagerank(G, weight=None)
    wd.weighted_pagerank(G, weight=name)


@pytest.mark.parametrize(
    "column",
    [
        {"time": NUMBERS},
        {"FiscalYear": NUMBERS},
        {"edge_id": NUMBERS},
        {"ReporterID": NUMBERS},
        {"Unnamed: 0": NUMBERS},
        {"step": NUMBERS, "scenario": NUMBERS % 3},
        {"published": 1990 + NUMBERS},
        {"sent": 1_100_000_000 + NUMBERS},
        {"row": np.arange(12)},
        {"returned": NUMBERS > 3},
    ],
    ids=str,
)
def test_times_identifiers_and_our_own_attributes_are_no_weights(column):
    found = wd.weighted_degree_centrality(EDGES.assign(**column))
    assert found.equals(wd.weighted_degree_centrality(EDGES))


def test_a_column_with_another_role_in_the_call_is_no_weight():
    edges = wd.pa_graph(500, alpha=0.3, beta=0.4, gamma=0.3, seed=1, create_using=wd.ArrayGraph)
    table = edges.to_pandas().assign(t=lambda rows: rows.step / 2)[["source", "target", "t"]]
    assert wd.fit_pa(table, time="t").params == wd.fit_pa(edges).params


def test_dates_in_another_form_name_their_reader():
    table = read("source,target,time\na,b,4/15/04 2:56 PM\nb,c,4/16/04 3:00 PM")
    with pytest.raises((TypeError, ValueError), match=r"4/15/04 2:56 PM.*pd\.to_datetime"):
        wd.fit_pa(table, time="time")


def test_a_space_after_each_comma():
    with pytest.warns(UserWarning, match="skipinitialspace"):
        wd.weighted_pagerank(read("source, target, weight\na, b, 1\nb, c, 2"))
    quoted = '"source", "target", "weight"\n"a", "b", 1\n"b", "c", 2'
    with pytest.raises(ValueError, match="skipinitialspace"):
        wd.weighted_pagerank(read(quoted))
    assert list(wd.weighted_pagerank(read(quoted, skipinitialspace=True)).index) == list("abc")


@pytest.mark.parametrize("rows", ["a,b,1\nb,c,2\nTotal,,3", "a,b,1\n,,1", ",,kg\na,b,1"])
def test_a_row_of_totals_or_units(rows):
    with pytest.raises(ValueError, match="totals or units") as caught:
        wd.weighted_pagerank(read(f"source,target,weight\n{rows}"))
    assert "NA" not in str(caught.value)


@pytest.mark.parametrize("index_col", [0, None])
def test_a_bipartite_table_is_told_how_to_pass(index_col):
    text = "plant,bee,fly\nrose,2,0\niris,1,3\nlily,0,4"
    with pytest.raises(ValueError, match=r"bipartite.*stack\(\)\.rename_axis"):
        wd.weighted_pagerank(read(text, index_col=index_col))
    table = read(text, index_col=0)
    G = wd.as_array_graph(table.stack().rename_axis(["source", "target"]), directed=False)
    strengths = dict(zip(G.labels, G.strength(), strict=True))
    assert strengths == {"rose": 2, "iris": 4, "lily": 4, "bee": 3, "fly": 7}


@pytest.mark.parametrize(
    "table",
    [
        pa.RecordBatch.from_pandas(WEIGHTED),
        pl.from_pandas(WEIGHTED).cast(pl.Int128),
        pl.from_pandas(WEIGHTED).cast({"weight": pl.Int128}),
    ],
    ids=["batch", "all of 128 bits", "weights of 128 bits"],
)
def test_other_types_of_arrow_and_polars(table):
    result = pl.DataFrame(wd.weighted_degree_centrality(table))
    assert dict(result.rows()) == STRENGTHS
    assert len(wd.NullModel(table, keep="weights").generate(seed=1)) == 12


def test_big_endian_columns():
    swapped = WEIGHTED.astype({"source": ">i4", "target": ">i4", "weight": ">f8"})
    assert wd.weighted_degree_centrality(swapped).to_dict() == STRENGTHS
    shuffled = wd.NullModel(swapped, keep="weights").generate(seed=1)
    assert shuffled.weight.sum() == NUMBERS.sum()
    prior = pd.Series(np.arange(7.0))
    expected = wd.weighted_pagerank(WEIGHTED, prior=prior)
    for given in (prior.astype(">f8"), prior.to_numpy().astype(">f8")):
        assert wd.weighted_pagerank(WEIGHTED, prior=given).equals(expected)
    matrix = pd.DataFrame(np.array([[0, 2], [3, 0]], dtype=">f4"), list("ab"), list("ab"))
    assert wd.weighted_degree_centrality(matrix).tolist() == [2, 3]
    assert wd.weighted_degree_centrality(matrix.to_numpy()).tolist() == [2, 3]
    times = np.arange(1, 13).astype(">i8")
    assert wd.pa_graph(12, times=times, seed=1).nodes[13]["time"] == 12
