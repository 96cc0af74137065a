import datetime
from pathlib import Path

import folium
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.command import cli
from support.maps import GEORGIA, grid, outside, speck_and_plains

import contigua

HOSTILE = (
    "</script><img src=x onerror=alert(1)>`${alert(2)}` {% x {{ y }} <!-- $a^$ 東京 'q\" &amp;"
)


def point_at(page, element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x - 1, y)
    page.mouse.move(x, y)
    return x, y


@pytest.mark.parametrize("product", ["save_map", "save_report"])
@pytest.mark.parametrize(
    ("crs", "side", "width"),
    [(None, 1e-3, 1100), (None, 1e6, 390), (4326, 0.1, 1100), (32633, 500, 390)],
)
def test_draws_hovers_and_clicks_with_text_kept_as_text(visit, product, crs, side, width):
    layer = (
        grid(crs=crs, side=side)
        .rename(columns={"a": HOSTILE})
        .assign(day=datetime.date(2020, 1, 1))
    )
    layer.loc[7, "name"] = "unit " + HOSTILE
    result = contigua.regionalize(layer, 3, add_links=[(7, 19)], effort="cludia")
    getattr(result, product)("page.html", title="title " + HOSTILE)
    page = visit("page.html", width)
    frame = page.frame_locator("iframe") if product == "save_report" else page
    assert page.title() == page.locator("h1").text_content() == "title " + HOSTILE
    assert frame.locator("path.contigua-region").count() == 3
    entries = frame.locator(".contigua-legend li").all_text_contents()
    assert [entry[: entry.index(")") + 1] for entry in entries] == [
        f"{r}({n})" for r, n in result.summary()["size"].items()
    ]
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    x, y = point_at(page, frame.locator("path.contigua-unit").nth(7))
    assert frame.locator(".leaflet-tooltip b").last.text_content() == "unit " + HOSTILE
    assert f"{layer.b[7]:,.0f}" in frame.locator(".leaflet-tooltip").last.text_content()
    page.mouse.click(x, y)
    popup = frame.locator(".leaflet-popup-content").text_content()
    assert f"Region {result.labels[7]}" in popup
    assert HOSTILE in popup
    if product == "save_report":
        assert page.locator("li", has_text="Added the link unit " + HOSTILE).count() == 1


def test_the_report_prints_its_static_map(visit):
    cli("demo", "--out", "demo")
    page = visit("demo/report.html")
    assert page.locator("h2").all_text_contents() == [
        "What was asked",
        "What came out",
        "Regions",
        "Profiles",
        "Method",
        "Technical measures",
        "Tree",
    ]
    assert (page.locator("iframe").is_visible(), page.locator("img.map").is_visible()) == (
        True,
        False,
    )
    page.emulate_media(media="print")
    assert (page.locator("iframe").is_visible(), page.locator("img.map").is_visible()) == (
        False,
        True,
    )
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [
        True,
        True,
    ]
    assert page.pdf().startswith(b"%PDF")


def test_optional_layers(visit, georgia):
    result = contigua.regionalize(georgia, 5, columns=GEORGIA, effort="cludia")
    result.save_map("map.html", links=True, start=True, stability=result.stability(runs=3))
    page = visit("map.html")
    paths = page.locator("path").count()
    page.get_by_text("Before refinement").click()
    assert page.locator("path").count() == paths - 5
    page.get_by_text("Neighbour links").click()
    assert page.locator("path").count() == paths - 7
    page.get_by_text("Stability").click()
    assert page.locator("path.contigua-unit[fill-opacity='1']").count() == 159
    assert page.get_by_text("Stays with its region").is_visible()


def test_users_can_add_to_the_map(visit):
    drawn = contigua.regionalize(grid(crs=4326), 2, effort="none").explore()
    assert isinstance(drawn, folium.Map)
    folium.Marker([2, 2.5], popup="Town hall").add_to(drawn)
    folium.LayerControl().add_to(drawn)
    drawn.save("map.html")
    page = visit("map.html")
    page.locator("img.leaflet-marker-icon").click()
    assert page.get_by_text("Town hall").is_visible()


@pytest.mark.parametrize("crs", [4326, 3832])
def test_the_antimeridian_does_not_smear(visit, crs):
    edges = [(177.5, 178.5), (178.5, 179.5), (179.5, -179.5), (-179.5, -178.5)]
    layer = gpd.GeoDataFrame(
        {"v": [1, 2, 8, 9]}, geometry=[shapely.box(a, -17, b, -16) for a, b in edges], crs=4326
    )
    result = contigua.regionalize(layer.to_crs(crs), 2, weights=contigua.contiguity(grid(1, 4)))
    result.save_map("map.html")
    boxes = [unit.bounding_box() for unit in visit("map.html").locator("path.contigua-unit").all()]
    assert np.diff([box["x"] for box in boxes]) == pytest.approx([boxes[0]["width"]] * 3, abs=4)
    assert boxes[0]["width"] > 150
    axes = result.plot()
    assert np.ptp(axes.get_xlim()) < 5 * np.ptp(axes.get_ylim())


def test_a_large_map_shows_regions_only(visit):
    layer = grid(160, 160)
    result = contigua.regionalize(
        layer.assign(a=np.arange(len(layer)) // 6400), 4, columns="a", effort="none"
    )
    result.save_map("map.html")
    page = visit("map.html")
    page.mouse.click(*point_at(page, page.locator(".contigua-label").first))
    assert "6,400 units" in page.locator(".leaflet-popup-content").text_content()


@pytest.mark.slow
def test_europe_is_framed(visit):
    cli("europe", "--data", outside("europe/Europe.csv"), "--out", "europe")
    page = visit("europe/report.html")
    assert page.locator(".panels img").count() == 5
    assert (
        page.frame_locator("iframe").locator("path.contigua-unit").nth(7).bounding_box()["width"]
        > 60
    )  # France


def test_the_map_of_links(visit):
    cli("check", outside("maps/world.gpkg"), "--map", "links.html")
    assert (
        "177 units and 314 links, in 25 pieces"
        in visit("links.html").locator(".contigua-title").text_content()
    )


def test_a_named_report_gives_its_tables_and_map_as_files(visit, georgia):
    options = {"columns": GEORGIA, "effort": "cludia", "bounds": {"TotPop90": (9e5, None)}}
    names = [HOSTILE, "=1+1", "Coast"]
    result = contigua.regionalize(georgia, 3, solid=True, **options).named(names)
    result.save_report("report.html", title="Three regions")
    page = visit("report.html")
    frame = page.frame_locator("iframe")
    assert frame.locator("h1").count() == 0
    assert HOSTILE[:20] in frame.locator(".contigua-legend").text_content()
    assert page.locator("th.name").first.text_content() == f"0 {HOSTILE}"
    assert page.get_by_alt_text("total against the bounds").is_visible()
    free = contigua.regionalize(georgia, 3, **options).r2
    assert f"R² would be {free:.3f}" in page.locator(".summary").text_content()
    for link in page.locator("a.save").all():
        with page.expect_download() as download:
            link.click()
        download.value.save_as(download.value.suggested_filename)
    assert (Path("map.png").read_bytes()[1:4], Path("map.svg").read_bytes()[:5]) == (
        b"PNG",
        b"<?xml",
    )
    regions = pd.read_csv("regions.csv")
    assert regions.region_name.tolist() == [HOSTILE, "'=1+1", "Coast"]
    assert regions.TotPop90_total.tolist() == georgia.TotPop90.groupby(result.labels).sum().tolist()
    means = georgia.PctPov.groupby(result.labels).mean()
    assert pd.read_csv("profiles.csv").PctPov_mean.tolist() == pytest.approx(means.tolist())
    assert pd.read_csv("measures.csv", index_col=0).value["r2"] == pytest.approx(result.r2)


@pytest.mark.slow
def test_a_region_too_small_to_see_gets_a_dot_with_its_label_beside_it(visit):
    result = contigua.regionalize(speck_and_plains(), 3, effort="none")
    result.save_map("page.html")
    page = visit("page.html", 1100)
    dot = page.locator(".contigua-dot").bounding_box()
    label = page.locator(".contigua-label", has_text=str(result.labels[1])).bounding_box()
    assert label["x"] == pytest.approx(dot["x"] + dot["width"], abs=2)
