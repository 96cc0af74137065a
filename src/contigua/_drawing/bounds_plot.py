"""Each region's total against the band that it had to keep to."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from contigua._base.wording import amount
from contigua._drawing.colours import BORDER
from contigua._drawing.figures import FAINT_INK, Size, literal
from contigua._problem.bounds import Bound

_MOST_ROWS = 60  # More regions are drawn as one rising line of dots.


def bounds_size(k: int) -> Size:
    return 7.5, 1.1 + 0.2 * k if k <= _MOST_ROWS else 3.6


def draw_bounds(
    ax: Axes, bound: Bound, totals: np.ndarray, titles: list[str], colours: list[str]
) -> Axes:
    k, ends = len(totals), [end for end in (bound.low, bound.high) if 0 < end < np.inf]
    least, most = min(totals.min(), *ends, np.inf), max(totals.max(), *ends, 0)
    room = 0.12 * (most - least or most or 1.0)
    ax.axvspan(max(bound.low, least - room), min(bound.high, most + room), color="#e6f1e6", lw=0)
    for end, word in ((bound.low, "floor"), (bound.high, "ceiling")):
        if end in ends:
            ax.axvline(end, color="#4a7c4a", linewidth=0.8)
            place = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
            side = "center" if bound.low < bound.high else "right" if word == "floor" else "left"
            ax.annotate(f"{word} {amount(end)}", (end, 1), (0, 3), ha=side, fontsize=8, **place)  # type: ignore[arg-type]
    if k <= _MOST_ROWS:
        ax.scatter(totals, range(k), 42, colours, edgecolors=BORDER, linewidths=0.5, zorder=3)
        ax.set_yticks(
            range(k), [title[:30] for title in titles], fontsize=8, **literal("".join(titles))
        )
        ax.grid(axis="y", color="#dddddd", linewidth=0.4)
    else:
        ax.scatter(np.sort(totals), range(k), 6, BORDER, zorder=3)
        ax.set_yticks([])
        ax.set_ylabel(f"{k:,} regions, smallest first", fontsize=8, color=FAINT_INK)
    ax.set(xlim=(least - room, most + room), ylim=(k - 0.4 + k / 100, -0.6 - k / 100))
    ax.xaxis.set_major_locator(MaxNLocator(6))
    ax.xaxis.set_major_formatter(
        FuncFormatter(lambda value, _: amount(value) if value >= 0 else "")
    )
    subject = "Units" if bound.column is None else f"Total of {bound.column}"
    ax.set_xlabel(subject, fontsize=9, **literal(subject))
    ax.tick_params(labelsize=8, left=False)
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax
