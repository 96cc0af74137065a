"""The form in which every source of weights gives its links."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class LinkList:
    """Directed links between ids."""

    ids: pd.Index
    heads: np.ndarray  # positions in `ids`
    tails: np.ndarray
    units: int | None  # how many there are, islands included, if the source says
    key: str | None = None  # the column that holds the ids, if the source says
    by_position: bool = False  # whether the ids only count the rows of a matrix with no labels
    nodes: pd.DataFrame | None = None  # what the source says of each id, such as its other keys
