"""The legend of a picture, as full as its room allows."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from contigua._base.wording import counted
from contigua._drawing.colours import BORDER, FAULT, NO_REGION
from contigua._drawing.figures import literal
from contigua._drawing.scene import MISPLACED, OUT_OF_BOUNDS, Scene
from contigua._result.descriptions import descriptions, without_region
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
    swatches: list[dict[str, Any]]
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
            least = f"{sizes.min():,} to " if sizes.min() < sizes.max() else ""
            heading = f"{counted(len(sizes), 'region')} of\n{least}{counted(sizes.max(), 'unit')}"
            colours, titles, lines = [], [], []
        if dropped := len(partition.problem.rows.frame) - sizes.sum():
            colours, titles = (
                [*colours, NO_REGION],
                [*titles, f"{without_region(partition)} ({dropped:,})"],
            )
        swatches = [
            {"facecolor": colour, "edgecolor": BORDER, "linewidth": 0.4} for colour in colours
        ]
        for _, title, style in marks_of(scene):
            swatches, titles = [*swatches, style], [*titles, textwrap.fill(title, _BESIDE_LETTERS)]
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
            [Patch(**style) for style in self.swatches],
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


def marks_of(scene: Scene) -> list[tuple[Any, str, dict[str, Any]]]:
    """The marks of a plan's faults: each one's shape, meaning and style."""
    hatched = {"facecolor": "none", "edgecolor": (0, 0, 0, 0.45), "linewidth": 0, "hatch": "///"}
    outlined = {"facecolor": "none", "edgecolor": FAULT, "linewidth": 1.8, "joinstyle": "round"}
    marks: list[Any] = [
        (scene.out_of_bounds, OUT_OF_BOUNDS, hatched),
        (scene.misplaced, MISPLACED, outlined),
    ]
    return [mark for mark in marks if mark[0] is not None]


def _shortened(title: str) -> str:
    title = " ".join(title.split())
    return title if len(title) <= _TITLE_LETTERS else title[: _TITLE_LETTERS - 1] + "…"
