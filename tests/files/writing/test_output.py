import csv
import datetime
import json
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import shapely
from support.command import cli, refusal
from support.maps import grid

import contigua
from contigua import DataWarning, InputError


def result_of(layer, **options):
    return contigua.regionalize(layer, 3, columns=["a", "b"], effort="none", **options)


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "fgb", "parquet", "GPKG"])
def test_rows_columns_crs_and_shapes_are_kept(extension):
    layer = grid(crs=3857, side=1 / 3).sample(frac=1, random_state=0).set_index("key")
    # FlatGeobuf has no type for a date without a time.
    layer["day"] = (pd.Timestamp if extension == "fgb" else datetime.date)(2020, 1, 2)
    layer["count"] = pd.array([None, *range(19)], "Int32")
    layer["fid"] = 7
    bow_tie = shapely.Polygon([(9, 9), (10, 10), (10, 9), (9, 10)])
    layer.iloc[0, layer.columns.get_loc("geometry")] = shapely.MultiPolygon(
        [layer.geometry.iloc[0], bow_tie]
    )
    result = result_of(layer)
    result.save(f"out.{extension}")
    back = contigua.read_layer(f"out.{extension}").reset_index(drop=True)
    expected = layer.assign(region=result.labels).reset_index()
    assert back.drop(columns="geometry").to_dict("list") == expected.drop(
        columns="geometry"
    ).to_dict("list")
    assert back.crs == layer.crs
    assert back.normalize().geom_equals_exact(expected.normalize(), 1e-14).all()


@pytest.mark.parametrize(
    ("taken", "extension", "new"),
    [("region", "csv", "region_2"), ("Region", "gpkg", "region_2"), ("Region", "csv", "region")],
)
def test_an_existing_region_column_is_not_clobbered(taken, extension, new):
    result = result_of(grid().assign(**{taken: "old"}))
    result.save(f"out.{extension}")
    back = (pd.read_csv if extension == "csv" else gpd.read_file)(f"out.{extension}")
    assert (set(back[taken]), back[new].tolist()) == ({"old"}, result.labels.tolist())


def test_a_shapefile_warns_of_cut_names():
    layer = grid().assign(population_1990=1, population_2000=2, population=3)
    with pytest.warns(
        DataWarning, match="population_1990 to populati_2, population_2000 to populati_3"
    ):
        result_of(layer).save("out.shp")
    assert gpd.read_file("out.shp").loc[0, ["populati_2", "populati_3", "population"]].tolist() == [
        1,
        2,
        3,
    ]


def test_csv_text_is_no_formula():
    names = ["=1+1", "+x", "-x", "@x", "\t=x", "-5", "Łódź", "a\rb"]
    layer = grid(2, 4).assign(name=names, **{"=head": -1.5, "kind": pd.Categorical(["=c"] * 8)})
    result_of(layer).save("out.csv")
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [
        "'=1+1",
        "'+x",
        "'-x",
        "'@x",
        "'\t=x",
        "-5",
        "Łódź",
        "a\rb",
    ]
    assert (rows[0]["'=head"], rows[0]["kind"], rows[0]["key"]) == ("-1.5", "'=c", "001")


def test_a_geopackage_keeps_its_other_layers():
    grid(1, 2, crs=3857).to_file("out.gpkg", layer="roads")
    result = result_of(grid(crs=3857))
    with pytest.raises(InputError, match="overwrite=True"):
        result.save("out.gpkg")
    for _ in range(2):
        result.save("out.gpkg", overwrite=True)
    assert {
        name: len(gpd.read_file("out.gpkg", layer=name))
        for name, _ in pyogrio.list_layers("out.gpkg")
    } == {"roads": 2, "out": 20}


def test_an_old_projection_file_does_not_outlive_its_shapefile():
    grid(crs=3857).to_file("out.shp")
    result_of(grid()).save("out.shp", overwrite=True)
    assert gpd.read_file("out.shp").crs is None


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def fail(table, path, **_):
        Path(path).write_text("half")
        raise OSError(28, "No space left on device")

    Path("out.fgb").write_text("old")
    monkeypatch.setattr(pyogrio, "write_arrow", fail)
    with pytest.raises(InputError, match="No space left"):
        result_of(grid()).save("out.fgb", overwrite=True)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.fgb": "old"}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "in.shp", "--overwrite"], "never overwritten"),
        (["-o", "in.SHP", "--overwrite"], "never overwritten"),
        (
            ["-o", "alias.csv", "--join", "table.csv", "--id", "key", "--overwrite"],
            "never overwritten",
        ),
        (["-o", "table.csv", "--weights", "table.csv", "--overwrite"], "never overwritten"),
        (["-o", "table.csv"], "--overwrite"),
        (["--map", "a.html", "--report", "a.html"], "two outputs"),
        (["-o", "table.csv/out.csv"], "not a writable folder"),
        (["-o", "out.docx"], "End the name with"),
        (["--map", "out.jpg"], "End the name with"),
    ],
)
def test_destinations_are_checked_before_the_input_is_read(flags, message):
    for name in ("in.shp", "table.csv"):
        Path(name).write_text("not readable")
    Path("alias.csv").symlink_to("table.csv")
    assert message in refusal("run", "in.shp", "-k", 2, *flags)
    assert {path.read_text() for path in Path().iterdir()} == {"not readable"}


def test_new_folders_are_made():
    grid(crs=3857).to_file("in.gpkg")
    cli("run", "in.gpkg", "-k", 2, "--effort", "none", "-o", "a/b/out.csv")
    assert len(pd.read_csv("a/b/out.csv")) == 20


@pytest.mark.parametrize("extension", ["gpkg", "shp", "parquet", "csv"])
def test_values_without_a_type_in_the_format_become_text(extension):
    layer = grid(crs=3857).assign(band=pd.cut(range(20), [-1, 9, 19]), mixed=[1, "x"] * 10)
    result_of(layer).save(f"out.{extension}")
    back = (pd.read_csv if extension == "csv" else contigua.read_layer)(f"out.{extension}")
    assert back.loc[0, ["band", "mixed"]].tolist() == ["(-1, 9]", "1"]


def test_geojson_ids_and_lists_are_kept():
    layer = grid(crs=4326).assign(tags=[[1, 2]] * 20).set_axis(range(1000, 1020))
    collection = json.loads(layer.to_json())
    for feature in collection["features"]:
        feature["id"] = int(feature["id"])
    Path("in.geojson").write_text(json.dumps(collection))
    cli(
        "run",
        "in.geojson",
        "-k",
        2,
        "--id",
        "id",
        "--effort",
        "none",
        "-o",
        "out.csv",
        "-o",
        "out.geojson",
    )
    assert pd.read_csv("out.csv").loc[19, ["id", "tags"]].tolist() == [1019, "[1, 2]"]
    assert json.loads(Path("out.geojson").read_text())["features"][0]["properties"]["tags"] == [
        1,
        2,
    ]


def test_parquet_holds_the_users_attrs_and_none_of_ours():
    layer = contigua.join_table(grid(crs=3857), grid()[["key"]].assign(v=1), id="key")
    layer.attrs["source"] = "survey"
    contigua.regionalize(layer, 2, columns="a", effort="none").save("out.parquet")
    assert gpd.read_parquet("out.parquet").attrs == {"source": "survey"}
    assert set(layer.attrs) == {"contigua", "source"}
