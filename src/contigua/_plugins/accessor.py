"""The accessor ``gdf.contigua``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

import contigua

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

    def regionalize(self, k: int, **options: Any) -> contigua.Regionalization:
        """See `contigua.regionalize`."""
        return contigua.regionalize(self._frame, k, **options)

    def agglomerate(self, **options: Any) -> contigua.Tree:
        """See `contigua.agglomerate`."""
        return contigua.agglomerate(self._frame, **options)

    def contiguity(self, rule: str = "queen", **options: Any) -> Graph:
        """See `contigua.contiguity`."""
        return contigua.contiguity(self._frame, rule, **options)

    def scan(self, k: Any = None, **options: Any) -> contigua.Scan:
        """See `contigua.scan`."""
        return contigua.scan(self._frame, k, **options)

    def evaluate(self, labels: Any, **options: Any) -> contigua.Measures:
        """See `contigua.evaluate`."""
        return contigua.evaluate(self._frame, labels, **options)
