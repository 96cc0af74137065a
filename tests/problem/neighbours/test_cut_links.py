"""Cut links are counted in one way, and a link is called added only if it was."""

import re
from pathlib import Path

import numpy as np
import pytest
from support.command import cli, facts
from support.maps import grid

import contigua

ROW, COLUMN = np.divmod(np.arange(32), 8)


def two_states():
    return grid(4, 8).assign(state=np.where(COLUMN < 4, "west", "east"))


def counted_by_hand(labels, corners):
    down, along = (np.abs(at[:, None] - at) for at in (ROW, COLUMN))
    beside = np.maximum(down, along) == 1 if corners else down + along == 1
    return (beside & (np.array(labels)[:, None] != np.array(labels))).sum() // 2


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ({"solid": True}, 4),
        ({"solid": True, "within": "state"}, 4),
        ({"weights": "rook", "within": "state"}, 4),
        ({"within": "state"}, 10),
        ({"solid": True, "within": "state", "remove_links": [(3, 4)]}, 3),
    ],
)
def test_within_changes_nobodys_neighbours(options, count):
    result = contigua.regionalize(
        two_states(),
        2,
        criterion="border",
        size=(16, 16),
        together="state",
        effort="none",
        **options,
    )
    assert result.objective == result.measures().cut_links == count


@pytest.mark.parametrize(
    "flags", ["--solid --criterion border --size 4:", "--solid -c a", "--compactness 0.3 -c a"]
)
def test_every_output_gives_the_same_count(flags):
    two_states().set_crs(3857).to_parquet("in.parquet")
    words = f"run in.parquet -k 3 --within state --effort cludia --overwrite {flags}".split()
    found = facts(*words, "-o", "out.parquet", "--report", "report.html")
    count = counted_by_hand(contigua.read_layer("out.parquet").region, "--solid" not in flags)
    page = Path("report.html").read_text(encoding="utf-8")
    assert found["measures"]["cut_links"] == count
    assert re.findall(r"borders separate (\d+)", page) == [str(count)]
    assert f"<th>Cut links</th><td>{count}<" in page
    if "border" in flags:
        assert f"cut links = {count}" in cli(*words).stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"within": "state"}, "within= parts those rows, since their 'state' is 'west' and 'east'"),
        ({"columns": "gap", "missing": "drop"}, r"Cell 7 \[7\] is left out"),
    ],
)
def test_a_link_that_no_region_can_use_is_not_called_added(options, cause):
    layer = two_states().assign(gap=lambda cells: cells.a.mask(cells.index == 7))
    options = {"columns": "a", "effort": "none"} | options
    with pytest.warns(contigua.DataWarning, match=f"Did not add the link Cell 0 .*: {cause}"):
        result = contigua.regionalize(layer, 2, add_links=[(0, 7), (0, 2)], **options)
    assert [one for one in result.notices if "Added" in one] == [
        "Added the link Cell 0 [0] – Cell 2 [2]."
    ]
    without = contigua.regionalize(layer, 2, add_links=[(0, 2)], **options)
    assert result.measures().cut_links == without.measures().cut_links
