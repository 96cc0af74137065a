"""Preparing the columns for each dissimilarity."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from contigua._arrays import space
from contigua._arrays.space import Dissimilarity, Space
from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import listing
from contigua._options.remedies import worded
from contigua._options.resolving import PRECOMPUTED
from contigua._problem.rows import Rows
from contigua._problem.values.attributes import BY_DIFFERENCES, Attribute, stacked
from contigua._problem.values.scaling import counting, moments, rounding_of, scaled

_LARGEST_SCALED = 1e140  # Sums of the squares of larger values could overflow.
# The metrics that z-scores suit. The others need the raw counts, flags or ratios.
_STANDARDIZED = (*BY_DIFFERENCES, "pearson", "pearson_unsigned")
# Where a metric adds up this power of each column's difference, a weight is a factor.
_POWERS = {"euclidean": 2, "sqeuclidean": 2, "manhattan": 1, "matching": 1}
_MOST_REPEATS = 1000


@dataclass(frozen=True)
class Table:
    """Scaled values in canonical order, with what is needed to name a bad one."""

    values: np.ndarray
    columns: list[Any]  # one for each of the values' columns
    factors: np.ndarray  # likewise: what each is multiplied by, for its weight
    rounding: float
    rows: Rows
    order: np.ndarray
    weights: np.ndarray | None  # of the rows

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


def informative(
    attributes: list[Attribute], metric: str, scale: str | None, weights: np.ndarray | None
) -> list[Attribute]:
    """Set constant columns aside. One counts in a profile or among flags, so stays there."""
    if metric in ("matching", "jaccard") or (metric.startswith("pearson") and scale is None):
        return attributes

    def tells(attribute: Attribute) -> bool:
        values = counting(attribute.values, weights)
        return bool((values if metric == "chisquare" else np.ptp(values, axis=0)).any())

    idle = [attribute.name for attribute in attributes if not tells(attribute)]
    if idle and len(idle) == len(attributes):
        warn(f"Every column is constant ({listing(idle)}), so all units are alike.")
        return attributes
    if idle:
        warn(f"Set aside as constant: {listing(idle)}.")
    return [attribute for attribute in attributes if attribute.name not in idle]


def table_of(
    attributes: list[Attribute],
    metric: str,
    scale: str | None,
    rows: Rows,
    order: np.ndarray,
    weights: np.ndarray | None,
) -> Table:
    """A column of weight w counts as if it were listed w times."""
    attributes = [one for one in attributes for _ in range(_repeats(one, metric))]
    widths = [attribute.values.shape[1] for attribute in attributes]
    owner, values = np.repeat(np.arange(len(attributes)), widths), stacked(attributes, len(order))
    numeric = np.array([one.categories is None for one in attributes], bool)[owner]
    values[:, numeric], rounding = scaled(values[:, numeric], scale, weights)
    factors = np.array([_factor(one, metric, scale, weights) for one in attributes])[owner]
    columns = [attributes[at].name for at in owner]
    rounding *= factors.max(initial=1.0)
    return Table(values, columns, factors, rounding, rows, order, weights)


def _repeats(attribute: Attribute, metric: str) -> int:
    weight = attribute.weight
    if weight in (0, 1) or metric in _POWERS:
        return int(weight > 0)
    if metric in ("chebyshev", "mahalanobis"):
        warn(
            f"Under the metric {metric!r}, listing a column again changes nothing; nor do weights."
        )
        return 1
    if weight % 1 or weight > _MOST_REPEATS:
        raise InputError(
            f"The metric {metric!r} weighs a column by repeating it, so the weight of "
            f"{attribute.name!r} must be a whole number up to {_MOST_REPEATS}, not {weight:g}."
        )
    return int(weight)


def _factor(
    attribute: Attribute, metric: str, scale: str | None, weights: np.ndarray | None
) -> float:
    root = 1 / _POWERS.get(metric, np.inf)
    if attribute.categories is None:
        return attribute.weight**root
    # Two categories lie 1 apart; or, beside standardized columns, so that their variance is 1.
    variance = np.square(moments(attribute.values, weights)[1]).sum()
    gap = np.sqrt(2 / variance) if scale in ("zscore", "robust") and variance else 1.0
    return gap * (attribute.weight / 2) ** root  # Their flags differ in two places.


def dissimilarity_of(table: Table, metric: str) -> Dissimilarity:
    """Where it can, recast a metric as Euclidean distance, for which clusters have centres."""
    return replace(_unweighted(table, metric), weights=table.weights)


def _unweighted(table: Table, metric: str) -> Dissimilarity:
    noise = table.rounding
    with np.errstate(over="ignore"):
        values = np.ascontiguousarray(table.values * table.factors)
    _require_squarable(table, values)
    if metric in ("euclidean", "sqeuclidean"):
        squared = metric == "sqeuclidean"
        return Dissimilarity(Space(values, space.SQUARES, 1.0 if squared else 0.5), squared, noise)
    if metric in ("manhattan", "chebyshev"):
        kind = space.MANHATTAN if metric == "manhattan" else space.CHEBYSHEV
        return Dissimilarity(Space(values, kind, 1.0), noise=noise)
    if metric == "canberra":
        remedy = f"Use {worded('scale', None)} or {worded('scale', 'minmax')}, or another metric."
        table.refuse(values < 0, metric, "values of 0 or more", remedy)
        return Dissimilarity(Space(values, space.CANBERRA, 1.0))
    if metric in ("matching", "jaccard"):
        remedy = "Recode it, or use another metric."
        table.refuse(~np.isin(table.values, (0, 1)), metric, "unscaled values of 0 or 1", remedy)
        if metric == "jaccard":
            return Dissimilarity(Space(values, space.JACCARD, 1.0))
        # The flags of one column's categories have half its weight each, and differ in two places.
        names = [repr(name) for name in table.columns]
        _, first, widths = np.unique(names, return_index=True, return_counts=True)
        total = table.factors[first] @ np.minimum(widths, 2)
        return Dissimilarity(Space(values / total, space.MANHATTAN, 1.0))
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
    noise = 8 * rounding_of(counting(points, table.weights))
    return Dissimilarity(Space(points, kind, power), metric == "pearson", noise)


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
    remedy = f"Use {worded('scale', None)}, or another metric."
    table.refuse(counts < 0, "chisquare", "unscaled counts", remedy)
    totals = counts.sum(axis=1, keepdims=True)
    if (empty := totals[:, 0] == 0).any():
        raise InputError(
            f"The metric 'chisquare' compares row profiles, but rows {table.named(empty)} add up "
            "to zero. Leave them out, or use another metric."
        )
    margins = (counts if table.weights is None else counts * table.weights[:, None]).sum(axis=0)
    return counts / totals / (np.sqrt(margins) / np.sqrt(margins.sum()))


def _whitened(table: Table) -> np.ndarray:
    standard = scaled(table.values, "zscore", table.weights)[0]
    weights = np.ones(len(standard)) if table.weights is None else table.weights
    _, singular, axes = np.linalg.svd(standard * np.sqrt(weights)[:, None], full_matrices=False)
    if len(standard) <= len(table.columns) or singular[-1] <= 1e-9 * singular[0]:
        involved = [table.columns[at] for at in np.flatnonzero(np.abs(axes[-1]) > 1e-6)]
        raise InputError(
            "The metric 'mahalanobis' needs more rows than columns, and no column that follows "
            f"from others; the covariance of {listing(involved)} is singular. Leave one out."
        )
    freedom = weights.sum() - min(weights[weights > 0].min(), 1.0)
    return np.einsum("ij,kj->ik", standard, axes) * (np.sqrt(freedom) / singular)
