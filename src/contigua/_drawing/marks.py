"""What is drawn over the regions: the wholes, the old plan, and a reviewed plan's faults."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from contigua._drawing.colours import FAULT, SPLIT
from contigua._drawing.projection import Canvas
from contigua._problem.rules import FREE
from contigua._problem.shapes import dimension_of
from contigua._result.areas import areas_around
from contigua._result.faults import faults_of
from contigua._result.outlines import dissolve
from contigua._result.partition import Partition
from contigua._result.tables import split_wholes


class Mark(NamedTuple):
    """Lines are borders that do not depend on the plan. Areas are hatched, or else outlined."""

    shape: shapely.Geometry
    layer: str  # of the interactive map
    title: str
    colour: str = "#000000"
    width: float = 0.0  # in points
    hatch: str | None = None  # as matplotlib writes it
    dashed: bool = False


@dataclass(frozen=True)
class Marker:
    canvas: Canvas
    shapes: np.ndarray  # per row, as they are drawn
    areas: np.ndarray | None  # by region, the ground around points or lines

    def marks(self, partition: Partition) -> Iterator[Mark]:
        whole, problem = partition.whole, partition.problem
        if areas := whole.keep_whole:
            name, outlines = str(areas.column), self._outlines(whole.by_row(areas.codes, FREE))
            yield Mark(_borders(outlines), name, f"border of a {name}", "#ffffff", 1.8)
            split = outlines[np.isin(areas.texts, list(split_wholes(partition)))]
            parts = shapely.geometrycollections(list(split) or [shapely.Polygon()])
            yield Mark(parts, name, f"split {name}", SPLIT, 1.8)
        if previous := whole.previous:
            outlines = self._outlines(whole.by_row(previous.codes, FREE))
            moved = self._ground([problem.order[partition.moves]])
            yield Mark(moved, "Old plan", "moved", hatch="...")
            yield Mark(_borders(outlines), "Old plan", "old border", width=1.6, dashed=True)
        faults = faults_of(partition)
        missing = [fault.rows for fault in faults if fault.of_bounds]
        if self.areas is None:
            ground = self._ground(missing)
        else:
            ground = shapely.union_all(self.areas[[partition.row_labels[at[0]] for at in missing]])
        yield Mark(ground, "Problems", "misses a bound", hatch="///")
        misplaced = self._ground([fault.rows for fault in faults if not fault.of_bounds])
        yield Mark(misplaced, "Problems", "cut off, against a rule or in no region", FAULT, 1.8)

    def _outlines(self, codes: np.ndarray) -> np.ndarray:
        if (count := codes.max() + 1) and dimension_of(self.shapes) in (0, 1):
            return areas_around(self.shapes, codes, count, self.canvas.on_globe)
        return dissolve(self.shapes, codes, count)

    def _ground(self, rows: list[np.ndarray]) -> shapely.Geometry:
        """That of these rows. Points and lines get a margin, so that there is some."""
        shapes = self.shapes[np.unique(np.hstack([np.zeros(0, int), *rows]))]
        thin = shapely.get_dimensions(shapes) < 2
        reach = np.ptp(np.reshape(self.canvas.view, (2, 2)), axis=0).max() / 80
        shapes[thin] = shapely.buffer(shapes[thin], reach, quad_segs=4)
        return dissolve(shapes, np.zeros(len(shapes), int), 1)[0]


def _borders(outlines: np.ndarray) -> shapely.Geometry:
    """Each border once, so that its dashes stay open, and not the edge of the map."""
    lines = shapely.union_all(shapely.boundary(outlines))
    edge = shapely.union_all(outlines).boundary
    return lines if edge is None else shapely.line_merge(lines.difference(edge))
