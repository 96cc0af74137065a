"""The polygons around points and lines tile the ground, and each holds its own units."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
from matplotlib import pyplot
from scipy.spatial import KDTree
from support.command import cli
from support.maps import halves

import contigua

RNG = np.random.default_rng(0)
CLOUD = RNG.random((300, 2))
LATTICE = np.column_stack(np.divmod(np.arange(400), 20)) / 20


def points(xy, crs=None):
    return gpd.GeoDataFrame({"a": RNG.random(len(xy))}, geometry=shapely.points(xy), crs=crs)


def saved(layer, k=4, **options):
    result = contigua.regionalize(layer, k, **{"columns": "a", "effort": "none"} | options)
    result.save_regions("areas.parquet", areas=True, overwrite=True)
    return result, gpd.read_parquet("areas.parquet")


LAYERS = {
    "projected": points(CLOUD * 900 + (5e5, 4e6), 32616),
    "lattice": points(LATTICE * 200 + (5e5, 4e6), 32616),
    "degrees": points(CLOUD * 0.01 + (18, 69), 4326),
    "antimeridian": points(np.c_[(CLOUD[:, 0] * 8 + 356) % 360 - 180, CLOUD[:, 1] - 17], 4326),
    "globe": points(CLOUD * (360, 170) - (180, 85), 4326),
    "repeated": points(CLOUD[RNG.integers(9, size=80)]),
    "in a line": points(np.c_[range(20), range(20)]),
    "at one place": points(np.ones((6, 2))),
}


@pytest.mark.parametrize("name", LAYERS)
def test_the_areas_tile_the_ground_and_hold_their_points(name):
    layer = LAYERS[name]
    result, areas = saved(layer, 6)
    shapes = areas.geometry.to_numpy()
    assert areas.crs == layer.crs
    assert areas["size"].tolist() == result.summary()["size"].tolist()
    assert set(areas.geom_type) <= {"Polygon", "MultiPolygon"}
    assert shapely.is_valid(shapes).all()
    assert shapely.area(shapes).min() > 0
    ground = shapely.union_all(shapes)
    assert shapely.area(shapes).sum() == pytest.approx(ground.area, rel=1e-9)
    assert not shapely.get_num_interior_rings(shapely.get_parts(ground)).any()
    slack = 1e-9 if name in ("repeated", "at one place") else 0
    assert shapely.dwithin(shapes[result.labels], layer.geometry.to_numpy(), slack).all()
    if name == "antimeridian":
        assert ground.area < 12
        assert ground.bounds[::2] == (-180, 180)


@pytest.mark.parametrize("name", ["projected", "degrees"])
def test_each_place_belongs_to_the_nearest_point(name):
    layer = LAYERS[name]
    result, areas = saved(layer, 12, exclude=[0, 1])
    kept = layer[2:].to_crs(layer.estimate_utm_crs())
    probes = gpd.GeoSeries([kept.union_all().convex_hull], crs=kept.crs).sample_points(300, rng=0)
    probes = probes.explode()
    nearest = KDTree(kept.get_coordinates()).query(probes.get_coordinates())[1]
    own = areas.geometry.to_numpy()[result.labels.to_numpy()[2:][nearest]]
    assert shapely.covers(own, probes.to_crs(layer.crs).to_numpy()).mean() > 0.99
    assert areas.to_crs(kept.crs).area.sum() < 1.2 * kept.union_all().convex_hull.area


def test_lines_lie_in_their_areas():
    corners = [(x, y) for x in range(5) for y in range(5)]
    streets = [[(x, y), (x + dx, y + 1 - dx)] for x, y in corners for dx in (0, 1)]
    layer = gpd.GeoDataFrame({"a": RNG.random(50)}, geometry=shapely.linestrings(streets))
    result, areas = saved(layer)
    own = areas.geometry.to_numpy()[result.labels]
    assert shapely.length(shapely.difference(layer.geometry.to_numpy(), own)).max() < 1e-6
    assert areas.area.sum() == pytest.approx(areas.union_all().area)


def test_polygons_stay_as_they_are_and_a_table_says_so():
    result, areas = saved(halves(), 2, columns="income")
    assert areas.geom_equals(result.regions.geometry).all()
    with pytest.warns(contigua.DataWarning, match="Ignored areas"):
        result.save_regions("areas.csv", areas=True)


def test_the_command_writes_them_and_the_maps_shade_them():
    layer = halves().set_geometry(halves().centroid)
    layer.to_parquet("in.parquet")
    run = "run in.parquet -k 2 -c income --effort none --regions zones.gpkg --areas --map map.html"
    cli(*run.split())
    zones = gpd.read_file("zones.gpkg")
    assert zones.area.tolist() == pytest.approx([18e6] * 2, rel=0.01)
    assert len(re.findall(r'"areas":\[\[2,', Path("map.html").read_text(encoding="utf-8"))) == 1
    ax = contigua.regionalize(layer, 2, columns="income", effort="none").plot()
    shaded = [shapely.Polygon(path.vertices) for path in ax.collections[0].get_paths()]
    assert shapely.equals(shaded, zones.geometry.to_numpy()).all()
    assert shapely.box(*ax.viewLim.extents).covers(zones.union_all())
    pyplot.close("all")
