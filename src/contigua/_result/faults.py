"""What is wrong with a given plan, and where."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from contigua._base.wording import amount, counted, exact, in_words, listing
from contigua._problem.previous import ROUNDING
from contigua._problem.rules import FREE
from contigua._result.partition import Partition
from contigua._result.tables import split_wholes

_NO_ROWS = np.zeros(0, int)


class Fault(NamedTuple):
    text: str
    rows: np.ndarray  # to mark on the map
    of_bounds: bool = False  # Then the rows are a whole region.


def faults_of(partition: Partition) -> list[Fault]:
    """Regions from a search have passed the final check, and so have none."""
    if not partition.reviewed:
        return []
    kinds = _unassigned, _pieces, _bounds, _rules, _roster, _sites, _caps
    return [fault for kind in kinds for fault in kind(partition)]


def _unassigned(partition: Partition) -> Iterator[Fault]:
    if len(rows := partition.unassigned):
        names = listing(partition.problem.rows.names[rows], 20)
        verb = "has" if len(rows) == 1 else "have"
        yield Fault(f"{counted(len(rows), 'unit')} {verb} no region: {names}.", rows)


def _pieces(partition: Partition) -> Iterator[Fault]:
    problem, labels, titles = partition.problem, partition.labels, partition.titles
    if problem.adjacency is None:
        return
    for region, pieces, strays in _divided(labels, problem.adjacency.inside(labels).pieces()):
        yield Fault(
            f"Region {titles[region]} is in {len(pieces):,} pieces. Cut off from the largest: "
            f"{listing(problem.names[strays])}.",
            problem.order[strays],
        )


def _bounds(partition: Partition) -> Iterator[Fault]:
    titles = partition.titles
    for band in partition.bands:
        column, deviations = band.column, band.deviations
        for region in np.flatnonzero(band.missed):
            total, low = band.totals[region], band.totals[region] < band.floors[region]
            has = (
                counted(int(total), "unit")
                if column is None
                else f"a total {column} of {exact(total)}"
            )
            if deviations is not None:
                has += f" ({deviations[region]:+.2%})"
            end = (band.floors if low else band.ceilings)[region]
            yield Fault(
                f"Region {titles[region]} has {has}, which is {amount(abs(total - end))} "
                f"{'below its floor' if low else 'above its ceiling'} of {exact(end)}.",
                partition.problem.order[partition.labels == region],
                of_bounds=True,
            )


def _rules(partition: Partition) -> Iterator[Fault]:
    problem, titles = partition.problem, partition.titles
    for _, coding, codes, parts in problem.rules.each():
        units, texts = np.flatnonzero(codes != FREE), [*map(repr, coding.texts), "empty"]
        sides = partition.labels[units], codes[units]
        for one, several, strays in _divided(*(sides if parts else sides[::-1])):
            if parts:
                text = (
                    f"Region {titles[one]} must hold only one value of {coding.column}, and holds "
                    f"{in_words([texts[code] for code in several])}"
                )
            else:
                text = (
                    f"The units whose {coding.column} is {texts[one]} must share a region, and "
                    f"lie in regions {in_words([titles[region] for region in several])}"
                )
            at = units[strays]
            yield Fault(f"{text}: see {listing(problem.names[at])}.", problem.order[at])


def _roster(partition: Partition) -> Iterator[Fault]:
    problem = partition.problem
    if problem.roster and (count := problem.roster.count) != partition.k:
        listed = counted(count, "site") if problem.sites else f"seats for {count:,}"
        yield Fault(f"The plan has {counted(partition.k, 'region')}, and {listed}.", _NO_ROWS)


def _sites(partition: Partition) -> Iterator[Fault]:
    problem, whole, titles = partition.problem, partition.whole, partition.titles
    if whole.sites is None or partition.trips is None:
        return
    names, rows = np.array(whole.sites.names), whole.order[whole.sites.units]
    holders = partition.row_labels[rows]
    for region, site in enumerate(partition.entries):
        if site != FREE and holders[site] != region:
            yield Fault(
                f"Region {titles[region]} does not hold its site {names[site]}, which is in "
                f"{whole.rows.names[rows[site]]}.",
                rows[[site]],
            )
        if len(held := np.flatnonzero(holders == region)) > 1:
            text = f"Region {titles[region]} holds {len(held):,} sites: {in_words(names[held])}."
            yield Fault(text, rows[held])
    has_site = partition.entries[partition.labels] != FREE
    if len(units := np.flatnonzero(np.isnan(partition.trips.costs) & has_site)):
        yield Fault(
            f"In travel there is no way to the region's site from {counted(len(units), 'unit')}: "
            f"{listing(problem.names[units], 20)}.",
            problem.order[units],
        )


def _caps(partition: Partition) -> Iterator[Fault]:
    given, splits, moved = partition.reviewed, partition.splits or 0, partition.moved or 0.0
    if given and given.max_splits is not None and splits > given.max_splits:
        yield Fault(
            f"The plan has {counted(splits, 'split')}, and max_splits is {given.max_splits:,}. "
            f"It splits {in_words(split_wholes(partition))}.",
            _NO_ROWS,
        )
    if given and given.max_moved is not None and moved > given.max_moved + ROUNDING:
        text = f"The plan moves {moved:.2%}, and max_moved is {100 * given.max_moved:g}%."
        yield Fault(text, _NO_ROWS)


def _divided(keys: np.ndarray, values: np.ndarray) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Each key that has several values; those; and its places that lack the commonest."""
    for places in pd.Series(keys).groupby(keys).indices.values():
        found, first, counts = np.unique(values[places], return_index=True, return_counts=True)
        if len(found) > 1:
            commonest = found[np.lexsort((first, -counts))[0]]
            yield keys[places[0]], found, places[values[places] != commonest]
