"""Each region's total against the band that it had to keep to."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from contigua._base.wording import amount
from contigua._drawing.colours import BORDER
from contigua._drawing.figures import ALONG_THE_TOP, FAINT_INK, Size, literal, note
from contigua._result.bands import Band

_ALLOWED, _END = "#e6f1e6", "#4a7c4a"
_MOST_ROWS = 60  # More regions are drawn as one rising line of dots.


def bounds_size(k: int) -> Size:
    return 7.5, 1.1 + 0.2 * k if k <= _MOST_ROWS else 3.6


def draw_bounds(ax: Axes, band: Band, titles: list[str], colours: list[str]) -> Axes:
    totals, k = band.totals, len(band.totals)
    shown = np.append(totals, band.ends[(band.ends > 0) & (band.ends < np.inf)])
    least, most = shown.min(), shown.max()
    room = 0.12 * (most - least or most or 1.0)
    ends = band.ends if k <= _MOST_ROWS else band.ends[:, np.argsort(totals)]
    left, right = np.clip(ends, least - room, most + room)
    if (ends == ends[:, :1]).all():
        ax.axvspan(left[0], right[0], color=_ALLOWED, lw=0)
        _name_ends(ax, *ends[:, 0])
    else:
        ax.barh(
            range(k), right - left, 0.8, left, color=_ALLOWED, ec=_END, lw=0.6 * (k <= _MOST_ROWS)
        )
        ax.set_title("Each bar is what its region is allowed", fontsize=8)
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
    subject = "Units" if band.bound.column is None else f"Total of {band.bound.column}"
    ax.set_xlabel(subject, fontsize=9, **literal(subject))
    ax.tick_params(labelsize=8, left=False)
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _name_ends(ax: Axes, low: float, high: float) -> None:
    for end, word in ((low, "floor"), (high, "ceiling")):
        if 0 < end < np.inf:
            ax.axvline(end, color=_END, linewidth=0.8)
            side = "center" if low < high else "right" if word == "floor" else "left"
            note(ax, f"{word} {amount(end)}", (end, 1), 3, xycoords=ALONG_THE_TOP, ha=side)
