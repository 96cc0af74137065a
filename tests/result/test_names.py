import geopandas as gpd
import pandas as pd
import pytest
from support.command import cli, facts, refusal
from support.maps import grid

import contigua
from contigua import InputError


@pytest.fixture
def layer():
    """Nine squares in the west and six in the east, whose centres are cells 6 and 8 or 9."""
    return grid(3, 5, crs=3857).assign(a=[0, 0, 0, 9, 9] * 3, state="Ohio")


@pytest.fixture
def result(layer):
    return contigua.regionalize(layer, 2, columns="a", effort="none")


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["007", 1.0], ["007", "1"]),
        ({1: "East"}, ["0", "East"]),
        (pd.Series({1: "East", 0: "West"}), ["West", "East"]),
        ("state", ["Ohio A", "Ohio B"]),
    ],
)
def test_ways_to_name(result, names, expected):
    named = result.named(names)
    assert named.summary()["region_name"].tolist() == expected
    assert [region["name"] for region in named.to_dict()["regions"]] == expected
    assert named.labels.equals(result.labels)
    assert "region_name" not in result.summary()


def test_a_column_gives_the_most_central_value_that_there_is(layer, result):
    assert result.named("name").regions["region_name"][0] == "Cell 6"
    layer["name"] = layer["name"].where(layer.index.isin([0, 5, 14]))
    sparse = contigua.regionalize(layer, 2, columns="a", effort="none").named("name")
    assert sparse.summary()["region_name"].tolist() == ["Cell 5", "Cell 14"]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["One"], "each of the 2 regions"),
        ({2: "x"}, "no region 2"),
        ("nmae", "Did you mean 'name'"),
    ],
)
def test_bad_names(result, names, message):
    with pytest.raises(InputError, match=message):
        result.named(names)


def test_names_and_dissolved_regions_reach_the_files(layer):
    layer.to_file("in.gpkg")
    words = ["run", "in.gpkg", "-k", 2, "-c", "a", "--effort", "none"]
    outputs = ["-o", "units.gpkg", "--regions", "regions.gpkg", "--regions", "regions.csv"]
    assert "=East, far" in cli(*words, "--names", '007,"=East, far"', *outputs).stdout
    assert gpd.read_file("units.gpkg").region_name[:5].tolist() == ["007"] * 3 + ["=East, far"] * 2
    regions = gpd.read_file("regions.gpkg")
    assert (regions.area.tolist(), regions.a_mean.tolist()) == ([9, 6], [0, 9])
    assert pd.read_csv("regions.csv", dtype=str).iloc[:, :3].to_numpy().tolist() == [
        ["0", "007", "9"],
        ["1", "'=East, far", "6"],
    ]
    assert facts(*words, "--name-by", "name")["regions"][0]["name"] == "Cell 6"
    assert "each of the 2 regions" in refusal(*words, "--names", "A,B,C")


def test_names_are_distinct_and_naming_one_region_keeps_the_others():
    layer = grid(1, 6).assign(a=[0, 0, 0, 5, 5, 9], depot=[2, None, None, None, None, 1])
    result = contigua.regionalize(layer, 3, columns="a", fixed="depot", effort="cludia")
    assert result.summary().region_name.tolist() == ["2", "region 1", "1"]
    assert result.named({1: "Rest"}).summary().region_name.tolist() == ["2", "Rest", "1"]
    assert result.named(["x", "x A", "x"]).summary().region_name.tolist() == ["x B", "x A", "x C"]
