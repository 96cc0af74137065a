"""What `--json` tells the plugin about the map."""

import re
from pathlib import Path

from support.command import facts
from support.maps import grid


def test_the_legend_is_that_of_the_report():
    grid(crs=3857).to_file("in.gpkg")
    words = ("-k", 3, "--effort", "none", "--names", "A,B,C", "--report", "report.html")
    legend = facts("run", "in.gpkg", *words)["legend"]
    drawn = re.findall(
        r'colour(?:"|&#34;|&quot;): ?(?:"|&#34;|&quot;)(#\w+)',
        Path("report.html").read_text("utf-8"),
    )
    assert drawn[:4] == [*legend["colours"], legend["dropped_colour"]]
    assert legend["titles"] == ["0 A", "1 B", "2 C"]
