"""The canonical order of the units, which makes every result independent of the row order."""

import numpy as np
import pandas as pd
import shapely

from contigua._problem.rows import Rows


def canonical_order(rows: Rows, kept: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Sort the kept row positions by values, then place, then key."""
    order = np.flatnonzero(kept)
    values = values if values.shape[1] else np.zeros((len(values), 1))
    order = order[np.argsort(values[order, 0])]
    tied = _in_runs(values[order, :1])
    if tied.any():  # most data are told apart by one column, and are spared the rest
        order[tied] = order[tied][np.lexsort(values[order[tied]].T[::-1])]
        tied = _in_runs(values[order])
    if tied.any():
        twins = np.sort(order[tied])
        keys = [*values[twins].T]
        if rows.geometry is not None:
            shapes = rows.geometry.to_numpy()[twins]
            keys += [*shapely.bounds(shapes).T, shapely.area(shapes)]
        keys += [_ranks(rows.keys[twins]), _ranks(rows.frame.index[twins])]
        order[tied] = twins[np.lexsort(keys[::-1])]
    return order


def _in_runs(sorted_values: np.ndarray) -> np.ndarray:
    same = (sorted_values[1:] == sorted_values[:-1]).all(axis=1)
    return np.append(same, False) | np.append(False, same)


def _ranks(keys: pd.Index) -> np.ndarray:
    if keys.dtype.kind in "iufM":
        return np.asarray(pd.factorize(keys, sort=True)[0])
    return np.unique([str(key) for key in keys], return_inverse=True)[1]
