"""Scaling columns, and preparing them for each dissimilarity."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import listing
from contigua._options.settling import PRECOMPUTED
from contigua._problem import space
from contigua._problem.rows import Rows
from contigua._problem.space import Dissimilarity, Space

_LARGEST_SCALED = 1e140  # Sums of the squares of larger values could overflow.
# The metrics that z-scores suit. The others need the raw counts, flags or ratios.
_STANDARDIZED = (
    "euclidean",
    "sqeuclidean",
    "manhattan",
    "chebyshev",
    "pearson",
    "pearson_unsigned",
)


@dataclass(frozen=True)
class Table:
    """Values in canonical order, with what is needed to name a bad one."""

    values: np.ndarray
    columns: list[Any]
    rows: Rows
    order: np.ndarray

    def refuse(self, bad: np.ndarray, metric: str, need: str, remedy: str) -> None:
        """Raise if any cell is flagged."""
        if bad.any():
            at = bad.any(axis=0).argmax()
            raise InputError(
                f"The metric {metric!r} needs {need}, but the column {self.columns[at]!r} has "
                f"{self.values[bad[:, at], at][0]:g} (rows {self.named(bad[:, at])}). {remedy}"
            )

    def named(self, flags: np.ndarray) -> str:
        return listing(self.rows.names[np.sort(self.order[flags])])


def resolve_scale(scale: str | None, metric: str) -> str | None:
    if scale == "auto":
        return "zscore" if metric in _STANDARDIZED else None
    if scale is not None and metric in PRECOMPUTED:
        raise InputError("A precomputed matrix cannot be scaled. Leave scale out.")
    return scale


def informative_columns(table: Table, metric: str, scale: str | None) -> np.ndarray:
    """Flag the columns to keep. A constant counts in a profile or among flags, so stays there."""
    if metric == "chisquare":
        idle = np.count_nonzero(table.values, axis=0) == 0
    elif metric in ("matching", "jaccard") or (metric.startswith("pearson") and scale is None):
        return np.ones(len(table.columns), bool)
    else:
        idle = np.ptp(table.values, axis=0) == 0
    names = listing([name for name, flag in zip(table.columns, idle, strict=True) if flag])
    if idle.all():
        warn(f"Every column is constant ({names}), so all units are alike.")
        return idle
    if idle.any():
        warn(f"Set aside as constant: {names}.")
    return ~idle


def scaled(values: np.ndarray, scale: str | None) -> tuple[np.ndarray, float]:
    """Return the scaled values, and how far rounding can move a distance between their rows."""
    if scale is not None:  # an exact division, after which no square can underflow
        values = values / 2.0 ** np.frexp(np.abs(values).max(axis=0))[1]
    centre, spread = 0.0, np.ones(values.shape[1])
    if scale == "zscore":
        centre, spread = values.mean(axis=0), values.std(axis=0)
    elif scale == "minmax":
        centre, spread = values.min(axis=0), np.ptp(values, axis=0)
    elif scale == "robust":
        low, centre, high = np.quantile(values, (0.25, 0.5, 0.75), axis=0)
        spread = np.where(high > low, high - low, values.std(axis=0))
    spread = np.where(np.ptp(values, axis=0) > 0, spread, 1.0)
    with np.errstate(over="ignore", invalid="ignore"):  # `dissimilarity_of` refuses an overflow.
        result = (values - centre) / spread
        return result, _rounding(result) + _rounding(values, spread)


def _rounding(values: np.ndarray, spread: np.ndarray | float = 1.0) -> float:
    """A few units in the last place of a typical row. An outlier must not make the rest tie."""
    sample = np.abs(values[:: 1 + len(values) // 2000]) / spread
    return float(4 * np.finfo(float).eps * np.quantile(sample, 0.75, axis=0, method="lower").sum())


def dissimilarity_of(table: Table, metric: str, noise: float) -> Dissimilarity:
    """Where it can, recast a metric as Euclidean distance, for which clusters have centres."""
    values = np.ascontiguousarray(table.values)
    _require_squarable(table, values)
    if metric in ("euclidean", "sqeuclidean"):
        squared = metric == "sqeuclidean"
        return Dissimilarity(Space(values, space.SQUARES, 1.0 if squared else 0.5), squared, noise)
    if metric in ("manhattan", "chebyshev"):
        kind = space.MANHATTAN if metric == "manhattan" else space.CHEBYSHEV
        return Dissimilarity(Space(values, kind, 1.0), noise=noise)
    if metric == "canberra":
        table.refuse(
            values < 0,
            metric,
            "values of 0 or more",
            "Use scale=None or 'minmax', or another metric.",
        )
        return Dissimilarity(Space(values, space.CANBERRA, 1.0))
    if metric in ("matching", "jaccard"):
        table.refuse(
            (values != 0) & (values != 1),
            metric,
            "unscaled values of 0 or 1",
            "Recode it, or use another metric.",
        )
        if metric == "jaccard":
            return Dissimilarity(Space(values, space.JACCARD, 1.0))
        return Dissimilarity(Space(values / values.shape[1], space.MANHATTAN, 1.0))
    kind, power = space.SQUARES, 0.5
    if metric == "mahalanobis":
        points = _whitened(table)
    elif metric == "chisquare":
        points = _weighted_profiles(table)
    elif metric == "pearson":  # for rows of length 1/2, the squared distance is (1 - r) / 2
        points, power = _unit_rows(table, metric) / 2, 1.0
    else:
        points, kind = _unit_rows(table, metric), space.UNSIGNED
    points = np.ascontiguousarray(points)
    _require_squarable(table, points)
    return Dissimilarity(Space(points, kind, power), metric == "pearson", 8 * _rounding(points))


def _require_squarable(table: Table, points: np.ndarray) -> None:
    if (immense := ~(np.abs(points) <= _LARGEST_SCALED).all(axis=1)).any():
        raise InputError(
            f"Once scaled, the values of rows {table.named(immense)} are too large to compute "
            "with. Correct them, or choose another scale or metric."
        )


def _unit_rows(table: Table, metric: str) -> np.ndarray:
    centred = table.values - table.values.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(centred, axis=1, keepdims=True)
    flat = lengths[:, 0] <= 1e-13 * np.abs(table.values).max(axis=1)
    if flat.any():
        raise InputError(
            f"The metric {metric!r} correlates rows, but rows {table.named(flat)} have one value "
            f"in every column ({listing(table.columns)}). Add columns, or use another metric."
        )
    return centred / lengths


def _weighted_profiles(table: Table) -> np.ndarray:
    counts = table.values
    table.refuse(counts < 0, "chisquare", "unscaled counts", "Use scale=None, or another metric.")
    totals = counts.sum(axis=1, keepdims=True)
    if (totals == 0).any():
        raise InputError(
            "The metric 'chisquare' compares row profiles, but rows "
            f"{table.named(totals[:, 0] == 0)} "
            "add up to zero. Leave them out, or use another metric."
        )
    return counts / totals / (np.sqrt(counts.sum(axis=0)) / np.sqrt(counts.sum()))


def _whitened(table: Table) -> np.ndarray:
    standard = scaled(table.values, "zscore")[0]
    _, singular, axes = np.linalg.svd(standard, full_matrices=False)
    if len(standard) <= len(table.columns) or singular[-1] <= 1e-9 * singular[0]:
        involved = [
            name for name, part in zip(table.columns, axes[-1], strict=True) if abs(part) > 1e-6
        ]
        raise InputError(
            "The metric 'mahalanobis' needs more rows than columns, and no column that follows "
            f"from others; the covariance of {listing(involved)} is singular. Leave one out."
        )
    return np.einsum("ij,kj->ik", standard, axes) * (np.sqrt(len(standard) - 1) / singular)
