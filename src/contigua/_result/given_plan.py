"""A plan as the caller gave it, with its regions matched to the roster and to the old plan."""

from copy import copy
from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._driver.given import among, with_parted_links
from contigua._files.tables.plans import labels_from
from contigua._keys.matching import find_column, positions_of_names
from contigua._options.declarations import Settings
from contigua._problem.labels import DROPPED, labels_with_gaps
from contigua._problem.problem import Problem
from contigua._problem.rules import FREE
from contigua._problem.territories.roster import Roster
from contigua._result.partition import Given, Partition


def plan_to_compare(problem: Problem, against: Any) -> Any:
    """Its labels, if there is one. An unusable plan is refused now, and not after the work."""
    if against is None:
        return None
    frame = problem.rows.frame
    labels = labels_from(against, frame)
    _codes(problem, labels, "against")
    return copy(frame[find_column(frame, labels)] if isinstance(labels, str) else labels)


def _codes(problem: Problem, labels: Any, option: str) -> tuple[np.ndarray, list[str]]:
    codes, names = labels_with_gaps(problem, labels_from(labels, problem.rows.frame), option)
    if not problem.dissimilarity.mass[codes != DROPPED].any():
        raise InputError(f"{option} gives no unit a region, or none that counts. Fill some in.")
    return codes, names


def given_plan(problem: Problem, settings: Settings, labels: Any, option: str) -> Partition:
    codes, names = _codes(problem, labels, option)
    whole, units = with_parted_links(problem), np.flatnonzero(codes != DROPPED)
    entries = (
        np.arange(len(names)) if whole.roster is None else _entries(whole.roster, codes, names)
    )
    part, old = among(whole, units), None
    if part.previous is not None:
        old = _namesakes(names, part.previous.names)
        if part.sites or (old == FREE).all():  # Otherwise a name that is new means a new region.
            old = part.previous.continued_by(codes[units], old)
    given = Given(whole, entries, settings["max_splits"], settings["max_moved"])
    return Partition(part, codes[units], tuple(names), old, given)


def _entries(roster: Roster, labels: np.ndarray, names: list[str]) -> np.ndarray:
    """Each region's entry: by name, else by the site that it holds, else in order; or FREE."""
    entries = _namesakes(names, roster.names or [])
    for entry, unit in enumerate(() if roster.units is None else roster.units):
        region = DROPPED if unit == FREE else labels[unit]
        if region != DROPPED and entries[region] == FREE and entry not in entries:
            entries[region] = entry
    left = np.setdiff1d(np.arange(roster.count), entries)
    for region, entry in zip(np.flatnonzero(entries == FREE), left, strict=False):
        entries[region] = entry
    return entries


def _namesakes(names: list[str], others: list[str]) -> np.ndarray:
    """Where each name is among the others, or FREE."""
    # A result's labels count from 0, and its region 1 is then not the ward or the site named 1.
    counting = names == [str(at) for at in range(len(names))] and set(names) != set(others)
    return np.full(len(names), FREE) if counting else positions_of_names(names, others)
