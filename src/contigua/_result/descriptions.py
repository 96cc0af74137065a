"""Regions in a few words."""

from typing import Any

import numpy as np

from contigua._base.wording import amount, length
from contigua._problem.shapes import length_unit
from contigua._result.partition import Partition
from contigua._result.tables import particulars

_NOTABLE = 0.5  # standard deviations from the map's mean


def descriptions(partition: Partition) -> list[str]:
    """One line on what sets each region apart."""
    names = [str(name) for name in partition.problem.columns]
    lines, trips = [], partition.trips and partition.trips.by(partition.labels)["mean_trip"]
    for region, scores in enumerate(partition.profiles):
        phrases = [
            f"{name} {'mostly' if shares[region] > 0.5 else 'most often'} {kinds[region]}"
            for name, (kinds, shares) in partition.commonest.items()
        ] + _notable(names, scores)
        if not partition.problem.attributes:
            lines.append(", ".join(_in_figures(partition, region, trips)))
            continue
        line = ", ".join(phrases) or "near the mean in every column"
        line = line if partition.masses[region] else "no row has any weight"
        lines.append(line if partition.commonest else line[:1].upper() + line[1:])
    return lines


def _in_figures(partition: Partition, region: int, trips: Any) -> list[str]:
    """For regions that compare no columns."""
    figures = [_total_in_words(partition, name, region) for name in partition.bounded_totals]
    if partition.seats is not None and (seats := partition.seats[region]) > 0:
        figures.insert(0, f"{seats:g} seat{'' if seats == 1 else 's'}")
    if partition.trips and not figures:
        figures.append(f"mean trip {partition.trips.text(trips[region])}")
    return figures


def _total_in_words(partition: Partition, name: Any, region: int) -> str:
    off = f" ({partition.deviations[name][region]:+z.2%})" if name in partition.deviations else ""
    most = partition.capacities[name][region] if name in partition.capacities else np.nan
    room = "" if np.isnan(most) else f" of {amount(most)}"
    return f"{name} {amount(partition.bounded_totals[name][region])}{room}{off}"


def headline(partition: Partition) -> str:
    """The one figure that says most."""
    if partition.problem.has_values:
        return f"R² = {partition.r2:.3f}"
    if trips := partition.trips:
        return f"mean trip {trips.text(trips.overall['mean_trip'])}"
    for name, shares in partition.deviations.items():
        target = "the mean" if partition.seats is None else "the shares by seats"
        return f"{name} within {np.abs(shares).max():.2%} of {target}"
    for name, totals in partition.bounded_totals.items():
        return f"{name} from {amount(totals.min())} to {amount(totals.max())}"
    return f"{of_units(span(partition.sizes))} each"


def span(values: np.ndarray) -> str:
    least, most = amount(values.min()), amount(values.max())
    return least if least == most else f"{least} to {most}"


def of_units(extent: str) -> str:
    return f"{extent} unit{'' if extent.split()[-1] == '1' else 's'}"


def mean_distance(partition: Partition) -> str:
    return length(partition.mean_reach, length_unit(partition.problem.rows.geometry))


def particulars_written(partition: Partition) -> dict[str, list[str]]:
    """The columns that seats, an old plan and sites add to a table for people."""
    figures, table = particulars(partition), {}
    if "seats" in figures:
        table["seats"] = written(figures["seats"])
    for name in ("continues", "site"):
        others = figures.get(name, ())
        if any(
            other not in (None, tag) for other, tag in zip(others, partition.tags, strict=False)
        ):
            table[name] = [other or "–" for other in others]
    if trips := partition.trips:
        table |= {name: trips.written(figures[name]) for name in ("mean_trip", "longest_trip")}
        table["not_nearest"] = [f"{share:.1%}" for share in np.nan_to_num(figures["not_nearest"])]
    return table


def written(values: np.ndarray) -> list[str]:
    return ["–" if np.isnan(value) else amount(value) for value in values]


def without_region(partition: Partition) -> str:
    """What a legend calls the rows that have none."""
    return "no region" if len(partition.unassigned) else "left out"


def _notable(names: list[str], scores: np.ndarray) -> list[str]:
    return [
        ("very " if abs(scores[at]) >= 3 * _NOTABLE else "")
        + f"{'high' if scores[at] > 0 else 'low'} {names[at]}"
        for at in np.argsort(-np.abs(scores), kind="stable")[:3]
        if abs(scores[at]) >= _NOTABLE
    ]
