import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist
from sklearn import metrics, preprocessing
from support.maps import GEORGIA, grid

import contigua


@pytest.fixture
def result(georgia):
    return contigua.regionalize(georgia, 8, columns=GEORGIA, effort="cludia")


def test_agrees_with_scikit_learn_and_scipy(georgia, result):
    z, labels = preprocessing.scale(georgia[GEORGIA]), result.labels.to_numpy()
    other = georgia.Y // 1e5
    found, d = result.measures(against=other), cdist(z, z)
    fitted = pd.DataFrame(z).groupby(labels).transform("mean")
    same = labels[:, None] == labels
    assert found.total_ss == pytest.approx(z.size)
    assert found.within_ss == pytest.approx(((z - fitted) ** 2).sum().sum()) == result.objective
    assert found.between_ss == pytest.approx((fitted**2).sum().sum())
    assert found.r2 == pytest.approx(metrics.r2_score(z, fitted)) == result.r2
    assert found.r2_by_column.tolist() == pytest.approx(
        metrics.r2_score(z, fitted, multioutput="raw_values")
    )
    assert found.pseudo_f == pytest.approx(metrics.calinski_harabasz_score(z, labels))
    assert found.silhouette == pytest.approx(metrics.silhouette_score(z, labels))
    assert found.adjusted_rand == pytest.approx(metrics.adjusted_rand_score(other, labels))
    assert (found.diameter, found.separation) == pytest.approx((d[same].max(), d[~same].min()))
    assert found.spanning_tree == pytest.approx(minimum_spanning_tree(d * same).sum())
    assert found.cut_links == contigua.contiguity(georgia).sparse.toarray()[~same].sum() / 2
    assert found.sample_size is None


def test_summary_and_regions_are_in_the_users_units(georgia, result):
    grouped = georgia.groupby(result.labels)
    assert result.summary()["size"].tolist() == grouped.size().tolist()
    np.testing.assert_allclose(result.summary().PctPov_mean, grouped.PctPov.mean())
    np.testing.assert_allclose(result.summary().PctPov_total, grouped.PctPov.sum())
    assert result.regions.crs == georgia.crs
    assert result.regions.geom_equals(georgia.dissolve(result.labels)).all()


def test_any_labels_can_be_evaluated():
    layer = grid(4, 4).assign(district=np.repeat([7, 8, 8, 7], 4))
    found = contigua.evaluate(layer, "district")
    assert list(found.r2_by_column.index) == ["a", "b"]
    assert found.by_region.connected.to_dict() == {7: False, 8: True}
    assert found.by_region.compactness[8] == pytest.approx(4 * np.pi * 8 / 12**2)


def test_the_label_of_dropped_rows_is_not_a_group_silently():
    with pytest.warns(contigua.DataWarning, match="labelled -1"):
        contigua.evaluate(grid(), np.arange(20) // 10 - 1)


def test_compactness_in_degrees_is_measured_on_the_globe(georgia, result):
    on_globe = contigua.evaluate(georgia.to_crs(4326), result.labels, columns=GEORGIA)
    np.testing.assert_allclose(
        on_globe.by_region.compactness, result.measures().by_region.compactness, rtol=1e-3
    )


@pytest.mark.slow
def test_a_large_map_is_sampled_and_says_so():
    labels = np.arange(21_000) % 3
    values = np.random.default_rng(0).normal(labels, 0.4)[:, None]
    sampled, exact = (contigua.evaluate(values, labels, exact=exact) for exact in (False, True))
    assert (sampled.sample_size, exact.sample_size) == (5000, None)
    assert sampled.silhouette == pytest.approx(exact.silhouette, abs=0.02)
    assert np.isnan(sampled.diameter)


@pytest.mark.parametrize("k", [1, 20])
def test_facts_are_strict_json_at_the_extremes(k):
    facts = contigua.regionalize(grid(), k).to_dict()
    assert json.loads(json.dumps(facts, allow_nan=False))["measures"]["pseudo_f"] is None


def test_the_python_command_repeats_the_run():
    data = grid()
    first = contigua.regionalize(
        data,
        3,
        columns="a",
        weights="rook",
        linkage=contigua.Flexible(-0.5),
        init=contigua.RandomStart("seeds"),
        scale=None,
        size=(4, None),
        bounds={"b": (None, 6e4)},
        add_links=[(0, 19)],
        seed=5,
        effort="cludia",
    )
    again = eval(first.to_dict()["command"], {"contigua": contigua, "data": data})
    assert again.to_dict() == first.to_dict()


@pytest.mark.parametrize("true_k", [2, 4, 6])
def test_scan_finds_a_planted_number_of_regions(true_k):
    layer = grid(6, 12)
    band = np.arange(72) % 12 * true_k // 12
    values = np.eye(true_k)[band] + np.random.default_rng(0).normal(0, 0.05, (72, true_k))
    found = contigua.scan(values, range(2, 12), weights=contigua.contiguity(layer))
    assert found.suggested == true_k
    assert "elbow" in found.rule
    assert str(true_k) in found.plot().get_title("left")


def test_scan_equals_separate_runs_and_skips_infeasible_counts(georgia, result):
    found = contigua.scan(georgia, columns=GEORGIA)
    assert found.table.index.tolist() == list(range(2, 16))
    assert found.table.r2[8] == result.r2
    with pytest.warns(contigua.DataWarning, match="k = 5"):
        assert contigua.scan(grid(), [3, 4, 5], size=(5, None)).table.index.tolist() == [3, 4]


def test_stability_is_low_only_where_a_unit_could_go_either_way():
    frame = pd.DataFrame({"v": [0, 0, 0, 0, 5, 10, 10, 10, 10, np.nan]})
    result = contigua.regionalize(
        frame, 2, weights=nx.path_graph(10), missing="drop", effort="cludia"
    )
    shares = result.stability(runs=30)
    assert 0.2 < shares[4] < 0.8
    assert (shares.drop([4, 9]) == 1).all()
    assert np.isnan(shares[9])
    assert shares.equals(result.stability(runs=30, n_jobs=2))
    result.save("out.csv", stability=shares)
    np.testing.assert_allclose(pd.read_csv("out.csv").stability, shares)
