"""Choosing the number of regions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

import pandas as pd

from contigua._base.errors import InputError
from contigua._base.progress import showing
from contigua._driver.solver import Solver
from contigua._options.declarations import SCAN_EFFORT, Data, Effort, SearchOptions
from contigua._options.resolving import resolve_options
from contigua._options.signatures import takes
from contigua._problem.building import build_problem
from contigua._problem.labels import with_start_labels
from contigua._result.scan import scan_counts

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
        """Draw R² and the silhouette against k.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The plot.

        Examples
        --------
        >>> axes = contigua.scan(georgia, range(2, 6), columns=["PctPov"]).plot()
        """
        from contigua._drawing.figures import axes_or_new
        from contigua._drawing.scan_plot import SCAN_SIZE, draw_scan

        return draw_scan(axes_or_new(ax, SCAN_SIZE), self.table, self.suggested)


@takes(SearchOptions)
def scan(
    data: Data,
    k: Iterable[int] | None = None,
    *,
    effort: Effort = SCAN_EFFORT,
    **options: Unpack[SearchOptions],
) -> Scan:
    """Cut one tree at several numbers of regions, refine each cut, and suggest a number.

    Parameters
    ----------
    data : GeoDataFrame, DataFrame or array
        As in `regionalize`.
    k : iterable of int, optional
        The numbers to try. By default 2 to 15, or 14 numbers from the map's count of pieces up.
        A number at which the bounds fail is left out, with a warning.
    effort : str
        As in `regionalize`, but by default the quick descent.
    **options

    Returns
    -------
    Scan
        The fit at each number, and the one suggested.

    Examples
    --------
    >>> found = contigua.scan(georgia, range(2, 9), columns=["PctPov", "PctBlack"])
    >>> found.table.index.tolist()
    [2, 3, 4, 5, 6, 7, 8]
    """
    settings = resolve_options(options, effort=effort)
    for name in ("sites", "seats"):
        if settings.get(name) is not None:
            raise InputError(f"The {name} fix the number of regions, so there is none to scan for.")
    with showing(settings["progress"]):
        problem = build_problem(data, settings)
        solver = Solver(problem, with_start_labels(problem.rows, settings))
        return Scan(*scan_counts(solver, k))
