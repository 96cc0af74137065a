"""The European countries example of Ferligoj and Batagelj (1982), step by step.

Usage: python examples/europe.py [Europe.csv]

`contigua europe` does the same and more. Without the author's file of indicators, this hands
over to that command, which looks in its usual places and otherwise maps the printed partitions.
"""

import subprocess
import sys
from pathlib import Path

import contigua

DATA = Path(__file__).parents[1] / "data"
UNUSED = ["area", "population", "indent", "illiter", "cars", "country"]

if len(sys.argv) < 2:
    sys.exit(subprocess.call([sys.executable, "-m", "contigua", "europe", "--overwrite"]))

# The indicators come in the order of the paper's Table 2, which the ids follow.
indicators = contigua.read_table(sys.argv[1]).drop(columns=UNUSED)
countries = contigua.read_layer(DATA / "countries.geojson").sort_values("id", ignore_index=True)
countries = countries.join(indicators)
table_2 = DATA / "neighbours.csv"

for title, weights, effort, printed in (
    ("Ordinary, hierarchical", None, "none", 2.897),
    ("Ordinary, local optimization", None, "cludia", 2.801),
    ("Relational, hierarchical", table_2, "none", 3.031),
    ("Relational, strong search", table_2, "normal", 3.023),
):
    result = contigua.regionalize(
        countries,
        6,
        columns=list(indicators),
        id="id",
        metric="pearson",
        weights=weights,
        effort=effort,
    )
    print(f"{title:30} P = {result.objective:.6f}   in the paper {printed}")

result.save_map("europe.html", title="Europe in six regions", view=(-24.5, 34.5, 38, 70.5))
