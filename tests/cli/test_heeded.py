"""No option is ignored in silence, and a column of labels is not also taken as a value."""

import re

import pytest
from support.command import cli, facts, refusal
from support.maps import grid, groups

import contigua


@pytest.fixture
def layer():
    layer = grid(crs=3857).assign(old=[0] * 5 + [1] * 15)
    layer.to_parquet("in.parquet")
    return layer


@pytest.mark.parametrize("flag", ["--against", "--init", "--name-by"])
def test_a_column_of_labels_is_set_aside(layer, flag):
    words = ["run", "in.parquet", "-k", 2, "--effort", "cludia", flag, "OLD"]
    assert facts(*words)["columns"] == ["a", "b"]
    assert facts(*words, "-c", "a,old")["columns"] == ["a", "old"]


def test_init_names_a_column_in_python(layer):
    result = contigua.regionalize(layer, 2, init="old", effort="none")
    assert groups(result.labels) == groups(layer.old)
    assert result.r2 == contigua.evaluate(layer, "OLD").r2
    assert result.r2 == contigua.evaluate(layer, layer.old, columns=["a", "b"]).r2
    assert result.r2 == contigua.scan(layer, [2], init="old", effort="none").table.r2[2]
    again = eval(result.to_dict()["command"], {"contigua": contigua, "data": layer})
    assert again.labels.equals(result.labels)
    with pytest.raises(contigua.InputError, match="Unknown init 'randon'. Did you mean 'random'"):
        contigua.regionalize(layer, 2, init="randon")


RUN = "run in.parquet -k 2 --effort none"


@pytest.mark.parametrize(
    ("command", "ignored"),
    [
        (f"{RUN} --title T --view 0,0,1,1", "--title and --view"),
        (f"{RUN} --basemap --show-links --show-start", "--basemap, --show-links and --show-start"),
        (f"{RUN} --tiles OpenTopoMap", "--tiles"),
        (f"{RUN} --map m.html --map-size 4x4 --dpi 50", "--map-size and --dpi"),
        (f"{RUN} --join-id key", "--join-id"),
        (f"{RUN} --sheet one", "--sheet"),
        ("check in.csv --weights none --layer one", "--layer"),
        (f"{RUN} --compactness 0.5", "compactness"),
        (f"{RUN} --criterion distance --metric manhattan --scale none", "metric and scale"),
        (f"{RUN} --criterion border --size 1: --sample-weight b", "sample_weight"),
        (f"{RUN} --balance b=1% --balance b=99%", "the earlier balance of 'b'"),
        ("tree in.parquet --clink given --ties pair", "--ties"),
        (f"{RUN} --criterion distance --sample-weight b --map m.png --dpi 30 --title T", None),
    ],
)
def test_a_flag_without_effect_is_named(layer, command, ignored):
    layer.drop(columns="geometry").to_csv("in.csv", index=False)
    assert re.findall("Warning: Ignored (.*?): ", cli(*command.split()).stderr) == (
        [ignored] if ignored else []
    )


def test_so_it_is_in_python(layer):
    with pytest.warns(contigua.DataWarning, match="Ignored the power of init"):
        result = contigua.regionalize(layer, 2, init=contigua.RandomStart(power=2), effort="none")
    with pytest.warns(contigua.DataWarning, match="Ignored size and dpi"):
        result.save_map("map.html", size=(4, 4), dpi=50)


def test_a_column_cannot_have_two_weights(layer):
    assert "each once" in refusal(*RUN.split(), "-c", "a=2,b,a=3")
