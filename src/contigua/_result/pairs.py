"""The measures that compare all pairs of units, or those of a sample."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from contigua._problem.problem import Problem
from contigua._search.pair_measures import Extents, extents_of

_EXACT_LIMIT = 20_000  # units; above it, a sample is taken
SAMPLE = 5_000


class PairMeasures(NamedTuple):
    by_region: pd.DataFrame
    silhouette: float
    sample_size: int | None


def pair_measures(
    problem: Problem, labels: np.ndarray, exact_limit: float = _EXACT_LIMIT
) -> PairMeasures:
    k, space = int(labels.max()) + 1, problem.dissimilarity.space
    if not problem.has_values:
        return PairMeasures(pd.DataFrame(np.nan, range(k), Extents._fields), np.nan, None)
    units = np.flatnonzero(problem.dissimilarity.mass)
    if sampled := len(units) > exact_limit:
        units = np.random.default_rng(0).choice(units, SAMPLE, replace=False)
    if len(units) < len(labels):
        space, labels = space.among(units), labels[units]
    table = pd.DataFrame(extents_of(space, labels, k)._asdict()).replace(np.inf, np.nan)
    if sampled:
        table[["diameter", "separation", "spanning_tree"]] = np.nan
    silhouette = float(table["silhouette"].sum(skipna=False) / len(labels))
    table["silhouette"] /= np.bincount(labels, minlength=k)
    return PairMeasures(table, silhouette, SAMPLE if sampled else None)
