"""What results, files, maps and reports say of wholes, old plans, seats and sites."""

import html
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.command import cli, facts
from support.maps import grid

import contigua
from contigua._driver.solver import Solver

pytestmark = pytest.mark.slow

X = np.arange(12) % 6
QUICK = {"effort": "cludia", "weights": "rook"}


@pytest.fixture
def layer():
    """Two rows of six cells with 10 people each. The west ward has four columns."""
    return grid(2, 6).assign(
        pop=10, ward=np.where(X < 4, "West", "East"), county=np.array(["p", "q", "r"])[X // 2]
    )


@pytest.fixture
def schools():
    points = shapely.points([(5.5, 0.5), (0.5, 0.5)])
    return gpd.GeoDataFrame({"school": ["Oak", "Elm"], "places": [80, 40]}, geometry=points)


@pytest.fixture
def catchments(schools):
    options = {"sites": schools, "site_id": "school", "bounds": {"pop": (None, "places")}}
    return options | {"criterion": "travel", "sample_weight": "pop"}


def report_of(result, **options):
    result.save_report("report.html", **options)
    page = re.sub(r"<iframe.*?</iframe>", "", Path("report.html").read_text("utf-8"), flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def legend_of(axes):
    return [text.get_text().split(":")[0] for text in axes.get_legend().get_texts()]


def test_a_plain_result_has_no_splits_or_moves(layer):
    result = contigua.regionalize(layer, 2, columns="a", effort="none")
    assert (result.splits, result.moved) == (None, None)


def test_a_region_with_no_site_adds_no_trips_to_the_objective(layer, catchments):
    plan = contigua.review(layer, np.array(["Elm", "None", "Oak"])[X // 2], **catchments)
    assert plan.objective == pytest.approx(2 * 10 * (0 + 1 + 1 + 2**0.5))


def test_an_old_plan_and_wholes_reach_every_output(layer, monkeypatch):
    options = {"balance": {"pop": 0}, "previous": "ward", "keep_whole": "county"}
    result = contigua.regionalize(layer, criterion="border", **options, **QUICK)
    assert (result.splits, result.moved) == (1, pytest.approx(1 / 6))
    result.save("out.csv")
    saved = pd.read_csv("out.csv")
    assert saved.old_region.tolist() == layer.ward.tolist()
    assert saved.region_name.tolist() == np.where(X < 3, "West", "East").tolist()
    assert saved.moved.tolist() == (X == 3).tolist()
    found = result.to_dict()
    assert found["split"] == {"q": [0, 1]}
    assert found["transfers"] == [{"from": "West", "to": 0, "units": 2, "weight": 20}]
    axes = result.plot()
    marks = ["border of a county", "split county", "moved", "old border"]
    assert legend_of(axes) == ["East (6)", "West (6)", *marks]
    spans = [
        np.vstack([p.vertices for p in one.get_paths()])[:, 0] for one in axes.collections[-4:]
    ]
    assert [(xs.min(), xs.max()) for xs in spans] == [(2, 4), (2, 4), (3, 4), (4, 4)]

    searches, solve = [], Solver.solve
    monkeypatch.setattr(Solver, "solve", lambda *given: searches.append(1) or solve(*given))
    page = report_of(result)
    assert len(searches) == 2
    for words in (
        *("as few splits as possible", "the 2 old regions (ward)", "started from the old plan"),
        *("q 1 East, West", "West East 2 20", "Up to 3 splits", "Up to 22% moved"),
        f"East 6 60 +0.00% {4 * np.pi * 6 / 100:.2f} {6 / (np.pi * 13 / 4):.2f}",
    ):
        assert words in page


@pytest.mark.parametrize(
    ("old", "names"), [((3, 7), ["3", "7", "8"]), (("New 1", "a"), ["a", "New 1", "New 2"])]
)
def test_a_new_region_has_a_name_of_its_own(layer, old, names):
    layer["ward"] = np.where(X < 4, *old)
    options = {"criterion": "border", "balance": {"pop": 0}, "previous": "ward"}
    result = contigua.regionalize(layer, 3, **options, **QUICK)
    assert result.summary().region_name.tolist() == names
    assert result.summary().continues.isna().tolist() == [False, False, True]
    assert legend_of(result.plot())[:3] == [f"{name} (4)" for name in names]
    assert contigua.review(layer, result.labels, **options).moved == result.moved


def test_deviations_go_by_seats(layer):
    options = {"criterion": "border", "balance": {"pop": 0.01}, "seats": {"Z": 2, "A": 1}}
    table = contigua.regionalize(layer, **options, **QUICK).summary()
    assert table.to_numpy().tolist() == [["Z", 8, 80, 0, 2], ["A", 4, 40, 0, 1]]
    plan = contigua.review(layer, np.where(X < 3, "Z", "A"), **options)
    assert plan.summary().pop_deviation.tolist() == [0.5, -0.25]
    assert plan.to_dict()["deviation_ranges"] == {"pop": 0.75}


def test_sites_reach_every_output(layer, catchments):
    result = contigua.regionalize(layer, **catchments, **QUICK)
    costs = np.hypot(np.where(X < 2, X, 5 - X), np.arange(12) // 6)
    table = result.summary().set_index("region_name")
    assert table.pop_capacity.to_dict() == {"Oak": 80, "Elm": 40}
    assert table.mean_trip.tolist() == pytest.approx([costs[X >= 2].mean(), costs[X < 2].mean()])
    assert table.longest_trip.tolist() == pytest.approx([10**0.5, 2**0.5])
    assert table.not_nearest.tolist() == [0.25, 0]
    result.save("out.csv")
    assert pd.read_csv("out.csv").cost.tolist() == pytest.approx(costs)
    assert sorted(text.get_text() for text in result.plot().texts)[1:] == ["Elm", "Oak"]
    page = report_of(result)
    for words in ("at most its site's places", "Oak 8 80 80 100.0%", "for 16.7% of pop"):
        assert words in page
    assert re.search("is 0.00% above .* started from the cheapest assignment", page)
    assert result.stability(runs=1).min() == 1


def test_the_command_line_gives_the_figures(layer, schools):
    layer.set_crs(32633).to_parquet("in.parquet")
    schools.set_crs(32633).to_parquet("schools.parquet")
    words = ["review", "in.parquet", "--labels", "ward", "--criterion", "travel", "--keep-whole"]
    words += ["county", "--sites", "schools.parquet", "--site-id", "school", "--previous", "county"]
    found = facts(*words)
    assert (found["splits"], found["moved"]) == (0, pytest.approx(1 / 3))
    assert found["measures"]["not_nearest"] == pytest.approx(1 / 6)
    said = cli(*words).stdout
    assert re.search(r"West +8 +[pq] +Elm", said)
    assert "33.33% of the units moved" in said


def test_a_review_matches_regions_to_sites_by_name_and_else_by_place(layer, catchments):
    def problems(west, east):
        return contigua.review(layer, np.where(X < 2, west, east), **catchments).problems

    assert problems("Elm", "Oak") == problems("a", "b") == problems("b", "a") == ()
    assert problems("Oak", "Elm") == (
        "Region Elm has a total pop of 80, which is 40 above its ceiling of 40.",
        "Region Elm does not hold its site Elm, which is in Cell 0 [0].",
        "Region Oak does not hold its site Oak, which is in Cell 5 [5].",
    )


def test_a_review_names_caps_sites_and_units_out_of_reach(layer, catchments):
    travel = pd.DataFrame({"Oak": np.where(X == 1, np.nan, 2.0), "Elm": 1.0})
    options = {"keep_whole": "county", "max_splits": 0, "previous": "ward", "max_moved": 0.1}
    labels = pd.Series(["Oak"] * 6 + ["Elm", "Elm", "Elm", "x", "x", None])
    plan = contigua.review(layer, labels, travel=travel, **catchments, **options)
    assert plan.problems[1:] == (
        "The plan has 3 regions, and 2 sites.",
        "Region Elm does not hold its site Elm, which is in Cell 0 [0].",
        "Region Oak holds 2 sites: Oak and Elm.",
        "In travel there is no way to the region's site from 1 unit: Cell 1 [1].",
        "The plan has 4 splits, and max_splits is 0. It splits p, q and r.",
        "The plan moves 50.00%, and max_moved is 10%.",
    )
    assert plan.objective == 10 * (5 * 2 + 3 * 1)
    page = report_of(plan, against="ward")
    assert "Splits of county 4 0 Share moved 50.00% 0.00% Mean trip 1.62 1.33" in page


def test_the_report_gives_the_cost_of_nearness(layer):
    layer["a"] = np.arange(12) // 6
    near = contigua.regionalize(layer, 2, columns="a", nearness=0.99, **QUICK)
    assert f"Nearness cost {1 - near.r2:.3f} in R², which would be 1.000" in report_of(near)


def test_reock_is_measured_on_the_ground():
    """At 60° north, a degree of longitude is half as long as one of latitude."""
    squares = gpd.GeoDataFrame(
        {"a": [1, 2]}, geometry=shapely.box([0, 0.2], 59.95, [0.2, 0.4], 60.05)
    )
    reock = contigua.evaluate(squares.set_crs(4326), [0, 1]).by_region.reock
    assert reock.tolist() == pytest.approx([2 / np.pi] * 2, rel=1e-3)


def test_points_have_old_borders_and_wholes_too(layer):
    points = layer.set_geometry(layer.centroid).drop(columns="pop")
    plan = contigua.review(points, X // 3, previous="ward", keep_whole="county", weights="knn=3")
    assert legend_of(plan.plot())[2:] == [
        "border of a county",
        "split county",
        "moved",
        "old border",
    ]


def test_labels_from_0_are_not_the_wards_numbered_from_1(layer):
    options = {"previous": X // 3 + 1, "columns": "a"}
    assert contigua.review(layer, X // 3, **options).moved == 0
    assert contigua.review(layer, 2 - X // 3, **options).moved == 1
