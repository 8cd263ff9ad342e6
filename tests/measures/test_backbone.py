"""Backbones and weighted reciprocity, against their formulas and the figures of R's backbone."""

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from graphs import multigraphs, real_table
from hypothesis import given
from scipy import sparse, stats

import nx_wdnet as wd


def without_loops(G):
    W = nx.to_numpy_array(G)
    np.fill_diagonal(W, 0)
    return W


@pytest.mark.filterwarnings("ignore:all edges of G are equal")
@given(multigraphs())
def test_p_values_against_the_formulas(G):
    W = without_loops(G)
    total = W.sum() if G.is_directed() else W.sum() / 2
    disparity = wd.backbone(G, level=1)
    likelihood = wd.backbone(G, level=1, method="likelihood")
    np.testing.assert_array_equal(nx.to_numpy_array(disparity), W)
    assert disparity.size() == np.count_nonzero(W if G.is_directed() else np.triu(W))
    for u, v, p_value in disparity.edges(data="p_value"):
        shares = [(1 - W[u, v] / w.sum()) ** (np.count_nonzero(w) - 1) for w in (W[u], W[:, v])]
        assert p_value == pytest.approx(min(shares))
    for u, v, p_value in likelihood.edges(data="p_value"):
        chance = W[u].sum() * W[:, v].sum() / (W.sum() * total)
        assert p_value == pytest.approx(stats.binom.sf(W[u, v] - 1, total, chance))


@pytest.mark.parametrize(
    ("name", "method", "kept", "total"),
    [
        ("usairports-edges", "disparity", 1133, 3709.9596),
        ("usairports-edges", "likelihood", 6343, 1801.5207),
        ("wiod2011-flows", "disparity", 32_744, 299728.608),
        ("wiod2011-flows", "likelihood", 88_842, 277144.44),
    ],
)
def test_real_networks(name, method, kept, total):
    """The figures are those of R's backbone 3.0.3, and the last is SciPy's."""
    G = wd.as_array_graph(real_table(name, index_col=0 if "flows" in name else None))
    assert wd.backbone(G, method=method).number_of_edges() == kept
    p_values = wd.backbone(G, method=method, level=1).edge_data["p_value"]
    assert p_values.sum() == pytest.approx(total, rel=3e-8)


def test_the_rule_of_benjamini_and_hochberg():
    G = nx.les_miserables_graph()
    edges = wd.backbone(G, level=1, method="likelihood").edges(data="p_value")
    ranked = sorted(edges, key=lambda edge: edge[2])
    count = max(k for k, edge in enumerate(ranked, 1) if edge[2] < 0.05 * k / len(ranked))
    H = wd.backbone(G, method="likelihood", correction="fdr")
    assert set(H.edges) == {edge[:2] for edge in ranked[:count]}
    assert 0 < count < wd.backbone(G, method="likelihood").size()
    assert list(H) == list(G)


ROWS = [("a", "a", 70), ("a", "c", 1), ("a", "b", 10), ("a", "d", 1), ("a", "b", 8), ("d", "c", 0)]
TABLE = pd.DataFrame(ROWS, columns=["source", "target", "weight"]).assign(note=list("uvwxyz"))
ARRAYS = wd.as_array_graph(TABLE)


@pytest.mark.parametrize(
    "G",
    [
        TABLE,
        TABLE.set_index(["source", "target"]),
        TABLE.astype({"target": "category"}),
        pl.DataFrame(TABLE.to_dict("list")),
        pa.table(TABLE.to_dict("list")),
        ARRAYS,
        ARRAYS.to_networkx(),
        ARRAYS.to_networkx(create_using=nx.DiGraph),
        ARRAYS.to_igraph(),
        list(ARRAYS.to_networkx().edges(data=True)),
    ],
)
def test_each_type_comes_back_with_its_attributes(G):
    before = wd.as_array_graph(G).to_pandas()
    H = wd.backbone(G)
    assert type(H) is type(G)
    (row,) = wd.as_array_graph(H).to_pandas().to_dict("records")
    edge = {"source": "a", "target": "b", "weight": 18, "note": "w"}
    assert row == edge | {"p_value": pytest.approx(0.01)}
    if isinstance(G, nx.Graph | ig.Graph | wd.ArrayGraph):
        assert wd.as_array_graph(H).labels == ARRAYS.labels
    assert wd.as_array_graph(wd.backbone(G, level=0)).number_of_edges() == 0
    pd.testing.assert_frame_equal(wd.as_array_graph(G).to_pandas(), before)


def test_a_table_keeps_its_row_labels_and_its_integers():
    H = wd.backbone(TABLE.drop(index=4), level=0.1)
    pd.testing.assert_frame_equal(H.drop(columns="p_value"), TABLE.loc[[2]])


def test_triples_and_a_series_make_room_for_the_p_value():
    assert wd.backbone(ROWS) == [("a", "b", {"weight": 18, "p_value": pytest.approx(0.01)})]
    flows = TABLE.set_index(["source", "target"])["weight"]
    assert wd.backbone(flows).loc["a", "b"].tolist() == pytest.approx([18, 0.01])
    assert wd.backbone(flows.rename("flow")).loc["a", "b"]["flow"] == 18


@pytest.mark.parametrize("convert", [np.array, sparse.csr_array, pd.DataFrame])
def test_a_matrix_keeps_the_weights(convert):
    H = wd.backbone(convert(ARRAYS.to_scipy().toarray()))
    assert type(H) is type(convert(np.eye(2)))
    assert wd.as_array_graph(H).to_pandas().to_numpy().tolist() == [[0, 2, 18]]


def test_another_weight_and_counts_of_rows():
    H = wd.backbone(TABLE.rename(columns={"weight": "flow"}), weight="flow")
    assert H.flow.tolist() == [18]
    rows = TABLE.loc[TABLE.index.repeat(TABLE.weight), ["source", "target"]]
    assert wd.backbone(rows).weight.tolist() == [18]


def test_bad_input():
    with pytest.raises(ValueError, match="level must be between 0 and 1, got 5"):
        wd.backbone(ROWS, level=5)
    with pytest.raises(ValueError, match=r"method must be one of .* got 'mlf'"):
        wd.backbone(ROWS, method="mlf")
    with pytest.raises(ValueError, match=r"correction must be one of .* got 'holm'"):
        wd.backbone(ROWS, correction="holm")
    with pytest.raises(ValueError, match=r"counts, but edge \(1, 2\) of G weighs 0.5"):
        wd.backbone([(0, 1, 2), (1, 2, 0.5)], method="likelihood")
    with pytest.warns(RuntimeWarning, match="all edges of G are equal by weight='weight'"):
        assert wd.backbone(nx.wheel_graph(9)).size() == 0


@given(multigraphs())
def test_reciprocity_against_its_formula(G):
    W = without_loops(G)
    if W.any():
        assert wd.weighted_reciprocity(G) == pytest.approx(np.minimum(W, W.T).sum() / W.sum())
    else:
        with pytest.warns(RuntimeWarning, match="reciprocity is nan"):
            assert np.isnan(wd.weighted_reciprocity(G))


def test_reciprocity_without_weights_is_that_of_networkx():
    G = nx.gnp_random_graph(30, 0.3, seed=1, directed=True)
    assert wd.weighted_reciprocity(G) == pytest.approx(nx.reciprocity(G))
