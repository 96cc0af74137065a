"""What a plan does to the areas that should stay whole, and to the old regions."""

from typing import Any

import numpy as np
import pandas as pd

from contigua._problem.rules import FREE
from contigua._result.partition import Partition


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
