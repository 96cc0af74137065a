"""Fit against the number of regions."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from contigua._drawing.figures import FAINT_INK, INK

SCAN_SIZE = (7.0, 4.2)


def draw_scan(ax: Axes, table: pd.DataFrame, suggested: int) -> Axes:
    ax.plot(table.index, table["r2"], "o-", color="#4477aa", markersize=4, label="R²")
    ax.plot(
        table.index, table["silhouette"], "s--", color="#cc6677", markersize=3.5, label="Silhouette"
    )
    ax.axvline(suggested, color=FAINT_INK, linewidth=0.8, linestyle=":", zorder=0)
    ax.plot(
        suggested, table["r2"][suggested], "o", color="none", markeredgecolor=INK, markersize=11
    )
    ax.set_title(
        f"The elbow of R² is at k = {suggested}", loc="left", fontsize=12, fontweight="bold"
    )
    ax.set_xlabel("Number of regions, k")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#eeeeee")
    ax.legend(frameon=False)
    return ax
