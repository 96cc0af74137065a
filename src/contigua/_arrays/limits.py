"""Floors and ceilings on what a region adds up to, as arrays."""

from typing import Any, NamedTuple

import numpy as np

from contigua._arrays.compiled import Floats, Ints, inlined


class Limits(NamedTuple):
    """Every region's sum of each column of `load` must lie in `low..high`."""

    load: Floats  # (n, b), not negative; b is 0 with no bounds
    low: Floats  # (b,); or (k, b), if each region has its own
    high: Floats  # likewise; may be infinite
    norm: Floats  # (b,) the load of a mean unit, which makes the columns comparable

    @property
    def two_sided(self) -> bool:
        return bool(((self.low > 0) & (self.high < np.inf)).any())

    def totals(self, labels: Ints, k: int) -> Floats:
        totals = np.empty((k, len(self.norm)))
        for column in range(len(self.norm)):
            totals[:, column] = np.bincount(labels, self.load[:, column], k)
        return totals

    def violations(self, labels: Ints, k: int) -> Floats:
        """How far each region's sums lie outside the bounds, in mean units; shape (k, b)."""
        return excess(self.totals(labels, k), self.low, self.high) / self.norm

    def region_range(self, totals: Floats, counts: Ints) -> tuple[Ints, Ints]:
        """The fewest and most regions that sets with these sums and unit counts can form."""
        with np.errstate(divide="ignore", invalid="ignore"):
            fewest = np.ceil(np.where(totals > 0, totals / self.high, 0)).max(axis=1, initial=1)
            most = np.floor(np.where(self.low > 0, totals / self.low, np.inf))
        most = np.minimum(most.min(axis=1, initial=np.inf), counts)
        return np.minimum(fewest, counts + 1).astype(np.int64), most.astype(np.int64)


@inlined
def excess(total: Any, low: Any, high: Any) -> Any:
    """How far sums lie outside their bounds; for numbers in kernels, and for arrays."""
    return np.maximum(0.0, np.maximum(low - total, total - high))


@inlined
def violation(limits: Limits, region: int, column: int, total: float) -> float:
    """How far one sum lies outside a region's own bounds, in mean units."""
    low, high = limits.low[region, column], limits.high[region, column]
    return excess(total, low, high) / limits.norm[column]
