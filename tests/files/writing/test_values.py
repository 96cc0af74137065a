"""What comes in goes out the same, as another reader sees it; or else we say so by column."""

import csv
import datetime as dt
import json
import sqlite3
import struct
import warnings
import zoneinfo
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import pyogrio
import pytest
import shapely
from support.command import cli
from support.maps import grid

import contigua
from contigua import DataWarning

N = 6
QUICK = ["-k", 2, "-c", "a", "--effort", "none"]
TEXTS = ["10:30", "2020/01/02", "[1]", '{"a": 1}', "007", "1e5", "true", "Łódź 東京", 'a,"b"\nc']
NAMES = ["OGC_FID", "fid", "FID", "geom", "id", "ogc_fid", "select", "a b", "value"]


def integers(rng, dtype):
    limits = np.iinfo(dtype.lower())
    drawn = rng.integers(limits.max, size=N - 3, dtype=dtype.lower()).tolist()
    return pd.Series([limits.min, limits.max // 2 + 1, limits.max, *drawn], dtype=dtype)


def moments(rng, zones, step=1000):
    start = dt.datetime(1950, 1, 1)
    return [
        (start + dt.timedelta(microseconds=int(at) * step)).replace(tzinfo=zones[row % len(zones)])
        for row, at in enumerate(rng.integers(2**51 // step, size=N))
    ]


def offset(hours):
    return dt.timezone(dt.timedelta(hours=hours))


KINDS = {
    **{
        dtype: lambda rng, dtype=dtype: integers(rng, dtype)
        for dtype in ("Int8", "UInt8", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64")
    },
    "long ids": lambda rng: pd.Series(6 * 10**17 + rng.integers(99, size=N), dtype="UInt64"),
    "huge": lambda rng: pd.Series([10**30 + at for at in range(N)], dtype=object),
    "flag": lambda rng: pd.Series(rng.random(N) < 0.5, dtype="boolean"),
    "eighths": lambda rng: pd.Series(rng.integers(9999, size=N) / 8),
    "float": lambda rng: pd.Series(rng.normal(size=N) * 10.0 ** rng.integers(-30, 30, N)),
    "float32": lambda rng: pd.Series(rng.integers(999, size=N) / 4, dtype="float32"),
    "infinite": lambda rng: pd.Series([np.inf, -np.inf, *range(N - 2)]),
    "decimal": lambda rng: pd.Series([Decimal(f"1.{10**20 + at}") for at in range(N)]),
    "text": lambda rng: pd.Series(rng.choice(TEXTS, N)),
    "one text": lambda rng: pd.Series([str(rng.choice(TEXTS))] * N),
    "long text": lambda rng: pd.Series(["é" * 200] * N),
    "category": lambda rng: pd.Series(rng.choice(TEXTS, N), dtype="category"),
    "codes": lambda rng: pd.Series(2**55 + rng.integers(3, size=N), dtype="category"),
    "date": lambda rng: pd.Series([time.date() for time in moments(rng, [None])]),
    "local": lambda rng: pd.Series(moments(rng, [None])),
    "fine": lambda rng: pd.Series(moments(rng, [None], 1)),
    "utc": lambda rng: pd.Series(moments(rng, [dt.UTC])),
    "offset": lambda rng: pd.Series(moments(rng, [offset(5.75)])),
    "zone": lambda rng: pd.Series(moments(rng, [zoneinfo.ZoneInfo("Europe/Warsaw")])),
    "zones": lambda rng: pd.Series(moments(rng, [None, offset(1), offset(-3.5)]), dtype=object),
}
# Anything else must come back exactly, so that warning of everything cannot pass.
_BEYOND_GDAL = {"UInt64", "huge", "decimal", "fine"}
_TIMES = {"local", "utc", "offset", "zone", "zones"}
BEYOND = {
    "parquet": {"huge", "zones"},
    "csv": set(),
    "geojson": {"UInt64", "infinite", "decimal"},
    "gpkg": _BEYOND_GDAL,
    "fgb": {*_BEYOND_GDAL, "date"},
    "shp": {*_BEYOND_GDAL, *_TIMES, "Int64", "float", "long text"},
}


def stored_cells(path, name):
    if path.suffix == ".parquet":
        return pyarrow.parquet.read_table(path)[name].to_pylist()
    if path.suffix == ".geojson":
        return [one["properties"][name] for one in json.loads(path.read_bytes())["features"]]
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [row[name] or None for row in csv.DictReader(file)]
    if path.suffix == ".gpkg":
        with closing(sqlite3.connect(path)) as database:
            return [cell for (cell,) in database.execute(f'SELECT "{name}" FROM {path.stem}')]
    # Row by row, since geopandas makes floats of whole numbers that have gaps.
    options = {"use_arrow": False, "datetime_as_string": True}
    rows = (gpd.read_file(path, rows=slice(at, at + 1), **options)[name] for at in range(N))
    return [cell for row in rows for cell in cells_of(row)]


def cells_of(column):
    return [None if pd.isna(cell) else cell for cell in column.astype(object)]


def same(given, stored, typeless):
    if given is None or stored is None:
        return given is stored
    if isinstance(given, dt.datetime):
        stored = dt.datetime.fromisoformat(stored) if isinstance(stored, str) else stored
        return (stored.replace(tzinfo=None), stored.utcoffset()) == (
            given.replace(tzinfo=None),
            given.utcoffset(),
        )
    if isinstance(given, dt.date):
        return str(stored)[:10] == str(given)
    return stored == (str(given) if typeless else given)


@pytest.mark.parametrize("extension", BEYOND)
@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (0, 2))])
def test_every_type_in_every_format(extension, seed):
    rng, path = np.random.default_rng(seed), Path(f"out.{extension}")
    for kind, make in KINDS.items():
        name, column = str(rng.choice(NAMES)), make(rng)
        if seed:
            column[rng.integers(3, N)] = None
        elif "Int" in kind:
            column = column.astype(kind.lower())
        layer = grid(2, 3, crs=3857).assign(**{name: column})
        result = contigua.regionalize(layer, 2, columns="a", effort="none")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result.save(path, overwrite=True)
        said = [str(warning.message) for warning in caught]
        if kind in BEYOND[extension]:
            assert any(f"column {name!r}" in text for text in said), kind
            continue
        assert said == [], kind
        readings = [stored_cells(path, name)]
        if extension != "csv":
            readings.append(cells_of(contigua.read_layer(path)[name]))
        for back in readings:
            for given, stored in zip(cells_of(column), back, strict=True):
                assert same(given, stored, extension == "csv"), (kind, name, given, stored)


def rerun(source, *outputs):
    return cli("run", source, *QUICK, *(word for name in outputs for word in ("-o", name))).stderr


def test_a_geopackages_key_is_its_key_again():
    grid(2, 2, crs=3857).assign(fid=[3, 5, 8, 9]).to_file("in.gpkg")
    rerun("in.gpkg", "out.gpkg")
    with closing(sqlite3.connect("out.gpkg")) as database:
        keys = "SELECT name FROM pragma_table_info('out') WHERE pk OR name LIKE 'fid%'"
        assert database.execute(keys).fetchall() == [("fid",)]
    assert stored_cells(Path("out.gpkg"), "fid") == [3, 5, 8, 9]


def test_an_index_is_not_lost_to_a_column_of_its_name():
    layer = grid(2, 3).assign(id=1).set_axis(pd.Index(range(10, 16), name="id"))
    contigua.regionalize(layer, 2, columns="a", effort="none").save("out.csv")
    assert pd.read_csv("out.csv").loc[5, ["id", "id_2"]].tolist() == [1, 15]


def test_long_ids_with_a_gap_survive_parquet_tables_and_a_join():
    ids = [2**59 + at for at in range(N - 1)]
    table = pyarrow.table(grid(2, 3, crs=3857).to_arrow()).append_column("cell", [[*ids, None]])
    grid(2, 3, crs=3857).to_parquet("in.parquet")
    geo = {"geo": pyarrow.parquet.read_schema("in.parquet").metadata[b"geo"]}
    pyarrow.parquet.write_table(table.replace_schema_metadata(geo), "in.parquet")
    rerun("in.parquet", "out.gpkg")
    assert stored_cells(Path("out.gpkg"), "cell") == [*ids, None]
    with pytest.warns(DataWarning, match="no match"):
        joined = contigua.join_table(
            grid(2, 3), pd.DataFrame({"key": range(1, N), "cell": ids, "flag": True}), id="key"
        )
    assert (cells_of(joined.cell), joined.flag.dtype) == ([*ids, None], "boolean")
    Path("in.csv").write_text("a,n,id\n1,7,-1234567890123456789\n2,,5\n")
    cli("run", "in.csv", *QUICK, "--weights", "none", "-o", "out.csv")
    assert [stored_cells(Path("out.csv"), name) for name in ("n", "id")] == [
        ["7", None],
        ["-1234567890123456789", "5"],
    ]


@pytest.mark.parametrize("ids", [range(100, 106), range(N), "abcdef", [1, None, "c", 4, 4, 2.5]])
@pytest.mark.parametrize("own_id", [None, "same", "other"])
def test_geojson_comes_back_as_given(ids, own_id):
    features = json.loads(grid(2, 3).to_json(drop_id=True))["features"]
    for row, (feature, id) in enumerate(zip(features, ids, strict=True)):
        feature |= {} if id is None else {"id": id}
        feature["properties"] |= dict(zip("stuvwxyz", TEXTS, strict=False))
        feature["properties"] |= {"mixed": [1, "1", True, [1], {"k": None}, None][row]}
        feature["properties"] |= {
            "big": 2**70 + row,
            "day": "2020-01-02",
            "at": "2020-01-02T10:00Z",
        }
        feature["properties"] |= {"id": id if own_id == "same" else -row} if own_id else {}
    Path("in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    rerun("in.geojson", "out.geojson")
    written = json.loads(Path("out.geojson").read_bytes())["features"]
    for feature in written:
        del feature["properties"]["region"]
    assert json.dumps(written, sort_keys=True) == json.dumps(features, sort_keys=True)


@pytest.mark.parametrize("extension", ["geojson", "gpkg", "shp", "fgb"])
@pytest.mark.parametrize(
    "crs", ["+proj=laea +lat_0=52 +lon_0=19", "+proj=utm +zone=16 +ellps=intl", "EPSG:2180"]
)
def test_shapes_stay_in_their_place(crs, extension):
    layer = grid(2, 3, crs=crs, side=1e5)
    layer.to_parquet("in.parquet")
    said = rerun("in.parquet", f"out.{extension}")
    assert ("reprojected to WGS 84" in said) == (extension == "geojson" and "+" in crs)
    assert "Warning" not in said
    assert gpd.read_file(f"out.{extension}").to_crs(crs).hausdorff_distance(layer).max() < 0.01


@pytest.mark.parametrize("first", [0, 1])
def test_a_coded_domain_keeps_its_codes_and_labels(first):
    codes = [first + at % 3 for at in range(N)]
    grid(2, 3, crs=3857).assign(kind=np.int32(codes)).to_file("in.gpkg")
    with closing(sqlite3.connect("in.gpkg")) as database:
        database.executescript(f"""
            CREATE TABLE gpkg_data_columns (
                table_name, column_name, name, title, description, mime_type, constraint_name);
            CREATE TABLE gpkg_data_column_constraints (constraint_name, constraint_type, value,
                min, min_is_inclusive, max, max_is_inclusive, description);
            INSERT INTO gpkg_data_columns VALUES ('in', 'kind', NULL, NULL, NULL, NULL, 'use');
            INSERT INTO gpkg_data_column_constraints (
                constraint_name, constraint_type, value, description
            ) VALUES ('use', 'enum', '{first}', 'urban'), ('use', 'enum', '{first + 1}', 'rural'),
                ('use', 'enum', '{first + 2}', 'mixed');
        """)
    assert "only a GeoPackage its domain" in rerun("in.gpkg", "out.gpkg", "out.csv")
    cli("run", "in.gpkg", *QUICK, "-o", "out.gpkg", "--overwrite")
    assert stored_cells(Path("out.gpkg"), "kind") == codes
    labels = pyogrio.read_arrow("out.gpkg")[1]["kind"].to_pylist()
    assert labels == ["urban", "rural", "mixed"] * 2


def test_curves_are_straightened_as_geopandas_does():
    def disc(x):
        ring = struct.pack("<BII10d", 1, 8, 5, x, 0, x + 1, 1, x + 2, 0, x + 1, -1, x, 0)
        return struct.pack("<BII", 1, 10, 1) + ring

    table = pyarrow.table({"a": [1, 2], "shape": [disc(0), disc(2)]})
    options = {"geometry_name": "shape", "geometry_type": "Unknown", "crs": "EPSG:3857"}
    pyogrio.write_arrow(table, "in.gpkg", **options)
    assert "Straightened the curves of 2 shapes" in rerun("in.gpkg")
    assert contigua.read_layer("in.gpkg").geom_equals(gpd.read_file("in.gpkg")).all()


@pytest.mark.parametrize("extension", ["fgb", "shp", "gpkg", "geojson"])
@pytest.mark.parametrize("row", [0, 3])
def test_null_shapes_and_heights(extension, row):
    layer = grid(2, 3, crs=3857).force_3d(7).to_frame("geometry").assign(a=range(N))
    layer.loc[row, "geometry"] = None
    contigua.regionalize(layer, 2, weights=None, effort="none").save(f"out.{extension}")
    back = contigua.read_layer(f"out.{extension}")
    assert (back.a.tolist(), back.geometry.isna().tolist()) == (
        list(range(N)),
        [at == row for at in range(N)],
    )
    assert set(back.get_coordinates(include_z=True).z) == {7}


def test_a_shapefile_takes_the_polygons_of_a_collection():
    layer = grid(2, 3, crs=3857)
    spur = shapely.LineString([(0, 0), (-1, -1)])
    layer.loc[0, "geometry"] = shapely.GeometryCollection([spur, layer.geometry[0]])
    layer.to_file("in.gpkg")
    assert "1 row kept only the polygon parts" in rerun("in.gpkg", "out.shp")
    assert gpd.read_file("out.shp").geom_equals(grid(2, 3, crs=3857)).all()


@pytest.mark.parametrize(
    ("stated", "encoding", "name"),
    [
        ("ANSI 1250", "cp1250", "Łódź"),
        ("1250\r\n", "cp1250", "Łódź"),
        ("88592", "iso8859-2", "Łódź"),
        ("OEM 866", "cp866", "Омск"),
        ("ISO-8859-1", "latin-1", "Genève"),
        ("65001", "utf-8", "Łódź"),
    ],
)
def test_code_pages_as_programs_state_them(stated, encoding, name):
    as_bytes = name.encode(encoding).decode("latin-1")
    grid(1, 1, crs=3857).assign(name=as_bytes).to_file("in.shp", encoding="ISO-8859-1")
    Path("in.cpg").write_text(stated)
    for given in (None, encoding):
        assert contigua.read_layer("in.shp", encoding=given).name[0] == name


def test_a_very_long_cell():
    Path("in.csv").write_text(f'a,text\n1,"{"x, " * 60_000}y"\n2,z\n')
    limit = csv.field_size_limit()
    assert len(contigua.read_table("in.csv").text[0]) == 180_001
    assert csv.field_size_limit() == limit


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["a.tab", "a.gml", "a.sqlite", "a.geojsonl", "a.gdb", "a.shp.zip"])
def test_what_geopandas_reads(name):
    grid(crs=4326).to_file(name, **({"driver": "OpenFileGDB"} if name.endswith("gdb") else {}))
    rerun(name, "out.csv")
    assert pd.read_csv("out.csv").a.tolist() == gpd.read_file(name).a.tolist()


def test_whole_numbers_in_a_wide_field_of_a_shapefile():
    grid(1, 2, crs=3857).assign(id=[2**63 - 1, 5]).to_file("in.shp")
    assert contigua.read_layer("in.shp").id.tolist() == [2**63 - 1, 5]


def test_whole_numbers_inside_lists_and_records():
    nested = {"list": [[2**53 + 1, None], [1]] * 3, "record": [{"n": 2**53 + 1}, {"n": None}] * 3}
    grid(2, 3, crs=3857).assign(**nested).to_parquet("in.parquet")
    rerun("in.parquet", "out.parquet", "out.geojson")
    for name in ("out.parquet", "out.geojson"):
        assert {column: stored_cells(Path(name), column) for column in nested} == nested
