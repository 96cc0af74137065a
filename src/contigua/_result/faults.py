"""What is wrong with a given plan, and where."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from contigua._base.wording import amount, counted, exact, in_words, listing
from contigua._problem.rules import FREE, Coding, Rules
from contigua._result.partition import Partition


class Fault(NamedTuple):
    text: str
    rows: np.ndarray  # to mark on the map
    of_bounds: bool = False  # Then the rows are a whole region.


class Rule(NamedTuple):
    """Either no region may hold two values of the column, or no value may lie in two regions."""

    coding: Coding
    codes: np.ndarray  # per unit; FREE where the rule does not apply
    parts: bool  # the first kind


def rules_in(rules: Rules) -> list[Rule]:
    within, found = rules.within, []
    if within:  # Its empty cells count as one more value.
        found.append(Rule(within, within.codes % (len(within.texts) + 1), True))
    for coding, parts in ((rules.together, False), (rules.fixed, False), (rules.fixed, True)):
        found += [Rule(coding, coding.codes, parts)] if coding else []
    return found


def faults_of(partition: Partition) -> list[Fault]:
    """Regions from a search have passed the final check, and so have none."""
    if not partition.reviewed:
        return []
    return [*_unassigned(partition), *_pieces(partition), *_bounds(partition), *_rules(partition)]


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
        column = band.bound.column
        for region in np.flatnonzero(band.missed):
            total, low = band.totals[region], band.totals[region] < band.floors[region]
            has = (
                counted(int(total), "unit")
                if column is None
                else f"a total {column} of {exact(total)}"
            )
            if column in partition.deviations:
                has += f" ({partition.deviations[column][region]:+.2%})"
            end = (band.floors if low else band.ceilings)[region]
            yield Fault(
                f"Region {titles[region]} has {has}, which is {amount(abs(total - end))} "
                f"{'below its floor' if low else 'above its ceiling'} of {exact(end)}.",
                partition.problem.order[partition.labels == region],
                of_bounds=True,
            )


def _rules(partition: Partition) -> Iterator[Fault]:
    problem, titles = partition.problem, partition.titles
    for coding, codes, parts in rules_in(problem.rules):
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


def _divided(keys: np.ndarray, values: np.ndarray) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Each key that has several values; those; and its places that lack the commonest."""
    for places in pd.Series(keys).groupby(keys).indices.values():
        found, first, counts = np.unique(values[places], return_index=True, return_counts=True)
        if len(found) > 1:
            commonest = found[np.lexsort((first, -counts))[0]]
            yield keys[places[0]], found, places[values[places] != commonest]
