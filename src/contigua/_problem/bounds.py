"""The user's bounds and balances."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from contigua._arrays.limits import Limits
from contigua._base.errors import InfeasibleError, InputError, require_number
from contigua._base.wording import exact
from contigua._keys.matching import find_column
from contigua._options.declarations import Interval, Settings

_EPSILON = np.finfo(float).eps
_NO_CEILING = 1e200  # No sum comes near this, and multiples of a higher one could overflow.


@dataclass(frozen=True)
class Bound:
    column: Any  # None for the number of units
    low: float
    high: float
    tolerance: float | None = None  # for a balance: the share either side of the mean
    precision: float = _EPSILON  # of the column's type

    @property
    def subject(self) -> str:
        return "size" if self.column is None else repr(self.column)

    def around(self, mean: float) -> "Bound":
        """With a balance turned into a floor and a ceiling, for regions of this mean total."""
        if self.tolerance is None:
            return self
        low, high = mean * (1 - self.tolerance), mean * (1 + self.tolerance)
        return replace(self, low=max(self.low, low), high=min(self.high, high))


def read_bounds(frame: pd.DataFrame, settings: Settings) -> list[Bound]:
    """One for each bounded or balanced column, and then the one on the size."""
    bounds, balance, size = settings["bounds"], settings["balance"], settings["size"]
    _require_mapping("balance", balance, "0.05")
    read = _given_bounds(frame, bounds)
    for name, share in (balance or {}).items():
        column = find_column(frame, name)
        tolerance = require_number(f"The balance of {name!r}", share, 0.0)
        if tolerance > 1:
            raise InputError(
                f"The balance of {name!r} is a share: for {share:g}%, give {share / 100:g}."
            )
        own = next((bound for bound in read if bound.column == column), Bound(column, 0.0, np.inf))
        read = [
            *(bound for bound in read if bound is not own),
            replace(own, tolerance=tolerance),
        ]
    read = [replace(bound, precision=_precision(frame[bound.column])) for bound in read]
    if size is not None:
        whole = _bound(None, size)
        read.append(Bound(None, float(np.ceil(whole.low)), float(np.floor(whole.high))))
    return read


def with_floor(frame: pd.DataFrame, bounds: Any, name: Any, floor: float) -> dict[Any, Interval]:
    """The option `bounds`, with a further floor that holds beside any on the same column."""
    ends: dict[Any, Interval] = {find_column(frame, name): (floor, None)}
    for bound in _given_bounds(frame, bounds):
        low = max(bound.low, floor) if bound.column in ends else bound.low
        ends[bound.column] = low, None if bound.high == np.inf else bound.high
    return ends


def _require_mapping(option: str, given: Any, example: str) -> None:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{option} must be like {{'pop': {example}}}, not {given!r}.")


def _given_bounds(frame: pd.DataFrame, bounds: Any) -> list[Bound]:
    _require_mapping("bounds", bounds, "(low, high)")
    return [_bound(find_column(frame, name), ends) for name, ends in (bounds or {}).items()]


def _precision(column: pd.Series) -> float:
    stored = getattr(column.dtype, "numpy_dtype", column.dtype)
    return max(float(np.finfo(stored).eps), _EPSILON) if stored.kind == "f" else _EPSILON


def _bound(column: Any, ends: Any) -> Bound:
    subject = Bound(column, 0, 0).subject
    pair = list(ends) if pd.api.types.is_list_like(ends) else []
    if len(pair) != 2 or not all(
        end is None or (isinstance(end, Real) and end == end) for end in pair
    ):
        raise InputError(
            f"The bounds on {subject} must be a pair (low, high) of numbers, with None for an "
            f"open end, not {ends!r}."
        )
    low = -np.inf if pair[0] is None else float(pair[0])
    high = np.inf if pair[1] is None else float(pair[1])
    if high < 0:
        raise InputError(
            f"Bounds apply to sums of 0 or more, but the ceiling on {subject} is negative."
        )
    if low > high:
        raise InfeasibleError(
            f"The bounds on {subject} cannot be met: the ceiling {exact(high)} is below "
            f"{exact(low)}. Give the floor first."
        )
    return Bound(column, max(low, 0.0), high)


def limits_of(bounds: list[Bound], loads: np.ndarray) -> Limits:
    """`loads` has a column for each bound."""
    load = np.ascontiguousarray(loads[:, : len(bounds)])
    slack = np.array([_slack(bound, one) for bound, one in zip(bounds, load.T, strict=True)])
    low = np.array([bound.low for bound in bounds], float) * (1 - slack)
    high = np.array([bound.high for bound in bounds], float)
    high = np.where(high < _NO_CEILING, high, np.inf) * (1 + slack)
    mean = load.mean(axis=0)
    return Limits(load, low, high, np.where(mean > 0, mean, 1.0))


def _slack(bound: Bound, load: np.ndarray) -> float:
    """How far rounding can move a sum, as a share of it: 0.1 + 0.2 meets a ceiling of 0.3."""
    stored_exactly = not (load % 1).any() and load.max() * bound.precision <= 2
    if stored_exactly and load.sum() * _EPSILON <= 2:
        # Whole numbers add up exactly, but the ends of a balance are themselves rounded.
        return 0.0 if bound.tolerance is None else 2 * _EPSILON
    return bound.precision + len(load) * _EPSILON / 2
