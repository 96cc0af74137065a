"""Maps that mislead are named, by `check` and by a run; and honest ones are not."""

import re
import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.command import cli, facts, without_remedies
from support.maps import are_the_halves, grid, halves, links, outside

import contigua
from contigua import DataWarning, InputError


def run(layer, k=2, **options):
    return contigua.regionalize(layer, k, **{"columns": "income", "effort": "none"} | options)


def doubts(layer, k=2, **options):
    """The warnings of a run, which `check` must give too; in the words of the latter."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run(layer, k, **options)
    said = [str(one.message) for one in caught if one.category is DataWarning]
    layer.to_parquet("in.parquet")
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    shown = cli("check", "in.parquet", "-c", "income", *flags).stdout
    listed = re.findall(r"^- (.*)", shown, re.MULTILINE)
    assert [*map(without_remedies, listed)] == [*map(without_remedies, said)]
    assert ("Nothing to fix" in shown) == (not said)
    return " ".join(listed)


def with_income(value, dtype=float):
    layer = halves().astype({"income": dtype})
    layer.loc[13, "income"] = np.array(value).astype(dtype).item()
    return layer


@pytest.mark.parametrize(
    ("code", "dtype"),
    [
        *((code, int) for code in (-666666666, -222222222, -999999999, -9999, -999, 999999)),
        (-666666666, np.float32),
        (-999.9, np.float32),
        (-3.4028235e38, np.float32),
        (-3.40282e38, float),
        (-9999, str),
    ],
)
def test_codes_for_missing_values(code, dtype):
    layer = with_income(code, dtype)
    found = re.search(r"'income' has (\S+) in 1 row \(13\).*--na-values \1 ", doubts(layer))
    before = layer.copy()
    for given in (code, [found[1]]):
        assert are_the_halves(run(layer, na_values=given, missing="neighbours").labels)
    with pytest.raises(InputError, match=r"missing values in 'income' \(1 row: 13\)"):
        run(layer, na_values=[code])
    assert layer.equals(before)


def test_several_codes_and_a_high_one():
    layer = halves().assign(income=np.r_[99999, -9999, -9999, -999, range(32)])
    assert "-9999 and -999 and 99999 in 4 rows" in doubts(layer)


@pytest.mark.parametrize("value", [250_000, 99_999, 0, -5000])
def test_an_honest_outlier_raises_no_alarm(value):
    assert doubts(with_income(value)) == ""


def test_na_values_reach_text_categories_bounds_and_weights():
    layer = halves().assign(
        text=["secret", *map(str, range(35))],
        kind=["a", "none given", *"ab" * 17],
        pop=[1, 1, -1, *[2] * 33],
        mass=[1, 1, 1, -1, *[2] * 32],
    )
    result = run(
        layer,
        columns=["text", "kind"],
        bounds={"pop": (1, None)},
        sample_weight="mass",
        na_values=["secret", "none given", -1],
        missing="drop",
    )
    assert np.flatnonzero(result.labels < 0).tolist() == [0, 1, 2, 3]
    result.save("out.csv")
    assert pd.read_csv("out.csv")["pop"][2] == -1


def test_one_value_that_decides():
    assert "Row 13 alone holds over 95% of the variation in 'income' (4,100,000)" in doubts(
        with_income(4_100_000)
    )


def test_one_unit_that_covers_the_rest():
    layer = halves()
    total = layer.dissolve().assign(UID=0, income=60_000)
    said = doubts(pd.concat([layer, total], ignore_index=True), id="UID")
    assert re.search(r": 0 covers \d+ and 35 others", said)


@pytest.mark.parametrize("crs", [32616, 4326])
def test_an_exclave(crs):
    layer = halves()
    speck = shapely.box(506_000, 4_000_000, 506_020, 4_000_020)
    layer.loc[0, "geometry"] = layer.geometry[0].union(speck)
    said = doubts(layer.to_crs(crs), id="UID")
    assert re.search(r"links 1 to 6, 4 km away.*--remove-link 1,6\b", said)
    assert doubts(layer.to_crs(crs), id="UID", weights="knn=4") == ""


def test_a_near_or_a_large_detached_part_is_no_exclave():
    layer = halves()
    near, large = (506_000, 4_000_000, 506_020, 4_000_020), (506_000, 4_003_100, 506_800, 4_003_900)
    for row, box in ((11, near), (18, large)):
        layer.loc[row, "geometry"] = layer.geometry[row].union(shapely.box(*box))
    assert doubts(layer) == ""


def test_stacked_rows():
    layer = halves().iloc[[*range(36), 3, 9, 20]].reset_index(drop=True)
    layer.loc[38, "geometry"] = layer.geometry[38].reverse()
    assert "3 rows with the shape of an earlier row: 36 (as 3), 37 (as 9), 38" in doubts(layer)
    assert "key 'UID' and the shape of an earlier row: 4, 10, 21" in doubts(layer, id="UID")
    layer.geometry = layer.translate(20).where(layer.index > 35, layer.geometry)
    assert re.search(r"on top of others: (3 covers 36|36 covers 3)", doubts(layer))


def test_a_repeated_key():
    layer = halves().assign(UID=[7, *range(2, 35), None, None])
    assert "Found 1 row with the key 'UID' of an earlier row: 7" in doubts(layer, id="UID")


@pytest.mark.parametrize("shape", ["geometry", "centroid"])
@pytest.mark.parametrize("options", [{}, {"id": "UID"}])
def test_a_row_for_each_year(shape, options):
    layer = halves().set_geometry(getattr(halves(), shape))
    long = pd.concat([layer.assign(year=year) for year in (2019, 2020)], ignore_index=True)
    assert "long table, with a row for each place and 'year' (2019, 2020)" in doubts(
        long, **options
    )


def test_points_at_one_place_are_no_fault():
    layer = halves().set_geometry(halves().centroid)
    assert doubts(layer.iloc[[*range(36), 3, 3]].reset_index(drop=True)) == ""


@pytest.mark.parametrize("crs", [32616, pytest.param(4326, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("rule", "count"), [("queen", 110), ("rook", 60)])
def test_streets(crs, rule, count):
    parcels = halves().set_geometry(halves().buffer(-10, join_style="mitre")).to_crs(crs)
    snap = float(re.search(r"--snap (\d\d) ", doubts(parcels, 36, weights=rule))[1])
    assert len(links(contigua.contiguity(parcels, rule, snap=snap))) == count
    assert doubts(parcels, weights=rule, snap=snap) == ""
    assert f"--snap {snap:g} " in doubts(parcels, 36, weights=rule, snap=5)
    with pytest.warns(DataWarning), pytest.raises(InputError, match=f"snap={snap} "):
        run(parcels, weights=rule)
    with pytest.warns(DataWarning, match="snap="):
        run(parcels, weights=rule, islands="link")


def test_streets_of_several_widths_between_blocks_of_parcels():
    y, x = np.divmod(np.arange(144), 12)
    x, y = 20 * x + np.array([0, 8, 20, 45])[x // 3], 20 * y + 10 * (y // 3)
    layer = gpd.GeoDataFrame({"income": x + y}, geometry=shapely.box(x, y, x + 20, y + 20))
    snap = float(re.search(r"--snap (\S+)", doubts(layer, 16))[1])
    assert contigua.contiguity(layer, snap=snap).n_components == 1


def with_islands():
    layer = halves()
    layer.loc[[0, 35], "geometry"] = layer.geometry[[0, 35]].translate(0, 50_000)
    return layer


@pytest.mark.parametrize("missing", ["raise", "neighbours", "drop"])
def test_dropped_islands_count_for_nothing(missing):
    layer = with_islands().assign(income=halves().income.mask(halves().UID == 1))
    result = run(layer, islands="drop", missing=missing)
    assert result.labels[[0, 35]].tolist() == [-1, -1]
    alone = run(layer.drop([0, 35]))
    assert (result.labels.drop([0, 35]).equals(alone.labels), result.r2) == (True, alone.r2)
    assert any(re.match(r"Dropped . islands?: .*35", notice) for notice in result.notices)


def test_what_counts_as_an_island():
    layer = with_islands().assign(zone=[*"a" * 14, "b", *"a" * 21])
    options = {"islands": "drop", "add_links": [(0, 1)], "remove_links": [(5, 4), (5, 10), (5, 11)]}
    labels = run(layer, 3, within="zone", **options).labels
    assert np.flatnonzero(labels < 0).tolist() == [5, 35]
    assert set(range(36)) - set(contigua.contiguity(layer, **options).unique_ids) == {5, 35}
    with pytest.raises(InputError, match="leaves nothing"):
        run(grid().set_geometry(grid().scale(0.1, 0.1)), columns="a", islands="drop")


@pytest.mark.filterwarnings("error::contigua.DataWarning")
@pytest.mark.parametrize(
    "name",
    [
        *("Guerry.shp", "natregimes.shp", "hhh_basins.shp", "n529.shp", "n2025.shp"),
        *("NY8_utm18.gpkg", "world.gpkg"),
    ],
)
def test_real_maps_raise_no_alarm(name):
    path = outside(f"maps/{name}")
    found = facts("check", path)
    assert found["doubts"] == []
    layer = contigua.read_layer(path)
    columns = [column for column in found["usable_columns"] if layer[column].notna().all()]
    assert run(layer, 30, columns=columns).k == 30
