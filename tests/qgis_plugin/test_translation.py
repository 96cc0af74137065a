"""The dialogs agree with the declarations and the command line. This needs no QGIS."""

import ast
import json
import sys
from pathlib import Path

import geopandas as gpd
import pytest
import typer
from support.command import cli, facts
from support.maps import grid

import contigua
import contigua_qgis
from contigua._cli.library_flags import ReviewFlags, RunFlags, options_from
from contigua._cli.main import app
from contigua._cli.remedies import as_flag
from contigua._options.declarations import Settings
from contigua._options.option import options_in
from contigua_qgis.arguments import arguments, fit_for_a_bound
from contigua_qgis.process import Failure
from contigua_qgis.tools import CHECK, DISTRICTS, MAXP, REGIONALIZE, REVIEW, SCAN, TERRITORIES
from contigua_qgis.wording import Wording

RUNS = (REGIONALIZE, DISTRICTS, MAXP, TERRITORIES)
COMMANDS = typer.main.get_command(app).commands


def flags_of(command):
    return {flag: option for option in COMMANDS[command].params for flag in option.opts}


def answers_for(tool, **given):
    usual = {one.name: one.usual for one in tool.questions}
    assert set(given) <= set(usual)
    return usual | given


@pytest.mark.parametrize("tool", [*RUNS, REVIEW, SCAN, CHECK], ids=lambda tool: tool.name)
def test_flags_exist_and_what_is_left_unsaid_is_their_default(tool):
    flags = flags_of(tool.command)
    assert len({one.name for one in tool.questions}) == len(tool.questions)
    for one in tool.questions:
        assert one.flag is None or one.flag in flags
        always_said = one.required or one.preset or one.name == "SOLID"
        if one.flag and one.usual is not None and not always_said:
            assert one.usual == flags[one.flag].default, one.name


@pytest.mark.parametrize("name", ["criterion", "effort", "metric", "missing", "scale"])
def test_choices_are_the_declared_ones(name):
    asked = [one for tool in RUNS for one in tool.questions if one.flag == f"--{name}"]
    declared = {str(choice).lower() for choice in options_in(Settings)[name].choices}
    needs_a_matrix = {"precomputed", "precomputed_squared"}
    assert {word for one in asked for word in one.choices} == declared - needs_a_matrix


@pytest.mark.parametrize(
    ("tools", "flags", "on_purpose"),
    [
        ((REGIONALIZE, TERRITORIES), RunFlags, {"linkage", "digits", "init"}),
        ((REVIEW,), ReviewFlags, {"nearness"}),
    ],
)
def test_every_option_is_offered_or_left_out_on_purpose(tools, flags, on_purpose):
    offered = {one.flag for tool in tools for one in tool.questions}
    options = {name: "--" + name.replace("_", "-") for name in flags.__match_args__}
    assert {name for name, flag in options.items() if flag not in offered} == on_purpose


def test_answers_arrive_whatever_the_fields_are_called():
    odd = {"a": '-a, "b"=3', "b": "--b=1:2", "name": "-n"}
    grid(crs=3857).assign(c=range(20), pop=1, state=0).rename(columns=odd).to_file("in.gpkg")
    answers = answers_for(
        REGIONALIZE,
        FIELDS=[odd["a"], "c"],
        FIELD_WEIGHTS="2, 1",
        K=2,
        BOUND=odd["b"],
        FLOOR=1e4,
        BALANCE=["pop"],
        TOLERANCE=90.0,
        MAX_SIZE=19,
        WITHIN="state",
        NAME_BY=odd["name"],
        KEY="key",
        ADD_LINKS="001,020; 002,020;",
        EXCLUDE="key=007; 'c=12'",
        NEIGHBOURS="rook",
        SCALE="none",
        EFFORT="cludia",
        TITLE="--help",
    )
    found = facts("run", "in.gpkg", *arguments(REGIONALIZE, answers))
    expected = {
        "columns": {odd["a"]: 2, "c": 1},
        "bounds": {odd["b"]: [1e4, None]},
        "balance": {"pop": 0.9},
        "size": [None, 19],
        "within": "state",
        "add_links": [["001", "020"], ["002", "020"]],
        "weights": "rook",
        "scale": None,
        "solid": True,
    }
    assert {name: found["settings"][name] for name in expected} == expected
    assert found["dropped"] == 2
    assert [region["name"][:4] for region in found["regions"]] == ["Cell", "Cell"]
    plain = answers_for(REGIONALIZE, FIELDS=[odd["a"], odd["b"]], EFFORT="none")
    assert facts("run", "in.gpkg", *arguments(REGIONALIZE, plain))["columns"] == plain["FIELDS"]


SITED = {"SITES": "sites.gpkg", "BOUND": "pupils"}


@pytest.mark.parametrize(
    ("tool", "given", "words"),
    [
        (DISTRICTS, {"K": None}, "-k5 --criterion=border --solid"),
        (DISTRICTS, {"K": None, "SEATS": "3, 2"}, "--criterion=border --solid --seats=3,_2"),
        (
            DISTRICTS,
            {"K": None, "PREVIOUS": "old", "MAX_MOVED": 0.5, "KEEP_WHOLE": "c", "MAX_SPLITS": 0},
            "--criterion=border --solid --previous=old --max-moved=0.5% --keep-whole=c "
            "--max-splits=0",
        ),
        (MAXP, {}, "-kmax --solid --criterion=border"),
        (MAXP, {"CRITERION": "distance"}, "-kmax --solid --criterion=distance"),
        (MAXP, {"FIELDS": ["a"], "NEARNESS": 0.1}, "-kmax --solid --columns=a --nearness=0.1"),
        (
            TERRITORIES,
            SITED | {"CAPACITY": "places", "FLOOR": 9.0},
            "--sites=sites.gpkg --criterion=travel --sample-weight=pupils "
            "--bound=pupils=9.0:places",
        ),
        (
            REVIEW,
            SITED | {"LABELS_FILE": "plan.csv", "EDITABLE_MAP": "a.html"},
            "--sites=sites.gpkg --criterion=travel --sample-weight=pupils --labels=plan.csv "
            "--solid --map=a.html --editable",
        ),
    ],
)
def test_answers_that_follow_from_others(tool, given, words):
    found = arguments(tool, answers_for(tool, **given))
    assert sorted(word.replace(" ", "_") for word in found) == sorted(words.split())


@pytest.mark.parametrize("field", ["2024", "2024_25", "inf", "a:b=c", "1-5", "places"])
def test_a_capacity_is_a_field_whatever_it_is_called(field):
    name = fit_for_a_bound(field)
    flags = ReviewFlags(bound=[f"pupils=:{name}"])
    assert options_from(flags, grid())["bounds"] == {"pupils": (None, name)}


@pytest.mark.parametrize(
    ("rule", "links"), [("queen", 5), ("delaunay", 5), ("knn", 3), ("distance", 2)]
)
def test_rules_for_points(rule, links):
    points = gpd.points_from_xy([0, 10, 0, 30], [0, 0, 12, 31], crs=3857)
    gpd.GeoDataFrame({"a": range(4)}, geometry=points).to_file("in.gpkg")
    answers = answers_for(CHECK, NEIGHBOURS=rule, NEAREST=1, DISTANCE=13.0)
    assert facts("check", "in.gpkg", *arguments(CHECK, answers))["links"] == links


@pytest.mark.parametrize(
    ("given", "label"),
    [
        ({"FLOOR": 0.0}, "Field to sum"),
        ({"BOUND": "b"}, "Floor"),
        ({"NEIGHBOURS": "distance"}, "Distance for neighbours"),
        ({"FIELD_WEIGHTS": "1, 2"}, "Weights of the fields"),
        ({"FIELD_WEIGHTS": "a=2"}, "Weights of the fields"),
        ({"BOUND": "b", "CAPACITY": "c"}, "goes with “Sites”"),
        (SITED | {"CAPACITY": "c", "CEILING": 1.0}, "exclude each other"),
        ({"LABELS_FILE": "plan.csv"}, "exclude each other"),
        ({"LABELS": None}, "Plan to review"),
    ],
)
def test_half_an_answer_is_refused(given, label):
    with pytest.raises(Failure, match=label):
        arguments(REVIEW, answers_for(REVIEW, **{"FIELDS": ["a"], "LABELS": "plan"} | given))


@pytest.mark.parametrize(
    ("tool", "given", "ending"),
    [
        (
            REGIONALIZE,
            {"FIELDS": ["--solid"]},
            "in '--solid' (1 feature: Cell 0 [0]). Use “Missing values” set to “Leave out” to "
            "leave those features out, or “Missing values” set to “Neighbours' mean” to fill in "
            "their neighbours' mean, or “Missing values” set to “Zero” if they stand for none.",
        ),
        (
            REGIONALIZE,
            {"FIELDS": ["a"], "K": 1},
            "raise “Number of regions” to 2 or more, or link the islands (“Link islands”).",
        ),
        (DISTRICTS, {"BALANCE": ["b"], "K": 99}, "only 10 units. Lower “Number of districts”."),
        (
            DISTRICTS,
            {"BALANCE": ["b"], "MAX_SPLITS": 2},
            "“Most splits” works only together with “Keep whole where possible”. Add that.",
        ),
        (
            MAXP,
            {"FIELDS": ["a"]},
            "“How many regions” set to “As many as the floor allows” needs a floor, as with "
            "“Field to sum” and “Floor”.",
        ),
    ],
)
def test_errors_speak_of_the_dialog(tool, given, ending):
    layer = grid(3, 5, crs=3857).drop(range(5, 10)).assign(**{"--solid": [None, *range(9)]})
    layer.reset_index(drop=True).to_file("in.gpkg")
    words = ["run", "in.gpkg", *arguments(tool, answers_for(tool, **given))]
    wording = Wording(tool, layer.columns)
    for line in map(json.loads, cli(*words, "--progress=json", code=2).stderr.splitlines()):
        if "remedy" in line:
            wording.learn(**line["remedy"])
    assert wording.reworded(line["error"]).endswith(ending)


def in_the_dialog(form, *remedies, fields=(), tool=CHECK):
    wording, flags = Wording(tool, fields), [as_flag(*remedy) for remedy in remedies]
    for flag in flags:
        wording.learn(**flag)
    return wording.reworded(form.format(*(flag["text"] for flag in flags)))


def test_advice_keeps_its_values():
    links = ("remove_links", [(1, 2), ("a row", "b")])
    assert in_the_dialog("Add {} or {}, or {}.", links, ("snap", 9.0), ("snap", ...)) == (
        "Add “Links to remove” set to 1,2; a row,b or “Close gaps up to” set to 9, or "
        "“Close gaps up to”."
    )


def test_names_of_fields_and_quoted_values_are_not_reworded():
    text = "Usable: k, row, --solid, my rows; it holds 'two columns here'"
    assert in_the_dialog(text, ("solid", True), fields=["k", "row", "--solid", "my rows"]) == text


def test_every_option_in_a_message_about_the_data_is_a_flag_with_a_label():
    package = Path(contigua.__file__).parent
    sources = [*package.glob("_problem/**/*.py"), *package.glob("_driver/*.py")]
    options = {
        node.args[0].value
        for source in [*sources, package / "_cli" / "check.py"]
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "worded"
    }
    assert len(options) > 15
    remedies = [(option, ...) for option in options - {"islands"}]
    for remedy in [*remedies, ("islands", "link"), ("islands", "drop")]:
        assert as_flag(*remedy)["flag"] in flags_of("run")
        assert not in_the_dialog("{}", remedy, tool=TERRITORIES).startswith("-")


def test_the_plugin_imports_only_qgis_and_the_standard_library_of_an_old_python():
    imported = set()
    for source in Path(contigua_qgis.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_bytes(), feature_version=(3, 8))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names == {"qgis"}
