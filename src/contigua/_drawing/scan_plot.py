"""Fit against the number of regions."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from contigua._drawing.figures import ALONG_THE_TOP, FAINT_INK, INK, note

SCAN_SIZE = (7.0, 4.2)
COUNTS_SIZE = (7.5, 3.0)


def draw_scan(ax: Axes, table: pd.DataFrame, suggested: int) -> Axes:
    by_shape = table["r2"].isna().all()
    curve, name = (table["objective"], "the criterion") if by_shape else (table["r2"], "R²")
    ax.plot(curve, "o-", color="#4477aa", markersize=4, label=name[0].upper() + name[1:])
    if not by_shape:
        ax.plot(table["silhouette"], "s--", color="#cc6677", markersize=3.5, label="Silhouette")
    ax.axvline(suggested, color=FAINT_INK, linewidth=0.8, linestyle=":", zorder=0)
    ax.plot(suggested, curve[suggested], "o", color="none", markeredgecolor=INK, markersize=11)
    ax.set_title(
        f"The elbow of {name} is at k = {suggested}", loc="left", fontsize=12, fontweight="bold"
    )
    ax.legend(frameon=False)
    return _framed(ax)


def draw_counts(ax: Axes, fits: dict[int, float], found: int, limit: int) -> Axes:
    """What the last few regions of max-p cost."""
    ax.plot(list(fits), list(fits.values()), "o-", color="#4477aa", markersize=4)
    ax.plot(found, fits[found], "o", color="none", markeredgecolor=INK, markersize=11)
    note(ax, "this result", (found, fits[found]), -17)
    ax.axvline(limit, color=FAINT_INK, linewidth=0.8, linestyle=":", zorder=0)
    note(ax, "limit", (limit, 1.02), 0, xycoords=ALONG_THE_TOP, color=FAINT_INK)
    ax.margins(0.08, 0.25)
    ax.set_ylabel("R²")
    return _framed(ax)


def _framed(ax: Axes) -> Axes:
    ax.set_xlabel("Number of regions, k")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#eeeeee")
    return ax
