"""Redraw docs/images. Run from the top of the checkout: python -m docs.make_figures."""

from pathlib import Path

import libpysal
from matplotlib import pyplot

import contigua
from benchmarks.outside import outside_file

IMAGES = Path(__file__).parent / "images"

georgia = contigua.read_layer(libpysal.examples.get_path("G_utm.shp")).set_crs("EPSG:26916")
columns = ["PctRural", "PctBach", "PctEld", "PctFB", "PctPov", "PctBlack"]
result = contigua.regionalize(georgia, 8, columns=columns, solid=True)
result.save_map(
    IMAGES / "georgia.png",
    title="Georgia's counties in eight regions, 1990",
    size=(7.4, 5.6),
    dpi=110,
)

tied = contigua.agglomerate(georgia, columns=columns, id="AreaKey", linkage="average", digits=1)
tied.plot(max_leaves=30).figure.savefig(IMAGES / "multidendrogram.png", dpi=90)

if (path := outside_file("maps/natregimes.shp")) is None:
    raise SystemExit("The county map is not under CONTIGUA_DATA or ../shared.")
counties = contigua.read_layer(path)
columns = ["HR90", "RD90", "PS90", "UE90", "DV90", "MA90"]
figure, panels = pyplot.subplots(1, 2, figsize=(13, 4.6), layout="constrained")
for ax, solid in zip(panels, (False, True), strict=True):
    result = contigua.regionalize(counties, 10, columns=columns, solid=solid)
    result.plot(ax, title=f"solid={solid}").get_legend().remove()
figure.savefig(IMAGES / "solid.png", dpi=90)
