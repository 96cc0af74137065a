from itertools import combinations
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from matplotlib import image, pyplot
from matplotlib.colors import to_hex
from matplotlib.text import Text
from support.maps import COUNTIES, GEORGIA, grid, links, outside, speck_and_plains

import contigua
from contigua import InputError
from contigua._drawing.colours import ALIKE, colours_for, contrasts, region_colours
from contigua._drawing.projection import web_canvas
from contigua._drawing.scene import scene_of, simplified


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def result(georgia):
    return contigua.regionalize(georgia, 6, columns=GEORGIA, effort="none")


def test_hairline_gaps_are_not_drawn_as_borders_but_lakes_are():
    shapes = grid(5, 5).geometry.copy()
    shapes[6] = shapes[6].buffer(-1e-5, join_style="mitre").union(shapely.box(1, 1, 2, 1.5))
    shapes = shapes.drop(18)
    region, _ = scene_of(web_canvas(shapes, None), np.zeros(24, int)).regions
    assert region.length / shapely.envelope(region).length == pytest.approx(24 / 20)


def texts(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("k", "weights"), [(8, "queen"), (13, "rook"), (60, "queen"), (159, "queen"), (40, None)]
)
def test_touching_regions_never_look_alike(georgia, k, weights):
    result = contigua.regionalize(georgia, k, columns=GEORGIA, weights=weights, effort="none")
    colours = [to_hex(colour) for colour in result.plot().collections[0].get_facecolors()[:k]]
    touching = [result.labels[list(pair)].tolist() for pair in links(contigua.contiguity(georgia))]
    seen = contrasts(colours)
    assert min(seen[a, b] for a, b in touching if a != b) > (ALIKE if weights else 0.09)
    assert all(colour in result.explore().get_root().render() for colour in colours[:3])


@pytest.mark.slow
def test_colours_never_run_out():
    assert len(set(colours_for(40, dict.fromkeys(combinations(range(40), 2), 1.0)))) == 40


def test_contrast_is_that_of_a_colour_blind_reader():
    seen = contrasts(["#cc4444", "#667744", "#4444cc"])
    assert seen[0, 1] < 0.15 < 0.5 < seen[0, 2]


def test_simplified_borders_stay_shared(georgia):
    shapes = georgia.geometry.to_numpy()
    thinned = simplified(shapes, 5000)
    assert (
        shapely.get_num_coordinates(thinned).sum()
        <= 5000
        < shapely.get_num_coordinates(shapes).sum()
    )
    assert shapely.coverage_is_valid(thinned)
    assert shapely.get_num_interior_rings(shapely.union_all(thinned)) == 0


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_pictures_with_dollars_in_the_title(result, name, start):
    result.save_map(name, title=r"From $5 to $\nonsense{ in Łódź, Москва")
    assert Path(name).read_bytes().startswith(start)
    assert pyplot.get_fignums() == []


def test_size_and_resolution(result):
    result.save_map("a.png", size=(4, 3), dpi=50)
    assert image.imread("a.png").shape[:2] == (150, 200)


@pytest.mark.parametrize(("k", "shape"), [(3, (4, 12)), (50, (4, 15)), (50, (15, 5))])
def test_title_and_legend_fit_the_figure(k, shape):
    axes = contigua.regionalize(grid(*shape, crs=32633), k, effort="none").plot()
    axes.figure.draw_without_rendering()
    corners = axes.get_tightbbox().corners()
    assert all(axes.figure.bbox.contains(*corner) for corner in corners)
    assert len(axes.get_legend().get_texts()) == k


@pytest.mark.parametrize("crs", [26916, 4326, 3857, 2240])
def test_the_scale_bar_is_true(georgia, crs):
    axes = contigua.regionalize(georgia.to_crs(crs), 2, columns=GEORGIA, effort="none").plot()
    assert "100 km" in texts(axes)
    metres = np.ptp(georgia.total_bounds[::2]) * 1.02
    assert np.ptp(axes.lines[0].get_xdata()) / np.ptp(axes.get_xlim()) == pytest.approx(
        1e5 / metres, rel=0.03
    )


def test_no_scale_bar_without_a_crs_and_the_view_is_kept():
    axes = contigua.regionalize(grid(), 3, effort="none").plot(view=(1, 1, 3, 2))
    assert (len(axes.lines), axes.get_xlim()) == (0, (1, 3))


def test_labels_stand_inside_their_regions(result):
    labels = [text for text in result.plot().texts if text.get_text().isdigit()]
    assert [result.regions.contains(shapely.Point(text.xy)).idxmax() for text in labels] == list(
        range(6)
    )


def test_the_web_is_used_only_on_request(result):
    assert 'src="http' not in result.explore().get_root().render()
    assert "tile.openstreetmap" not in result.explore().get_root().render()
    assert "tile.openstreetmap" in result.explore(basemap=True).get_root().render()
    assert "<iframe" in result._repr_html_()


def test_the_counties_stay_under_3_mb():
    layer = gpd.read_file(outside("maps/natregimes.shp"))
    contigua.regionalize(layer, 50, columns=COUNTIES, effort="cludia").save_map(
        "map.html", links=True, start=True
    )
    assert Path("map.html").stat().st_size < 3e6


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda r: r.save_map("a.jpg"), "End the name"),
        (lambda r: r.save_map("a.png", size=(800, 600)), "inches"),
        (lambda r: r.explore(basemap=True), "needs data with a CRS"),
        (lambda r: r.plot(view=(3, 0, 1, 1)), "west, south"),
        (lambda r: r.plot(view=(30, 0, 40, 1)), "outside the map"),
        (lambda r: r.explore(stability=[1, 2]), "stability"),
        (lambda r: contigua.regionalize(np.eye(3), 2, weights=None).plot(), "no shapes"),
    ],
)
def test_refusals(draw, message):
    with pytest.raises(InputError, match=message):
        draw(contigua.regionalize(grid(), 2, effort="none"))


def test_the_toys_interval_is_shaded_from_2_to_4():
    axes = contigua.agglomerate(
        [[0], [2], [4], [7]], weights=None, scale=None, linkage="average"
    ).plot()
    (band,) = axes.collections
    assert band.get_paths()[0].get_extents().intervalx.tolist() == [2, 4]


def test_a_large_tree_is_folded_with_its_cut_and_reversals_marked(georgia):
    tree = contigua.agglomerate(
        georgia.assign(name="$a_{" + georgia.AreaKey.astype(str) + "$"),
        columns=GEORGIA,
        linkage="centroid",
    )
    axes = tree.plot(k=7, max_leaves=25)
    axes.figure.draw_without_rendering()
    tips = [label.get_text() for label in axes.get_yticklabels()]
    assert len(tips) == 25
    assert sum(int(tip.split()[0]) if "units" in tip else 1 for tip in tips) == 159
    assert sum(line.get_marker() == "o" for line in axes.lines) == 7
    assert "Reversal" in [text.get_text() for text in axes.get_legend().get_texts()]
    boxes = [label.get_window_extent() for label in axes.get_yticklabels()]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_forest_of_many_trees_says_what_it_hides():
    axes = contigua.agglomerate(np.arange(200.0)[:, None] ** 2, weights=nx.empty_graph(200)).plot()
    assert "200 trees; 175 units" in axes.get_xlabel()


@pytest.mark.parametrize("k", [20, 50])
def test_regions_that_come_close_do_not_share_a_colour(georgia, k):
    result = contigua.regionalize(georgia, k, columns=GEORGIA, effort="none")
    colours = [to_hex(colour) for colour in result.plot().collections[0].get_facecolors()]
    shapes = result.regions.geometry
    gaps = [
        shapes[a].distance(shapes[b])
        for a, b in combinations(range(k), 2)
        if colours[a] == colours[b]
    ]
    assert min(gaps) > 0.4 * np.sqrt(shapes.area.mean())


@pytest.mark.parametrize(("k", "named"), [(8, False), (8, True), (60, False), (60, True)])
def test_labels_never_overlap_and_lie_inside_or_on_a_leader(georgia, k, named):
    result = contigua.regionalize(georgia, k, columns=GEORGIA, effort="none")
    names = [f"Upper $district {at}$" for at in range(k)]
    axes = (result.named(names) if named else result).plot()
    axes.figure.set_size_inches(7, 6)
    axes.figure.draw_without_rendering()
    labels = [text for text in axes.texts if text.get_fontweight() == "bold"]
    assert all(label.get_visible() for label in labels)
    boxes = [Text.get_window_extent(label) for label in labels]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    for shape, label, box in zip(result.regions.geometry, labels, boxes, strict=True):
        covered = shapely.box(*box.transformed(axes.transData.inverted()).extents)
        assert label.arrow_patch.get_visible() or (covered & shape).area > 0.8 * covered.area
    if named and k == 8:
        assert [" ".join(label.get_text().split()) for label in labels] == names


def test_the_legend_says_what_sets_regions_apart_where_there_is_room(result):
    first = result.to_dict()["regions"][0]

    def entry(axes):
        return " ".join(axes.get_legend().get_texts()[0].get_text().split())

    assert (
        entry(result.named({0: "Plain"}).plot())
        == f"0 Plain ({first['size']}) {first['description']}"
    )
    assert entry(result.plot(pyplot.subplots(figsize=(3, 3))[1])) == f"0 ({first['size']})"


def test_a_region_too_small_to_see_gets_a_dot_of_its_colour():
    result = contigua.regionalize(speck_and_plains(), 3, effort="none")
    axes = result.plot()
    axes.figure.draw_without_rendering()
    (dot,) = [patch for patch in axes.patches if patch.get_visible()]
    assert dot.center == pytest.approx((500, 500), abs=1)
    assert (
        to_hex(dot.get_facecolor()) == region_colours(result._partition)[result.labels[1]].lower()
    )


def test_a_label_goes_to_the_part_that_is_largest_on_the_ground():
    polar, tropical = shapely.box(-100, -88, 100, -70), shapely.box(-20, -20, 20, 20)
    canvas = web_canvas(gpd.GeoSeries([polar, tropical], crs=4326), None)
    assert scene_of(canvas, np.zeros(2, int)).anchors[0] == pytest.approx((0, 0), abs=1)
