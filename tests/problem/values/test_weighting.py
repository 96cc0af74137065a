"""Weights of rows and of columns, and categories."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from support.command import facts
from support.maps import grid, groups

import contigua
from contigua import DataWarning, InputError


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    return pd.DataFrame(rng.uniform(1, 9, (12, 3)), columns=list("abc")).assign(
        w=rng.integers(1, 5, 12), kind=list("xxyxyzzyxxzy")
    )


def repeated(frame):
    """Each row w times, with the copies linked as their originals are, and to each other."""
    origin, path = frame.index.repeat(frame.w), nx.path_graph(len(frame))
    graph = nx.from_numpy_array(np.abs(origin.to_numpy()[:, None] - origin.to_numpy()) <= 1)
    return frame.loc[origin].reset_index(drop=True), graph, path, ~origin.duplicated()


@pytest.mark.parametrize(
    "options",
    [
        *({"linkage": name} for name in ("ward", "single", "complete", "average", "weighted")),
        *({"linkage": name} for name in ("centroid", "median", contigua.BetweenWithin(1))),
        *({"metric": name} for name in ("manhattan", "mahalanobis", "chisquare", "pearson")),
        *({"scale": name} for name in ("minmax", "robust", None)),
        {"columns": ["a", "kind"]},
    ],
    ids=str,
)
@pytest.mark.parametrize("constrained", [True, False])
def test_whole_weights_equal_repeated_rows(frame, options, constrained):
    options = {"columns": list("abc")} | options
    copies, graph, path, firsts = repeated(frame)
    ours = {"sample_weight": "w", "weights": path if constrained else None} | options
    theirs = {"weights": graph if constrained else None} | options
    heights = contigua.agglomerate(copies, **theirs).heights()
    tree = contigua.agglomerate(frame, **ours)
    assert tree.heights() == pytest.approx(heights[heights > 1e-7])
    assert tree.merges[-1].size == len(frame)
    weighted = contigua.regionalize(frame, 3, effort="none", **ours)
    plain = contigua.regionalize(copies, 3, effort="none", **theirs)
    assert groups(weighted.labels) == groups(plain.labels[firsts].reset_index(drop=True))
    assert (weighted.objective, weighted.r2) == pytest.approx((plain.objective, plain.r2))
    assert sorted(weighted.summary().a_mean) == pytest.approx(sorted(plain.summary().a_mean))
    assert weighted.summary()["size"].sum() == len(frame)
    by_column = plain.measures().r2_by_column.tolist()
    assert weighted.measures().r2_by_column.tolist() == pytest.approx(by_column)


@pytest.mark.parametrize("criterion", ["ssq", "diameter"])
def test_a_row_of_weight_zero_does_not_count(criterion):
    data = pd.DataFrame({"v": [0, 1, 500, 10, 11], "w": [1, 1, 0, 1, 1]})
    options = {"weights": nx.path_graph(5), "scale": None, "criterion": criterion}
    result = contigua.regionalize(data, 2, sample_weight=data.w, columns="v", **options)
    assert result.objective == 1 == result.measures().diameter == result.measures().within_ss
    assert sorted(result.summary().v_mean) == [0.5, 10.5]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"solid": True},
        {"weights": None},
        {"linkage": "complete", "effort": "none"},
        {"metric": "manhattan", "scale": "robust"},
        {"metric": "precomputed", "columns": None},
        {"criterion": "diameter", "effort": "cludia"},
        {"missing": "neighbours", "effort": "cludia"},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("error:Some values look like codes", "ignore:Distant places")
def test_the_values_of_rows_of_weight_zero_change_nothing(short_searches, options):
    def run(value):
        layer = grid(5, 6)
        layer.loc[weights == 0, ["a", "b"]] = value, -value
        layer.loc[8, "a"] = np.nan if "missing" in options else 0.0
        if options.get("metric") == "precomputed":
            distances = squareform(pdist(layer[["a", "b"]]))
            layer = layer[["geometry"]].join(pd.DataFrame(distances))
        given = {"columns": ["a", "b"], "sample_weight": weights} | options
        result = contigua.regionalize(layer, 4, **given)
        facts = result.to_dict()
        return result.labels.tolist(), facts["objective"], facts["measures"], facts["regions"]

    weights = np.where(np.isin(np.arange(30), [0, 7, 13, 14, 29]), 0, 1 + np.arange(30) % 3)
    assert run(0.25) == run(1e6) == run(-1e30)


def test_a_region_with_no_weight_has_no_mean():
    data = pd.DataFrame({"v": [0, 1, 500], "w": [1, 1, 0]})
    result = contigua.regionalize(data, 3, columns="v", sample_weight="w", weights=None)
    assert result.summary().v_mean.isna().sum() == 1
    assert (result.objective, result.r2) == (0, 1)


def test_pseudo_f_counts_rows_whatever_the_unit_of_their_weights(frame):
    labels = np.arange(12) // 4
    people, shares = (
        contigua.evaluate(frame, labels, columns=list("abc"), sample_weight=weights)
        for weights in (frame.w * 1000, frame.w / frame.w.sum())
    )
    by_definition = (people.between_ss / (3 - 1)) / (people.within_ss / (12 - 3))
    assert [people.pseudo_f, shares.pseudo_f] == pytest.approx([by_definition] * 2)


@pytest.mark.parametrize(
    "metric", ["euclidean", "manhattan", "canberra", "pearson", "chisquare", "matching", "jaccard"]
)
def test_a_column_of_weight_three_counts_as_three(frame, metric):
    frame = frame[list("abc")]
    frame = (frame > 5) * 1 if metric in ("matching", "jaccard") else frame
    weighted = contigua.dissimilarities(frame, columns={"a": 1, "b": 3, "c": 1}, metric=metric)
    listed = contigua.dissimilarities(frame.assign(d=frame.b, e=frame.b), metric=metric)
    np.testing.assert_allclose(weighted, listed, atol=1e-12)


def test_categories_count_as_one_column(frame):
    assert contigua.evaluate(frame, "w", columns=["a", "kind"]).total_ss == pytest.approx(2 * 12)
    for metric in ("euclidean", "manhattan", "chebyshev", "matching"):
        distances = contigua.dissimilarities(frame, columns="kind", scale=None, metric=metric)
        kinds = frame.kind.to_numpy(str)
        np.testing.assert_allclose(distances, kinds[:, None] != kinds)


def test_codes_are_not_averaged():
    data = pd.DataFrame({"use": pd.Categorical([1, 1, 2, 2, 2, 9])})
    result = contigua.regionalize(data, 2, weights=nx.path_graph(6))
    assert result.labels.tolist() == [1, 1, 0, 0, 0, 0]
    assert result.summary().use_commonest.tolist() == ["2", "1"]
    assert result.to_dict()["regions"][0]["description"] == "use mostly 2"


def test_a_missing_category_is_filled_from_the_neighbours():
    data = pd.DataFrame({"use": ["a", None, "a", "b", "b"]})
    result = contigua.regionalize(
        data, 2, columns="use", weights=nx.path_graph(5), missing="neighbours"
    )
    assert (result.labels.tolist(), result.r2) == ([0, 0, 0, 1, 1], 1)


def test_the_flags():
    layer = grid(crs=3857).assign(kind=list("xy") * 10)
    layer.to_file("in.gpkg")
    shown = facts(
        "run", "in.gpkg", "-k", 3, "-c", "a,kind=3", "--sample-weight", "b", "--effort", "cludia"
    )
    result = contigua.regionalize(
        layer, 3, columns={"a": 1, "kind": 3}, sample_weight="b", effort="cludia"
    )
    assert (shown["objective"], shown["settings"]["columns"]) == (
        result.objective,
        {"a": 1, "kind": 3},
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sample_weight": [-1] * 12}, "cannot be negative"),
        ({"sample_weight": [0] * 12}, "Every sample_weight is 0"),
        ({"sample_weight": [1, 2]}, "one value for each"),
        ({"sample_weight": [None] + [1] * 11}, "missing values"),
        ({"sample_weight": "w", "linkage": contigua.Flexible()}, "no form for sample_weight"),
        ({"columns": {"a": -1}}, "weight of 'a'"),
        ({"columns": {"a": 0}}, "weight 0"),
        ({"columns": {"a": 1, "b": 1.5}, "metric": "canberra"}, "whole number"),
        ({"columns": ["a", "kind"], "metric": "pearson"}, "no form for categories"),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises(InputError, match=message):
        contigua.regionalize(frame, 2, weights=None, **options)


def test_a_metric_that_repeats_do_not_change_says_so(frame):
    with pytest.warns(DataWarning, match="nor do weights"):
        contigua.dissimilarities(frame, columns={"a": 1, "b": 3}, metric="chebyshev")
