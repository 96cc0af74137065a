"""No option is ignored in silence, and a column of labels is not also taken as a value."""

import pytest
from support.command import facts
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
