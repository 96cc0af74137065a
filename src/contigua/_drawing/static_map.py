"""The map for print."""

import math
import textwrap
from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.patches import Patch
from matplotlib.path import Path

from contigua._base.wording import amount, counted
from contigua._drawing.colours import BORDER, NO_REGION, region_colours
from contigua._drawing.figures import FAINT_INK, INK, Size, literal
from contigua._drawing.projection import Box, Canvas, print_canvas
from contigua._drawing.scene import Scene, default_heading, scene_of
from contigua._result.partition import Partition

_MOST_LEGEND_ROWS = 60
_WIDE = 1.25  # above this aspect the legend goes below the map, not beside it


@dataclass(frozen=True)
class PrintMap:
    scene: Scene
    colours: list[str]
    title: str
    subtitle: str
    bare: bool = False  # one of several small panels: no labels, legend or scale bar

    @classmethod
    def of(
        cls, partition: Partition, title: str | None = None, view: Box | None = None
    ) -> "PrintMap":
        problem = partition.problem
        canvas = print_canvas(problem.rows.geometry, view)
        heading, subtitle = default_heading(partition)
        scene = scene_of(canvas, problem.by_row(partition.labels, -1))
        return cls(
            scene, region_colours(partition), heading if title is None else str(title), subtitle
        )

    @property
    def size(self) -> Size:
        """In inches, to suit the map's shape."""
        aspect, entries = _aspect(self.scene.canvas), min(len(self.colours), _MOST_LEGEND_ROWS)
        if aspect > _WIDE:
            return 9.0, 8.8 / min(aspect, 4) + 1.1 + 0.2 * math.ceil(entries / 8)
        return max(5.5, 6.2 * aspect + 0.4 + 1.3 * math.ceil(entries / 25)), 7.0

    def draw(self, ax: Axes) -> Axes:
        scene = self.scene
        west, south, east, north = scene.canvas.view
        margin = (
            0.06 * (north - south) if scene.canvas.metres and not self.bare else 0.0
        )  # for the scale bar
        ax.set(xlim=(west, east), ylim=(south - margin, north), aspect="equal")
        ax.set_axis_off()
        inches = ax.get_position(original=True).size * ax.get_figure(root=True).get_size_inches()  # type: ignore[union-attr]
        points_per_unit = 72 * min(inches[0] / (east - west), inches[1] / (north - south))
        # Borders thin out as units shrink, so that they never swamp the colours.
        unit_width = 72 * math.sqrt(inches.prod() / len(scene.labels))
        firm = float(np.clip(unit_width / 14, 0.08, 0.9))

        fills = [*self.colours, NO_REGION]
        _add_areas(ax, scene.regions, facecolors=fills, edgecolors="none")
        if scene.units is not None:
            _add_areas(
                ax, scene.units, facecolors="none", edgecolors=(1, 1, 1, 0.45), linewidths=firm / 2
            )
        _add_areas(
            ax,
            scene.regions,
            facecolors="none",
            edgecolors=BORDER,
            linewidths=firm,
            joinstyle="round",
        )
        _add_points_and_lines(ax, scene.regions, fills, unit_width)
        _add_heading(ax, self.title, self.subtitle, inches[0], centred=self.bare)
        if not self.bare:
            _add_labels(ax, scene, points_per_unit)
            _add_legend(ax, scene, self.colours, inches)
            if scene.canvas.metres:
                _add_scale_bar(ax, scene.canvas, south - 0.8 * margin)
        return ax


def _aspect(canvas: Canvas) -> float:
    west, south, east, north = canvas.view
    return (east - west) / (north - south)


def _parts(shape: shapely.Geometry, dimension: int) -> np.ndarray:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)]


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


def _add_points_and_lines(
    ax: Axes, regions: np.ndarray, colours: list[str], unit_width: float
) -> None:
    for region, colour in zip(regions, colours, strict=True):
        if len(points := shapely.get_coordinates(_parts(region, 0))):
            ax.scatter(
                points[:, 0],
                points[:, 1],
                s=np.clip(unit_width * 0.8, 1, 8) ** 2,
                color=colour,
                linewidths=0,
            )
        for line in _parts(region, 1):
            ax.plot(*shapely.get_coordinates(line).T, color=colour, linewidth=1.5)


def _add_labels(ax: Axes, scene: Scene, points_per_unit: float) -> None:
    """A label that would cover an earlier one, or its whole region, steps aside on a leader."""
    anchors, widths = scene.anchors, np.sqrt(shapely.area(scene.regions)) * points_per_unit
    size = 9 if len(anchors) <= 20 else 6.5
    halo = [patheffects.withStroke(linewidth=2.2, foreground="white")]
    steps = [(0, 0)] + [
        (x * far, y * far)
        for far in (1, 2)
        for x, y in ((0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (-1, -1))
    ]
    placed = np.empty((0, 2))
    for region, anchor in enumerate(anchors):
        if np.isnan(anchor).any():
            continue
        spots = anchor * points_per_unit + 1.7 * size * np.array(steps)
        free = (np.abs(spots[:, None] - placed).max(axis=2) > 1.4 * size).all(axis=1)
        free[0] &= widths[region] > 1.2 * size
        spot = spots[free.argmax()]
        placed = np.vstack((placed, spot))
        leader = {"arrowstyle": "-", "linewidth": 0.5, "color": INK, "shrinkA": 0, "shrinkB": 0}
        ax.annotate(
            str(region),
            anchor,
            spot / points_per_unit,
            ha="center",
            va="center",
            fontsize=size,
            fontweight="bold",
            color=INK,
            path_effects=halo,
            arrowprops=leader if free.argmax() else None,
        )


def _add_heading(ax: Axes, title: str, subtitle: str, inches: float, centred: bool) -> None:
    subtitle = textwrap.fill(subtitle, int(13 * inches))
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


def _add_legend(ax: Axes, scene: Scene, colours: list[str], inches: np.ndarray) -> None:
    sizes = np.bincount(scene.labels[scene.labels >= 0])
    heading = "Region (units)"
    entries = [
        (colour, f"{at} ({size:,})")
        for at, (colour, size) in enumerate(zip(colours, sizes, strict=True))
    ]
    if len(entries) > _MOST_LEGEND_ROWS:
        heading, entries = (
            f"{counted(len(sizes), 'region')} of\n{sizes.min():,} to {sizes.max():,} units",
            [],
        )
    if dropped := (scene.labels < 0).sum():
        entries.append((NO_REGION, f"left out ({dropped:,})"))
    below = _aspect(scene.canvas) > _WIDE
    rows = math.ceil(len(entries) / max(1, int(1.2 * inches[0]))) if below else int(4.5 * inches[1])
    ax.legend(
        handles=[
            Patch(facecolor=colour, edgecolor=BORDER, linewidth=0.4, label=label)
            for colour, label in entries
        ],
        title=heading,
        loc="upper left",
        bbox_to_anchor=(0, 0) if below else (1.01, 1),
        ncols=max(1, math.ceil(len(entries) / max(rows, 1))),
        alignment="left",
        frameon=False,
        fontsize=8,
        title_fontsize=8.5,
        handlelength=1.2,
        columnspacing=1.4,
    )


def _add_scale_bar(ax: Axes, canvas: Canvas, y: float) -> None:
    west, _, east, _ = canvas.view
    metres = canvas.metres or 1.0
    wanted = (east - west) * metres / 4
    power = 10 ** math.floor(math.log10(wanted))
    length = max(step * power for step in (1, 2, 5) if step * power <= wanted)
    left = west + 0.01 * (east - west)
    ax.plot(
        [left, left + length / metres], [y, y], color=INK, linewidth=1, marker="|", markersize=5
    )
    text = f"{amount(length / 1000)} km" if length >= 1000 else f"{amount(length)} m"
    ax.annotate(
        text,
        (left + length / metres / 2, y),
        (0, 3),
        textcoords="offset points",
        ha="center",
        fontsize=8,
        color=INK,
    )
