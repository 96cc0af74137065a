"""The table of regions, for a task in which it matters which region is which."""

from typing import NamedTuple

import numpy as np

from contigua._arrays.compiled import Floats, Ints
from contigua._arrays.limits import Limits

NO_SITE = -1


class Regions(NamedTuple):
    """A label is a row here. Terms may know the regions by their rows too."""

    low: Floats  # (k, b)
    high: Floats  # (k, b)
    seats: Floats  # (k,) how large each is meant to be, beside the others
    site: Ints  # (k,) the unit that each must hold

    @classmethod
    def under(cls, limits: Limits, k: int) -> "Regions":
        low, high = np.empty((2, k, len(limits.norm)))
        low[:], high[:] = limits.low, limits.high
        return cls(low, high, np.ones(k), np.full(k, NO_SITE))

    @property
    def sited(self) -> Ints:
        return np.flatnonzero(self.site != NO_SITE)

    def rows(self, regions: Ints) -> "Regions":
        return Regions(*(column[regions] for column in self))  # type: ignore[arg-type]

    def relocated(self, place: Ints) -> "Regions":
        """With each unit's number replaced by its entry in `place`."""
        return self._replace(site=np.where(self.site == NO_SITE, NO_SITE, place[self.site]))

    def among(self, units: Ints, regions: Ints) -> "Regions":
        table, order = self.rows(regions), np.argsort(units, kind="stable")
        places = order[np.searchsorted(units, table.site, sorter=order)]
        return table._replace(site=np.where(table.site == NO_SITE, NO_SITE, places))
