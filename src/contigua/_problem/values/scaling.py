"""Making columns comparable. A row of weight w counts as w equal rows."""

import numpy as np


def moments(values: np.ndarray, weights: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """Each column's mean and standard deviation."""
    if weights is None:
        return values.mean(axis=0), values.std(axis=0)
    values, shares = counting(values, weights), weights[weights > 0, None] / weights.sum()
    mean = (shares * values).sum(axis=0)
    return mean, np.sqrt((shares * np.square(values - mean)).sum(axis=0))


def counting(values: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
    """The rows that have any weight."""
    return values if weights is None else values[weights > 0]


def scaled(
    values: np.ndarray, scale: str | None, weights: np.ndarray | None
) -> tuple[np.ndarray, float]:
    """Return the scaled values, and how far rounding can move a distance between their rows."""
    if scale is not None:  # an exact division, after which no square can underflow
        values = values / 2.0 ** np.frexp(np.abs(counting(values, weights)).max(axis=0))[1]
    extent = np.ptp(counting(values, weights), axis=0)
    centre, spread = np.zeros_like(extent), np.ones_like(extent)
    if scale == "zscore":
        centre, spread = moments(values, weights)
    elif scale == "minmax":
        centre, spread = counting(values, weights).min(axis=0), extent
    elif scale == "robust":
        low, centre, high = _quartiles(values, weights)
        spread = np.where(high > low, high - low, moments(values, weights)[1])
    spread = np.where(extent > 0, spread, 1.0)
    with np.errstate(all="ignore"):  # `dissimilarity_of` refuses an overflow.
        result = (values - centre) / spread
        given = rounding_of(counting(values, weights), spread)
        return result, given + rounding_of(counting(result, weights))


def _quartiles(values: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
    shares = np.array([0.25, 0.5, 0.75])
    if weights is None or values.shape[1] == 0:
        return np.quantile(values, shares, axis=0)
    values, weights = counting(values, weights), weights[weights > 0]
    weights = weights / min(weights.min(), 1.0)  # so that every row stands at least once
    ranks = shares * (weights.sum() - 1)
    quartiles = []
    for column in values.T:
        order = np.argsort(column)
        ends = np.cumsum(weights[order])
        below, above = (
            column[order][np.searchsorted(ends, step(ranks), "right").clip(max=len(ends) - 1)]
            for step in (np.floor, np.ceil)
        )
        quartiles.append(below + (ranks % 1) * (above - below))
    return np.transpose(quartiles)


def rounding_of(values: np.ndarray, spread: np.ndarray | float = 1.0) -> float:
    """A few units in the last place of a typical row. An outlier must not make the rest tie."""
    sample = np.abs(values[:: 1 + len(values) // 2000]) / spread
    return float(4 * np.finfo(float).eps * np.quantile(sample, 0.75, axis=0, method="lower").sum())
