"""A plan's tables: of its regions, its units, what it splits and who went where."""

from typing import Any

import numpy as np
import pandas as pd

from contigua._problem.rules import FREE
from contigua._problem.territories.roster import by_entry
from contigua._result.partition import Partition


def summary_of(partition: Partition) -> pd.DataFrame:
    problem = partition.problem
    table: dict[str, Any] = {"region_name": partition.names} if partition.names else {}
    table["size"] = partition.sizes
    table |= {f"{name}_total": sums for name, sums in partition.bounded_totals.items()}
    table |= {f"{name}_deviation": shares for name, shares in partition.deviations.items()}
    table |= {f"{name}_capacity": most for name, most in partition.capacities.items()}
    table |= particulars(partition)
    for name, means, sums in zip(
        problem.columns, partition.means.T, partition.sums(problem.values).T, strict=True
    ):
        table[f"{name}_total"], table[f"{name}_mean"] = sums, means
    table |= {f"{name}_commonest": kinds for name, (kinds, _) in partition.commonest.items()}
    return pd.DataFrame(table).rename_axis("region")


def particulars(partition: Partition) -> dict[str, np.ndarray]:
    """The columns that seats, an old plan and sites add."""
    problem = partition.problem
    table = {} if partition.seats is None else {"seats": partition.seats}
    if problem.previous and partition.old is not None:
        table["continues"] = np.array([*problem.previous.names, None])[partition.old]
    if problem.sites and partition.trips:
        table["site"] = by_entry(partition.entries, problem.sites.names, None)
        table |= partition.trips.by(partition.labels)
    return table


def unit_columns(partition: Partition) -> dict[str, np.ndarray]:
    """The columns that a saved layer gains."""
    problem, whole, labels = partition.problem, partition.whole, partition.row_labels
    columns: dict[str, np.ndarray] = {"region": labels.astype(np.int32)}
    if partition.names is not None:
        columns["region_name"] = np.array([*partition.names, None], object)[labels]
    if (previous := whole.previous) is not None:
        old = whole.by_row(previous.codes, FREE)
        columns["old_region"] = np.array([*previous.names, None], object)[old]
        columns["moved"] = problem.by_row(partition.moves, False)
    if partition.trips is not None:
        columns["cost"] = problem.by_row(partition.trips.costs, np.nan)
    return columns


def split_wholes(partition: Partition) -> dict[str, list[int]]:
    """By the name of each area that is split, the regions that share it."""
    if (areas := partition.problem.keep_whole) is None:
        return {}
    parts = pd.Series(partition.labels).groupby(areas.codes).unique().drop(FREE, errors="ignore")
    return {
        areas.texts[code]: sorted(held.tolist()) for code, held in parts.items() if len(held) > 1
    }


def transfers(partition: Partition) -> list[dict[str, Any]]:
    """Who went where: a record for each old region and each other region that took of it."""
    if (previous := partition.problem.previous) is None:
        return []
    moves = partition.moves
    pairs = [previous.codes[moves], partition.labels[moves]]
    return [
        {"from": previous.names[old], "to": new, "units": len(some), "weight": np.sum(some)}
        for (old, new), some in pd.Series(previous.weights[moves]).groupby(pairs)
    ]
