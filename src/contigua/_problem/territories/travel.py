"""The user's costs from units to sites, matched by their keys."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from contigua._base.errors import InputError
from contigua._base.notices import silenced, warn
from contigua._base.wording import counted, listing
from contigua._files.tables.costs import Reading, cost_table, readings
from contigua._files.tables.join import places_in_layer
from contigua._keys.matching import positions_of
from contigua._keys.mismatch import other_key
from contigua._options.remedies import worded
from contigua._problem.rows import Rows
from contigua._problem.territories.sites import Sites

_Matcher = Callable[[pd.Index, pd.Index], np.ndarray]


@dataclass(frozen=True, eq=False)
class _Fit:
    """A reading in one direction. Each pair of fields is for the units and then for the sites."""

    reading: Reading
    turned: bool  # whether the origins are the sites
    keys: tuple[pd.Index, pd.Index]
    places: list[np.ndarray]  # each key's row or site, or -1
    score: tuple[bool, float, float]

    @classmethod
    def of(cls, reading: Reading, turned: bool, known: list[pd.Index], match: _Matcher) -> "_Fit":
        keys = reading.origins, reading.destinations
        keys = keys[::-1] if turned else keys
        places = [match(theirs, ours) for theirs, ours in zip(keys, known, strict=True)]
        hits = np.array([len(np.unique(at[at >= 0])) for at in places])
        covered, used = (hits / [max(len(one), 1) for one in side] for side in (known, keys))
        return cls(reading, turned, keys, places, (all(hits), covered.sum(), used.sum()))


def read_travel(given: Any, rows: Rows, kept: np.ndarray, sites: Sites) -> sparse.csr_array:
    """Rows by sites, with an entry for each way that there is, even if it costs 0."""
    if rows.keys.has_duplicates:
        raise InputError(f"travel needs a key without duplicates. Name one with {worded('id')}.")
    fit, k = _best_fit(cost_table(given), rows, sites), len(sites.names)
    for keys, places, noun in zip(fit.keys, fit.places, ("unit", "site"), strict=True):
        if len(unused := keys[places < 0]):
            warn(f"No {noun} has {counted(len(unused), 'key')} of travel: {listing(unused, 20)}.")
    unit, site, cost = _pairs(fit, kept)
    if len(unlisted := np.flatnonzero(np.bincount(site, minlength=k) == 0)):
        warn(
            f"travel has no cost for these sites, so each gets only the unit that it holds: "
            f"{listing([sites.names[at] for at in unlisted])}."
        )
    home = np.setdiff1d(np.arange(k, dtype=np.int32), site[sites.units[site] == unit])
    unit, site = np.append(unit, sites.units[home].astype(np.int32)), np.append(site, home)
    cost = np.append(cost, np.zeros(len(home)))
    table = sparse.csr_array((cost, (unit, site)), (len(kept), k))

    def refuse(flags: np.ndarray, fault: str, remedy: str) -> None:
        if flags.any():
            at = flags.argmax()
            raise InputError(
                f"travel has {fault} for {counted(flags.sum(), 'pair')}, such as "
                f"{rows.names[unit[at]]} and the site {sites.names[site[at]]}. {remedy}."
            )

    refuse(cost < 0, "a negative cost", "Leave a cell empty where there is no way")
    if table.nnz < len(cost):
        refuse(pd.Index(unit * np.int64(k) + site).duplicated(), "a second cost", "Keep one")
    if (stranded := kept & (np.diff(table.indptr) == 0)).any():
        raise InputError(
            f"In travel no site can be reached from {counted(stranded.sum(), 'unit')}: "
            f"{listing(rows.names[stranded], 20)}. Add their costs, or exclude those rows."
        )
    return table


def _pairs(fit: _Fit, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    origin, destination, cost = fit.reading.pairs(fit.places[not fit.turned] >= 0)
    ends = (destination, origin) if fit.turned else (origin, destination)
    unit, site = (
        np.append(places, -1).astype(np.int32)[end]
        for places, end in zip(fit.places, ends, strict=True)
    )
    used = np.append(kept, False)[unit] & (site >= 0)
    return unit[used], site[used], cost[used]


def _best_fit(table: pd.DataFrame, rows: Rows, sites: Sites) -> _Fit:
    """The reading that names most units and sites; of equals, that with the fewest other keys."""
    known = [rows.keys, pd.Index(sites.names, dtype=object)]
    ways = list(readings(table, rows.id))
    # Row numbers are no keys if the first column is not one of costs, and so holds the keys.
    if len(ways) > 1 and isinstance(table.index, pd.RangeIndex):
        ways = ways[all(positions_of(table.columns[:1], keys)[0] < 0 for keys in known) :]
    for match in (positions_of, places_in_layer):
        with silenced():
            fits = [_Fit.of(way, turned, known, match) for way in ways for turned in (False, True)]
        if (best := max(fits, key=lambda fit: fit.score)).score[0]:
            # Only for this reading is the user told how its keys were cut.
            again = match is places_in_layer
            return _Fit.of(best.reading, best.turned, known, match) if again else best
    side = int((best.places[0] >= 0).any())
    noun, frame = (("unit", rows.frame), ("site", sites.table))[side]
    tried = [fit.keys[side] for fit in fits if fit.score == best.score]
    found = ((keys, name) for keys in tried if (name := other_key(keys, frame)) is not None)
    keys, column = next(found, (best.keys[side], ...))
    remedy = worded("site_id", column) if side else worded("id", column)
    raise InputError(
        f"No key of travel ({listing(keys, 4)}) matches a {noun} "
        f"({listing(known[side], 4)}). Give units by sites, or three columns (unit, site, cost), "
        f"and name the {noun}s' key with {remedy}."
    )
