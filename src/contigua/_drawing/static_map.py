"""The map for print."""

import math
import textwrap
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.path import Path

from contigua._base.wording import length
from contigua._drawing.colours import AREA_OPACITY, BORDER, NO_REGION, region_colours
from contigua._drawing.figures import FAINT_INK, INK, Size, literal, note
from contigua._drawing.legend import Legend, style_of
from contigua._drawing.map_labels import MapLabels
from contigua._drawing.projection import Box, Canvas, print_canvas
from contigua._drawing.scene import Scene, heading_of, region_scene
from contigua._problem.shapes import spacing_of
from contigua._result.partition import Partition

_WIDE = 1.25  # Above this aspect the legend goes below the map, not beside it.
_LEGEND_SHARE = 0.5  # of the picture's width or height, at most


@dataclass(frozen=True)
class PrintMap:
    partition: Partition
    scene: Scene
    colours: list[str]
    legend: Legend
    title: str
    subtitle: str
    bare: bool = False  # one of several small panels: no labels, legend or scale bar
    keyed: bool = True  # whether it has a legend

    @classmethod
    def of(
        cls,
        partition: Partition,
        title: str | None = None,
        view: Box | None = None,
        colours: list[str] | None = None,
    ) -> "PrintMap":
        scene = region_scene(partial(print_canvas, view=view), partition)
        colours = colours or region_colours(partition)
        legend = Legend.of(partition, colours, scene)
        return cls(partition, scene, colours, legend, *heading_of(partition, title))

    @property
    def size(self) -> Size:
        """In inches, to suit the map's shape and its legend."""
        aspect, heading = _aspect(self.scene.canvas), 0.9 if self.title else 0.3
        if aspect > _WIDE:
            height = 9.2 / min(aspect, 4) + heading
            return 9.0, height + self.legend.layout(True, 8.8, height).size[1]
        width = max(6.0 * aspect + 0.5, 3.5)
        return width + self.legend.layout(False, width, 5.8).size[0], 6.2 + heading

    def draw(self, ax: Axes) -> Axes:
        scene = self.scene
        west, south, east, north = scene.canvas.view
        has_scale_bar = scene.canvas.metres and not self.bare
        margin = 0.06 * (north - south) if has_scale_bar else 0.0
        ax.set(xlim=(west, east), ylim=(south - margin, north), aspect="equal")
        ax.set_axis_off()
        inches = 0.77 * _room(ax)  # about what is left for the map
        # Borders thin out as units shrink, so that they never swamp the colours.
        unit_width = 72 * math.sqrt(inches.prod() / len(scene.labels))
        firm = float(np.clip(unit_width / 14, 0.08, 0.9))

        fills = [*self.colours, NO_REGION]
        if scene.areas is not None:
            pale = to_rgba_array(self.colours, AREA_OPACITY)
            _add_areas(ax, scene.areas, facecolors=pale, edgecolors="none")
            # Dots may cover the ground, so its borders lie above them.
            _outline(ax, scene.areas, BORDER, max(firm, 0.3), zorder=2.5)
        _add_areas(ax, scene.regions, facecolors=fills, edgecolors="none")
        if scene.units is not None:
            _outline(ax, scene.units, (1, 1, 1, 0.45), firm / 2)
        _outline(ax, scene.regions, BORDER, firm, zorder=1.5, joinstyle="round")
        _add_lines(ax, scene.regions, fills, unit_width)
        _add_points(ax, scene, fills, inches)
        for mark in scene.marks:
            if lines := [shapely.get_coordinates(line) for line in _parts(mark.shape, 1)]:
                # A region's border must still show on a pale one that it follows.
                above = 2.6 if mark.dashed else 1.4
                ax.add_collection(LineCollection(lines, zorder=above, **style_of(mark)), False)
            else:
                _add_areas(ax, np.array([mark.shape]), zorder=2.6, **style_of(mark))
        _add_heading(ax, self.title, self.subtitle, inches[0], centred=self.bare)
        if not self.bare:
            MapLabels(ax, scene, self.partition, self.colours)
            below = _aspect(scene.canvas) > _WIDE
            room = _room(ax) - (0.2, 0.9 * bool(self.title) + 0.3)
            room[int(below)] = _LEGEND_SHARE * _room(ax)[int(below)]
            if self.keyed:
                self.legend.draw(ax, self.legend.layout(below, *room), below)
        if has_scale_bar:
            _add_scale_bar(ax, scene.canvas, south - 0.8 * margin)
        return ax


def _room(ax: Axes) -> np.ndarray:
    """The inches that the axes can take up with their title and legend."""
    figure: Any = ax.get_figure(root=True)
    place = ax.get_subplotspec()
    if place is None:
        return ax.get_position(original=True).size * figure.get_size_inches()
    rows, columns = place.get_gridspec().get_geometry()
    return figure.get_size_inches() * (len(place.colspan) / columns, len(place.rowspan) / rows)


def _aspect(canvas: Canvas) -> float:
    west, south, east, north = canvas.view
    return (east - west) / (north - south)


def _parts(shape: shapely.Geometry, dimension: int) -> np.ndarray:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)]


def _outline(ax: Axes, shapes: np.ndarray, colour: Any, width: float, **style: object) -> None:
    _add_areas(ax, shapes, facecolors="none", edgecolors=colour, linewidths=width, **style)


def _add_areas(ax: Axes, shapes: np.ndarray, **style: object) -> None:
    paths = []
    for shape in shapely.orient_polygons(shapes):  # so that holes stay open
        points, ring = shapely.get_coordinates(
            shapely.get_rings(_parts(shape, 2)), return_index=True
        )
        codes = np.full(len(points), Path.LINETO)
        codes[np.diff(ring, prepend=-1) > 0] = Path.MOVETO
        codes[np.diff(ring, append=len(ring)) > 0] = Path.CLOSEPOLY
        paths.append(Path(points, codes))
    ax.add_collection(PathCollection(paths, **style), autolim=False)  # type: ignore[arg-type]


def _add_points(ax: Axes, scene: Scene, colours: list[str], inches: np.ndarray) -> None:
    by_region = [shapely.get_coordinates(_parts(region, 0)) for region in scene.regions]
    if not len(points := np.vstack(by_region)):
        return
    west, south, east, north = scene.canvas.view
    scale = 72 * min(inches / (east - west, north - south))
    width = float(np.clip(1.2 * spacing_of(points) * scale, 1.5, 9))
    in_view = shapely.intersects_xy(shapely.box(*scene.canvas.view), points)
    ax.scatter(
        points[in_view, 0],
        points[in_view, 1],
        s=width**2,
        c=np.repeat(to_rgba_array(colours), list(map(len, by_region)), axis=0)[in_view],
        edgecolors=BORDER,
        linewidths=0.5 if width > 7 else 0,  # A pale dot that stands alone needs a rim.
        clip_on=False,
    )


def _add_lines(ax: Axes, regions: np.ndarray, colours: list[str], unit_width: float) -> None:
    width = float(np.clip(unit_width / 9, 0.5, 2.5))
    for region, colour in zip(regions, colours, strict=True):
        if lines := [shapely.get_coordinates(line) for line in _parts(region, 1)]:
            drawn = LineCollection(lines, colors=colour, linewidths=width, capstyle="round")
            ax.add_collection(drawn, autolim=False)


def _add_heading(ax: Axes, title: str, subtitle: str, inches: float, centred: bool) -> None:
    subtitle = textwrap.fill(subtitle.replace("R² = ", "R²\xa0=\xa0"), int(13 * inches))
    title = textwrap.fill(title, int((13 if centred else 10) * inches))
    lines = len(subtitle.splitlines())
    ax.set_title(
        title,
        loc="center" if centred else "left",
        pad=6 + 12 * lines,
        fontsize=10.5 if centred else 13,
        fontweight="bold",
        color=INK,
        **literal(title),
    )
    ax.annotate(
        subtitle,
        (0.5 * centred, 1),
        (0, 4),
        "axes fraction",
        "offset points",
        va="bottom",
        ha="center" if centred else "left",
        fontsize=8.5,
        color=FAINT_INK,
        **literal(subtitle),
    )


def _add_scale_bar(ax: Axes, canvas: Canvas, y: float) -> None:
    west, _, east, _ = canvas.view
    metres = canvas.metres or 1.0
    wanted = (east - west) * metres / 4
    power = 10 ** math.floor(math.log10(wanted))
    span = max(step * power for step in (1, 2, 5) if step * power <= wanted)
    left = west + 0.01 * (east - west)
    ax.plot([left, left + span / metres], [y, y], color=INK, linewidth=1, marker="|", markersize=5)
    note(ax, length(span, "m"), (left + span / metres / 2, y), 3, color=INK)
