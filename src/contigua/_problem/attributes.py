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
from contigua._files.keys import find_column
from contigua._options.declarations import Settings
from contigua._problem.columns import choose_columns, holds_categories, numbers_of
from contigua._problem.rows import Rows
from contigua._problem.rules import FREE, Coding

# Each category is an axis of its own, so their number sets the cost of every step.
_MOST_CATEGORIES = 500
# The metrics that add up over columns, and can so take a column of categories as one.
_WITH_CATEGORIES = ("euclidean", "sqeuclidean", "manhattan", "chebyshev", "matching")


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
        return replace(
            self, values=values[:, used], categories=np.array(self.categories)[used].tolist()
        )


def read_attributes(rows: Rows, settings: Settings, reserved: Iterable[object]) -> list[Attribute]:
    columns, metric = settings["columns"], settings["metric"]
    names = choose_columns(rows, columns, reserved, settings["missing"] != "raise")
    weights = _column_weights(columns) if isinstance(columns, Mapping) else [1.0] * len(names)
    categorical = [name for name in names if holds_categories(rows.column(name))]
    if categorical and metric not in _WITH_CATEGORIES:
        _refuse_or_take_as_numbers(rows, categorical, metric)
        categorical = []
    numeric = [name for name in names if name not in categorical]
    numbers = dict(zip(numeric, numbers_of(rows, numeric).T, strict=True))
    return [
        Attribute(name, numbers[name][:, None], weight)
        if name in numbers
        else _categories(rows, name, weight)
        for name, weight in zip(names, weights, strict=True)
    ]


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


def read_sample_weight(rows: Rows, given: Any) -> tuple[Any, np.ndarray]:
    """The name of the weights' column, and the weights by row; NaN where one is missing."""
    if pd.api.types.is_list_like(given):
        name: Any = "sample_weight"
        values = numbers_of(
            Rows(rows.aligned(given, name).to_frame(name), None, rows.na_values), [name]
        )[:, 0]
    else:
        name = find_column(rows.frame, given)
        values = numbers_of(rows, [name])[:, 0]
    if (values < 0).any():
        raise InputError(
            "sample_weight cannot be negative, as it is in rows "
            f"{listing(rows.names[values < 0])}. "
            "Correct them."
        )
    return name, values


def stacked(attributes: list[Attribute], rows: int) -> np.ndarray:
    return np.hstack([np.empty((rows, 0)), *(attribute.values for attribute in attributes)])


def with_values(attributes: list[Attribute], values: np.ndarray) -> list[Attribute]:
    """Undo `stacked`."""
    ends = np.cumsum([attribute.values.shape[1] for attribute in attributes], dtype=int)
    parts = np.split(values, ends, axis=1)
    return [replace(one, values=part) for one, part in zip(attributes, parts, strict=False)]
