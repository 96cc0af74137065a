"""Rows that do not belong are named, with a remedy that works; honest ones raise no alarm."""

import re
import shlex
import warnings

import geopandas as gpd
import numpy as np
import pytest
import shapely
from support.command import facts, without_remedies
from support.maps import grid

import contigua


def named(layer, **options):
    """The rows that a run advises to exclude. `check` must agree, and its flags must do it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        contigua.regionalize(layer, 3, columns="a", effort="none", **options)
    said = [str(one.message) for one in caught if "exclude=" in str(one.message)]
    layer.to_parquet("in.parquet")
    words = ["check", "in.parquet", "-c", "a"]
    words += [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    shown = [doubt for doubt in facts(*words)["doubts"] if "--exclude" in doubt]
    assert [*map(without_remedies, shown)] == [*map(without_remedies, said)]
    if not said:
        return []
    flags = re.search(r"add ((?:--exclude (?:[\w=.+-]*\w|(?:'[^']*'|\"'\")+) ?)+)", shown[0])[1]
    ids = re.search(r"add exclude=(\[.*?\])", said[0])[1]
    after = facts(*words, *shlex.split(flags))
    assert (after["excluded"], after["doubts"]) == (eval(ids), [])
    return after["excluded"]


def addresses(odd, centre=(-93.0, 41.5), spread=0.02):
    rng = np.random.default_rng(0)
    xy = rng.normal(centre, spread, (60, 2))
    xy[: len(odd)] = np.reshape(odd, (-1, 2))
    table = {"a": rng.normal(size=60), "street": [f"{at} O'Hare St, W" for at in range(60)]}
    return gpd.GeoDataFrame(table, geometry=shapely.points(xy), crs=4326)


@pytest.mark.parametrize(
    ("layer", "count"),
    [
        (addresses([(0, 0)] * 3), 3),
        (addresses([(0, 0)] * 35), 35),
        (addresses([(0, 0)], (-98, 39), 8), 1),
        (addresses([(0, 0)], (-98, 39), 8).to_crs(3857), 1),
        (addresses([(0, 0)], (-98, 39), 8).to_crs(5070), 1),
        (addresses([(41.5, -93.0), (41.51, -93.01), (0, 0)]), 3),
        (addresses([(50, 10)], (10, 50), 3), 1),
        (addresses([(98, 39)], (-98, 39), 8), 1),
        (addresses([(-72.6, 42.1)]), 1),
        (addresses([(0, 0)]).set_crs(None, allow_override=True), 1),
        (addresses([(-93.0, 42.5), (-93.01, 42.5)]), 0),
        (addresses([(-157.8, 21.3)], (-98, 39), 8), 0),
        (addresses([(-68.3, 12.2)], (5.3, 52.2), 0.6), 0),
        (addresses([(-179.9, -17)], (179.9, -17)), 0),
        (addresses([(0, 0)], (0.01, 0.01)), 0),
    ],
)
def test_failed_geocodes(layer, count):
    assert named(layer) == list(range(count))


def test_a_table_in_which_swapping_gives_no_latitude():
    table = addresses([(41.5, -93.0)] * 2).get_coordinates().set_axis(["lon", "lat"], axis=1)
    table.to_csv("in.csv", index=False)
    words = ["run", "in.csv", "-k", 2, "--criterion", "distance", "--effort", "none"]
    assert "swapped or a sign wrong (0, 1)" in str(facts(*words)["notices"])
    metres = facts(*words, "--exclude", "lon=41.5")["measures"]["mean_distance"]
    assert 1000 < metres < 3000


def test_with_no_column_to_tell_them_by():
    with pytest.warns(contigua.DataWarning, match=r"mark such rows in a column.*exclude=\[0\]"):
        contigua.regionalize(addresses([(0, 0)]).geometry, 2, criterion="distance", effort="none")


def with_empty(down, along, size=8, merged=True):
    """Squares, of which those in these ranges have nobody; they come first, and may be one unit."""
    layer = grid(size, size, crs=32618, side=1000.0)[["a", "geometry"]].assign(pop=100)
    layer.geometry = layer.translate(5e5, 4.5e6)
    row, column = np.divmod(layer.index, size)
    empty = np.isin(row, down) & np.isin(column, along)
    water = layer[empty].dissolve() if merged else layer[empty]
    both = gpd.pd.concat([water.assign(pop=0, a=0.0), layer[~empty]], ignore_index=True)
    return both.assign(code=[f"c{at}" for at in both.index])


BAY = with_empty(range(6), [3, 4])


@pytest.mark.parametrize(
    ("layer", "options", "count"),
    [
        (BAY, {}, 1),
        (BAY.to_crs(4326), {"weights": "rook"}, 1),
        (BAY.assign(a=BAY.a + 5), {}, 1),
        (BAY.drop(columns="pop"), {}, 1),
        (BAY.assign(a=BAY.a + 5).rename(columns={"pop": "voters"}), {"sample_weight": "voters"}, 1),
        (with_empty(range(6), [3, 4], merged=False), {}, 12),
        (with_empty(range(8), [3]), {}, 1),
        (with_empty(range(1, 19), [9], size=20), {}, 1),
        (BAY.assign(pop=100), {}, 0),
        (BAY, {"weights": "knn=4"}, 0),
        (with_empty([3], [3]), {}, 0),
        (with_empty([0, 1], [3, 4]), {"weights": "rook"}, 0),
        (with_empty(range(2, 6), range(2, 6)), {"weights": "rook"}, 0),
        (with_empty(range(2, 12), [6, 7], size=14), {}, 0),
        (with_empty([0], range(8)), {}, 0),
    ],
)
def test_empty_units(layer, options, count):
    assert named(layer, **options) == list(range(count))


def test_an_empty_island_and_scattered_zeros_are_honest():
    layer = with_empty([0], [0])
    layer.loc[0, "geometry"] = layer.translate(0, -9e5)[0]
    assert named(layer) == named(layer, weights="rook") == []
    sparse = grid(20, 20, crs=32618).assign(pop=np.random.default_rng(0).integers(3, size=400))
    assert named(sparse, weights="rook") == []
