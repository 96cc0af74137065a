"""What needs QGIS's own Python: layers that are no files, models, Cancel, and the desktop."""

import json
import re
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread
from support.command import cli, facts

SCENARIOS = Path(__file__).parent / "inside" / "scenarios.py"


@pytest.mark.parametrize("name", re.findall(r"^def scenario_(\w+)", SCENARIOS.read_text(), re.M))
def test_scenario(name, qgis):
    qgis.scenario(name)


def test_the_desktop_from_install_from_zip_to_a_styled_map(bare_qgis, counties):
    cli("qgis", "--zip", "plugin.zip")
    bare_qgis.variables["CONTIGUA_ENVIRONMENT"] = sys.prefix
    bare_qgis.desktop("desktop.py")
    seen = json.loads(Path("seen.json").read_text())
    assert seen["ceiling"] == 3e9
    words = ("-k", 6, "-c", "PctBach,PctPov", "--solid", "--bound", "TotPop90=:3e9")
    legend = facts("run", "counties.gpkg", *words)["legend"]
    for layer in ("Areas by region", "Dissolved regions"):
        assert seen[layer]["colours"] == legend["colours"]
        assert sorted(set(seen[layer]["labels"])) == legend["titles"]
        assert len(seen[layer]["labels"]) == 6
    pixels = (imread("desktop.png")[..., :3] * 255).round().astype("uint8").reshape(-1, 3)
    for colour in legend["colours"]:
        assert (pixels == list(bytes.fromhex(colour[1:]))).all(axis=1).sum() > 300
