from pathlib import Path

import numpy as np
import shapely
from matplotlib import pyplot
from matplotlib.collections import LineCollection
from support.maps import halves

import contigua


def regions_of(shapes):
    return contigua.regionalize(halves().set_geometry(shapes), 2, columns="income", effort="none")


def test_each_point_is_a_dot_in_its_regions_colour_that_no_label_hides():
    result = regions_of(halves().centroid)
    ax = result.plot()
    dots = ax.collections[-1]
    places = np.asarray(dots.get_offsets())
    assert set(shapely.points(places)) == set(halves().centroid)
    sides = set(zip(places[:, 0] > 503_000, map(tuple, dots.get_facecolors()), strict=True))
    assert len(sides) == len({colour for _, colour in sides}) == 2
    labels = [text for text in ax.texts if text.get_text() in "01"]
    assert len(labels) == 2
    for label in labels:
        gaps = halves().centroid.distance(shapely.Point(label.xy))
        assert gaps.min() > 100
        assert str(result.labels[gaps.idxmin()]) == label.get_text()
    pyplot.close("all")


def test_lines_are_drawn_and_their_report_has_no_compactness():
    result = regions_of(halves().boundary)
    drawn = [one for one in result.plot().collections if isinstance(one, LineCollection)]
    pyplot.close("all")
    lengths = [shapely.MultiLineString(one.get_segments()).length for one in drawn]
    assert lengths == [45_000, 45_000]
    result.save_report("report.html")
    assert "<th>Compactness" not in Path("report.html").read_text(encoding="utf-8")
