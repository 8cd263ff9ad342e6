import datetime
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import contents, real_network
from processes import assert_interruptible
from scipy import stats

import nx_wdnet as wd
from nx_wdnet.graph._caller import CallerGraph
from nx_wdnet.inference.structure import _loss, _models
from nx_wdnet.inference.structure._search import SearchResult
from nx_wdnet.inference.structure._template import read_template
from nx_wdnet.inference.structure._tolerance import Tolerance
from nx_wdnet.measures._structure import Structure, structure_of

pytestmark = pytest.mark.filterwarnings("ignore:.*gave up")

TRUE = {"p_same": 0.6, "p_diff": 0.15, "p_jump": 0.3, "p_out": 0.8}
RELEASED = [
    0.1126545,
    0.2559447,
    0.4081117,
]  # version 0.1.0's fit of the small graph; users publish seeds


def in_clustering(G):
    groups = {v: list(G.pred[v]) for v in G if G.in_degree(v) >= 2}
    return pd.DataFrame(
        [(len(g), G.subgraph(g).size() / len(g) / (len(g) - 1)) for g in groups.values()],
        columns=["k", "c"],
    )


def test_structure_distance_by_its_definition():
    G = wd.arw_graph(400, 3, **TRUE, attributes={0: 0.5, 1: 0.5}, seed=1)
    H = nx.gnm_random_graph(60, 300, seed=1, directed=True)
    nx.set_node_attributes(H, {v: v % 2 for v in H}, "attribute")
    ours, theirs = in_clustering(G), in_clustering(H)
    by_k = ours.groupby("k").c.agg(["mean", "size"]).query("mean > 0")
    errors = abs(theirs.groupby("k").c.mean().reindex(by_k.index, fill_value=0) / by_k["mean"] - 1)
    r, s = (nx.attribute_assortativity_coefficient(X, "attribute") for X in (G, H))
    degrees = ([d for _, d in X.in_degree] for X in (G, H))
    assert wd.structure_distance(G, H, attribute="attribute") == pytest.approx(
        {
            "in_degree_ks": stats.ks_2samp(*degrees, method="asymp").statistic,
            "clustering_ks": stats.ks_2samp(ours.c.round(12), theirs.c.round(12)).statistic,
            "clustering_wre": np.average(errors, weights=by_k["size"]),
            "assortativity_error": abs(r - s),
        }
    )


def test_undefined_distances_warn():
    with pytest.warns(RuntimeWarning, match="clustering_ks, as a graph has no node"):
        result = wd.structure_distance(nx.DiGraph([(0, 1)]), nx.DiGraph([(0, 1)]))
    assert result["in_degree_ks"] == 0
    assert math.isnan(result["clustering_wre"])


def test_the_supreme_court_network_has_its_known_clustering():
    structure = structure_of(wd.as_array_graph(real_network("ussc")))
    assert structure.clustering.mean() == pytest.approx(0.116, abs=5e-4)


def test_a_fit_matches_the_structure_as_well_as_the_truth():
    def grow(seed):
        options = {"attributes": {"a": 0.6, "b": 0.4}, "attribute": "kind"}
        return wd.arw_graph(3000, 4, **TRUE, **options, seed=seed, create_using=wd.ArrayGraph)

    def mean_distances(make):
        rows = [wd.structure_distance(G, make(i), attribute="kind") for i in range(1, 21)]
        return pd.DataFrame(rows).mean()

    G = grow(0)
    fit = wd.fit_arw(G, time=np.arange(3000) // 300, attribute="kind", seed=1, n_jobs=2)
    fitted = mean_distances(lambda seed: fit.generate(seed=seed, create_using=wd.ArrayGraph))
    assert math.hypot(*fitted) < 1.15 * math.hypot(*mean_distances(grow))
    assert fitted["assortativity_error"] < 0.02
    assert fit.distance == pytest.approx(math.hypot(*fitted), rel=0.3)
    assert fit.distance == pytest.approx(math.hypot(*fit.distances.values()))
    assert fit.distances == pytest.approx(fitted.to_dict(), rel=0.15, abs=0.004)
    for name, (low, high) in fit.ranges.items():
        assert low <= TRUE[name] <= high, name
        assert low <= fit.params[name] <= high, name
    assert fit.ranges["p_diff"][1] < 0.5  # homophily rules the rest out
    assert fit.ranges["p_jump"][1] < 0.8


@pytest.mark.parametrize(
    ("point", "params", "on_bounds"),
    [
        ([0.5, 0.5, 0.5], [0.015**0.5, 0.475, 0.5], []),
        ([0, 1, 0.5], [0.015, 0.95, 0.5], ["p_link", "p_jump"]),
        ([1, 0, 1], [1, 0, 1], ["p_link", "p_jump", "p_out"]),
        ([0, 0.5, 0.5, 0.25], [0.005, 0.015, 0.475, 0.5], ["p_diff"]),
        ([0.5, 0.5, 0, 1], [0.015**0.5, 0, 0.475, 0], ["p_diff", "p_out"]),
    ],
)
def test_the_box_and_its_bounds(point, params, on_bounds):
    found = _models.WALK.parameters(np.array(point))
    assert list(found.values()) == pytest.approx(params)
    assert list(_models.WALK.notes(found)) == on_bounds


def test_the_loss_and_its_noise():
    """Graphs that differ in assortativity alone, whose error counts three times."""
    graphs = [
        Structure(in_degrees=np.array([2]), clustering=np.array([0.5]), assortativity=r)
        for r in (0, 0.1, 0.4)
    ]
    if_true = _loss.distances_if_true(graphs)
    assert _loss.loss_of(if_true[0]) == pytest.approx(0.75)
    tolerance = Tolerance(at_estimate=if_true[0], if_true=if_true)
    assert tolerance.of_loss == pytest.approx(3 * np.std([0.75, 0.6, 1.05], ddof=1))


@pytest.fixture(scope="module")
def small():
    links = np.tile([1, 5], 49)
    return wd.arw_graph(100, links, p_link=0.6, p_jump=0.3, p_out=0.7, seed=1)


def test_the_distance_and_notes_of_a_result(small, monkeypatch):
    found = SearchResult(
        params={"p_link": 0.015, "p_jump": 0.5, "p_out": 0.5},
        distances={"a": 0.3, "b": 0.4},
        ranges={},
    )
    monkeypatch.setattr("nx_wdnet.inference.structure._fit.search", lambda *_, **__: found)
    fit = wd.fit_arw(small, time=[0] * 100)
    assert fit.distance == pytest.approx(0.5)
    assert fit.notes == {"p_link": "on the boundary of the search, 0.015 to 1"}
    assert fit.notes["p_link"] in str(fit)


def test_workers_change_nothing_and_the_fit_pickles(small, capsys):
    options = {"time": [0] * 100, "out_degrees": "observed", "seed": 1}
    one, two = wd.fit_arw(small, **options), wd.fit_arw(small, **options, n_jobs=2, progress=True)
    assert (one.params, one.distances, one.ranges) == (two.params, two.distances, two.ranges)
    assert list(one.params.values()) == pytest.approx(RELEASED, abs=1e-6)
    assert "100%" in capsys.readouterr().err
    again = pickle.loads(pickle.dumps(one))
    assert (again.ranges, again.notes) == (one.ranges, one.notes)
    assert "{:.3g} to {:.3g}".format(*one.ranges["p_link"]) in str(one).splitlines()[2]
    A, B = (fit.generate(seed=1, create_using=wd.ArrayGraph) for fit in (one, again))
    assert contents(A) == contents(B)
    assert set(np.bincount(A.source)[10:].tolist()) <= {1, 2, 5}


@pytest.mark.parametrize(
    "form",
    [
        int,
        float,
        str,
        "{}-03".format,
        "{}-03-04T05:06:07+02:00".format,
        lambda year: datetime.date(year, 5, 1),
        lambda year: pd.Timestamp(year, 5, 1),
        lambda year: np.datetime64(f"{year}-05-01", "ns"),
    ],
)
def test_the_schedule(form):
    G = nx.DiGraph([("c", "b"), ("d", "b"), ("e", "d"), ("e", "c"), ("e", "b"), ("f", "e")])
    G.add_edge("z", "a")  # older, but not the largest component
    years = {"a": 1990, "z": 1990, "b": 1991, "c": 1993, "d": 1992, "e": 1993, "f": 1993}
    caller = CallerGraph(G)
    codes, values = caller.categories("attribute", {node: node for node in G})
    schedule = read_template(
        caller,
        time={v: form(year) for v, year in years.items()},
        codes=codes,
        values=values,
        draws_degrees=False,
    )
    assert [schedule.values[code] for code in schedule.codes] == [*"bdzacef"]
    assert contents(schedule.start)[1:3] == ([0, 1], [(1, 0)])
    codes, means = schedule.draw(np.random.default_rng(1))
    assert means.tolist() == pytest.approx([0.5, 0.5, 5 / 3, 5 / 3, 5 / 3])
    assert {schedule.values[code] for code in codes[4:]} <= set("cef")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": {0: 1990}}, "time has no value for node 1"),
        ({"time": ["1990"] * 99 + ["soon"]}, "time is 'soon' for node 99"),
        ({"time": [1990] * 99 + [math.nan]}, "time is nan for node 99"),
        ({"time": "year"}, "time='year' is an attribute of no node"),
        ({"out_degrees": "median"}, "out_degrees must be one of"),
        ({"attribute": [1] * 100}, "cannot be fitted.*within one attribute value"),
        ({"G": nx.path_graph(100)}, "G must be directed"),
        ({"G": nx.path_graph(100, nx.DiGraph)}, "cannot be fitted"),
    ],
)
def test_bad_arguments(small, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        wd.fit_arw(**{"G": small, "time": [0] * 100, **arguments})


def test_edges_that_point_from_older_to_newer_nodes_warn(small):
    with pytest.raises(RuntimeWarning, match="edges of G point from an older to a newer node"):
        wd.fit_arw(small.reverse(), time=range(100))


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_every_thread_of_a_search(n_jobs):
    setup = """
        from nx_wdnet.inference.structure import _models
        slow = {"p_link": 1e-6, "p_jump": 0.3, "p_out": 0.8}  # minutes a graph
        _models.AttributedWalkModel.parameters = lambda self, point, size: slow
        G = wd.arw_graph(3000, 3, p_link=0.5, p_jump=0.3, p_out=0.8, seed=1)
    """
    assert_interruptible(setup, f"wd.fit_arw(G, time=[0] * 3000, n_jobs={n_jobs})", then_idle=True)


def test_the_start_is_a_thousandth_and_newcomers_are_drawn_from_their_whole_period():
    nodes = np.arange(4500)
    caller = CallerGraph(wd.ArrayGraph(nodes[1:], nodes[:-1]))
    codes, values = caller.categories("attribute", nodes // 500)
    schedule = read_template(
        caller, time=nodes // 1500, codes=codes, values=values, draws_degrees=False
    )
    assert schedule.start.number_of_nodes() == 5
    codes, _ = schedule.draw(np.random.default_rng(1))
    assert np.bincount(codes) == pytest.approx([500] * 9, abs=60)
    assert np.array_equal(codes // 3, nodes // 1500)


def test_an_undefined_distance_is_a_bad_fit():
    observed = Structure(in_degrees=np.array([2]), clustering=np.array([0.5]), assortativity=None)
    bare = Structure(in_degrees=np.array([1]), clustering=np.array([]), assortativity=None)
    assert _loss.mean_distances(observed, [observed, bare])["clustering_ks"] == 0.5
