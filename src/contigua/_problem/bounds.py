"""The user's bounds and balances."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from contigua._arrays.limits import Limits
from contigua._base.errors import InfeasibleError, InputError, require_number
from contigua._base.wording import exact, listing
from contigua._keys.matching import find_column
from contigua._options.declarations import Settings
from contigua._problem.territories.sites import Sites

_EPSILON = np.finfo(float).eps
_NO_CEILING = 1e200  # No sum comes near this, and multiples of a higher one could overflow.


@dataclass(frozen=True, eq=False)
class Bound:
    """Where the regions' ends differ, `low` is the lowest floor and `high` the highest ceiling."""

    column: Any  # None for the number of units
    low: float
    high: float
    tolerance: float | None = None  # for a balance: the share either side of the mean
    precision: float = _EPSILON  # of the column's type
    low_column: str | None = None  # of the sites, from which the floors come
    high_column: str | None = None
    by_region: np.ndarray | None = None  # (2, k) the floors and the ceilings, if they differ

    @property
    def subject(self) -> str:
        return "size" if self.column is None else repr(self.column)

    def ends(self, k: int) -> np.ndarray:
        """Each region's floor and ceiling; shape (2, k)."""
        same = np.full((2, k), [[self.low], [self.high]])
        return same if self.by_region is None else self.by_region

    def around(self, total: float, seats: np.ndarray) -> "Bound":
        """With a balance turned into floors and ceilings, for regions that share this total."""
        if self.tolerance is None:
            return self
        shares = total * seats / seats.sum()
        return self._narrowed(shares * (1 - self.tolerance), shares * (1 + self.tolerance))

    def at_sites(self, sites: Sites) -> "Bound":
        """With the ends that it takes from the sites' columns. An empty cell is an open end."""
        none = np.full(len(sites.names), np.nan)
        names = self.low_column, self.high_column
        low, high = (none if name is None else sites.columns[name] for name in names)
        if (high < 0).any():
            raise InputError(
                f"Bounds apply to sums of 0 or more, but {self.high_column!r} is negative at "
                f"{listing(np.array(sites.names)[high < 0])}. Leave a cell empty for no ceiling."
            )
        return self._narrowed(low, high)

    def _narrowed(self, low: np.ndarray, high: np.ndarray) -> "Bound":
        before = self.ends(len(low))
        ends = np.array([np.fmax(before[0], low), np.fmin(before[1], high)])
        by_region = None if (ends == ends[:, :1]).all() else ends
        lowest, highest = ends[0].min().item(), ends[1].max().item()
        return replace(self, low=lowest, high=highest, by_region=by_region)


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
        read = [*(bound for bound in read if bound is not own), replace(own, tolerance=tolerance)]
    read = [replace(bound, precision=_precision(frame[bound.column])) for bound in read]
    if size is not None:
        whole = _bound(None, size)
        read.append(Bound(None, float(np.ceil(whole.low)), float(np.floor(whole.high))))
    return read


def with_floor(frame: pd.DataFrame, bounds: Any, name: Any, floor: float) -> dict[Any, Any]:
    """The option `bounds`, with a further floor that holds beside any on the same column."""
    ends: dict[Any, Any] = {find_column(frame, name): (floor, None)}
    for bound in _given_bounds(frame, bounds):
        low = max(bound.low, floor) if bound.column in ends else bound.low
        high = None if bound.high == np.inf else bound.high
        ends[bound.column] = bound.low_column or low, bound.high_column or high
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
    named = [end if isinstance(end, str) and column is not None else None for end in pair]
    pair = [end if name is None else None for end, name in zip(pair, named, strict=True)]
    numeric = all(end is None or (isinstance(end, Real) and end == end) for end in pair)
    if len(pair) != 2 or not numeric:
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
    return Bound(column, max(low, 0.0), high, low_column=named[0], high_column=named[1])


def limits_of(bounds: list[Bound], loads: np.ndarray, k: int | None = None) -> Limits:
    """`loads` has a column for each bound. With k, the ends have a row for each region."""
    load = np.ascontiguousarray(loads[:, : len(bounds)])
    slack = np.array([_slack(bound, one) for bound, one in zip(bounds, load.T, strict=True)])
    ends = np.empty((2, k or 1, len(bounds)))
    for at, bound in enumerate(bounds):
        ends[:, :, at] = bound.ends(k) if k else [[bound.low], [bound.high]]
    low, high = ends if k else ends[:, 0]
    low = low * (1 - slack)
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
