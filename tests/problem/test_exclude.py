"""Excluded rows are as if they were not there, but keep their place in the output."""

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib import pyplot
from support.command import cli, facts, refusal
from support.maps import grid, groups

import contigua
from contigua import InputError

OUT = [2, 8, 14]  # a wall through all but the last two rows


def spoilt():
    """The rows to exclude hold whatever would stop a run."""
    layer = grid(5, 6, crs=32616).assign(kind=[*"xyz"] * 10, zone=0, mass=1.0).astype({"a": object})
    layer.loc[OUT, ["a", "b", "kind", "zone", "mass"]] = ["secret", np.inf, None, 1, -1.0]
    layer.loc[OUT[:2], "geometry"] = [shapely.Point(1e6, 1e6), None]
    return layer


@pytest.mark.filterwarnings("error::contigua.DataWarning")
@pytest.mark.parametrize(
    "options",
    [
        {"columns": ["a", "kind"], "solid": True, "within": "zone"},
        {"columns": "a", "sample_weight": "mass", "weights": "knn=4", "missing": "drop"},
        {"criterion": "distance", "balance": {"b": 0.3}, "islands": "link"},
        {"columns": "b", "weights": None},
    ],
    ids=str,
)
def test_the_result_is_that_of_the_other_rows(options):
    layer = spoilt()
    result = contigua.regionalize(layer, 3, exclude=OUT, effort="cludia", **options)
    alone = contigua.regionalize(layer.drop(OUT), 3, effort="cludia", **options)
    assert result.labels[OUT].tolist() == [-1] * 3
    assert result.labels.drop(OUT).equals(alone.labels)
    assert result.objective == alone.objective
    assert result.plot().get_xlim() == alone.plot().get_xlim()
    pyplot.close("all")
    assert layer.equals(spoilt())


def test_every_function_takes_it():
    layer, options = spoilt(), {"columns": "b"}
    rest = layer.drop(OUT)
    for call in (
        lambda data, **more: contigua.agglomerate(data, **more).heights(),
        lambda data, **more: contigua.clink(data, **more).heights(),
        lambda data, **more: contigua.scan(data, [2, 3], **more).table,
        lambda data, **more: contigua.evaluate(data, "kind", **more).r2,
        contigua.dissimilarities,
    ):
        np.testing.assert_array_equal(call(layer, exclude=OUT, **options), call(rest, **options))


def test_given_weights_and_distances():
    layer = grid(5, 6)
    distances = contigua.dissimilarities(layer)
    distances.loc[2] = np.nan
    options = {"metric": "precomputed", "effort": "none"}
    graph, cut = contigua.contiguity(layer), contigua.contiguity(layer.drop(OUT))
    result = contigua.regionalize(distances, 3, weights=graph, exclude=OUT, **options)
    alone = contigua.regionalize(distances.drop(index=OUT, columns=OUT), 3, weights=cut, **options)
    assert groups(result.labels.drop(OUT)) == groups(alone.labels)


@pytest.mark.parametrize(
    "options",
    [
        {"exclude": np.isin(range(30), OUT)},
        {"exclude": np.isin(range(30), OUT).tolist()},
        {"exclude": pd.Series(np.isin(range(30), OUT))[::-1]},
        {"exclude": pd.Series(True, OUT, "boolean").reindex(range(30))},
        {"exclude": set(OUT)},
        {"exclude": iter(OUT)},
        {"exclude": ["003", 9, "15"], "id": "key"},
    ],
)
def test_masks_and_ids(options):
    labels = contigua.regionalize(grid(5, 6), 2, effort="none", **options).labels
    assert np.flatnonzero(labels < 0).tolist() == OUT


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        ([2, 99], "not in the data: 99"),
        ("a", "give a mask"),
        ([True, False], "one value for each of the 30 rows"),
        ([0, 1] * 15, r"astype\(bool\)"),
        (range(30), "Every row is excluded"),
        ({"a": 1}, "True or False for each row"),
    ],
)
def test_refusals(exclude, message):
    with pytest.raises(InputError, match=message):
        contigua.regionalize(grid(5, 6), 2, exclude=exclude)


def test_the_flag():
    at = np.arange(30)
    grid(5, 6, crs=32616).assign(
        **{"x=y": np.where(at == 1, "A=b, c", "d")},
        single=np.where(at == 2, 0.1, 1).astype("float32"),
        flag=at == 3,
        gap=np.where(at == 4, np.nan, 1),
        whole=at,
    ).to_parquet("in.parquet")
    tests = ["KEY=1", "x=y=a=B, c", "single=0.10", "flag=true", "gap=", "whole=5.0"]
    words = ["in.parquet", "-c", "a", *(f"--exclude={test}" for test in tests)]
    cli("run", *words, "-k", 2, "--effort", "none", "-o", "out.csv")
    assert np.flatnonzero(pd.read_csv("out.csv").region < 0).tolist() == list(range(6))
    found = facts("check", *words, "--map", "links.html")
    assert (found["excluded"], found["pieces"]) == (list(range(6)), [24])
    assert found["empty_shapes"] == found["refusals"] == found["doubts"] == []
    assert "no row to exclude in which 'whole' is '77'" in refusal(
        "check", "in.parquet", "--exclude", "whole=77"
    )
    assert "COLUMN=VALUE" in refusal("check", "in.parquet", "--exclude", "whole")
