"""The accessor ``gdf.contigua``."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Unpack

import pandas as pd

import contigua
from contigua._options.declarations import (
    SCAN_EFFORT,
    ContiguityOptions,
    Count,
    Effort,
    Labels,
    ProblemOptions,
    RegionOptions,
    SearchOptions,
    TreeOptions,
)
from contigua._options.signatures import takes

if TYPE_CHECKING:
    from libpysal.graph import Graph


@pd.api.extensions.register_dataframe_accessor("contigua")
@dataclass(frozen=True, eq=False, repr=False)
class Accessor:
    """The package's functions as methods, with the frame as their first argument.

    Examples
    --------
    >>> georgia.contigua.regionalize(4, columns=["PctPov"], effort="none").labels.nunique()
    4
    """

    _frame: pd.DataFrame

    @takes(RegionOptions)
    def regionalize(
        self, k: Count | None = None, **options: Unpack[RegionOptions]
    ) -> contigua.Regionalization:
        """Call `contigua.regionalize` on this frame.

        Parameters
        ----------
        k : int, "max" or "min", optional
            The number of regions.
        **options

        Returns
        -------
        Regionalization
            As from that function.

        Examples
        --------
        >>> result = georgia.contigua.regionalize(4, columns=["PctPov"], effort="none")
        """
        return contigua.regionalize(self._frame, k, **options)

    @takes(TreeOptions)
    def agglomerate(self, **options: Unpack[TreeOptions]) -> contigua.Tree:
        """Call `contigua.agglomerate` on this frame.

        Parameters
        ----------
        **options

        Returns
        -------
        Tree
            As from that function.

        Examples
        --------
        >>> tree = georgia.contigua.agglomerate(columns=["PctPov"])
        """
        return contigua.agglomerate(self._frame, **options)

    @takes(ContiguityOptions)
    def contiguity(
        self, rule: Literal["queen", "rook"] = "queen", **options: Unpack[ContiguityOptions]
    ) -> Graph:
        """Call `contigua.contiguity` on this frame.

        Parameters
        ----------
        rule : {"queen", "rook"}
            Any contact counts; or only contact along a border.
        **options

        Returns
        -------
        Graph
            As from that function.

        Examples
        --------
        >>> georgia.contigua.contiguity("rook").n
        159
        """
        return contigua.contiguity(self._frame, rule, **options)

    @takes(SearchOptions)
    def scan(
        self,
        k: Iterable[int] | None = None,
        *,
        effort: Effort = SCAN_EFFORT,
        **options: Unpack[SearchOptions],
    ) -> contigua.Scan:
        """Call `contigua.scan` on this frame.

        Parameters
        ----------
        k : iterable of int, optional
            The numbers of regions to try.
        effort : str
            By default the quick descent.
        **options

        Returns
        -------
        Scan
            As from that function.

        Examples
        --------
        >>> found = georgia.contigua.scan(range(2, 5), columns=["PctPov"])
        """
        return contigua.scan(self._frame, k, effort=effort, **options)

    @takes(ProblemOptions)
    def evaluate(
        self,
        labels: Labels,
        *,
        against: Labels | None = None,
        exact: bool = False,
        **options: Unpack[ProblemOptions],
    ) -> contigua.Measures:
        """Call `contigua.evaluate` on this frame.

        Parameters
        ----------
        labels : labels or column name
            One label of any type per row.
        against : labels or column name, optional
            Other labels, such as existing districts, for the adjusted Rand index.
        exact : bool
            Above 20,000 units, compare all pairs instead of taking a sample.
        **options

        Returns
        -------
        Measures
            As from that function.

        Examples
        --------
        >>> measures = georgia.contigua.evaluate(georgia.PctRural > 50, columns=["PctPov"])
        """
        return contigua.evaluate(self._frame, labels, against=against, exact=exact, **options)
