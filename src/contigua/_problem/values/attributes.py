"""The columns by which units are compared: numbers and categories, each with its weight."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError, require_number
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._keys.matching import find_column, unused_name
from contigua._options.declarations import Settings
from contigua._problem.checks.refusals import Refusals
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE, Coding
from contigua._problem.values.columns import (
    default_columns,
    holds_categories,
    named_columns,
    numbers_of,
    read_numbers,
)

# Each category is an axis of its own, so their number sets the cost of every step.
_MOST_CATEGORIES = 500
# The metrics that are made of the plain differences in each column.
BY_DIFFERENCES = ("euclidean", "sqeuclidean", "manhattan", "chebyshev")
# The metrics that add up over columns, and can so take a column of categories as one.
_WITH_CATEGORIES = (*BY_DIFFERENCES, "matching")


@dataclass(frozen=True)
class Attribute:
    name: Any
    values: np.ndarray  # (n, 1) numbers; or (n, categories) flags, as shares where filled in
    weight: float = 1.0
    categories: list[str] | None = None

    def among(self, rows: np.ndarray) -> "Attribute":
        values = self.values[rows]
        if self.categories is None:
            return replace(self, values=values)
        used = values.any(axis=0)
        categories = np.array(self.categories)[used].tolist()
        return replace(self, values=values[:, used], categories=categories)

    def with_zeros(self) -> "Attribute":
        """With 0 in the gaps: the number, or the category of that name."""
        values, gaps = np.nan_to_num(self.values), np.isnan(self.values[:, 0])
        if self.categories is None:
            return replace(self, values=values)
        categories = sorted({*self.categories, "0"})
        flags = np.zeros((len(values), len(categories)))
        flags[:, [categories.index(kind) for kind in self.categories]] = values
        flags[gaps, categories.index("0")] = 1.0
        return replace(self, values=flags, categories=categories)


def read_attributes(
    rows: Rows, settings: Settings, reserved: Iterable[object], refusals: Refusals
) -> list[Attribute]:
    columns, metric = settings["columns"], settings["metric"]
    names = [] if columns is None else named_columns(rows, columns)
    with refusals.caught():
        names = names or default_columns(rows, reserved, settings["missing"] != "raise")
    weights = _column_weights(columns) if isinstance(columns, Mapping) else [1.0] * len(names)
    categorical = [name for name in names if holds_categories(rows.column(name))]
    if categorical and metric not in _WITH_CATEGORIES:
        with refusals.caught():
            _refuse_or_take_as_numbers(rows, categorical, metric)
            categorical = []
    numbers = read_numbers(rows, [name for name in names if name not in categorical], refusals)
    attributes = []
    for name, weight in zip(names, weights, strict=True):
        if name in numbers:
            attributes.append(Attribute(name, numbers[name][:, None], weight))
        elif name in categorical:
            with refusals.caught():
                attributes.append(_categories(rows, name, weight))
    return attributes


def _column_weights(columns: Mapping[Any, Any]) -> list[float]:
    if not all(isinstance(weight, Real) for weight in columns.values()):
        warn("The values of columns are not all numbers, so they were not taken as weights.")
        return [1.0] * len(columns)
    weights = [require_number(f"The weight of {name!r}", one, 0.0) for name, one in columns.items()]
    if not any(weights):
        raise InputError("Every column has the weight 0. Give one a higher weight.")
    return weights


def _refuse_or_take_as_numbers(rows: Rows, names: list[Any], metric: str) -> None:
    try:
        numbers_of(rows, names)
    except InputError:
        raise InputError(
            f"The metric {metric!r} has no form for categories, and {listing(names)} is not "
            f"numeric. Use one of: {listing(_WITH_CATEGORIES)}."
        ) from None
    warn(
        f"The metric {metric!r} has no form for categories, so it took the codes of "
        f"{listing(names)} as numbers."
    )


def _categories(rows: Rows, name: Any, weight: float) -> Attribute:
    coding = Coding.of(rows, name)
    if len(coding.texts) > _MOST_CATEGORIES:
        raise InputError(
            f"The column {name!r} is not numeric, and its {len(coding.texts):,} different values "
            f"are too many for categories (at most {_MOST_CATEGORIES}). Group them first."
        )
    notify(f"Took {name!r} as {counted(len(coding.texts), 'kind')}: {listing(coding.texts, 5)}.")
    flags = (coding.codes[:, None] == np.arange(max(len(coding.texts), 1))).astype(float)
    flags[coding.codes == FREE] = np.nan
    return Attribute(name, flags, weight, coding.texts or [""])


def read_sample_weight(rows: Rows, given: Any, refusals: Refusals) -> Attribute | None:
    """The rows' weights, under the name of their column; None if they were refused."""
    if pd.api.types.is_list_like(given):
        name: Any = unused_name("sample_weight", list(rows.frame.columns))
        column = rows.aligned(given, "sample_weight").to_frame(name)
        holder = Rows(column, None, rows.na_values, rows.exclude)
    else:
        name, holder = find_column(rows.frame, given), rows
    if (values := read_numbers(holder.included, [name], refusals).get(name)) is None:
        return None
    values = rows.spread(values)
    if (values < 0).any():
        refusals.add(
            "sample_weight cannot be negative, as it is in rows "
            f"{listing(rows.names[values < 0])}. Correct them."
        )
        return None
    return Attribute(name, values[:, None])


def stacked(attributes: list[Attribute], rows: int) -> np.ndarray:
    return np.hstack([np.empty((rows, 0)), *(attribute.values for attribute in attributes)])


def with_values(attributes: list[Attribute], values: np.ndarray) -> list[Attribute]:
    """Undo `stacked`."""
    ends = np.cumsum([attribute.values.shape[1] for attribute in attributes], dtype=int)
    parts = np.split(values, ends, axis=1)
    return [replace(one, values=part) for one, part in zip(attributes, parts, strict=False)]
