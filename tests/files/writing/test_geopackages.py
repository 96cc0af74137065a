"""Whatever a GeoPackage holds, other than the layer that is replaced, is there afterwards."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path, PureWindowsPath

import geopandas as gpd
import pyogrio
import pytest
from support.command import refusal
from support.maps import grid

import contigua
from contigua import DataWarning, InputError
from contigua._files.layers import geopackage

pytestmark = pytest.mark.filterwarnings("error::contigua.DataWarning")

PROJECT = """
    CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB);
    INSERT INTO qgis_projects VALUES ('thesis', '{}', x'00ff');
"""
DEPENDANTS = """
    CREATE INDEX by_key ON out (key);
    CREATE TABLE log (was);
    CREATE TRIGGER audit AFTER UPDATE OF a ON out BEGIN INSERT INTO log VALUES (old.a); END;
    CREATE VIEW names AS SELECT name FROM out;
    CREATE TABLE visits (place INTEGER REFERENCES out (fid) ON DELETE CASCADE);
    INSERT INTO visits VALUES (2);
    CREATE TABLE gpkgext_relations (id INTEGER PRIMARY KEY, base_table_name, base_primary_column,
        related_table_name, related_primary_column, relation_name, mapping_table_name);
    INSERT INTO gpkgext_relations VALUES (1, 'out', 'fid', 'roads', 'fid', 'features', 'pairs');
    CREATE TABLE pairs (base_id, related_id);
    INSERT INTO pairs VALUES (1, 2);
"""
DOMAIN = """
    CREATE TABLE gpkg_data_columns (
        table_name, column_name, name, title, description, mime_type, constraint_name);
    INSERT INTO gpkg_data_columns VALUES ('out', 'a', 'Altitude', NULL, NULL, NULL, NULL);
"""


def save(layer=None, path="out.gpkg"):
    layer = grid(crs=3857) if layer is None else layer
    contigua.regionalize(layer, 2, columns="a", effort="none").save(path, overwrite=True)


def run(script):
    with closing(sqlite3.connect("out.gpkg")) as database:
        database.executescript(script)


def dump(path="out.gpkg"):
    """Every definition and every row, but for the layer's own table, index and entries."""
    own = re.compile(
        r'(CREATE (VIRTUAL )?TABLE|INSERT INTO) "(out|rtree_out_geom\w*)"|.*TRIGGER "rtree_out_'
        r'|INSERT INTO "(gpkg_(ogr_)?contents|gpkg_geometry_columns|sqlite_sequence)" VALUES..out'
    )
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        return {line for line in database.iterdump() if not own.match(line)}


@pytest.mark.parametrize("script", [PROJECT, "", "DROP TABLE gpkg_geometry_columns;" + PROJECT])
def test_a_file_with_no_layer_keeps_everything(script):
    grid(crs=4326).to_file("out.gpkg", layer="old", SPATIAL_INDEX="NO")
    registers = ("gpkg_geometry_columns", "gpkg_ogr_contents", "gpkg_contents")
    run("DROP TABLE old;" + "".join(f"DELETE FROM {table};" for table in registers) + script)
    before = dump()
    save()
    assert dump() >= before
    assert len(gpd.read_file("out.gpkg", layer="out", bbox=(0.1, 0.1, 1.5, 0.5))) == 2


def test_what_depends_on_the_layer_is_kept():
    grid(1, 2, crs=3857).to_file("out.gpkg", layer="roads")
    grid(1, 3, crs=3857).to_file("out.gpkg", DESCRIPTION="Mine", metadata={"author": "us"})
    run(PROJECT + DEPENDANTS)
    before = dump()
    with pytest.warns(DataWarning, match="kept: the table visits, the relation pairs, the view na"):
        save()
    assert dump() == before
    found = pyogrio.read_info("out.gpkg", layer="out")
    assert (found["features"], found["total_bounds"]) == (20, (0, 0, 5, 4))
    assert found["layer_metadata"] == {"DESCRIPTION": "Mine", "author": "us"}
    pyogrio.write_dataframe(grid(1, 1, crs=3857), "out.gpkg", layer="out", append=True)
    assert len(gpd.read_file("out.gpkg", layer="out", bbox=(0.1, 0.1, 0.2, 0.2))) == 2


@pytest.mark.parametrize("page", [512, 4096])
@pytest.mark.parametrize("guarded", [False, True])
def test_the_spatial_index_is_sound_and_can_grow(page, guarded, monkeypatch):
    """Some builds of SQLite let nobody write the tables in which an index is stored."""
    grid(1, 2, crs=3857).to_file("out.gpkg")
    run(f"PRAGMA page_size = {page}; VACUUM")
    succeeds = geopackage._succeeds
    if guarded:
        monkeypatch.setattr(
            geopackage, "_succeeds", lambda file, sql: "rtree" not in sql and succeeds(file, sql)
        )
    layer = grid(20, 20, crs=3857)
    save(layer)
    pyogrio.write_dataframe(layer[:100], "out.gpkg", layer="out", append=True)
    with closing(sqlite3.connect("out.gpkg")) as database:
        check = "SELECT rtreecheck('rtree_out_geom'), count(*) FROM rtree_out_geom"
        assert database.execute(check).fetchall() == [("ok", 500)]
    assert len(gpd.read_file("out.gpkg", bbox=(3.5, 3.5, 4.5, 6.5))) == 12


def test_what_no_longer_fits_is_named():
    grid(1, 2, crs=3857).assign(note="x", region=[0, 1]).to_file("out.gpkg")
    run(f"""{DOMAIN}
        CREATE UNIQUE INDEX one_each ON out (region);
        CREATE INDEX by_note ON out ("note");
        CREATE TRIGGER stamp AFTER INSERT ON out BEGIN UPDATE out SET note = 'new'; END;
    """)
    before = dump()
    named = "description of a, the index by_note, the index one_each, the trigger stamp"
    with pytest.warns(DataWarning, match=named):
        save()
    assert len(before - dump()) == 4


def test_a_child_table_is_not_left_without_its_parent():
    grid(5, 5, crs=3857).to_file("out.gpkg")
    run("CREATE TABLE visits (place REFERENCES out (fid)); INSERT INTO visits VALUES (25)")
    before = Path("out.gpkg").read_bytes()
    with pytest.raises(InputError, match="'visits' refers to keys of the layer 'out'"):
        save()
    assert Path("out.gpkg").read_bytes() == before


def test_another_kind_of_database_is_refused_before_the_search():
    grid(crs=3857).to_file("in.fgb")
    run(PROJECT)
    before = Path("out.gpkg").read_bytes()
    assert "no GeoPackage" in refusal("run", "in.fgb", "-k", 999, "-o", "out.gpkg", "--overwrite")
    assert Path("out.gpkg").read_bytes() == before


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("theirs", ["+proj=laea +lat_0=50", 4979])
@pytest.mark.parametrize(
    "ours", ["+proj=laea +lat_0=10", "+proj=laea +lat_0=50", "+proj=eqearth +lon_0=9", 4979, None]
)
def test_each_layer_keeps_its_crs(theirs, ours):
    grid(crs=theirs).to_file("out.gpkg", layer="roads")
    other = gpd.read_file("out.gpkg").crs
    save(grid(crs=ours), "alone.gpkg")
    save(grid(crs=ours))
    once = dump()
    save(grid(crs=ours))
    assert dump() == once
    assert gpd.read_file("out.gpkg", layer="roads").crs == other
    assert gpd.read_file("out.gpkg", layer="out").crs == gpd.read_file("alone.gpkg").crs
    with closing(sqlite3.connect("out.gpkg")) as database:
        query = "SELECT geom, srs_id FROM out, gpkg_geometry_columns WHERE table_name = 'out'"
        for shape, crs in database.execute(query):
            assert int.from_bytes(shape[4:8], "little", signed=True) == crs


def test_an_edit_at_any_moment_is_either_kept_or_turned_away(monkeypatch):
    grid(1, 2, crs=3857).to_file("out.gpkg")
    run("PRAGMA journal_mode = WAL; CREATE TABLE notes (note)")
    connect, outcomes = sqlite3.connect, []

    def edit(_statement):
        try:
            other.execute("INSERT INTO notes VALUES (1)")
            outcomes.append("saved")
        except sqlite3.OperationalError:
            outcomes.append("locked out")

    def watched(*arguments, **options):
        database = connect(*arguments, **options)
        database.set_trace_callback(edit)
        return database

    with closing(connect("out.gpkg", 0, isolation_level=None)) as other:
        monkeypatch.setattr(sqlite3, "connect", watched)
        save()
        assert set(outcomes) == {"saved", "locked out"}
        assert len(other.execute("SELECT * FROM notes").fetchall()) == outcomes.count("saved")
        assert len(other.execute("SELECT * FROM out").fetchall()) == 20


def test_a_file_on_a_windows_share(monkeypatch):
    grid(crs=3857).to_file("out.gpkg")
    run(DOMAIN)
    uri = PureWindowsPath(r"\\server\maps\out.gpkg").as_uri()
    monkeypatch.setattr(Path, "as_uri", lambda _: uri)
    for _ in range(2):
        save(contigua.read_layer("out.gpkg"), "copy.gpkg")
    assert any("'copy','a','Altitude'" in line for line in dump("copy.gpkg"))


def test_domains_that_cannot_be_read_are_a_warning():
    Path("out.gpkg").write_text("not a database" * 20)
    with pytest.warns(DataWarning, match="domains in out.gpkg could not be read"):
        assert geopackage.domains_of(Path("out.gpkg"), "out") == {}
