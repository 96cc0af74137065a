"""The columns that a saved layer gains."""

import numpy as np

from contigua._problem.rules import FREE
from contigua._result.partition import Partition


def unit_columns(partition: Partition) -> dict[str, np.ndarray]:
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
