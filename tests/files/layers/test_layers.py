import shutil
import zipfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from support.maps import grid

from contigua import DataWarning, InputError, read_layer

pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not provided")


@pytest.fixture
def layer():
    clean = grid(crs=3857)
    clean.to_file("map.shp")
    return clean


def assert_same(read, layer):
    assert read.drop(columns="geometry").to_dict("list") == layer.drop(columns="geometry").to_dict(
        "list"
    )
    assert read.geom_equals(layer.set_crs(read.crs, allow_override=True)).all()


@pytest.mark.parametrize("name", ["map.shp", "a.gpkg", "a.geojson", "a.json", "a.fgb", "a.parquet"])
def test_formats(layer, name):
    if name.endswith("parquet"):
        layer.to_parquet(name)
    else:
        layer.to_file(name, **({"SPATIAL_INDEX": "NO"} if name.endswith("fgb") else {}))
    assert_same(read_layer(name), layer)
    assert read_layer(name).crs == layer.crs


@pytest.mark.parametrize("case", [str.upper, str.title])
def test_extensions_in_capitals(layer, case):
    for part in list(Path().glob("map.*")):
        part.rename(part.with_suffix(case(part.suffix)))
    read = read_layer("map" + case(".shp"))
    assert_same(read, layer)
    assert read.crs == layer.crs


@pytest.mark.parametrize("part", ["shx", "prj", "cpg"])
def test_a_missing_part_and_nothing_is_written_beside_the_input(layer, part):
    Path(f"map.{part}").unlink()
    before = set(Path().iterdir())
    assert_same(read_layer("map.shp"), layer)
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize("folder", ["", "export/2020/", "../"])
def test_zipped(layer, folder):
    with zipfile.ZipFile("packed.ZIP", "w") as archive:
        for part in Path().glob("map.*"):
            archive.writestr(folder + part.name.upper(), part.read_bytes())
        archive.writestr("__MACOSX/._map.shp", "junk")
    assert_same(read_layer("packed.ZIP"), layer)


def test_several_layers_are_listed(layer):
    for name, rows in (("towns", 3), ("farms", 5)):
        layer.head(rows).to_file("two.gpkg", layer=name)
        Path("folder").mkdir(exist_ok=True)
        layer.head(rows).to_file(f"folder/{name}.shp")
    shutil.make_archive("two", "zip", "folder")
    for path in ("two.gpkg", "two.zip"):
        with pytest.raises(InputError, match="(towns, farms|farms, towns).*layer="):
            read_layer(path)
        assert len(read_layer(path, layer="farms")) == 5
    with pytest.raises(InputError, match="Did you mean 'farms'"):
        read_layer("two.gpkg", layer="farm")


@pytest.mark.filterwarnings("ignore::contigua.DataWarning")
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8", ["Doña Ana", "Łódź", "東京"]),
        ("cp1252", ["Doña Ana", "Côte-d’Or", "Zürich"]),
        ("cp1251", ["Московская область", "Новосибирская область", "Республика Татарстан"]),
        ("cp932", ["さいたま市浦和区", "東京都千代田区", "神奈川県つくばみらい市"]),
    ],
)
@pytest.mark.parametrize("cpg", ["right", "absent", "wrong"])
def test_code_pages(encoding, names, cpg):
    layer = grid(1, 3).assign(name=names).rename(columns={"a": names[0][:3]})
    layer.to_file("map.shp", encoding=encoding)
    if cpg == "absent":
        Path("map.cpg").unlink()
    elif cpg == "wrong":
        Path("map.cpg").write_text("UTF-8")
    assert_same(read_layer("map.shp"), layer)
    assert_same(read_layer("map.shp", encoding=encoding), layer)


def test_a_guessed_code_page_is_announced():
    grid(1, 1).assign(name="Zürich").to_file("map.shp", encoding="cp1252")
    Path("map.cpg").unlink()
    with pytest.warns(DataWarning, match="read as cp1252.*encoding="):
        read_layer("map.shp")


@pytest.mark.parametrize(
    "name", ["map.shp", "map.shx", "map.dbf", "a.gpkg", "a.geojson", "a.fgb", "a.parquet", "a.zip"]
)
@pytest.mark.parametrize("damage", ["half", "tail", "noise", "empty"])
def test_truncated_and_corrupt_files(layer, name, damage):
    if name == "a.parquet":
        layer.to_parquet(name)
    elif name == "a.zip":
        Path("parts").mkdir()
        layer.to_file("parts/map.shp")
        shutil.make_archive("a", "zip", "parts")
    elif name.startswith("a"):
        layer.to_file(name)
    data = Path(name).read_bytes()
    cut = {
        "half": data[: len(data) // 2],
        "tail": data[: -len(data) // 10],
        "noise": b"\xfe junk" * 50,
        "empty": b"",
    }
    Path(name).write_bytes(cut[damage])
    with pytest.raises(InputError, match="truncated|corrupt|empty|not a readable"):
        read_layer("map.shp" if name.startswith("map") else name)


def test_parts_that_do_not_belong_together(layer):
    layer.head(5).to_file("other.shp")
    shutil.copy("other.dbf", "map.dbf")
    with pytest.raises(InputError, match="20 shapes, but its .dbf has 5 rows"):
        read_layer("map.shp")


@pytest.mark.parametrize(
    ("path", "message"),
    [("mop.shp", "Did you mean 'map.shp'"), ("empty", "is a folder"), ("map.dbf", "Name the .shp")],
)
def test_wrong_paths(layer, path, message):
    Path("empty").mkdir()
    with pytest.raises(InputError, match=message):
        read_layer(path)


def test_a_zipped_geodatabase():
    grid(crs=3857).to_file("wards.gdb", driver="OpenFileGDB")
    shutil.make_archive("wards.gdb", "zip", ".", "wards.gdb")
    for name in ("wards.gdb", "wards.gdb.zip"):
        assert read_layer(name).a.tolist() == grid().a.tolist()


def test_a_geopackages_own_key_and_gappy_integers_are_kept():
    big = pd.array([2**60 + 1, None], "Int64")
    layer = gpd.GeoDataFrame(
        {"OBJECTID": [7, 40], "big": big}, geometry=shapely.points([[0, 0], [1, 1]])
    )
    layer.to_file("a.gpkg", FID="OBJECTID")
    read = read_layer("a.gpkg")
    assert (read.index.name, read.index.tolist(), read.big.iloc[0]) == (
        "OBJECTID",
        [7, 40],
        2**60 + 1,
    )


def test_the_decimal_mark_settles_ambiguous_text(layer):
    layer.head(2).assign(a=["1,234", "12,500"]).to_file("a.gpkg")
    assert read_layer("a.gpkg", decimal=",").a.tolist() == [1.234, 12.5]
    assert read_layer("a.gpkg", decimal=".").a.tolist() == [1234, 12500]
