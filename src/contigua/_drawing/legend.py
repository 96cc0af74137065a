"""The legend of a picture, as full as its room allows."""

import math
import textwrap
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from contigua._base.wording import counted
from contigua._drawing.colours import BORDER, NO_REGION
from contigua._drawing.figures import literal
from contigua._result.descriptions import descriptions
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
    colours: list[str]
    titles: list[str]
    descriptions: list[str]

    @classmethod
    def of(cls, partition: Partition, colours: list[str]) -> "Legend":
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
            colours, titles = [*colours, NO_REGION], [*titles, f"left out ({dropped:,})"]
            lines = [*lines, ""]
        return cls(heading, colours, titles, lines)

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
            [Patch(facecolor=colour, edgecolor=BORDER, linewidth=0.4) for colour in self.colours],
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


def _shortened(title: str) -> str:
    title = " ".join(title.split())
    return title if len(title) <= _TITLE_LETTERS else title[: _TITLE_LETTERS - 1] + "…"
