import copy
import subprocess
import sys

import libpysal
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.cluster import AgglomerativeClustering
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator
from support.maps import GEORGIA, grid

import contigua
from contigua import Cludia, RegionClustering


def test_the_accessor_holds_no_state():
    layer = grid()
    assert layer.contigua.regionalize(3, effort="none").labels.equals(
        contigua.regionalize(layer, 3, effort="none").labels
    )
    layer["a"] = np.arange(20) > 9
    assert layer.contigua.agglomerate(columns="a").cut(2).nunique() == 2
    assert layer.contigua.contiguity("rook").n_edges == 62
    assert layer.contigua.scan([2, 3], columns="a").suggested == 2
    assert layer.contigua.evaluate(layer.a, columns="a").r2 == 1


def test_the_accessor_is_there_after_a_quick_import():
    code = (
        "import sys, contigua; assert not {'numba', 'libpysal', 'geopandas'} & set(sys.modules);"
        "import geopandas; geopandas.GeoDataFrame().contigua.regionalize"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.filterwarnings("ignore")
def test_check_estimator():
    outcomes = check_estimator(RegionClustering())
    assert sum(outcome["status"] == "passed" for outcome in outcomes) > 30


def test_in_a_pipeline(georgia):
    links = contigua.contiguity(georgia).sparse
    pipeline = clone(
        make_pipeline(StandardScaler(), RegionClustering(6, connectivity=links, effort="cludia"))
    )
    expected = contigua.regionalize(georgia, 6, columns=GEORGIA, effort="cludia").labels
    assert pipeline.fit_predict(georgia[GEORGIA]).tolist() == expected.tolist()


@pytest.mark.parametrize("kind", ["none", "sparse", "dense", "callable"])
def test_unrefined_it_is_agglomerative_clustering(kind):
    points = np.random.default_rng(0).normal(size=(60, 3)) * [1, 5, 9]
    links = kneighbors_graph(points, 6)
    connectivity = {
        "none": None,
        "sparse": links,
        "dense": links.toarray(),
        "callable": lambda x: kneighbors_graph(x, 6),
    }[kind]
    ours = RegionClustering(5, connectivity=connectivity, effort="none").fit(points)
    theirs = AgglomerativeClustering(5, connectivity=connectivity).fit(points)
    assert adjusted_rand_score(ours.labels_, theirs.labels_) == 1


@pytest.mark.parametrize("use_index", [False, True])
def test_the_spopt_shape_leaves_its_arguments_alone(georgia, use_index):
    layer = georgia[georgia.Y > 3.6e6]
    w = libpysal.weights.Queen.from_dataframe(layer, use_index=use_index)
    before, columns = copy.deepcopy(w), list(layer)
    model = Cludia(layer, w, GEORGIA, 4, effort="cludia")
    model.solve()
    expected = contigua.regionalize(layer, 4, columns=GEORGIA, scale=None, effort="cludia").labels
    assert model.labels_.tolist() == expected.tolist()
    assert (w.neighbors, w.weights, w.transform, list(layer)) == (
        before.neighbors,
        before.weights,
        "O",
        columns,
    )


@pytest.mark.parametrize("kind", ["positions", "index", "sparse"])
def test_sorted_rows_keep_their_neighbours(georgia, kind):
    layer = georgia.sort_values("PctPov")
    w = libpysal.weights.Queen.from_dataframe(layer, use_index=kind == "index")
    w = w.sparse if kind == "sparse" else w
    expected = contigua.regionalize(layer, 4, columns=GEORGIA, scale=None, effort="none").labels
    assert Cludia(layer, w, GEORGIA, 4, effort="none").solve().labels_.tolist() == expected.tolist()
    model = RegionClustering(4, connectivity=w, effort="none")
    assert model.fit_predict(layer[GEORGIA]).tolist() == expected.tolist()


def test_max_p_keeps_other_bounds_on_its_column():
    layer = grid(1, 12).assign(pop=[5, 5, 9, 1, 1, 1, 1, 1, 1, 1, 1, 1])
    options = {"effort": "cludia", "bounds": {"POP": (None, 8)}}
    with pytest.raises(contigua.InfeasibleError, match="above the ceiling of 8"):
        contigua.MaxP(layer, "rook", ["a"], "pop", 3, **options).solve()
    options["bounds"] = {"pop": (9, 10)}
    assert contigua.MaxP(layer, "rook", ["a"], "pop", 3, **options).solve().p == 3


def test_the_estimator_gives_the_count_that_it_found():
    model = contigua.RegionClustering("max", size=(2, None), effort="cludia")
    assert model.fit([[0], [1], [5], [6], [7]]).n_clusters_ == 2
