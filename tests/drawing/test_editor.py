"""The editable map, in a browser."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.maps import grid

import contigua
from contigua._drawing import editor

pytestmark = pytest.mark.slow

ROWS, COLUMNS = 6, 8
AT = np.arange(ROWS * COLUMNS)
QUARTERS = AT // COLUMNS // 3 * 2 + AT % COLUMNS // 4


class Editor:
    """A page with a grid of squares, whose places on the screen come from Leaflet."""

    def __init__(self, page):
        self.page = page
        self.pixels = page.evaluate(
            """(places) => {
                const map = window[document.querySelector(".folium-map").id];
                return places.map((place) => map.latLngToContainerPoint(place))
                    .map(({x, y}) => [x, y]);
            }""",
            (np.column_stack(np.divmod(AT, COLUMNS)) + 0.5).tolist(),
        )

    def choose(self, region):
        self.page.locator(".contigua-regions input").nth(region).check()

    def drag(self, first, last):
        self.page.mouse.move(*self.pixels[first])
        self.page.mouse.down()
        self.page.mouse.move(*self.pixels[last])
        self.page.mouse.up()

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    def saved(self):
        with self.page.expect_download() as download:
            self.press("Save the plan")
        download.value.save_as("plan.csv")
        return list(csv.reader(Path("plan.csv").read_text("utf-8-sig").splitlines()))

    def labels(self):
        return [int(region or -1) for _, region in self.saved()[1:]]

    def figures(self):
        rows = self.page.locator(".contigua-plan tbody tr").all_inner_texts()
        return {name: values for name, *values in (row.split("\t") for row in rows)}

    def colour_at(self, unit):
        return self.page.evaluate(
            """([x, y]) => [...document.querySelector(".contigua-units").getContext("2d")
                .getImageData(x, y, 1, 1).data]""",
            self.pixels[unit],
        )


@pytest.fixture
def edit(visit):
    def opened(result, width=1100):
        result.save_map("edit.html", editable=True)
        return Editor(visit("edit.html", width))

    return opened


@pytest.fixture
def quarters():
    return contigua.review(grid(ROWS, COLUMNS), QUARTERS)


@pytest.mark.parametrize(("seed", "more"), [(0, {"weights": "rook"}), (1, {"sample_weight": "w"})])
def test_after_random_edits_the_figures_are_those_of_a_review(edit, seed, more):
    rng = np.random.default_rng(seed)
    layer = grid(ROWS, COLUMNS).assign(
        c=rng.normal(1e6, 5, len(AT)),
        w=rng.integers(0, 5, len(AT)),
        side=AT % COLUMNS // 4,
        school=np.where(AT % 20 == 3, "x", ""),
        depot=np.where(AT % 30 == 9, AT, np.nan),
        plan=np.where(AT % 11 == 0, -1, QUARTERS),
    )
    options = {"columns": ["a", "c"], "balance": {"b": 0.15}, "size": (9, 13), "exclude": ["006"]}
    options |= {"within": "side", "together": "school", "fixed": "depot", "id": "key", **more}
    first = contigua.review(layer.sample(frac=1, random_state=0), "plan", **options)
    page = edit(first)
    for _ in range(10):
        page.choose(int(rng.integers(5)))
        page.drag(*rng.integers(len(AT), size=2))
        if rng.random() < 0.3:
            page.page.keyboard.press("Control+z")
    page.saved()
    last = contigua.review(layer, "plan.csv", **options)
    assert (last.labels != first.labels.sort_index()).sum() > 10

    def figures(plan):
        return {
            "Problems": str(len(plan.problems)),
            "Largest deviation of b": f"{plan.summary().b_deviation.abs().max():.2%}",
            "R²": f"{plan.r2:.4f}",
            "Cut links": str(plan.measures().cut_links),
        }

    assert page.figures() == {
        name: [now, figures(first)[name]] for name, now in figures(last).items()
    }
    for region, row in last.summary().iterrows():
        shown = page.page.locator(".contigua-regions tbody").nth(region)
        assert shown.locator("td span").all_inner_texts() == [
            str(row["size"]),
            f"{row.b_total:,.0f}",
            f"{row.b_deviation:+.2%}".replace("-", "−"),
        ]
        problems = " ".join(one for one in last.problems if one.startswith(f"Region {region} "))
        for word in ("pieces", "floor", "ceiling"):
            assert shown.inner_text().count(word) == problems.count(word)


def test_a_drag_is_one_step_to_undo_and_redo(edit, quarters):
    page, moved = edit(quarters), np.where(AT < 7, 3, QUARTERS).tolist()
    before = page.colour_at(2)
    page.choose(3)
    page.drag(0, 6)
    assert page.labels() == moved
    assert page.colour_at(2) == page.colour_at(47) != before
    page.press("Undo")
    assert (page.labels(), page.colour_at(2)) == (QUARTERS.tolist(), before)
    page.press("Redo")
    assert page.labels() == moved


def test_a_region_keeps_its_last_unit(edit):
    page = edit(contigua.review(grid(ROWS, COLUMNS), (AT < 2) * 1))
    page.choose(0)
    page.drag(0, 1)
    assert page.labels() == ((AT == 1) * 1).tolist()


def test_the_keyboard_alone_will_do(edit, quarters):
    page = edit(quarters)
    keys = "Tab" + " ArrowLeft" * 6 + " ArrowDown" * 4 + " p" + " ArrowRight" * 4
    keys += " Enter Shift+ArrowUp Shift+ArrowUp Control+z Control+z Control+y"
    for key in keys.split():
        page.page.keyboard.press(key)
    assert page.labels() == np.where(np.isin(AT, (4, 12)), 0, QUARTERS).tolist()


def test_one_finger_moves_units_and_two_do_not(edit, quarters):
    page = edit(quarters, 390)
    session = page.page.context.new_cdp_session(page.page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})

    def touch(kind, *units):
        points = [
            dict(zip("xy", page.pixels[unit], strict=True), id=at) for at, unit in enumerate(units)
        ]
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    page.choose(3)
    for step in (("Start", 0), ("Move", 1), ("Move", 2), ("End",)):
        touch(*step)
    for step in (("Start", 16), ("Start", 16, 19), ("Move", 8, 20), ("End",)):
        touch(*step)
    assert page.labels() == np.where(AT < 3, 3, QUARTERS).tolist()


def test_only_unsaved_work_holds_the_page(edit, quarters):
    page = edit(quarters)
    may_leave = "window.dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    assert page.page.evaluate(may_leave)
    page.choose(1)
    page.drag(0, 0)
    assert not page.page.evaluate(may_leave)
    page.saved()
    assert page.page.evaluate(may_leave)


def test_text_stays_text_in_the_page_and_the_file(edit):
    names = np.array(['=1+1,"x"', "</script><img src=x onerror=alert(1)>", "NA", "東京; 01"])
    layer = grid(ROWS, COLUMNS).assign(
        key=[f"@{at};" for at in AT], name=[f"{names[1]}{at}" for at in AT]
    )
    page = edit(contigua.review(layer, names[QUARTERS], id="key"))
    shown = page.page.locator(".contigua-regions label").all_inner_texts()
    assert set(shown) == {*names, "No region"}
    page.page.mouse.move(*page.pixels[9])
    assert page.page.locator(".leaflet-tooltip b").inner_text() == layer.name[9]
    assert page.saved()[:2] == [["key", "region"], ["'@0;", "'" + names[0]]]
    again = contigua.review(layer[::-1], "plan.csv")
    assert (
        again.summary().region_name[again.labels.sort_index()].tolist() == names[QUARTERS].tolist()
    )


def test_splits_moves_sites_and_capacities_are_those_of_a_review(edit):
    rng, names = np.random.default_rng(3), np.array(["d", "<b>c", "b", "a"])
    layer = grid(ROWS, COLUMNS).assign(county=np.where(AT < 40, AT % COLUMNS // 4, np.nan))
    layer["old"] = np.where(AT == 1, None, names[QUARTERS])
    sites = layer.iloc[[9, 14, 33, 38]].assign(name=names, room=[7e4, 8e4, 9e4, 7e4])
    travel = pd.DataFrame(rng.uniform(1, 9, (len(AT), 4)), layer.index, names)
    travel.iloc[:4, 1:] = np.nan
    options = {"sites": sites, "site_id": "name", "travel": travel, "criterion": "travel"}
    options |= {"bounds": {"b": (None, "room")}, "balance": {"b": 0.4}, "seats": [3, 4, 4, 3]}
    options |= {"keep_whole": "county", "max_splits": 2, "previous": "old", "max_moved": 0.1}
    page = edit(contigua.review(layer[::-1], pd.Series(names[QUARTERS]), **options))
    assert page.page.locator(".contigua-site").count() == 4
    seen = ""
    for region, first, last in ((0, 0, 2), (1, 8, 15), (4, 38, 39), (3, 20, 23)):
        page.choose(region)
        page.drag(first, last)
        page.saved()
        plan = contigua.review(layer, "plan.csv", **options)
        seen += " ".join(plan.problems)
        assert {name: now for name, (now, _) in page.figures().items()} == {
            "Problems": str(len(plan.problems)),
            "Largest deviation of b": f"{plan.summary().b_deviation.abs().max():.2%}",
            "Cut links": str(plan.measures().cut_links),
            "Splits": str(plan.splits),
            "Share moved": f"{plan.moved:.2%}",
            "Mean trip": f"{plan.to_dict()['measures']['mean_trip']:.4g}",
        }
    for words in ("max_splits", "max_moved", "not hold its site", "2 sites", "no way", "ceiling"):
        assert words in seen


def test_the_mean_trip_on_the_ground_counts_by_weight(edit):
    layer = grid(ROWS, COLUMNS).assign(pupils=AT % 5)
    sites = layer.centroid[[9, 14, 33, 38]]
    page = edit(contigua.review(layer[::-1], QUARTERS[::-1], sites=sites, sample_weight="pupils"))
    page.choose(3)
    page.drag(0, 6)
    means = [
        np.average(layer.centroid.distance(sites.iloc[labels], align=False), weights=layer.pupils)
        for labels in (np.where(AT < 7, 3, QUARTERS), QUARTERS)
    ]
    assert page.figures()["Mean trip (map units)"] == [f"{mean:.4g}" for mean in means]


def test_points_of_a_search_can_be_moved(edit):
    layer = grid(ROWS, COLUMNS)
    result = contigua.regionalize(layer.set_geometry(layer.centroid), 3, effort="none")
    page, target = edit(result), int(result.labels[0] == 0)
    page.choose(target)
    page.drag(0, 0)
    assert page.labels() == [target, *result.labels[1:]]


def test_what_cannot_be_edited_is_refused(quarters, monkeypatch):
    with pytest.raises(contigua.InputError, match="Only a page can be edited"):
        quarters.save_map("map.png", editable=True)
    monkeypatch.setattr(editor, "MOST_UNITS", 47)
    with pytest.raises(contigua.InputError, match="limited to 47 units"):
        quarters.explore(editable=True)
