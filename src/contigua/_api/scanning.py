"""Choosing the number of regions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from contigua._api.options import REGION_OPTIONS, Options
from contigua._base.progress import showing
from contigua._result.scan import ELBOW_RULE, scan_counts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Scan:
    """The fit at each number of regions.

    Attributes
    ----------
    table : pandas.DataFrame
        By k: objective, r2, pseudo_f, silhouette, and the smallest and largest region's size.
    suggested : int
        The k that `rule` picks.
    rule : str
        The rule, in words.
    """

    table: pd.DataFrame = field(repr=False)
    suggested: int
    rule: str

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw R² and the silhouette against k, on `ax` or a new figure."""
        from contigua._drawing.figures import axes_or_new
        from contigua._drawing.scan_plot import SCAN_SIZE, draw_scan

        return draw_scan(axes_or_new(ax, SCAN_SIZE), self.table, self.suggested)


def scan(
    data: Any,
    k: Iterable[int] | None = None,
    *,
    effort: str = "cludia",
    progress: bool = False,
    **options: Any,
) -> Scan:
    """Cut one tree at several numbers of regions, refine each cut, and suggest a number.

    Parameters
    ----------
    data
        As in `regionalize`.
    k : iterable of int, optional
        The numbers to try. By default 2 to 15, or 14 numbers from the map's count of pieces up.
        A number at which the bounds fail is left out, with a warning.
    effort : str
        As in `regionalize`, but by default the quick descent.
    progress : bool
        Whether to show progress on standard error.
    **options
        Any other option of `regionalize`.

    Returns
    -------
    Scan

    Examples
    --------
    >>> found = contigua.scan(georgia, range(2, 9), columns=["PctPov", "PctBlack"])
    >>> found.table.index.tolist()
    [2, 3, 4, 5, 6, 7, 8]
    """
    chosen = Options.of(options | {"effort": effort}, REGION_OPTIONS)
    with showing(progress):
        return Scan(*scan_counts(chosen.recipe(data), k), ELBOW_RULE)
