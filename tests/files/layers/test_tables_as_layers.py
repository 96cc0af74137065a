"""Tables with coordinates or well-known text; and rasters, which are no layers."""

import re
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from support.command import cli, facts, refusal
from support.maps import are_the_halves, halves

import contigua
from contigua import InputError, read_layer

RUN = ("run", "in.csv", "-k", 2, "--effort", "none", "--id", "UID")


def table(x, y, crs=4326):
    centres = halves().centroid.to_crs(crs)
    return pd.DataFrame(halves()[["UID", "income"]]).assign(**{x: centres.x, y: centres.y})


@pytest.mark.parametrize(
    ("names", "form"),
    [(("Longitude", "Latitude"), {}), (("lng", "LAT"), {"sep": ";", "decimal": ","})],
)
def test_longitude_and_latitude(names, form):
    table(*names).to_csv("in.csv", index=False, **form)
    assert facts(*RUN, "-o", "out.gpkg")["columns"] == ["income"]
    assert are_the_halves(read_layer("out.gpkg").region)
    for name in ("in.csv", "out.gpkg"):
        assert read_layer(name).to_crs(32616).distance(halves().centroid).max() < 1e-3


def test_projected_coordinates():
    table("x", "y", 32616).to_csv("in.csv", index=False)
    assert "needs shapes" in refusal(*RUN)
    assert facts("check", "in.csv", "--crs", 32616, "--weights", "distance=1000")["links"] == 60
    assert read_layer("in.csv").crs is None


@pytest.mark.parametrize("name", ["geometry", "WKT"])
def test_well_known_text(name):
    written = halves().to_wkt().rename(columns={"geometry": name})
    written.assign(centre=halves().centroid.to_wkt()).to_csv("in.csv", index=False)
    assert (
        read_layer("in.csv").geom_equals(halves().geometry.set_crs(None, allow_override=True)).all()
    )
    cli(*RUN, "-c", "income", "--crs", 32616, "-o", "out.csv", "-o", "out.gpkg")
    assert pd.read_csv("out.csv")[name].tolist() == written[name].tolist()
    assert are_the_halves(read_layer("out.gpkg").region)


def test_the_crs_of_well_known_text():
    Path("a.csv").write_text("v,geom\n1,SRID=3857;POINT (1 2)\n2,\n")
    assert (read_layer("a.csv").crs, read_layer("a.csv").geometry[1]) == (3857, None)
    Path("a.prj").write_text(halves().crs.to_wkt())
    assert read_layer("a.csv").crs == 32616


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("v,lon,lat\n1,35,-120\n2,36,-80\n", r"no longitude and latitude in 1 row \(0\)"),
        ("v,lon,lat\n1,35°W,12\n2,36,13\n", "holds '35°W', in row 0"),
        ("v,wkt\n1,POINT (1 2)\n2,POINT (1\n", r"not well-known text in 1 row \(1\)"),
    ],
)
def test_faulty_shapes_stop_only_what_needs_them(text, message):
    Path("in.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_layer("in.csv")
    assert re.search(message, cli(*RUN[:-2], "-c", "v", "--weights", "none").stderr)


def test_given_weights_leave_coordinates_among_the_columns():
    table("lon", "lat").to_csv("in.csv", index=False)
    assert facts(*RUN, "--weights", "none")["columns"] == ["income", "lon", "lat"]


@pytest.mark.parametrize("name", ["dem.tif", "dem.dat", "dem.zip", "dem.gpkg"])
def test_a_raster_is_named(name):
    Image.fromarray(np.ones((4, 4), np.float32)).save("dem.tif")
    Path("dem.dat").write_bytes(Path("dem.tif").read_bytes())
    with zipfile.ZipFile("dem.zip", "w") as archive:
        archive.write("dem.tif")
    with closing(sqlite3.connect("dem.gpkg")) as database:
        database.executescript("CREATE TABLE gpkg_contents AS SELECT 'tiles' AS data_type")
    assert re.search("is a raster.*'Rasters' in the guide", refusal("check", name))


def recipe(heading, **names):
    guide = (Path(__file__).parents[3] / "docs" / "guide.md").read_text(encoding="utf-8")
    exec(re.search(rf"(?s)## {heading}\n.*?```python\n(.*?)```", guide)[1], names)
    return names


def test_the_recipe_for_rasters():
    cells = recipe("Rasters", contigua=contigua)["cells"]
    assert (cells.region == (cells.value < 10)).all()
    assert cells.total_bounds.tolist() == [500_000, 3_999_910, 500_120, 4_000_000]
    assert cells.geometry[0].bounds == (500_000, 3_999_970, 500_030, 4_000_000)


def test_the_recipe_for_long_tables(georgia):
    joined = recipe("Long tables", contigua=contigua, counties=georgia)["by_year"]
    assert (joined.rate_2020 == georgia.AreaKey % 7 + 1).all()
