import pytest
from support.maps import grid

import contigua


def depots():
    layer = grid().assign(
        depot=lambda cells: cells.index.map({0: "North", 18: "South", 19: "South"})
    )
    layer.loc[0, ["a", "geometry"]] = None, layer.translate(-9)[0]
    return layer


@pytest.mark.parametrize("rule", ["fixed", "together"])
@pytest.mark.parametrize("leaving", [{"missing": "drop"}, {"exclude": [0]}, {"islands": "drop"}])
def test_a_value_whose_rows_are_all_left_out_is_named(rule, leaving):
    with pytest.warns(contigua.DataWarning, match=r"'depot' is 'North' was left out \(Cell 0 \["):
        contigua.regionalize(depots(), 2, effort="none", **{rule: "depot"}, **leaving)


@pytest.mark.filterwarnings("error::contigua.DataWarning")
def test_one_row_of_several_is_no_loss():
    contigua.regionalize(depots(), 3, columns="b", effort="none", fixed="depot", exclude=[18, 7])
