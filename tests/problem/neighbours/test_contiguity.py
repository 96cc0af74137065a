import logging
import threading
from itertools import combinations

import geopandas as gpd
import libpysal
import networkx as nx
import numpy as np
import pytest
import shapely
from shapely import box
from support.maps import example, grid, links, outside, pairs

import contigua
from contigua import DataWarning, InputError, contiguity
from contigua._base import background
from contigua._options.resolving import resolve_options
from contigua._problem.neighbours.relation import build_relation
from contigua._problem.rows import Rows


def layer_of(*shapes, crs=None):
    return gpd.GeoDataFrame({"v": range(len(shapes))}, geometry=list(shapes), crs=crs)


@pytest.mark.parametrize("rule", ["queen", "rook"])
def test_a_clean_map_equals_libpysal(georgia, rule):
    layer = georgia.sample(frac=1, random_state=0).set_index(georgia.AreaKey.astype(str))
    ours, theirs = (
        contiguity(layer, rule),
        libpysal.graph.Graph.build_contiguity(layer, rook=rule == "rook"),
    )
    assert links(ours) == links(theirs)
    assert ours.unique_ids.tolist() == layer.index.tolist()
    assert (ours.sparse != theirs.sparse).nnz == 0


@pytest.mark.parametrize(("name", "pieces"), [("tokyomet262.shp", 1), ("virginia.shp", 2)])
def test_pieces_of_real_maps(name, pieces):
    assert contiguity(gpd.read_file(example(name))).n_components == pieces


@pytest.mark.parametrize("rule", ["queen", "rook"])
@pytest.mark.parametrize("angle", [0, 17, 61])
def test_bricks_share_edges_but_no_vertex(rule, angle):
    bricks = [box(x + y % 2 / 2, y, x + 1 + y % 2 / 2, y + 1) for y in range(5) for x in range(5)]
    expected = pairs(
        *((a, b) for a, b in combinations(range(25), 2) if bricks[a].intersects(bricks[b]))
    )
    turned = gpd.GeoSeries(bricks).rotate(angle, origin=(0, 0)).translate(5e5, 4e6)
    assert links(contiguity(turned, rule)) == expected


@pytest.mark.parametrize("rule", ["queen", "rook"])
@pytest.mark.parametrize(
    ("growth", "snap"), [(1e-15, 0), (-1e-15, 0), (0.001, 0), (0.03, 0), (-0.001, 0.01), (0, 0.01)]
)
@pytest.mark.parametrize("angle", [0, 30])
def test_overlaps_and_gaps_give_the_clean_grid(rule, growth, snap, angle):
    clean = grid()
    rough = gpd.GeoSeries(box(*(clean.bounds + np.array([-1, -1, 1, 1]) * growth).to_numpy().T))
    expected = libpysal.graph.Graph.build_contiguity(clean, rook=rule == "rook")
    assert links(contiguity(rough.rotate(angle, origin=(0, 0)), rule, snap=snap)) == links(expected)


@pytest.mark.parametrize(("crs", "snap"), [(3857, 0), (3857, 0.5), (4326, 60_000)])
def test_threads_find_the_links_with_prepared_shapes_of_their_own(crs, snap, monkeypatch):
    shapes = grid(6, 6).geometry.to_numpy()
    shapes[::2] = shapely.segmentize(shapes[::2], 0.1)
    shapes[7], shapes[20] = shapes[20], box(2.45, 6.4, 2.55, 7)
    shapes[30] = shapes[7]
    shapely.prepare(shapes[1])
    expected = shapely.distance(shapes[:, None], shapes) <= 0.5 * bool(snap)
    dwithin, threads, indexed = shapely.dwithin, set(), []

    def watched(first, *others):
        threads.add(threading.current_thread().name.partition("-")[0])
        indexed.extend(first[shapely.is_prepared(first)])
        return dwithin(first, *others)

    monkeypatch.setattr(background, "_SLICE", 5)
    monkeypatch.setattr(shapely, "dwithin", watched)
    settings = resolve_options({"snap": snap, "n_jobs": 2})
    relation = build_relation(Rows.of(layer_of(*shapes, crs=crs)), settings, np.ones(36, bool))
    assert np.array_equal(relation.matrix.toarray(), expected & ~np.eye(36, dtype=bool))
    assert threads == {"ThreadPoolExecutor"}
    assert indexed
    assert set(map(id, indexed)).isdisjoint(map(id, shapes))
    assert np.flatnonzero(shapely.is_prepared(shapes)).tolist() == [1]


def test_two_points_of_contact_are_no_border():
    arch = shapely.Polygon([(0, 1), (1, 2), (2, 1), (2, 3), (0, 3)])
    layer = layer_of(box(0, 0, 2, 1), arch)
    assert (links(contiguity(layer)), links(contiguity(layer, "rook"))) == (pairs((0, 1)), set())


@pytest.mark.parametrize(
    "shapes",
    [
        pytest.param(
            "MULTIPOLYGON (((0 0, -1 0, -1 1, 0 0)), ((5 0, 4 0, 4 1, 5 0)));"
            "MULTIPOLYGON (((0 0, 1 1, 0 1, 0 0)), ((5 0, 6 1, 5 1, 5 0)))",
            id="parts that start at the same two corners",
        ),
        pytest.param(
            "POLYGON ((0 0, 2 0, 1 1, 1 1, 0 0)); POLYGON ((2 1, 2 2, 1 1, 1 1, 2 1))",
            id="a corner drawn twice",
        ),
        pytest.param(
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 2 0, 1 1, 0 0)), POINT (1 5));"
            "GEOMETRYCOLLECTION (POLYGON ((2 1, 2 2, 1 1, 2 1)), POINT (1 5))",
            id="collections",
        ),
    ],
)
def test_common_vertices_need_not_be_a_common_edge(shapes):
    layer = layer_of(*shapely.from_wkt(shapes.split(";")))
    assert (links(contiguity(layer)), links(contiguity(layer, "rook"))) == (pairs((0, 1)), set())


def test_holes_parts_and_heights():
    ring = shapely.Polygon(box(0, 0, 5, 5).exterior, [box(1, 1, 4, 4).exterior])
    parts = shapely.MultiPolygon([box(1, 1, 1.5, 2), box(9, 0, 10, 1)])
    layer = layer_of(ring, box(2, 2, 3, 3), parts, shapely.force_3d(box(10, 0, 11, 1), 70))
    assert links(contiguity(layer, "rook")) == pairs((0, 2), (2, 3))


@pytest.mark.parametrize("crs", [32633, 4326, "+proj=utm +zone=33 +units=us-ft"])
def test_snap_is_in_metres(crs):
    x, y = 5e5, 66e5
    layer = layer_of(
        box(x, y, x + 100, y + 100),
        box(x + 105, y, x + 200, y + 100),
        box(x, y + 108, x + 90, y + 200),
        crs=32633,
    )
    found = [len(links(contiguity(layer.to_crs(crs), snap=snap))) for snap in (4.8, 5.2, 7.8, 8.2)]
    assert found == [0, 1, 1, 2]


def test_an_absurd_snap_is_refused():
    with pytest.raises(InputError, match="Lower snap"):
        contiguity(grid(100, 100), snap=1000)


def test_invalid_polygons_are_repaired_for_contiguity_only():
    bow_tie = shapely.Polygon([(1, 0), (2, 1), (2, 0), (1, 1)])
    layer = layer_of(box(0, 0, 1, 1), bow_tie, box(2, 0, 3, 1))
    result = contigua.regionalize(layer, 1, weights="rook")
    assert any("Repaired 1 invalid polygon" in notice for notice in result.notices)
    assert layer.geometry[1] is bow_tie
    assert result.regions.area[0] == 2.5


def test_a_real_map_with_invalid_polygons():
    tracts = gpd.read_file(outside("maps/NY8_utm18.gpkg"))
    result = contigua.regionalize(tracts, 4, columns="Z", weights="rook", effort="none")
    assert any("Repaired 5 invalid" in notice for notice in result.notices)
    assert not shapely.is_prepared(tracts.geometry.to_numpy()).any()


def test_empty_geometries_are_named():
    layer = grid()
    layer.loc[[3, 7], "geometry"] = [None, shapely.Polygon()]
    with pytest.raises(InputError, match=r"empty in 2 rows: Cell 3 \[3\], Cell 7"):
        contigua.regionalize(layer, 2)
    assert contigua.regionalize(layer, 2, missing="drop", effort="none").labels[
        [3, 7]
    ].tolist() == [-1, -1]
    with pytest.warns(DataWarning, match="Cell 3"):
        assert contiguity(layer).isolates.tolist() == [3, 7]


@pytest.mark.parametrize("thin", ["centroid", "boundary"])
def test_points_and_lines_take_given_weights(thin):
    layer = grid()
    reduced = layer.set_geometry(getattr(layer, thin))
    result = contigua.regionalize(reduced, 3, weights=contiguity(layer), effort="none")
    assert result.labels.equals(contigua.regionalize(layer, 3, effort="none").labels)
    result.save_map("map.png")
    result.save_report("report.html")


@pytest.mark.parametrize("seed", range(5))
def test_islands_are_joined_by_a_minimum_spanning_tree(seed, caplog):
    corners = np.random.default_rng(seed).uniform(0, 20, (40, 2))
    layer = layer_of(*box(*corners.T, *(corners + 1.5).T))
    everything = nx.Graph()
    everything.add_weighted_edges_from(
        (a, b, layer.geometry[a].distance(layer.geometry[b])) for a, b in combinations(range(40), 2)
    )
    expected = pairs(
        *((a, b) for a, b, gap in nx.minimum_spanning_tree(everything).edges(data="weight") if gap)
    )
    with caplog.at_level(logging.INFO, "contigua"):
        added = links(contiguity(layer, islands="link")) - links(contiguity(layer))
    assert added == expected
    assert caplog.text.count("Added the link") == len(added)


def test_equal_crossings_do_not_depend_on_row_order():
    layer = grid().set_geometry(grid().scale(0.5, 0.5))
    shuffled = layer.sample(frac=1, random_state=0)
    assert links(contiguity(layer, islands="link")) == links(contiguity(shuffled, islands="link"))


def test_crossings_go_over_the_antimeridian():
    layer = layer_of(box(177, 0, 179, 1), box(-179, 0, -177, 1), box(0, 0, 170, 1), crs=4326)
    assert links(contiguity(layer, islands="link")) == pairs((0, 1), (0, 2))


def test_ferries_and_barriers():
    options = {
        "id": "key",
        "add_links": [(1, "003")],
        "remove_links": [("002", "001")],
        "islands": "link",
    }
    assert links(contiguity(grid(1, 3), **options)) == pairs(("001", "003"), ("002", "003"))
    notices = contigua.agglomerate(grid(1, 3), **options).notices
    assert "Added the link Cell 0 [001] – Cell 2 [003]." in notices
    assert "Removed the link Cell 1 [002] – Cell 0 [001]." in notices
    with pytest.warns(DataWarning, match="no link"):
        contiguity(grid(1, 3), remove_links=[(0, 2)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"add_links": [(0, 77)]}, "not in the data: 77"),
        ({"add_links": [(1, 1)]}, "two different units"),
        ({"add_links": (0, 1)}, "list of pairs"),
        ({"snap": -1}, "0 or more"),
        ({"islands": "sink"}, "'keep', 'link', 'drop'"),
        ({"rule": "bishop"}, "'queen', 'rook'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        contiguity(grid(), **options)
