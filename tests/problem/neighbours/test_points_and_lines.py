from itertools import combinations

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from pyproj import Geod
from scipy.spatial import ConvexHull, Delaunay
from scipy.spatial.distance import pdist, squareform
from support.maps import are_the_halves, grid, halves, links, pairs

import contigua
from contigua import InputError, contiguity

RULES = ["delaunay", "knn=3", "knn=6", "distance=1500"]


def points(coordinates, crs=None):
    return gpd.GeoSeries(shapely.points(coordinates), crs=crs)


def sides(triangles):
    return pairs(*(side for corners in triangles.tolist() for side in combinations(corners, 2)))


def nearest(distances, k):
    return pairs(*((a, b) for a, row in enumerate(distances) for b in np.argsort(row)[1 : k + 1]))


def within(distances, reach):
    return pairs(*zip(*np.nonzero(np.triu(distances <= reach, 1)), strict=True))


def test_on_a_plane():
    xy = np.random.default_rng(0).uniform(0, 10, (60, 2))
    distances = squareform(pdist(xy))
    assert links(contiguity(points(xy), "delaunay")) == sides(Delaunay(xy).simplices)
    assert links(contiguity(points(xy), "knn=4")) == nearest(distances, 4)
    assert links(contiguity(points(xy), "distance=1.5")) == within(distances, 1.5)


@pytest.mark.parametrize("crs", [4326, 3857])
def test_on_the_ground_across_the_antimeridian(crs):
    rng = np.random.default_rng(1)
    east, north = (rng.uniform(176, 184, 50) + 180) % 360 - 180, rng.uniform(68, 71, 50)
    layer = points(np.column_stack((east, north)), 4326).to_crs(crs)
    ends = np.broadcast_arrays(east[:, None], north[:, None], east, north)
    distances = Geod(ellps="WGS84").inv(*(end.copy() for end in ends))[2]
    assert links(contiguity(layer, "knn=3")) == nearest(distances, 3)
    assert links(contiguity(layer, "distance=60000")) == within(distances, 60_000)
    # On a sphere, the Delaunay triangles are the upper faces of the hull.
    x, y = np.radians([east, north])
    hull = ConvexHull(np.column_stack((np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y))))
    found = links(contiguity(layer, "delaunay"))
    assert sides(hull.simplices[hull.equations[:, 3] < 0]) <= found <= sides(hull.simplices)


def test_a_distance_is_in_metres_and_inclusive():
    centres = halves().centroid
    assert len(links(contiguity(centres, "distance=1000"))) == 60
    feet = centres.to_crs("+proj=utm +zone=16 +units=us-ft")
    assert len(links(contiguity(feet, "distance=1420"))) == 110


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("crs", [32616, 4326])
def test_ties_and_coincident_points_in_any_row_order(rule, crs):
    layer = halves().iloc[[*range(36), 8, 8, 20]].assign(UID=range(39)).reset_index(drop=True)
    layer = layer.set_geometry(layer.centroid).to_crs(crs)
    graph = contiguity(layer, rule, id="UID")
    for seed in range(3):
        shuffled = layer.sample(frac=1, random_state=seed).reset_index(drop=True)
        assert links(contiguity(shuffled, rule, id="UID")) == links(graph)
    around = [{row, *graph.neighbors[row]} for row in (8, 36, 37)]
    assert around[0] == around[1] == around[2] > {8, 36, 37}


@pytest.mark.parametrize("crs", [None, 4326])
@pytest.mark.parametrize("count", [1, 2, 3, 9])
def test_few_points_and_points_in_a_line(count, crs):
    line = points([(5, at) for at in range(count)], crs)
    assert links(contiguity(line)) >= pairs(*nx.path_graph(count).edges)
    assert len(links(contiguity(line, "knn=20"))) == count * (count - 1) / 2
    assert len(links(contiguity(points([(1, 1)] * count, crs)))) == count * (count - 1) / 2


def test_points_get_delaunay_neighbours_and_a_notice():
    layer = halves().set_geometry(halves().centroid)
    result = contigua.regionalize(layer, 2, columns="income", effort="none", solid=True)
    assert are_the_halves(result.labels)
    assert "Delaunay" in result.notices[0]
    assert result.to_dict()["settings"]["weights"] == "delaunay"


def test_a_dropped_point_leaves_no_hole():
    layer = gpd.GeoDataFrame({"v": [1, None, 2, 5]}, geometry=points([(x, 0) for x in range(4)]))
    result = contigua.regionalize(layer, 2, missing="drop", effort="none")
    assert result.labels.tolist() == [0, -1, 0, 1]


def test_polygons_are_linked_by_their_centres():
    assert links(contiguity(grid(), "distance=1")) == links(contiguity(grid(), "rook"))


@pytest.mark.parametrize("rule", ["queen", "rook"])
def test_lines_that_meet(rule):
    ends = [(0, 0, 2, 0), (2, 0, 2, 2), (1, 0, 1, -1), (1.5, 1, 3, 1), (3.1, 1, 4, 1)]
    lines = gpd.GeoSeries(shapely.linestrings(np.reshape(ends, (-1, 2, 2))))
    assert links(contiguity(lines, rule)) == pairs((0, 1), (0, 2), (1, 3))
    assert links(contiguity(lines, rule, snap=0.2)) == pairs((0, 1), (0, 2), (1, 3), (3, 4))
    layer = gpd.GeoDataFrame({"v": [1, 1, 1, 9, 5]}, geometry=lines)
    result = contigua.regionalize(layer, 3, weights=rule, solid=True, effort="none")
    assert result.labels.tolist()[:3] == [0, 0, 0]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("knn", "as in knn=6"),
        ("knn=2.5", "whole number"),
        ("distance=2km", "plain number"),
        ("distance=-1.5", "above 0"),
        ("delauney", "Did you mean 'delaunay'"),
        ("distance=1000", "million links. Give a shorter distance"),
    ],
)
def test_refusals(weights, message):
    with pytest.raises(InputError, match=message):
        contiguity(points(np.random.default_rng(0).random((8000, 2))), weights)


@pytest.mark.parametrize("rule", ["knn=6", "delaunay", "distance=20000"])
@pytest.mark.parametrize(("crs", "scale"), [(4326, 1), (32631, 1e5)])
def test_places_one_float_apart_are_one(rule, crs, scale):
    places = np.random.default_rng(0).uniform((5, 50), (6, 51), (60, 2)) * scale

    def linked(twins):
        points = gpd.GeoSeries(shapely.points(np.vstack([places, twins])), crs=crs)
        return links(contigua.contiguity(points, rule))

    assert linked(np.nextafter(places, np.inf)) == linked(places)
