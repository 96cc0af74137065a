import functools
import http.server
import threading
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from support.command import cli, refusal
from support.maps import grid

import contigua


def near(longitude, latitude, crs):
    layer = grid(side=0.05, crs=4326)
    layer["geometry"] = layer.translate(longitude, latitude)
    return contigua.regionalize(layer.to_crs(crs), 2, columns="a", effort="none")


def scale_bar(result):
    """The length that the bar claims in metres, and that drawn in the axes' units."""
    axes = result.plot()
    texts = [text.get_text() for text in axes.texts if text.get_text().endswith(" km")]
    return (
        (1000 * float(texts[0][:-3]), np.ptp(axes.lines[-1].get_xdata()), axes) if texts else None
    )


@pytest.mark.parametrize("crs", ["EPSG:3395", "ESRI:102100", "EPSG:3035", "EPSG:3413", "EPSG:2263"])
def test_the_scale_bar_is_true_at_the_centre(crs):
    result = near(10, 60, crs)
    claimed, drawn, axes = scale_bar(result)
    # The squares are a quarter of a degree across, whatever the axes' units are.
    fills = gpd.GeoSeries(
        [
            shapely.Polygon(ring)
            for path in axes.collections[1].get_paths()
            for ring in path.to_polygons()
        ]
    )
    ground = abs(
        pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(10, 60, 10.25, 60.2))[0]
    )
    assert drawn * np.sqrt(ground / fills.area.sum()) == pytest.approx(claimed, rel=0.03)


@pytest.mark.parametrize("crs", ["EPSG:4087", "EPSG:6933"])
def test_a_stretched_map_has_no_scale_bar(crs):
    assert scale_bar(near(10, 60, crs)) is None


def test_pages_carry_leaflets_licence():
    result = near(10, 60, 4326)
    result.save_map("map.html")
    result.save_report("report.html")
    for name in ("map.html", "report.html"):
        page = Path(name).read_text(encoding="utf-8")
        assert "Redistributions of source code must retain" in page
        assert "CloudMade" in page


def test_openstreetmap_is_not_asked_from_a_file(visit):
    near(10, 60, 4326).save_map("map.html", basemap=True)
    assert "web server" in visit("map.html").inner_text(".contigua-no-tiles")


def tiles_asked_for(browser, address):
    page, asked = browser.new_page(), []

    def note(route):
        asked.append((route.request.url, route.request.headers.get("referer")))
        route.abort()

    page.route(lambda url: url != address, note)
    page.goto(address)
    page.wait_for_load_state("networkidle")
    credit = page.inner_text(".leaflet-control-attribution")
    page.close()
    return asked, credit


def test_a_served_page_names_itself_and_credits_openstreetmap(browser):
    near(10, 60, 4326).save_map("map.html", basemap=True)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=Path.cwd())
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        site = f"http://127.0.0.1:{server.server_port}/"
        try:
            asked, credit = tiles_asked_for(browser, site + "map.html")
        finally:
            server.shutdown()
    assert {(url.split("/")[2], referer) for url, referer in asked} == {
        ("tile.openstreetmap.org", site)
    }
    assert "OpenStreetMap contributors" in credit


def test_a_provider_can_be_named(browser):
    grid(crs=4326).to_file("in.gpkg")
    words = ["run", "in.gpkg", "-k", 2, "--effort", "none", "--map", "map.html", "--tiles"]
    assert "Did you mean 'OpenTopoMap'" in refusal(*words, "OpenTopMap")
    assert "need a key" in refusal(*words, "Thunderforest.Outdoors")
    cli(*words, "OpenTopoMap")
    asked, credit = tiles_asked_for(browser, Path("map.html").resolve().as_uri())
    assert {url.split("/")[2].split(".", 1)[1] for url, _ in asked} == {"tile.opentopomap.org"}
    assert "OpenTopoMap" in credit
