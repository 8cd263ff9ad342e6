"""Pickles that users may hold. Add a file for each new state version; never rewrite one."""

import io
import pickle
import pkgutil
from operator import attrgetter
from pathlib import Path

import networkx as nx
import pytest
from graphs import contents
from processes import output_of

import nx_wdnet as wd

STORED = Path(__file__).parent / "stored"
NULL = wd.NullModel(nx.karate_club_graph())


@pytest.fixture
def stored():
    return pickle.loads((STORED / "version_1.pickle").read_bytes())


def test_an_array_graph(stored):
    assert contents(stored["graph"]) == (
        False,
        ["a", (1, 2), 3],
        [(0, 1), (2, 2)],
        {"weight": [0.5, 2.0], "tag": ["x", None]},
        {"size": [1, 2, 3]},
        {"name": "stored"},
    )


def test_a_model(stored):
    assert stored["model"] == wd.PAModel(
        alpha=0.5, beta=0.5, weights=2.0, target_preference="log(ins + 2)", reciprocal_probs=[[0.1]]
    )
    assert stored["model"].generate(0).number_of_edges() == 1


def test_a_fit_of_preferential_attachment(stored):
    fit = stored["pa_fit"]
    assert fit.model.alpha == fit.params["alpha"] > 0
    weights = [w for *_, w in fit.generate(seed=1).edges(data="weight")]
    assert (len(weights), set(weights)) == (201, {1, 2, 3})


@pytest.mark.filterwarnings("ignore:.*gave up")
def test_a_fit_of_the_random_walk(stored):
    G = stored["arw_fit"].generate(seed=1)
    assert list(stored["arw_fit"].params) == ["p_same", "p_diff", "p_jump", "p_out"]
    assert (len(G), {kind for _, kind in G.nodes(data="kind")}) == (80, {"a", "b"})
    assert stored["arw_fit"].ranges == {}
    assert "p_same" in str(stored["arw_fit"])


@pytest.mark.filterwarnings("ignore:.*gave up")
def test_a_fit_of_the_random_walk_with_ranges():
    fit = pickle.loads((STORED / "arw_fit_2.pickle").read_bytes())
    assert list(fit.ranges) == ["p_link", "p_jump", "p_out"]
    assert all(low <= fit.params[name] <= high for name, (low, high) in fit.ranges.items())
    assert (fit.ranges["p_out"], fit.notes) == ((0, 1), {})
    assert len(fit.generate(seed=1)) == 40


def test_results(stored):
    rewiring, goodness = stored["rewiring"], stored["goodness"]
    assert rewiring.graph.number_of_edges() == 78
    assert rewiring.achieved == rewiring.trace[-1] == pytest.approx(-0.3, abs=0.02)
    assert rewiring.mixing.sum() == pytest.approx(1)
    assert goodness.observed == {"edges": 201}
    assert goodness.simulated["edges"].tolist() == [201] * 5


@pytest.mark.parametrize(
    "path",
    [
        "generators._pa.pa_graph",
        "generators._barabasi.barabasi_albert_graph",
        "generators._arw.arw_graph",
        "graph._convert.as_array_graph",
        "inference._fit_arw.fit_arw",
        "inference._fit_pa.fit_pa",
        "inference._goodness.goodness_of_fit",
        "inference._simulate.simulate",
        "measures._assortativity.weighted_assortativity",
        "measures._centrality.weighted_degree_centrality",
        "measures._clustering.weighted_clustering",
        "measures._nominal.nominal_assortativity",
        "measures._pagerank.weighted_pagerank",
        "measures._structure.structure_distance",
        "rewiring._range.assortativity_range",
        "rewiring._rewire.rewire_assortativity",
    ],
)
def test_a_function_as_the_first_release_pickled_it(path):
    module, name = path.rsplit(".", 1)
    assert pickle.loads(f"cnx_wdnet.{module}\n{name}\n.".encode()) is getattr(wd, name)


def test_old_pickles_open_in_a_process_that_has_imported_nothing():
    code = "import pickle; print(len(pickle.load(open('version_1.pickle', 'rb'))))"
    assert output_of(code, cwd=STORED) == "6"


def test_new_pickles_name_only_public_paths(stored, fits):
    public = [*wd.__all__, *(f"plotting.{name}" for name in wd.plotting.__all__)]
    named = set()

    def resolve(path):
        named.add(path.replace(":", "."))
        return pkgutil.resolve_name(path)

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return resolve if name == "resolve_name" else super().find_class(module, name)

    Watching(io.BytesIO(pickle.dumps([stored, fits, NULL, attrgetter(*public)(wd)]))).load()
    assert {n for n in named if n.startswith("nx_wdnet")} == {f"nx_wdnet.{n}" for n in public}


def test_a_results_first_pickle_is_the_same_as_its_second():
    code = """
        import pickle, nx_wdnet as wd
        G = wd.pa_graph(300, alpha=0.3, beta=0.4, gamma=0.3, seed=1, create_using=wd.ArrayGraph)
        result = wd.rewire_assortativity(G, {}, seed=1)
        print(pickle.dumps(result) == pickle.dumps(result))
    """
    assert output_of(code) == "True"


def test_a_model_with_aging():
    model = pickle.loads((STORED / "model_2.pickle").read_bytes())
    assert model == wd.PAModel(alpha=0.5, beta=0.5, target_aging="(age + 1)**-1.5")


def test_a_fit_of_a_rival():
    fit = pickle.loads((STORED / "structure_fit_1.pickle").read_bytes())
    assert (fit.model, list(fit.params)) == ("holme_kim", ["zero_appeal", "p_triangle"])
    assert len(fit.generate(seed=1)) == 40


def test_resampled_values():
    assert pickle.loads((STORED / "resampled_1.pickle").read_bytes()).values.tolist() == [1, 2.5]


def test_state_from_a_later_release_is_refused(stored, fits):
    for item in [*stored.values(), *fits.values(), wd.Resampled([1]), NULL]:
        with pytest.raises(ValueError, match=r"format version 99.*upgrade"):
            item.__setstate__(item.__getstate__() | {"version": 99})


def test_the_first_releases_fit_has_what_later_ones_have(stored):
    fit = stored["pa_fit"]
    G = fit.generate(seed=1)
    assert fit.aic == 2 * 4 - 2 * fit.log_likelihood
    assert fit.draws == round(200 * (1 + fit.params["beta"]))
    assert fit.forecast(G, 9, seed=1).number_of_edges() == 210
    assert not any("age" in name for name in wd.goodness_of_fit(G, fit, replicates=3).observed)
    with pytest.raises(ValueError, match="fit it again"):
        wd.compare_fits({"old": fit})


def test_every_result_is_a_table(stored):
    assert stored["goodness"].to_pandas().loc["edges", "z_score"] == 0
    assert stored["pa_fit"].to_pandas().estimate.to_dict() == stored["pa_fit"].params
    assert stored["arw_fit"].to_pandas().estimate.to_dict() == stored["arw_fit"].params
    assert (
        stored["rewiring"].to_pandas().assortativity.tolist() == stored["rewiring"].trace.tolist()
    )


@pytest.fixture
def fits():
    """PAFit and GoodnessOfFit in state 2, and the other three in state 1."""
    return pickle.loads((STORED / "likelihood_fits.pickle").read_bytes())


def test_fits_with_times(fits):
    G = fits["pa"].generate(seed=1, create_using=wd.ArrayGraph)
    assert str(G.edge_data["sent"].max()) == "2020-07-19"
    assert wd.compare_fits({"only": fits["pa"]}).aic == fits["ranking"].aic
    assert sorted(fits["ba"].generate(seed=1).nodes[0]) == ["attribute", "time"]
    assert fits["curve"].to_pandas().value[0] == 1
    assert list(fits["goodness"].z_score["sizes"]) == ["nodes", "edges"]


def test_a_null_model():
    null = pickle.loads((STORED / "null_model_1.pickle").read_bytes())
    G, H = nx.karate_club_graph(), null.generate(seed=1)
    assert (type(H), dict(H.degree), H.nodes[0]) == (nx.Graph, dict(G.degree), G.nodes[0])
    assert sum(H.nodes[u]["club"] != H.nodes[v]["club"] for u, v in H.edges) == 11
    assert null.strength_error(H) < 0.05
