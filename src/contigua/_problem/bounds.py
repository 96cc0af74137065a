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
from contigua._files.keys import find_column
from contigua._options.declarations import Settings

_ROUNDING = 1e-13  # so that 0.1 + 0.2 meets a ceiling of 0.3
_NO_CEILING = 1e200  # No sum comes near this, and multiples of a higher one could overflow.


@dataclass(frozen=True)
class Bound:
    column: Any  # None for the number of units
    low: float
    high: float
    tolerance: float | None = None  # for a balance: the share either side of the mean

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
    for name, given, example in (("bounds", bounds, "(low, high)"), ("balance", balance, "0.05")):
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"{name} must be like {{'pop': {example}}}, not {given!r}.")
    read = [_bound(find_column(frame, name), ends) for name, ends in (bounds or {}).items()]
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
    if size is not None:
        whole = _bound(None, size)
        read.append(Bound(None, float(np.ceil(whole.low)), float(np.floor(whole.high))))
    return read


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
    low = np.array([bound.low for bound in bounds], float) * (1 - _ROUNDING)
    high = np.array([bound.high for bound in bounds], float)
    high = np.where(high < _NO_CEILING, high, np.inf) * (1 + _ROUNDING)
    mean = load.mean(axis=0)
    return Limits(load, low, high, np.where(mean > 0, mean, 1.0))
