"""The labels on a picture: inside their region where they fit, else on a leader; never crowded."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.text import Annotation

from contigua._drawing.colours import SITE
from contigua._drawing.figures import INK, literal
from contigua._drawing.scene import Scene
from contigua._result.partition import Partition

_MANY = 20  # More regions get smaller type, and a number where their name does not fit.
_LINE_LETTERS = (16, 9)
_MARGIN = 1.5  # points around a label
_LEADER_LENGTHS = (11, 17, 24, 33, 45, 65)  # points
_NEARER_TO_SITES = 7  # points
_DIRECTIONS = np.exp(1j * np.linspace(0, 2 * np.pi, 12, endpoint=False))
_CLEAR_PAPER = 25  # points of leader that it is worth to cover no land
_DOT = 2.2  # points of radius. A region with less room is marked by a dot of its colour.


class MapLabels(Artist):
    """Places the labels each time that the figure is drawn, when its scale is final."""

    def __init__(self, ax: Axes, scene: Scene, partition: Partition, colours: list[str]) -> None:
        super().__init__()
        self._ax, self._scene, self._names, self._tags = ax, scene, partition.names, partition.tags
        # The sites follow the regions, as places that have no room of their own.
        self._anchors = np.vstack([scene.anchors, *(place for _, place in scene.sites)])
        self._site_names = dict(enumerate((name for name, _ in scene.sites), partition.k))
        self._size = 9 if partition.k <= _MANY else 6.5
        self._placed_for: object = None
        shapely.prepare(scene.regions)
        self._land = shapely.STRtree(scene.regions)
        self._labels = {
            region: self._annotation(next(self._wordings(region)), anchor)
            for region, anchor in enumerate(self._anchors)
            if not np.isnan(anchor).any()
        }
        colours = [*colours, *[SITE] * len(scene.sites)]
        self._dots = {
            region: ax.add_artist(
                Circle(label.xy, 0, fc=colours[region], ec=INK, lw=0.5, zorder=4, in_layout=False)
            )
            for region, label in self._labels.items()
        }
        self.set(in_layout=False, zorder=0)
        ax.add_artist(self)

    def _annotation(self, text: str, anchor: np.ndarray) -> Annotation:
        return self._ax.annotate(
            text,
            tuple(anchor),
            tuple(anchor),
            ha="center",
            va="center",
            fontsize=self._size,
            fontweight="bold",
            linespacing=1.0,
            color=INK,
            in_layout=False,
            # The leader ends at this box.
            bbox={"boxstyle": "square,pad=0.1", "facecolor": "none", "linewidth": 0},
            path_effects=[patheffects.withStroke(linewidth=2.2, foreground="white")],
            arrowprops={
                "arrowstyle": "-",
                "linewidth": 0.8,
                "path_effects": [patheffects.withStroke(linewidth=1.6, foreground="white")],
                "color": INK,
                "shrinkA": 0,
                "shrinkB": 0,
            },
            **literal(text),
        )

    def draw(self, renderer: Any) -> None:
        if self._placed_for == (scale := (self._ax.bbox.bounds, self._ax.viewLim.bounds)):
            return
        self._placed_for = scale
        pixel = self._ax.viewLim.width / self._ax.bbox.width
        point, taken, homeless = renderer.points_to_pixels(1.0) * pixel, list[Any](), []

        def half_size(label: Annotation, text: str) -> np.ndarray:
            label.set(text=text, visible=True)
            label.arrow_patch.set_visible(False)  # type: ignore[union-attr]
            size = super(Annotation, label).get_window_extent(renderer).size
            return np.array(size) * pixel / 2 + _MARGIN * point

        for region, label in self._labels.items():
            self._dots[region].set(radius=_DOT * point, visible=False)
            if region in self._site_names:
                self._dots[region].set(radius=self._size * point / 3, visible=True, linewidth=1)
                homeless.append(region)
                continue
            for text in self._wordings(region):
                box = _box(self._anchors[region], half_size(label, text))
                if self._fits(region, box) and not shapely.intersects(box, taken).any():
                    label.xyann = label.xy
                    taken.append(box)
                    break
            else:
                homeless.append(region)
        for region in homeless:
            label, wordings = self._labels[region], list(self._wordings(region))
            half = half_size(label, wordings[-1] if len(self._tags) > _MANY else wordings[0])
            if (spot := self._spot_beside(region, half, point, taken, homeless)) is None:
                label.set_visible(False)
                continue
            label.xyann = tuple(spot)
            label.arrow_patch.set_visible(True)  # type: ignore[union-attr]
            if region not in self._site_names:
                self._dots[region].set_visible(self._scene.room[region] < _DOT * point)
            taken += [_box(spot, half), shapely.LineString([label.xy, spot])]

    def _wordings(self, region: int) -> Iterator[str]:
        if region in self._site_names:
            yield textwrap.fill(self._site_names[region], _LINE_LETTERS[0], break_long_words=False)
            return
        if self._names:
            for letters in _LINE_LETTERS:
                yield textwrap.fill(
                    self._names[region],
                    letters,
                    break_long_words=False,
                    max_lines=4,
                    placeholder=" …",
                )
        if not self._names or len(self._tags) > _MANY:
            yield self._tags[region]

    def _fits(self, region: int, box: shapely.Polygon) -> bool:
        """Letters do not fill the corners of their box, so those may stick out."""
        shape = self._scene.regions[region]
        if shapely.get_dimensions(shape) < 2:
            return True
        return bool(shapely.clip_by_rect(shape, *box.bounds).area >= 0.85 * box.area)

    def _spot_beside(
        self, region: int, half: np.ndarray, point: float, taken: list[Any], small: list[int]
    ) -> np.ndarray | None:
        """The nearest free place, or one a little farther that covers no land or small region."""
        anchor, frame = self._anchors[region], shapely.box(*self._ax.viewLim.extents)
        shorter = _NEARER_TO_SITES * (region in self._site_names)
        lengths = np.repeat(np.subtract(_LEADER_LENGTHS, shorter), len(_DIRECTIONS))
        ways = np.tile(
            np.column_stack((_DIRECTIONS.real, _DIRECTIONS.imag)), (len(_LEADER_LENGTHS), 1)
        )
        spots = anchor + ways * (lengths[:, None] * point + half)
        boxes = _box(spots, half)
        leaders = shapely.linestrings(np.stack((0.9 * anchor + 0.1 * spots, spots), axis=1))
        others = shapely.points(np.delete(self._anchors, region, axis=0))
        blocked = shapely.STRtree([*taken, *others[shapely.is_valid(others)]])
        costs = np.where(shapely.within(boxes, frame), lengths, np.inf)
        costs[blocked.query(boxes, "intersects")[0]] = np.inf
        costs[np.unique(blocked.query(leaders, "intersects")[0])] += 2 * max(_LEADER_LENGTHS)
        on_land, covered = self._land.query(boxes, "intersects")
        costs[np.unique(on_land)] += _CLEAR_PAPER * (region not in self._site_names)
        costs[np.unique(on_land[np.isin(covered, small)])] += 3 * max(_LEADER_LENGTHS)
        return spots[costs.argmin()] if np.isfinite(costs.min()) else None


def _box(centre: np.ndarray, half: np.ndarray) -> Any:
    return shapely.box(*(centre - half).T, *(centre + half).T)
