"""The legend of a picture, as full as its room allows."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from contigua._base.wording import counted
from contigua._drawing.colours import BORDER, NO_REGION, SITE
from contigua._drawing.figures import INK, literal
from contigua._drawing.marks import Mark
from contigua._drawing.scene import Scene
from contigua._result.descriptions import descriptions, of_units, span, without_region
from contigua._result.partition import Partition

_MOST_ROWS = 60
_MOST_DESCRIBED = 16
_FONT_SIZE = 8
_LETTER, _LINE, _SWATCH = 0.064, 0.135, 0.42  # inches at that size
_BESIDE_LETTERS, _BELOW_LETTERS, _TITLE_LETTERS = 32, 56, 40


@dataclass(frozen=True)
class Layout:
    texts: list[str]
    columns: int

    @property
    def size(self) -> tuple[float, float]:
        """In inches."""
        lines = [text.split("\n") for text in self.texts] or [[" " * 20]]
        rows = math.ceil(len(lines) / self.columns)
        width = max(len(line) for entry in lines for line in entry) * _LETTER + _SWATCH
        height = sum(sorted(len(entry) * _LINE + 0.05 for entry in lines)[-rows:])
        return self.columns * width, height + 0.3


@dataclass(frozen=True)
class Legend:
    heading: str
    swatches: list[Artist]
    titles: list[str]
    descriptions: list[str]

    @classmethod
    def of(cls, partition: Partition, colours: list[str], scene: Scene) -> "Legend":
        sizes, heading = partition.sizes, "Region (units)"
        titles = [
            f"{_shortened(title)} ({size:,})"
            for title, size in zip(partition.titles, sizes, strict=True)
        ]
        lines = descriptions(partition) if len(sizes) <= _MOST_DESCRIBED else [""] * len(sizes)
        if len(sizes) > _MOST_ROWS:
            heading = f"{counted(len(sizes), 'region')} of\n{of_units(span(sizes))}"
            colours, titles, lines = [], [], []
        if dropped := len(partition.problem.rows.frame) - sizes.sum():
            colours = [*colours, NO_REGION]
            titles.append(f"{without_region(partition)} ({dropped:,})")
        swatches: list[Artist] = [Patch(fc=colour, ec=BORDER, lw=0.4) for colour in colours]
        for mark in scene.marks:
            swatches.append(_swatch(mark))
            titles.append(textwrap.fill(mark.title, _BESIDE_LETTERS))
        if scene.sites:
            swatches.append(Line2D([], [], ls="", marker="o", ms=6, mfc=SITE, mec=INK))
            titles.append("site")
        return cls(heading, swatches, titles, lines + [""] * (len(titles) - len(lines)))

    def layout(self, below: bool, width: float, height: float) -> Layout:
        """With what sets each region apart if that fits these inches, and else without."""
        entries = list(zip(self.titles, self.descriptions, strict=True))
        if below:
            lines = [f"{title}: {line}" if line else title for title, line in entries]
            described = [textwrap.fill(line, _BELOW_LETTERS) for line in lines]
        else:
            described = [
                f"{title}\n{textwrap.fill(line, _BESIDE_LETTERS)}".strip()
                for title, line in entries
            ]
        for texts in (described, self.titles):
            one_wide, one_high = Layout(texts, 1).size
            columns = int(width / one_wide) if below else math.ceil(one_high / height)
            layout = Layout(texts, max(1, min(columns, len(texts))))
            if layout.size[0] <= width and layout.size[1] <= height:
                break
        return layout

    def draw(self, ax: Axes, layout: Layout, below: bool) -> None:
        legend = ax.legend(
            self.swatches,
            layout.texts,
            title=self.heading,
            loc="upper left",
            bbox_to_anchor=(0, 0) if below else (1.01, 1),
            ncols=layout.columns,
            alignment="left",
            frameon=False,
            fontsize=_FONT_SIZE,
            title_fontsize=_FONT_SIZE + 0.5,
            handlelength=1.2,
            columnspacing=1.4,
        )
        for text in legend.get_texts():
            text.set(**literal(text.get_text()))


def style_of(mark: Mark) -> dict[str, Any]:
    """For a patch, or a collection of areas or of lines."""
    return {
        "facecolor": "none",
        "edgecolor": (mark.colour, 0.45 if mark.hatch else 1.0),
        "linewidth": mark.width,
        "linestyle": (0, (1.5, 1.2)) if mark.dashed else "-",
        "hatch": mark.hatch,
        "joinstyle": "round",
    }


def _swatch(mark: Mark) -> Artist:
    style = style_of(mark)
    if shapely.get_dimensions(mark.shape) == 2:
        return Patch(**style)
    ground = withStroke(
        linewidth=7, foreground="#bbbbbb", dashes={"dash_offset": 0, "dash_list": None}
    )
    return Line2D(
        [], [], c=mark.colour, lw=mark.width, ls=style["linestyle"], path_effects=[ground]
    )


def _shortened(title: str) -> str:
    title = " ".join(title.split())
    return title if len(title) <= _TITLE_LETTERS else title[: _TITLE_LETTERS - 1] + "…"
