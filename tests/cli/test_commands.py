import json
import re
import shlex
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.command import cli, facts, refusal
from support.maps import all_connected, example, grid, outside

import contigua

QUICK = ["--effort", "cludia"]


@pytest.fixture
def layer():
    made = grid(crs=32633, side=100)
    made.to_file("in.gpkg")
    return made


def test_demo():
    shown = cli("demo", "--out", "demo").stdout
    written = gpd.read_file("demo/regions.gpkg")
    assert (len(written), written.region.nunique(), written.crs) == (159, 8, "EPSG:26916")
    assert all_connected(contigua.contiguity(written).to_networkx(), written.region)
    assert "R² = 0.539" in shown
    assert all(f"Wrote {path}" in shown for path in Path("demo").iterdir())
    assert {path.name for path in Path("demo").iterdir()} == {
        "regions.gpkg",
        "map.html",
        "report.html",
    }


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("-c a,b", {}),
        (
            "-c a -c b --weights rook --scale none --linkage flexible_weighted=-0.5",
            {"weights": "rook", "scale": None, "linkage": contigua.Flexible(-0.5, True)},
        ),
        (
            "--weights none --metric manhattan --criterion diameter --digits 1",
            {"weights": None, "metric": "manhattan", "criterion": "diameter", "digits": 1},
        ),
        (
            "--size 5: --bound b=:4e4 --compactness 0.4 --seed 7 -j 2",
            {"size": (5, None), "bounds": {"b": (None, 4e4)}, "compactness": 0.4, "seed": 7},
        ),
        (
            "--init random=seeds,size,-2 --linkage lance_williams=0.5,0.5",
            {"init": contigua.RandomStart("seeds", "size", -2)},
        ),
        (
            "--id key --add-link 1,020 --remove-link 1,2 --snap 3 --link-islands",
            {"add_links": [(0, 19)], "remove_links": [(0, 1)]},
        ),
    ],
)
def test_flags_are_the_librarys_options_and_the_printed_command_repeats_them(layer, flags, options):
    found = facts("run", "in.gpkg", "-k", 3, "-o", "out.csv", *QUICK, *flags.split())
    expected = contigua.regionalize(layer, 3, effort="cludia", **options)
    assert pd.read_csv("out.csv").region.tolist() == expected.labels.tolist()
    assert found["objective"] == expected.objective
    assert facts(*shlex.split(found["command"])[1:], "--overwrite") == found


def test_join_start_and_comparison_from_columns(layer):
    rows = [
        f"{at + 1};{value};{'NS'[at < 10]}".replace(".", ",") for at, value in enumerate(layer.a)
    ]
    Path("t.csv").write_text("\n".join(["Données", "Code;Taux é;zone", *rows[::-1]]), "cp1252")
    found = facts(
        "run",
        "in.gpkg",
        "-k",
        2,
        "--join",
        "t.csv",
        "--id",
        "key",
        "--join-id",
        "code",
        "-c",
        "taux é",
        "--init",
        "zone",
        "--against",
        "zone",
        "--effort",
        "none",
        "--stability",
        2,
    )
    assert found["measures"]["adjusted_rand"] == found["measures"]["stability"] == 1
    assert sorted(region["means"]["Taux é"] for region in found["regions"]) == pytest.approx(
        sorted([layer.a[:10].mean(), layer.a[10:].mean()])
    )
    assert any("cp1252" in notice for notice in found["notices"])


def test_a_table_with_weights_and_a_precomputed_matrix(layer):
    cli("check", "in.gpkg", "--id", "key", "--save-weights", "w.gal")
    contigua.dissimilarities(layer, id="key").to_csv("d.csv")
    found = facts(
        "run",
        "d.csv",
        "-k",
        3,
        "--id",
        "key",
        "--weights",
        "w.gal",
        "--metric",
        "precomputed",
        *QUICK,
        "--report",
        "r.html",
    )
    assert found["objective"] == pytest.approx(
        contigua.regionalize(layer, 3, effort="cludia").objective
    )


@pytest.mark.parametrize("policy", ["drop", "neighbours"])
def test_the_world_with_two_flags(policy):
    path = outside("maps/world.gpkg")
    assert "--missing drop" in refusal("run", path, "-k", 8)
    result = cli(
        "run",
        path,
        "-k",
        8,
        "--link-islands",
        "--missing",
        policy,
        "-o",
        "out.gpkg",
        "--map",
        "map.png",
        *QUICK,
    )
    regions = gpd.read_file("out.gpkg").region
    assert (len(regions), regions.max(), (regions < 0).sum()) == (177, 7, 17 * (policy == "drop"))
    assert re.search(
        r"Added the link Sri Lanka .* – India .*, across \d\d\.\d+ km",
        result.stderr,
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("nothing.shp -k 2", "There is no file"),
        ("in.gpkg -k 2 -c a,nam", "Did you mean 'name'"),
        ("in.gpkg -k 2 -c name", "not numeric"),
        ("gap.gpkg -k 2", "missing values in 'a'"),
        ("in.gpkg -k 0", "1 or more"),
        ("in.gpkg -k 21", "only 20 units"),
        ("in.gpkg -k 2 --size 11:", "cannot be met"),
        ("in.gpkg -k 2 --size 5", "LOW:HIGH"),
        ("in.gpkg -k 2 --bound 1:2", "COLUMN=LOW:HIGH"),
        ("in.gpkg -k 2 --linkage flexible=x", "flexible=-0.25"),
        ("in.gpkg -k 2 --linkage lance_williams", "Cannot read the numbers"),
        ("in.gpkg -k 2 --join t.csv", "--id"),
        ("in.gpkg -k 2 --crs nowhere", "Unknown CRS"),
        ("in.gpkg -k 2 --view 1,2,3", "WEST,SOUTH,EAST,NORTH"),
        ("in.gpkg -k 2 --view 4,2,3,5", "view must be"),
        ("in.gpkg -k 2 --map-size 8", "WIDTHxHEIGHT"),
        ("in.gpkg -k 2 --against zone", "no column 'zone'"),
        ("in.gpkg -k 2 --add-link 1", "two ids"),
        ("in.gpkg -k 2 --weights w.gal", "There is no file"),
        ("in.gpkg -k 2 --effort hard", "'thorough'"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(layer, words, message):
    layer.assign(a=layer.a.mask(layer.index == 3)).to_file("gap.gpkg")
    assert message in refusal("run", *words.split(), "-o", "out/a.gpkg", "--map", "out/a.html")
    assert not Path("out").exists()


@pytest.mark.parametrize("before", [True, False])
def test_quiet(layer, before):
    words = ["run", "in.gpkg", "-k", 2, *QUICK]
    assert "Using 2 columns: a, b." in cli(*words).stderr
    quiet = cli(*(["--quiet", *words] if before else [*words, "--quiet"]))
    assert (quiet.stderr, "R²" in quiet.stdout) == ("", True)


def test_names_cannot_steer_the_terminal(layer):
    layer.rename(columns={"a": "\x1b[2J[bold]a"}).to_file("in.gpkg")
    shown = cli("run", "in.gpkg", "-k", 2, *QUICK).output
    assert "\x1b" not in shown
    assert "[bold]a" in shown


@pytest.mark.parametrize("command", ["demo", "run", "tree", "scan", "check", "europe"])
def test_help_has_examples(command):
    assert f"Examples: contigua {command}" in " ".join(cli(command, "--help").stdout.split())


def test_the_help_of_run_opens_with_the_questions_and_groups_its_flags_by_them():
    opening, *rest = re.split(r"(?m)^(\w[\w ,]+):$", cli("run", "--help").stdout)
    assert re.search(r"(?s)alike\?\n.*floor\?\n.*counties\?\n.*serve\?\n", opening)
    under = dict(zip(rest[::2], rest[1::2], strict=True))
    questions = {
        "Regions that are alike": "--nearness",
        "Floors, ceilings and balance": "--bound",
        "Districts": "--keep-whole",
        "Territories": "--sites",
    }
    assert list(under)[:6] == ["Arguments", "Options", *questions]
    assert all(f"\n  {flag} " in under[heading] for heading, flag in questions.items())


def test_version():
    assert cli("--version").stdout == f"contigua {contigua.__version__}\n"


def test_tree(layer):
    expected = contigua.agglomerate(layer, linkage="complete")
    words = ["tree", "in.gpkg", "--linkage", "complete"]
    shown = cli(
        *words, "-k", 4, "-o", "m.csv", "-o", "t.nwk", "--labels", "l.csv", "--plot", "t.svg"
    ).stdout
    assert "The cut has 4 clusters" in shown
    np.testing.assert_allclose(pd.read_csv("m.csv").lower, expected.heights())
    assert pd.read_csv("l.csv").region.tolist() == expected.cut(4).tolist()
    assert Path("t.nwk").read_text().strip() == expected.to_newick()
    assert Path("t.svg").exists()
    assert facts(*words, "--height", 99)["sizes"] == [20]
    by_clink = facts("tree", "in.gpkg", "--clink", "recommended")["merges"]
    assert [merge["lower"] for merge in by_clink] == contigua.clink(
        layer, order="recommended"
    ).heights().tolist()
    assert "--labels needs a cut" in refusal(*words, "--labels", "x.csv")


def test_scan(layer):
    expected = contigua.scan(layer, range(2, 7))
    assert (
        f"Suggested k = {expected.suggested}. The elbow"
        in cli("scan", "in.gpkg", "-k", "2:6", "-o", "s.csv", "--plot", "s.png").stdout
    )
    np.testing.assert_allclose(pd.read_csv("s.csv").r2, expected.table.r2)
    assert len(facts("scan", "in.gpkg")["table"]) == 14
    assert "FIRST:LAST" in refusal("scan", "in.gpkg", "-k", "6")


def test_check_names_what_to_fix_and_its_remedy_works(layer):
    assert "Nothing to fix" in cli("check", "in.gpkg").stdout
    layer.loc[0, "geometry"] = shapely.box(0, 0, 99.8, 99.8)
    layer.loc[4, "geometry"] = shapely.Polygon([(400, 0), (500, 100), (500, 0), (400, 100)])
    layer.loc[19, "geometry"] = None
    layer.assign(a=layer.a.mask(layer.index == 3), same=1).to_file("in.gpkg")
    found = facts("check", "in.gpkg", "--id", "key")
    assert (found["usable_columns"], found["unusable_columns"]) == (
        ["a", "b"],
        {"same": "it is constant"},
    )
    assert (found["missing"], found["invalid_shapes"], found["empty_shapes"]) == (
        {"a": ["004"]},
        ["005"],
        ["020"],
    )
    assert (found["pieces"], found["islands"]) == ([18, 1, 1], ["001", "020"])
    assert found["near_misses"][0]["gap"] == pytest.approx(0.2)
    shown = cli("check", "in.gpkg").stdout
    assert "3 pieces: Cell 0 [0], Cell 19 [19]" in shown
    after = facts("check", "in.gpkg", "--snap", re.search(r"--snap ([\d.]*\d)", shown)[1])
    assert (after["pieces"], after["near_misses"]) == ([19, 1], [])


def test_check_on_points_and_real_maps():
    assert "1 piece, 0 islands\n\nNothing to fix" in cli("check", example("baltim.shp")).stdout
    assert json.loads(cli("check", example("virginia.shp"), "--json").stdout)["pieces"] == [134, 2]
