"""Exactly the named file is written, and a failure costs nothing."""

import errno
import os
import resource
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path, PureWindowsPath

import geopandas as gpd
import pyogrio
import pytest
import shapely
from support.command import cli, refusal
from support.maps import grid

import contigua
from contigua import InputError
from contigua._files.layers import geopackage
from contigua._files.scratch import file_in
from contigua._files.writing.destinations import check_destinations, nearest_folder

LAYERS = ["gpkg", "shp", "geojson", "fgb", "parquet"]
QUICK = ["-k", 2, "-c", "a", "--effort", "none"]


@pytest.fixture
def result():
    return contigua.regionalize(grid(crs=3857), 2, columns="a", effort="none")


def files():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("extension", LAYERS)
@pytest.mark.parametrize(
    "stem",
    ["new!in", "y=1/a.b"]
    + [
        pytest.param(stem, marks=pytest.mark.slow)
        for stem in ("a;b", "!maps/x", "q?x=1#y", "zip:in", "a%20b", "tab\there", "gpkg_a")
    ],
)
def test_any_name_is_read_and_written_as_it_stands(stem, extension):
    saved = save_input(extension)
    before, name = files(), f"{stem}.{extension}"
    for _ in range(2):
        cli("run", saved, *QUICK, "-o", name, "--overwrite")
    after = files()
    assert {path: after[path] for path in before} == before
    assert {str(Path(path).with_suffix("")) for path in after.keys() - before} == {stem}
    assert set(contigua.read_layer(name)) == {*grid(), "region"}


def save_input(extension):
    layer = grid(crs=3857)
    (layer.to_parquet if extension == "parquet" else layer.to_file)(f"in.{extension}")
    return f"in.{extension}"


def test_a_shapefile_in_another_letter_case_is_another_shapefile(result):
    grid(1, 2, crs=4326).to_file("Zones.shp")
    other = files()
    result.save("zones.shp")
    result.save("zones.shp", overwrite=True)
    assert {path: files()[path] for path in other} == other
    assert [len(contigua.read_layer(name)) for name in ("zones.shp", "Zones.shp")] == [20, 2]
    Path("zones.prj").unlink()
    assert contigua.read_layer("zones.shp").crs is None


def test_a_tilde_is_the_home_folder(result, monkeypatch):
    monkeypatch.setenv("HOME", str(Path("home").resolve()))
    result.save("~/x.gpkg")
    result.save_map("~/m.html")
    result.save_report("~/r.html")
    contigua.write_weights(contigua.contiguity(grid()), "~/w.gal")
    cli("run", "~/x.gpkg", *QUICK, "-o", "~/y.csv", "-o", "~odd.csv")
    assert "never overwritten" in refusal("run", "home/x.gpkg", *QUICK, "-o", "~/x.gpkg")
    at_home = {f"home/{name}" for name in ("x.gpkg", "m.html", "r.html", "w.gal", "y.csv")}
    assert {name for name in files() if ".cache" not in name} == {*at_home, "~odd.csv"}


@pytest.mark.parametrize("extension", [*LAYERS, "csv"])
def test_permissions(result, extension):
    def modes():
        return {path.stat().st_mode & 0o777 for path in Path().iterdir()}

    before = os.umask(0o002)
    try:
        result.save(f"out.{extension}")
        assert modes() == {0o664}
        for path in Path().iterdir():
            path.chmod(0o600)
        result.save(f"out.{extension}", overwrite=True)
        assert modes() == {0o600}
    finally:
        os.umask(before)


@contextmanager
def full_disk(room):
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.getsignal(signal.SIGXFSZ)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("extension", [*LAYERS, "csv"])
@pytest.mark.parametrize("share", [0.1, 0.7, 0.95])
def test_a_full_disk_leaves_the_old_files(result, extension, share):
    large = contigua.regionalize(grid(40, 40, crs=3857), 2, columns="a", effort="none")
    large.save(f"large.{extension}")
    result.save(f"out.{extension}")
    before = files()
    with full_disk(int(share * max(map(len, before.values())))), pytest.raises(InputError):
        large.save(f"out.{extension}", overwrite=True)
    assert files() == before


@pytest.mark.parametrize("locked", [".dbf", ".shp", ".shx", ".qix"])
def test_one_locked_part_leaves_the_whole_old_shapefile(result, locked, monkeypatch):
    grid(1, 2, crs=4326).to_file("out.shp", SPATIAL_INDEX="YES")
    Path("out.cpg").unlink()
    before, target = files(), Path(f"out{locked}").resolve()

    def guarded(call):
        def refuse_the_target(*paths, **options):
            if target in map(Path, paths):
                raise PermissionError(errno.EACCES, "The file is in use")
            return call(*paths, **options)

        return refuse_the_target

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    with pytest.raises(InputError, match="in use"):
        result.save("out.shp", overwrite=True)
    assert files() == before


HOLDER = """
import sqlite3, sys
database = sqlite3.connect("project.gpkg", isolation_level=None)
for line in sys.stdin:
    print(database.execute(line).fetchall(), flush=True)
"""


@pytest.fixture
def other_program():
    """Runs SQL on project.gpkg in a process that keeps it open, as QGIS does."""
    grid(1, 2, crs=3857).to_file("project.gpkg", layer="roads")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLDER], **pipes) as process:

        def run(statement):
            process.stdin.write(statement + "\n")
            process.stdin.flush()
            return process.stdout.readline().strip()

        run("PRAGMA journal_mode = WAL")
        run("CREATE TABLE notes AS SELECT 'saved' AS note")
        yield run


def test_a_geopackage_that_is_open_elsewhere_survives(result, other_program):
    assert Path("project.gpkg-wal").stat().st_size > 0
    result.save("project.gpkg", overwrite=True)
    assert other_program("SELECT count(*) FROM project") == "[(20,)]"
    other_program("INSERT INTO notes VALUES ('later')")
    other_program("PRAGMA wal_checkpoint(TRUNCATE)")
    with closing(sqlite3.connect("project.gpkg")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("SELECT * FROM notes").fetchall() == [("saved",), ("later",)]
    assert gpd.read_file("project.gpkg", layer="roads").a.tolist() == grid(1, 2).a.tolist()


def test_an_edit_saved_while_we_write_is_kept(result, other_program, monkeypatch):
    write, edits = pyogrio.write_arrow, ["INSERT INTO notes VALUES ('meanwhile')"]

    def slow_write(*arguments, **options):
        if edits:
            other_program(edits.pop())
        write(*arguments, **options)

    monkeypatch.setattr(pyogrio, "write_arrow", slow_write)
    result.save("project.gpkg", overwrite=True)
    assert other_program("SELECT * FROM notes") == "[('saved',), ('meanwhile',)]"
    assert other_program("SELECT count(*) FROM project") == "[(20,)]"


def test_an_unfinished_edit_is_a_refusal_before_the_search(other_program, monkeypatch):
    monkeypatch.setattr(geopackage, "_LOCK_WAIT", 0.05)
    other_program("BEGIN IMMEDIATE")
    words = ["run", save_input("fgb"), "-k", 999, "-o", "project.gpkg", "--overwrite"]
    assert "database is locked. The file is as it was" in refusal(*words)


def test_a_layer_in_another_letter_case_is_replaced(result):
    grid(1, 2, crs=3857).to_file("c.gpkg", layer="C")
    result.save("c.gpkg", overwrite=True)
    assert pyogrio.list_layers("c.gpkg")[:, 0].tolist() == ["C"]
    assert len(gpd.read_file("c.gpkg")) == 20


def test_a_journal_without_its_database_is_not_applied_to_a_new_one(result):
    Path("out.gpkg-wal").write_text("of a file that was deleted")
    result.save("out.gpkg")
    assert set(files()) == {"out.gpkg"}


def test_what_cannot_be_written_is_found_before_the_search():
    layer = grid(crs=3857)
    layer.loc[19, "geometry"] = shapely.Point(0, 0)
    layer.to_file("in.gpkg")
    assert "points and polygons" in refusal("run", "in.gpkg", "-k", 999, "-o", "out.shp")
    assert "too long" in refusal("run", "in.gpkg", "-k", 999, "-o", "x" * 300 + ".csv")


def test_one_failing_output_does_not_cost_the_others(monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    words = ["--map", "a.png", "--map", "b.html", "-o", "c.csv"]
    message = refusal("run", save_input("gpkg"), *QUICK, *words)
    assert "a.png: No space left" in message
    assert "were written: c.csv, b.html" in message
    assert set(files()) == {"in.gpkg", "b.html", "c.csv"}


@pytest.mark.parametrize("kind", ["TABLE", "VIEW"])
def test_only_a_layer_of_shapes_is_replaced(result, kind):
    grid(1, 2, crs=3857).to_file("out.gpkg", layer="roads")
    with closing(sqlite3.connect("out.gpkg")) as database:
        database.execute(f"CREATE {kind} out AS SELECT 42")
        for _ in range(2):
            with pytest.warns(contigua.DataWarning, match="so the layer is 'out_2'"):
                result.save("out.gpkg", overwrite=True)
        assert database.execute("SELECT * FROM out").fetchall() == [(42,)]
    assert set(pyogrio.list_layers("out.gpkg")[:, 0]) - {"out"} == {"roads", "out_2"}


@pytest.mark.parametrize("drive", ["Z:\\", "\\\\server\\maps\\"])
def test_a_drive_that_is_not_there_is_named(drive):
    path = PureWindowsPath(drive, "plans", "out.gpkg")
    assert nearest_folder(path, lambda folder: str(folder) == drive) == PureWindowsPath(drive)
    with pytest.raises(InputError) as refused:
        nearest_folder(path, lambda folder: False)
    assert f"no drive or share {drive}." in str(refused.value)


def test_a_name_with_a_colon_stays_in_its_folder():
    folder = PureWindowsPath("D:/temp")
    assert file_in(folder, "c:x.shp").parts == ("D:\\", "temp", "c:x.shp")


@pytest.mark.parametrize(
    ("made", "names", "message"),
    [
        (lambda name: [], ["NUL.csv"], "reserves that name"),
        (lambda name: name.split(":")[:1], ["plan:2.csv"], "reserves that name"),
        (lambda name: [name], ["a.csv", "b/../a.csv"], "named for two outputs"),
    ],
)
def test_names_that_a_disk_takes_otherwise(made, names, message, monkeypatch):
    def touch(path):
        for name in made(path.name):
            path.with_name(name).write_text("")

    monkeypatch.setattr(Path, "touch", touch)
    with pytest.raises(InputError, match=message):
        check_destinations(map(Path, names), overwrite=False)


def test_two_outputs_on_a_disk_that_ignores_letter_case(monkeypatch):
    outputs = [Path("Plan.csv"), Path("plan.csv")]
    check_destinations(outputs, overwrite=False)
    exists = Path.exists
    monkeypatch.setattr(Path, "exists", lambda path: exists(path.with_name(path.name.lower())))
    with pytest.raises(InputError, match="named for two outputs"):
        check_destinations(outputs, overwrite=False)


def test_a_file_that_windows_holds_open_is_found_before_the_search(monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "The file is in use")

    Path("out.csv").write_text("open in a spreadsheet")
    words = ["run", save_input("gpkg"), "-k", 999, "-o", "out.csv", "--overwrite"]
    monkeypatch.setattr(os, "rename", refuse)
    assert "in use. Close any program" in refusal(*words)
