"""The regions that sites or seats list. Region i of a result is entry i."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.wording import cell_text, counted, listing
from contigua._keys.matching import positions_of_names
from contigua._problem.previous import Previous
from contigua._problem.rules import FREE, Coding
from contigua._problem.territories.sites import Sites


@dataclass(frozen=True, eq=False)
class Roster:
    count: int
    names: list[str] | None
    seats: np.ndarray | None
    units: np.ndarray | None = None  # a unit that each region must hold, or FREE

    @property
    def titles(self) -> pd.Index:
        """What messages call the regions."""
        return pd.Index(self.names or [f"region {at}" for at in range(self.count)])

    def misplaced(self, labels: np.ndarray) -> np.ndarray:
        """The regions that lack the unit which they must hold."""
        if self.units is None:
            return np.zeros(0, int)
        return np.flatnonzero((self.units != FREE) & (labels[self.units] != np.arange(self.count)))


def by_entry(entries: np.ndarray, values: Any, absent: Any) -> np.ndarray:
    """Turn a value for each entry of a roster into one for each region; `absent` for FREE."""
    return np.array([*values, absent])[entries]


def roster_of(
    seats: Any, sites: Sites | None, previous: Previous | None, fixed: Coding | None
) -> Roster | None:
    if sites is not None:
        by_site = None if seats is None else _seats_of_sites(seats, sites)
        return Roster(len(sites.names), sites.names, by_site, sites.units)
    if not isinstance(seats, Mapping):
        return None if seats is None else Roster(len(seats), None, np.array(seats, float))
    names, units = [cell_text(name) for name in seats], None
    if previous is not None:  # An old region keeps its name as the old plan writes it.
        old = positions_of_names(names, previous.names)
        names = [
            name if at < 0 else previous.names[at] for name, at in zip(names, old, strict=True)
        ]
    if fixed is not None and (codes := positions_of_names(names, fixed.texts)).max() >= 0:
        _require_seats(fixed.texts, positions_of_names(fixed.texts, names) >= 0)
        units = np.append(fixed.firsts(), FREE)[codes]
    if len(set(names)) < len(names):
        raise InputError(f"seats names a region twice: {listing(names, 30)}. Name each once.")
    return Roster(len(names), names, np.array(list(seats.values()), float), units)


def _require_seats(names: list[str], seated: np.ndarray) -> None:
    if not seated.all():
        raise InputError(
            f"seats has no number above 0 for {listing(np.array(names)[~seated])}. Give each "
            "region one."
        )


def _seats_of_sites(seats: Any, sites: Sites) -> np.ndarray:
    if isinstance(seats, str):
        seats = sites.columns[seats]
    elif isinstance(seats, Mapping):
        names = [cell_text(name) for name in seats]
        if len(unknown := np.array(names)[positions_of_names(names, sites.names) < 0]):
            raise InputError(
                f"seats names {listing(unknown)}, but the sites are {listing(sites.names)}. "
                "Use those names."
            )
        seats = np.append(list(seats.values()), 0)[positions_of_names(sites.names, names)]
    if len(seats) != len(sites.names):
        raise InputError(
            f"seats has {counted(len(seats), 'number')} for {counted(len(sites.names), 'site')}. "
            "Give one for each, in their order."
        )
    _require_seats(sites.names, np.array(seats) > 0)
    return np.array(seats, float)
