"""Districts, territories, max-p and rules, as users meet them."""

import re
from pathlib import Path

import libpysal
import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import pytest
from support.command import cli, facts, refusal
from support.maps import all_connected, grid, outside

import contigua
from contigua import InfeasibleError, InputError, regionalize

LINE = pd.DataFrame({"v": range(6), "pop": [10, 10, 10, 10, 50, 5]}, index=list("abcdef"))
PATH = nx.path_graph("abcdef")


def test_four_equal_districts_of_a_square_are_its_quarters():
    grid(6, 6, crs=3857).assign(pop=7).to_file("in.gpkg")
    words = ["run", "in.gpkg", "-k", 4, "--criterion", "border", "--balance", "pop=0%", "--solid"]
    shown = cli(
        *words, "--regions", "out.csv", "--report", "report.html", "--map", "map.png"
    ).stdout
    assert "pop within 0.00% of the mean   cut links = 12" in shown
    assert pd.read_csv("out.csv").iloc[0].to_dict() == {
        "region": 0,
        "size": 9,
        "pop_total": 63,
        "pop_deviation": 0,
    }
    assert "The borders separate 12 pairs" in (
        page := Path("report.html").read_text(encoding="utf-8")
    )
    assert "R²" not in page
    assert facts(*words)["r2"] is None


@pytest.mark.parametrize("crs", [4326, 3857, 32633])
def test_territories_go_by_distance_on_the_ground(crs):
    """At 70° N these three degrees of longitude are shorter than the two of latitude."""
    layer = grid(4, 6, side=0.5, crs=4326)
    layer["geometry"] = layer.translate(13.5, 69)
    result = regionalize(layer.to_crs(crs), 2, criterion="distance", size=(12, 12))
    assert result.labels[:12].nunique() == result.labels[12:].nunique() == 1
    x, y = (layer.bounds[[f"min{axis}", f"max{axis}"]].mean(axis=1) for axis in "xy")
    centre = (one.groupby(result.labels).transform("mean") for one in (x, y))
    metres = pyproj.Geod(ellps="WGS84").inv(x, y, *centre)[2]
    assert result.objective == pytest.approx(np.square(metres).sum(), rel=0.003)
    assert result.to_dict()["measures"]["mean_distance"] == pytest.approx(
        np.mean(metres), rel=0.003
    )


@pytest.mark.slow
@pytest.mark.parametrize(("name", "k", "optimum"), [("ME_county", 2, 16), ("IA_county", 4, 33)])
def test_optima_that_validi_and_buchanan_proved(name, k, optimum):
    table, links = (
        pd.read_csv(outside(f"districts/{name}.csv")),
        outside(f"districts/{name}_links.csv"),
    )
    result = regionalize(
        table, k, id="id", weights=links, criterion="border", balance={"pop": 0.005}
    )
    assert result.objective == result.measures().cut_links == optimum


def test_max_p_with_its_limit_and_its_curve(georgia):
    options = {"columns": "PctPov", "bounds": {"TotPop90": (200_000, None)}, "effort": "cludia"}
    result = regionalize(georgia, "max", **options)
    people = georgia.TotPop90
    assert result.k_limit == (people >= 2e5).sum() + people[people < 2e5].sum() // 2e5
    assert result.k_limit - 1 <= result.k <= result.k_limit
    assert people.groupby(result.labels).sum().min() >= 200_000
    result.save_report("report.html")
    assert "What the last regions cost" in Path("report.html").read_text(encoding="utf-8")
    assert regionalize(georgia, 3, **options).k_limit is None


def test_a_spopt_script_changes_one_line(georgia):
    w = libpysal.weights.Queen.from_dataframe(georgia, use_index=False)
    model = contigua.MaxP(
        georgia, w, ["PctPov"], "TotPop90", 1e6, 2, max_iterations_sa=5, effort="cludia"
    )
    model.solve()
    assert model.p == len(set(model.labels_)) == 6


def test_a_scan_takes_its_range_from_the_bounds():
    found = contigua.scan(grid(6, 6), columns="a", size=(None, 2))
    assert found.table.index.tolist() == list(range(18, 32))
    balanced = contigua.scan(
        grid(6, 6).assign(pop=1), [2, 3, 4], criterion="border", balance={"pop": 0}
    )
    assert balanced.table.largest.tolist() == [18, 12, 9]
    assert "R²" not in balanced.rule
    assert "criterion" in balanced.plot().get_title("left")


def test_scattered_groups_and_depots_on_a_real_map(georgia):
    rng = np.random.default_rng(0)
    order, marks = (
        rng.permutation(159),
        pd.DataFrame(None, georgia.index, ["town", "depot"], object),
    )
    marks.loc[order[:6], "town"], marks.loc[order[6:10], "depot"] = list("aabbcc"), list("WXYZ")
    layer = georgia.join(marks)
    result = regionalize(
        layer, 6, columns="PctPov", together="town", fixed="depot", effort="cludia"
    )
    assert (result.labels.groupby(layer.town).nunique() == 1).all()
    assert result.summary().region_name[result.labels[order[6:10]]].tolist() == list("WXYZ")
    assert all_connected(contigua.contiguity(layer).to_networkx(), result.labels)


def test_islands_are_linked_within_each_value():
    layer = grid(1, 5, crs=3857).assign(state=list("aabaa"))
    with pytest.raises(
        InputError, match="values of 'state' part the map into 3 pieces.*islands='link'"
    ):
        regionalize(layer, 2, columns="a", within="state")
    labels = regionalize(layer, 2, columns="a", within="state", islands="link").labels
    assert labels.tolist() == [0, 0, 1, 0, 0]


@pytest.mark.parametrize(
    ("k", "options", "message"),
    [
        (3, {"together": "t", "fixed": "f"}, "rows a and b must share a region, but fixed parts"),
        (3, {"together": "t", "within": "f"}, "rows a and b must share a region, but within parts"),
        (1, {"fixed": "f"}, r"fixes 2 regions \(rows a, b\)"),
        (6, {"together": "t"}, "rows such as a, b must stay together"),
        (2, {"together": "t", "remove_links": [("a", "b")]}, "Rows a and b .* different pieces"),
        (5, {"together": "t", "size": (None, 1)}, "hold 5"),
        (
            5,
            {"together": "far", "bounds": {"pop": (None, 55)}},
            "rows a, e, which must stay together",
        ),
        (
            2,
            {"together": "t", "init": [0, 1, 1, 1, 1, 1]},
            "init breaks the rule together at rows a, b",
        ),
        (3, {"together": "far"}, "rules cannot be met, as an exhaustive search has proven"),
        ("max", {}, "needs a floor"),
        ("min", {"size": (2, None)}, "needs a ceiling"),
        ("most", {}, "'max' or 'min'"),
        ("max", {"balance": {"pop": 0.1}}, "balance needs a number"),
        ("max", {"size": (2, None), "effort": "none"}, "needs a search"),
        (
            "max",
            {"bounds": {"pop": (8, None)}, "remove_links": [("e", "f")]},
            "piece of the map with f has.*Lower the floor to 5",
        ),
        (2, {"balance": {"pop": 5}}, "for 5%, give 0.05"),
        (2, {"criterion": "distance"}, "needs shapes"),
        (2, {"criterion": "border", "compactness": 1}, "Leave compactness out"),
    ],
)
def test_refusals(short_searches, k, options, message):
    frame = LINE.assign(
        t=["x", "x", *[None] * 4], f=["p", "q", *[""] * 4], far=[1, *[None] * 3, 1, None]
    )
    with pytest.raises(InputError, match=message):
        regionalize(frame, k, columns="v", weights=PATH, **options)


def test_a_miss_is_short_and_its_advice_works(short_searches):
    layer = grid(1, 6, crs=3857).assign(pop=[10_123, 10_456, 10_789, 10_012, 40_345, 15_678])
    layer.to_file("in.gpkg")
    words = ["run", "in.gpkg", "-k", 2, "-c", "a", "-q"]
    message = refusal(*words, "--balance", "pop=1%", "--effort", "thorough")
    assert len(message) < 220
    assert "thorough" not in message
    cli(*words, "--balance", "pop=" + re.search(r"within ([\d.]+%)", message)[1])
    with pytest.raises(InfeasibleError, match="'pop' of 41,300 to 56,100") as caught:
        regionalize(layer, 2, columns="a", bounds={"pop": (48_000, 52_000)}, effort="cludia")
    assert caught.value.nearest.tolist() == [0, 0, 0, 0, 1, 1]
    regionalize(layer, 2, columns="a", bounds={"pop": (41_300, 56_100)})
