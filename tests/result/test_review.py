"""Given plans: their problems, their figures and their files."""

import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.command import cli, facts, refusal
from support.maps import grid, groups

import contigua
from contigua._driver.solver import Solver


@pytest.fixture
def layer():
    """Four rows of five cells. Each row is a ward of 50 people."""
    wards = np.repeat(["Ward 10", "Ward 2", "East", "west"], 5)
    return grid(crs=3857).assign(
        ward=wards, pop=np.tile([10, 10, 10, 9, 11], 4), side=np.arange(20) % 5 // 3
    )


def test_a_sound_plan_keeps_its_names_and_has_the_figures_of_evaluate(layer):
    plan = contigua.review(layer, "ward", columns=["a", "b"], balance={"pop": 0})
    assert plan.problems == ()
    assert plan.summary().region_name.tolist() == ["East", "Ward 2", "Ward 10", "west"]
    assert plan.summary().region_name[plan.labels].tolist() == layer.ward.tolist()
    assert plan.r2 == pytest.approx(contigua.evaluate(layer, "ward", columns=["a", "b"]).r2)
    again = eval(plan.to_dict()["command"], {"contigua": contigua, "data": layer})
    assert again.summary().equals(plan.summary())


@pytest.mark.parametrize("criterion", ["ssq", "diameter", "border", "distance"])
def test_a_result_reviews_as_itself(layer, criterion):
    options = {"criterion": criterion, "within": "side", "size": (2, None), "solid": True}
    found = contigua.regionalize(layer, 4, effort="cludia", **options)
    plan = contigua.review(layer, found.labels, **options)
    assert plan.problems == found.problems == ()
    assert plan.labels.equals(found.labels)
    assert plan.objective == pytest.approx(found.objective)


@pytest.mark.parametrize("gap", [None, "", " ", -1, "-1", -1.0])
def test_units_with_no_region_count_towards_the_equal_share_only(layer, gap):
    labels = layer.ward.astype(object).mask(layer.index < 2, gap)
    plan = contigua.review(layer, labels, columns="a", balance={"pop": 0.1}, id="key")
    assert plan.problems == (
        "2 units have no region: Cell 0 [001], Cell 1 [002].",
        "Region Ward 10 has a total pop of 30 (-40.00%), which is 15 below its floor of 45.",
    )
    assert plan.labels[:3].tolist() == [-1, -1, 2]
    a = layer.a[2:]
    within = ((a - a.groupby(layer.ward).transform("mean")) ** 2).sum()
    assert plan.r2 == pytest.approx(1 - within / ((a - a.mean()) ** 2).sum())
    assert [plan.to_dict()[key] for key in ("units", "unassigned", "dropped")] == [18, 2, 0]


def test_an_excluded_row_is_no_problem(layer):
    assert contigua.review(layer, layer.ward.mask(layer.index == 0), exclude=[0]).problems == ()


@pytest.mark.parametrize("seed", range(4))
def test_pieces_and_cut_links_agree_with_networkx_even_across_within(layer, seed):
    labels = np.random.default_rng(seed).integers(-1, 3, 20)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5))
    plan = contigua.review(layer, labels, weights="rook", within="side")
    pieces = {
        str(region): nx.number_connected_components(
            graph.subgraph(np.flatnonzero(labels == region))
        )
        for region in range(3)
    }
    said = re.findall(r"Region (\d) is in (\d+) pieces", " ".join(plan.problems))
    assert dict(said) == {region: str(count) for region, count in pieces.items() if count > 1}
    cut = sum(labels[a] != labels[b] and min(labels[[a, b]]) >= 0 for a, b in graph.edges)
    assert plan.measures().cut_links == cut


def test_rules_and_impossible_bounds_are_reported(layer):
    layer = layer.drop(columns="name").assign(
        ward=np.where(layer.index < 10, "N", "S"),
        coast=np.where(layer.index == 4, "sea", "land"),
        school=pd.Series({0: "x", 1: "x", 19: "x"}),
        depot=pd.Series({10: "p", 11: "p", 12: "q"}),
    )
    rules = {"within": "coast", "together": "school", "fixed": "depot"}
    assert contigua.review(layer, "ward", size=(None, 9), **rules).problems == (
        "Region N has 10 units, which is 1 above its ceiling of 9.",
        "Region S has 10 units, which is 1 above its ceiling of 9.",
        "Region N must hold only one value of coast, and holds 'land' and 'sea': see 4.",
        "The units whose school is 'x' must share a region, and lie in regions N and S: see 19.",
        "Region S must hold only one value of depot, and holds 'p' and 'q': see 12.",
    )


def test_districts_need_no_columns_to_compare(layer):
    plan = contigua.review(layer[["ward", "pop", "geometry"]], "ward", balance={"pop": 0.1})
    assert np.isnan(plan.r2)
    assert "Compared no columns" in plan.notices[-1]
    with pytest.raises(contigua.InputError, match="no column 'people'"):
        contigua.review(layer, "ward", balance={"people": 0.1})
    with pytest.raises(contigua.InputError, match="gives no unit a region"):
        contigua.review(layer, [None] * 20)


def test_districts_with_links_need_no_shapes_either(layer):
    links = contigua.contiguity(layer, "rook")
    plan = contigua.review(layer[["ward", "pop"]], "ward", weights=links, balance={"pop": 0})
    assert (plan.problems, plan.objective) == ((), 3 * 5)


@pytest.mark.parametrize("options", [{"weights": None}, {"nearness": 0.5}])
def test_a_refusal_names_its_cause_and_no_criterion_that_was_not_chosen(layer, options):
    with pytest.raises(contigua.InputError, match="no column 'people'"):
        contigua.review(layer, "ward", balance={"people": 0.1}, **options)


def test_the_report_opens_with_the_problems_and_makes_no_search(layer, monkeypatch):
    monkeypatch.delattr(Solver, "solve")
    layer["new"] = layer.ward.str.upper().mask(layer.index == 0, "WEST").mask(layer.index == 7)
    plan = contigua.review(layer, "new", against="ward", solid=True, balance={"pop": 0.1})
    plan.save_report("report.html")
    page = re.sub(
        r'<iframe.*?</iframe>|"data:.*?"', "", Path("report.html").read_text("utf-8"), flags=re.S
    )
    assert re.findall("<h2>(.*?)<", page)[:2] == ["Problems", "What was asked"]
    assert all(problem in page for problem in plan.problems)
    assert re.findall(r"\w+ search", page) == ["No search"]
    assert "differ in 2 units" in page
    for row in (("Regions in pieces", 2, 0), ("Total pop", "40 to 60", 50)):
        assert "<th>{}</th><td>{}</td><td>{}</td>".format(*row) in page
    with pytest.raises(contigua.InputError, match="no search to repeat"):
        plan.stability()


def test_a_picture_marks_the_problems(layer):
    labels = layer.ward.mask(layer.index == 0, "west")
    axes = contigua.review(layer, labels, size=(5, None)).plot()
    hatched, outlined = axes.collections[-2:]
    assert hatched.get_hatch()
    widths = [mark.get_paths()[0].get_extents().width for mark in (hatched, outlined)]
    assert widths[0] / widths[1] == pytest.approx(4, rel=1e-3)
    assert "misses a bound" in [text.get_text() for text in axes.get_legend().get_texts()]


def test_commands_take_a_plan_from_a_file(layer):
    layer.to_parquet("in.parquet")
    names = layer.ward.map({"Ward 10": "NA", "Ward 2": "1.10", "East": "1.1", "west": "01"})
    table = pd.DataFrame({"KEY": layer.key.astype(int), "district": names})
    table[::-1].to_csv("plan.csv", index=False, sep=";")
    review = ("review", "in.parquet", "--labels", "plan.csv")
    found = facts(*review, "--against", "ward", "--size", "6:", "-o", "out.csv")
    assert [region["name"] for region in found["regions"]] == ["01", "1.1", "1.10", "NA"]
    assert (len(found["problems"]), found["measures"]["adjusted_rand"]) == (4, 1)
    assert groups(contigua.review(layer, Path("out.csv")).labels) == groups(layer.ward)
    assert "4 problems:\n- Region 01 has 5 units" in cli(*review, "--size", "6:").stdout
    run = ("run", "in.parquet", "-k", 4, "--effort", "none", "--init", "plan.csv")
    assert facts(*run, "--against", "plan.csv")["measures"]["adjusted_rand"] == 1
    for words in (review, run):
        assert "input" in refusal(*words, "-o", "plan.csv", "--overwrite")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("key,region\n", "is no plan"),
        ("code,region\n001,A\n", "no column 'code'"),
        ("key,x,y\n001,A,B\n", "which column"),
        ("key,region\n001,A\n001,B\n", "repeats the ids 001"),
        ("key,region\nzz,A\n", "No id of plan.csv"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(layer, text, message):
    Path("plan.csv").write_text(text)
    with pytest.raises(contigua.InputError, match=message):
        contigua.review(layer, "plan.csv")


def test_ids_on_one_side_only_are_named(layer):
    Path("plan.csv").write_text("key,region\n001,A\n002\n999,A\n")
    with pytest.warns(contigua.DataWarning, match="lack 1 id of plan.csv: 999"):
        assert contigua.review(layer, "plan.csv").problems[0].startswith("19 units have no region")


@pytest.mark.parametrize(("code", "names"), [(-9999, [1, 2, 3, 4]), ("none", list("abcd"))])
@pytest.mark.parametrize("form", ["column", "labels", "file"])
def test_a_label_that_means_missing_is_no_region(layer, tmp_path, code, names, form):
    layer["plan"] = [code, code, *np.repeat(names, 5).tolist()[2:]]
    layer[["key", "plan"]].to_csv(tmp_path / "plan.csv", index=False)
    labels = {"column": "plan", "labels": layer.plan.tolist(), "file": tmp_path / "plan.csv"}[form]
    plan = contigua.review(layer, labels, columns="a", id="key", na_values=[code])
    assert plan.problems == ("2 units have no region: Cell 0 [001], Cell 1 [002].",)
    assert plan.summary().region_name.tolist() == list(map(str, names))


BAD_PLANS = {
    "nowhere": "no column 'nowhere'",
    "blank": "against gives no unit a region",
    "absent.csv": "absent.csv",
}


@pytest.mark.parametrize(
    ("against", "cause"), [*BAD_PLANS.items(), ([0, 1], "one value for each of the 20 rows")]
)
def test_a_review_refuses_a_bad_plan_to_compare_with(against, cause):
    layer = grid(crs=3857).assign(ward=["x", "y"] * 10, blank=None)
    with pytest.raises(contigua.InputError, match=cause):
        contigua.review(layer, "ward", against=against, columns=["a"])


@pytest.mark.parametrize(("against", "cause"), BAD_PLANS.items())
def test_a_bad_plan_to_compare_with_costs_no_search(against, cause, monkeypatch):
    layer = grid(crs=3857).assign(blank=None)
    layer.to_parquet("in.parquet")
    result = contigua.regionalize(layer, 2, columns=["a"], solid=True, effort="none")
    monkeypatch.setattr(Solver, "solve", lambda *_: pytest.fail("There was a search."))
    assert cause in refusal("run", "in.parquet", "-k", 2, "-c", "a", "--against", against)
    with pytest.raises(contigua.InputError, match=cause):
        result.save_report("report.html", against=against)
