"""The user's bounds: reading them, refusing those that plainly fail, and wording a miss."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InfeasibleError, InputError
from contigua._base.wording import counted, listing
from contigua._files.keys import find_column
from contigua._problem.limits import Limits

Interval = tuple[float | None, float | None]

_ROUNDING = 1e-13  # so that 0.1 + 0.2 meets a ceiling of 0.3
_NO_CEILING = 1e200  # No sum comes near this, and multiples of a higher one could overflow.


@dataclass(frozen=True)
class Bound:
    column: Any  # None for the number of units
    low: float
    high: float

    @property
    def subject(self) -> str:
        return "size" if self.column is None else repr(self.column)


def read_bounds(frame: pd.DataFrame, size: Any, bounds: Any) -> list[Bound]:
    if bounds is not None and not isinstance(bounds, Mapping):
        raise InputError(f"bounds must be like {{'pop': (low, high)}}, not {bounds!r}.")
    read = [_bound(find_column(frame, name), ends) for name, ends in (bounds or {}).items()]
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
            f"The bounds on {subject} cannot be met: the ceiling {_exact(high)} is below "
            f"{_exact(low)}. Give the floor first."
        )
    return Bound(column, max(low, 0.0), high)


def _exact(value: float) -> str:
    return f"{value:,.12g}"


def limits_of(bounds: list[Bound], loads: np.ndarray) -> Limits:
    """`loads` has a column for each bound on a column; the one for `size` is added here."""
    load = np.ones((len(loads), len(bounds)))
    load[:, : loads.shape[1]] = loads
    low = np.array([bound.low for bound in bounds], float) * (1 - _ROUNDING)
    high = np.array([bound.high for bound in bounds], float)
    high = np.where(high < _NO_CEILING, high, np.inf) * (1 + _ROUNDING)
    mean = load.mean(axis=0)
    return Limits(load, low, high, np.where(mean > 0, mean, 1.0))


def refuse_impossible(
    bounds: list[Bound], limits: Limits, pieces: np.ndarray, k: int, names: pd.Index
) -> None:
    """Raise, with the arithmetic, where no search is needed to see that the bounds fail."""

    def refuse(reason: str) -> None:
        raise InfeasibleError(f"The bounds cannot be met: {reason}")

    counts = np.bincount(pieces)
    totals = limits.totals(pieces, len(counts))
    for at, bound in enumerate(bounds):
        load, subject = limits.load[:, at], bound.subject
        total, low, high = _exact(load.sum()), _exact(bound.low), _exact(bound.high)
        if (load < 0).any():
            raise InputError(
                f"Bounds need values of 0 or more, but {subject} is negative in rows "
                f"{listing(names[load < 0])}. Bound another column."
            )
        if load.sum() / k < limits.low[at]:
            refuse(
                f"{k} regions with {subject} of at least {low} need {_exact(k * bound.low)}, and "
                f"the map has {total}. Lower the floor to {_exact(load.sum() / k)} or less, or "
                "lower k."
            )
        if load.sum() / k > limits.high[at]:
            refuse(
                f"{k} regions with {subject} of at most {high} hold {_exact(k * bound.high)}, and "
                f"the map has {total}. Raise the ceiling to {_exact(load.sum() / k)} or more, or "
                "raise k."
            )
        if load.max() > limits.high[at]:
            refuse(
                f"{names[load.argmax()]} alone has {subject} of {_exact(load.max())}, above the "
                f"ceiling of {high}. Raise the ceiling."
            )
        if totals[:, at].min() < limits.low[at]:
            piece = totals[:, at].argmin()
            refuse(
                f"the piece of the map with {listing(names[pieces == piece], 4)} has {subject} of "
                f"{_exact(totals[piece, at])}, below the floor of {low}. Link the islands "
                "(--link-islands, islands='link'), or lower the floor."
            )
    fewest, most = limits.region_range(totals, counts)
    if (fewest > most).any():
        piece = (fewest > most).argmax()
        sums = listing(
            [f"{b.subject} {_exact(t)}" for b, t in zip(bounds, totals[piece], strict=True)]
        )
        refuse(
            f"the piece with {listing(names[pieces == piece], 4)} ({sums}) needs at least "
            f"{counted(fewest[piece], 'region')} for the ceilings, and at most {most[piece]} for "
            "the floors. Widen the bounds."
        )
    if not fewest.sum() <= k <= most.sum():
        refuse(
            f"within them the {counted(len(counts), 'piece')} of the map can form from "
            f"{fewest.sum()} to {most.sum()} regions, not {k}. Change k, or widen the bounds."
        )


def nearest_miss(
    bounds: list[Bound], limits: Limits, labels: np.ndarray, k: int, remedy: str
) -> InfeasibleError:
    totals, misses = limits.totals(labels, k), limits.violations(labels, k)
    faults = [
        f"a region with {bounds[at].subject} of {_exact(totals[region, at])} (allowed: "
        f"{_exact(bounds[at].low)} to {_exact(bounds[at].high)})"
        for region, at in zip(*np.nonzero(misses), strict=True)
    ]
    return InfeasibleError(
        f"The bounds were not met, which is no proof that they cannot be. The nearest miss has "
        f"{listing(faults, 5)}. {remedy}",
        proven=False,
    )
