"""What was released keeps working, and what it stored still opens."""

import json
import zipfile
from pathlib import Path

import libpysal
import pandas as pd
import pytest
from support import release
from support.command import facts
from support.maps import are_the_halves, halves

import contigua

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text())
TABLES = ("csv", "tsv")
FORMATS = ("gpkg", "shp", "geojson", "fgb", "parquet", *TABLES)


def lost(released, now):
    """The words that have gone, by where they were."""
    gone = {
        place: set(words.split()) - set(now.get(place, "").split())
        for place, words in released.items()
    }
    return {place: words for place, words in gone.items() if words}


def as_released(released, now):
    """What had to be given may have a default now, and what is new must have one."""
    old = {word.partition("=")[0]: word for word in released.split()}
    words = {word.partition("=")[0]: word for word in now.split()}
    assert [word for name, word in words.items() if name not in old and "=" not in word] == []
    return [name if old.get(name) == name else word for name, word in words.items()]


def test_names_and_members():
    assert lost(RELEASED["members"], release.members()) == {}


def test_parameters_keep_their_places_and_defaults():
    signatures = release.signatures()
    for name, released in RELEASED["python"].items():
        now = as_released(released, signatures[name])
        positional = [word for word in released.split() if word[0] != "*"]
        assert now[: len(positional)] == positional, name
        assert set(released.split()) <= set(now), name


def test_flags_and_their_defaults():
    commands = release.commands()
    for name, released in RELEASED["commands"].items():
        assert set(released.split()) <= set(as_released(released, commands[name])), name


@pytest.mark.parametrize(("question", "released"), RELEASED["json"].items())
def test_keys_of_json(question, released):
    assert lost(released, release.json_keys(question)) == {}


@pytest.mark.parametrize(("tool", "released"), RELEASED["qgis"].items())
def test_qgis_parameters_and_their_defaults(tool, released):
    """A saved model holds a choice by its place, and has no answer for a new parameter."""
    now = release.qgis_tools()[tool]
    for name, words in released.items():
        assert now[name].split()[: len(words.split())] == words.split(), name
    assert [name for name in now if name not in released and " " not in now[name]] == []


@pytest.fixture
def stored():
    with zipfile.ZipFile(Path(__file__).with_name("released_files.zip")) as archive:
        archive.extractall("stored")
    return Path("stored")


def opened(path):
    return (contigua.read_table if path.suffix[1:] in TABLES else contigua.read_layer)(path)


@pytest.mark.parametrize("ending", FORMATS)
def test_stored_layers_and_tables_open(stored, ending):
    plain, named, regions = (
        opened(stored / f"{name}.{ending}") for name in ("plain", "named", "regions")
    )
    name = "region_nam" if ending == "shp" else "region_name"
    for units in (plain, named):
        pd.testing.assert_frame_equal(
            units[["GEOID", "income"]], halves()[["GEOID", "income"]], check_dtype=False
        )
        assert are_the_halves(units["region"])
    assert named[name].tolist() == ["AB"[region] for region in named["region"]]
    assert regions[["region", name, "size"]].to_numpy().tolist() == [[0, "A", 18], [1, "B", 18]]
    if ending not in TABLES:
        assert plain.crs == regions.crs == halves().crs
        assert regions.geom_equals(named.dissolve("region").geometry).all()


def test_stored_regions_serve_a_new_run(stored):
    words = ("-k", 2, "-c", "income", "--effort", "none", "--init", "region", "--against", "region")
    assert facts("run", stored / "named.gpkg", *words)["measures"]["adjusted_rand"] == 1


@pytest.mark.parametrize("ending", ["gal", "gwt", "csv"])
def test_stored_weights_open(stored, ending):
    read = contigua.read_weights(stored / f"links.{ending}")
    queen = libpysal.graph.Graph.build_contiguity(halves().set_index("GEOID"), rook=False)
    assert set(read.adjacency.index) == set(queen.adjacency.index)


def test_files_keep_their_columns(stored):
    release.write_files()
    for path in stored.iterdir():
        if path.suffix[1:] in FORMATS:
            assert set(opened(path)) <= set(opened(Path(path.name))), path.name
