"""Perimeters that are added up agree with those of dissolved shapes."""

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from support.maps import grid
from support.problems import problem_of

from contigua import evaluate
from contigua._result.outlines import dissolve


def added_up(layer, labels, **options):
    problem = problem_of(layer, criterion="border", **options)
    outlines, labels = problem.outlines, np.asarray(labels)[problem.order]
    shared = outlines.shared.matrix()
    assert (shared != shared.T).nnz == 0
    assert (shared.sum(axis=1) <= outlines.perimeters).all()
    open_lengths = outlines.perimeters - outlines.shared.inside(labels).matrix().sum(axis=1)
    return 4 * np.pi * np.bincount(labels, outlines.areas) / np.bincount(labels, open_lengths) ** 2


def dissolved(layer, labels):
    shapes = dissolve(layer.geometry.to_numpy(), labels, labels.max() + 1)
    if not (layer.crs and layer.crs.is_geographic):
        return 4 * np.pi * shapely.area(shapes) / shapely.length(shapes) ** 2
    globe = pyproj.Geod(ellps="WGS84")
    areas = [globe.geometry_area_perimeter(one)[0] for one in shapely.orient_polygons(shapes)]
    rings = (shapely.get_rings(shapely.get_parts(one)) for one in shapes)
    return (
        4 * np.pi * np.array(areas) / np.square([sum(map(globe.geometry_length, r)) for r in rings])
    )


def test_the_reported_score_ignores_hairline_gaps():
    layer = grid(4, 4)
    layer = layer.set_geometry(layer.buffer(-1e-6, join_style="mitre"))
    found = evaluate(layer, np.zeros(16), snap=1e-4).by_region.compactness
    assert found.item() == pytest.approx(np.pi / 4, rel=1e-3)


@pytest.mark.parametrize("crs", [26916, 4326, 2240])
def test_counties_in_any_crs(georgia, crs):
    layer, labels = georgia.to_crs(crs), np.random.default_rng(0).integers(3, size=159)
    assert added_up(layer, labels) == pytest.approx(dissolved(layer, labels), rel=1e-7)


@pytest.mark.parametrize("crs", [None, 4326])
def test_bricks_holes_and_unequal_vertices(crs):
    bricks = [
        shapely.box(x + y % 2 / 2, 60 + y, x + y % 2 / 2 + 1, 61 + y).segmentize(1 / (1 + x))
        for y in range(3)
        for x in range(3)
    ]
    hole = shapely.box(0.2, 60.2, 0.4, 60.4)
    layer = gpd.GeoDataFrame(geometry=[bricks[0] - hole, *bricks[1:], hole], crs=crs)
    for labels in np.array([[0, 0, 1, 0, 1, 1, 0, 1, 1, 0], [0, 1, 1, 0, 0, 1, 0, 0, 0, 1]]):
        close = 1e-3 if crs else 1e-9  # A parallel is not the shortest way between its ends.
        assert added_up(layer, labels) == pytest.approx(dissolved(layer, labels), rel=close)


@pytest.mark.filterwarnings("ignore::contigua.DataWarning")
@pytest.mark.parametrize("crs", [32631, 4326])
@pytest.mark.parametrize(("fault", "snap"), [("overlap", 0), ("gap", 30), ("jitter", 0)])
def test_borders_that_do_not_quite_fit(fault, snap, crs):
    clean = grid(6, 6, 32631, side=1000.0)
    clean.geometry = clean.translate(5e5, 6.6e6)
    rng, labels = np.random.default_rng(0), np.arange(36) % 6 // 2
    rough = {
        "overlap": clean.buffer(5),
        "gap": clean.buffer(-5),
        "jitter": clean.buffer(2, join_style="mitre").map(
            lambda shape: shapely.Polygon(shape.exterior.coords[:4] + rng.uniform(-3, 3, (4, 2)))
        ),
    }[fault]
    found = added_up(clean.set_geometry(rough).to_crs(crs), labels, snap=snap)
    assert found == pytest.approx(dissolved(clean, labels), rel=0.07)


@pytest.mark.filterwarnings("ignore::contigua.DataWarning")
def test_stacked_shapes_share_no_more_than_they_have():
    layer = grid(3, 3).iloc[[*range(9), 4, 4, 3]].reset_index(drop=True)
    assert np.isfinite(added_up(layer, np.zeros(12, int))).all()


@pytest.mark.filterwarnings("ignore::contigua.DataWarning")
def test_shapes_apart_share_nothing():
    layer = grid(1, 3).iloc[[0, 2]]
    assert added_up(layer, [0, 0], weights="delaunay") == pytest.approx(np.pi / 8)
