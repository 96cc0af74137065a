"""The algorithms from `qgis_process`, after either kind of install."""

import re
import shlex
import sys
import sysconfig
import zipfile
from pathlib import Path

import geopandas as gpd
import libpysal
import networkx as nx
import pytest
from support.command import cli
from support.maps import all_connected

import contigua

QUICK = {"INPUT": "counties.gpkg", "EFFORT": 2}


def run_all_four(qgis, counties):
    rook = libpysal.weights.Rook.from_dataframe(counties, use_index=True).to_networkx()

    def written(results):
        layer = gpd.read_file(results["OUTPUT"])
        assert layer.drop(columns=["region", "geometry"]).equals(counties.drop(columns="geometry"))
        assert all_connected(nx.Graph(rook), layer["region"])
        assert layer["region"].nunique() == results["REGION_COUNT"]
        return layer

    found = qgis.results(
        "regionalize", FIELDS="PctPov;PctBach", K=6, OUTPUT="six.gpkg", REPORT="six.html", **QUICK
    )
    direct = contigua.regionalize(
        counties, 6, columns=["PctPov", "PctBach"], solid=True, effort="cludia"
    )
    assert written(found)["region"].tolist() == direct.labels.tolist()
    assert found["R2"] == pytest.approx(direct.r2)
    assert "PctBach" in Path(found["REPORT"]).read_text("utf-8")

    found = qgis.results(
        "districts",
        INPUT="counties.gpkg",
        BALANCE="TotPop90",
        TOLERANCE=2,
        K=3,
        OUTPUT="three.gpkg",
        REGIONS="outlines.shp",
    )
    totals = written(found).groupby("region")["TotPop90"].sum()
    assert len(totals) == 3
    assert (totals / totals.mean() - 1).abs().max() <= 0.02
    areas = written(found).dissolve("region").area.tolist()
    assert gpd.read_file(found["REGIONS"]).area.tolist() == pytest.approx(areas)

    found = qgis.results(
        "maxp", FIELDS="PctPov", BOUND="TotPop90", FLOOR=500_000, OUTPUT="most.gpkg", **QUICK
    )
    totals = written(found).groupby("region")["TotPop90"].sum()
    assert totals.min() >= 500_000
    assert len(totals) >= 9

    found = qgis.results("check", INPUT="counties.gpkg", REPORT="links.html", LINKS="queen.gal")
    queen = libpysal.weights.Queen.from_dataframe(counties, use_index=True)
    assert f"{int(queen.s0) // 2} links, 1 piece" in found["FINDINGS"]
    assert libpysal.io.open(found["LINKS"]).read().s0 == queen.s0
    assert Path(found["REPORT"]).exists()


def unzip_into(qgis):
    cli("qgis", "--zip", "plugin.zip", "--overwrite")
    zipfile.ZipFile("plugin.zip").extractall(qgis.profile / "python" / "plugins")
    qgis.process("plugins", "enable", "contigua_qgis")


def python_with_our_libraries():
    """A Python whose new environments see every package of this one except contigua."""
    libraries = Path("libraries").absolute()
    libraries.mkdir()
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        if "contigua" not in entry.name:
            (libraries / entry.name).symlink_to(entry)
    python = Path("python").absolute()
    python.write_text(
        f'#!/bin/sh\n"{sys.executable}" "$@" || exit\n[ "$2" = venv ] || exit 0\n'
        f'cd "$3"/lib/*/site-packages && echo "{libraries}" > libraries.pth\n'
    )
    python.chmod(0o755)
    return python


def test_from_the_zip_with_a_private_environment(bare_qgis, counties):
    qgis = bare_qgis
    qgis.variables |= {"PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": "/dev/null"}
    unzip_into(qgis)
    assert "Set up contigua" in qgis.refusal("check", INPUT="counties.gpkg")
    python = Path(qgis.results("setup", PYTHON=python_with_our_libraries())["PYTHON_IN_USE"])
    imported = qgis.start(python, "-c", "import contigua; print(contigua.__file__)").stdout
    assert Path(imported).is_relative_to(qgis.profile)

    # With no index pip finds no libraries. The environment that works must outlive the attempt.
    assert "Check the network" in qgis.refusal("setup", PYTHON=sys.executable)
    run_all_four(qgis, counties)


def test_from_contigua_qgis(qgis, counties):
    # QGIS sets such variables for itself on Windows and macOS.
    Path("shadow").mkdir()
    Path("shadow/geopandas.py").write_text("raise ImportError")
    qgis.variables |= {"PYTHONPATH": str(Path("shadow").absolute())}
    run_all_four(qgis, counties)


def test_from_the_zip_with_an_existing_environment(bare_qgis, counties):
    unzip_into(bare_qgis)
    assert "no Python in" in bare_qgis.refusal("setup", ENVIRONMENT=Path.cwd())
    bare_qgis.start(sys.executable, "-m", "venv", "--without-pip", "empty")
    assert "has no contigua" in bare_qgis.refusal("setup", ENVIRONMENT="empty")
    bare_qgis.results("setup", ENVIRONMENT=sys.prefix)
    assert "159 features" in bare_qgis.results("check", INPUT="counties.gpkg")["FINDINGS"]


def test_an_error_is_our_message_and_leaves_an_earlier_output(qgis, counties):
    Path("old.gpkg").write_text("earlier")
    error = qgis.refusal("regionalize", FIELDS="PctPov", K=200, OUTPUT="old.gpkg", **QUICK)
    assert "only 159 units. Lower “Number of regions”." in error
    assert Path("old.gpkg").read_text() == "earlier"


def test_the_commands_of_the_manual(bare_qgis, counties, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(bare_qgis.home))
    monkeypatch.delenv("QGIS_CUSTOM_CONFIG_PATH", raising=False)
    Path("contigua-demo").mkdir()
    Path("counties.gpkg").rename("contigua-demo/regions.gpkg")
    page = (Path(__file__).parents[2] / "docs" / "qgis.md").read_text("utf-8")
    code = "".join(re.findall(r"^```bash\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    for line in code.replace("\\\n", "").splitlines():
        program, *words = shlex.split(line)
        {"contigua": cli, "qgis_process": bare_qgis.process}[program](*words)
    assert gpd.read_file("six.gpkg")["region"].max() == 5


def test_points_are_left_out_by_a_number_and_become_polygons(qgis, georgia):
    georgia.set_geometry(georgia.centroid).to_file("counties.gpkg")
    found = qgis.results(
        "regionalize",
        FIELDS="PctPov",
        EXCLUDE="AreaKey=13121",
        AREAS="true",
        OUTPUT="points.gpkg",
        REGIONS="zones.gpkg",
        **QUICK,
    )
    points, zones = (gpd.read_file(found[name]) for name in ("OUTPUT", "REGIONS"))
    assert points.AreaKey[points.region < 0].tolist() == [13121]
    inside = points[points.region >= 0].sjoin(zones, predicate="within")
    assert (inside.region_left == inside.region_right).sum() == 158
