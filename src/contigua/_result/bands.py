"""The regions' totals beside their bounds."""

from typing import Any, NamedTuple

import numpy as np

from contigua._problem.bounds import Bound, limits_of
from contigua._problem.problem import Problem
from contigua._problem.territories.roster import Roster, by_entry


class Band(NamedTuple):
    """One bound, by region. The floors and ceilings allow for rounding."""

    bound: Bound
    totals: np.ndarray
    floors: np.ndarray
    ceilings: np.ndarray
    targets: np.ndarray | None  # of a balance
    ends: np.ndarray  # (2, k) the floors and ceilings as they were stated

    @property
    def column(self) -> Any:
        return self.bound.column

    @property
    def missed(self) -> np.ndarray:
        return (self.totals < self.floors) | (self.totals > self.ceilings)

    @property
    def deviations(self) -> np.ndarray | None:
        """For a balance: how far each total lies from its target, as a share."""
        if self.targets is None:
            return None
        return self.totals / np.where(self.targets, self.targets, 1) - (self.targets > 0)

    @property
    def capacities(self) -> np.ndarray | None:
        """For a column that was given ceilings: each region's, or NaN."""
        if self.column is None or not (self.bound.high_column or self.bound.high < np.inf):
            return None
        return np.where(np.isfinite(self.ends[1]), self.ends[1], np.nan)


def bands_of(whole: Problem, entries: np.ndarray, totals: np.ndarray) -> list[Band]:
    """A share is one of the whole map. A region that the roster lacks has the widest ends."""
    roster = whole.roster or Roster(len(entries), None, None)
    seats = np.ones(roster.count) if roster.seats is None else roster.seats
    bounds, bands = whole.bounds_at(roster.count), []
    own, widest = limits_of(bounds, whole.loads, roster.count), limits_of(bounds, whole.loads)
    floors = by_entry(entries, own.low, widest.low)
    ceilings = by_entry(entries, own.high, widest.high)
    for at, (stated, bound) in enumerate(zip(whole.bounds, bounds, strict=True)):
        shares = whole.loads[:, at].sum() * seats / seats.sum()
        targets = None if bound.tolerance is None else by_entry(entries, shares, shares.mean())
        ends = by_entry(entries, bound.ends(roster.count).T, (bound.low, bound.high)).T
        bands.append(Band(stated, totals[:, at], floors[:, at], ceilings[:, at], targets, ends))
    return bands
