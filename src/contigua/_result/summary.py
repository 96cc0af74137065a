"""The table of regions."""

from typing import Any

import numpy as np
import pandas as pd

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
